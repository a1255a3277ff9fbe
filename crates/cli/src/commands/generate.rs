//! `netrate generate`: a synthetic network with random rates.

use anyhow::Result;
use clap::{Args, Subcommand};
use netrate::Network;
use netrate::generators::{ForestFire, Initiator, Rates, kronecker};
use netrate::io::NetworkFormat;
use netrate::messages::counted;

use crate::args::{ModelArgs, OutputArgs, setting};
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

const EXAMPLES: &str = "\
SNAP text (.txt) and GraphML keep the nodes that have no edge. A table of edges does not.

Examples:
  netrate generate kronecker --initiator hierarchical --nodes 1024 --edges 2048 -o truth.txt
  netrate generate forest-fire --nodes 1024 --edges 2422 --rates lognormal:0.3,1 -o truth.csv";

/// Generate a synthetic network with random rates
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Generate {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    /// A stochastic Kronecker network with an exact number of edges
    #[command(after_help = EXAMPLES, allow_negative_numbers = true)]
    Kronecker {
        /// random, hierarchical, core-periphery, or a matrix such as "0.9,0.5;0.5,0.3"
        #[arg(long, value_name = "MATRIX", default_value = "random", value_parser = setting::<Initiator>)]
        initiator: Initiator,

        /// The number of edges [default: twice the nodes]
        #[arg(long, value_name = "N")]
        edges: Option<usize>,

        #[command(flatten)]
        shared: Shared,
    },
    /// A Forest Fire network
    #[command(after_help = EXAMPLES, allow_negative_numbers = true)]
    ForestFire {
        /// The forward burning probability
        #[arg(long, value_name = "P", default_value_t = ForestFire::new(0).forward)]
        forward: f64,

        /// The backward burning probability
        #[arg(long, value_name = "P", default_value_t = ForestFire::new(0).backward)]
        backward: f64,

        /// A number of edges to meet within 1%, by scaling both probabilities
        #[arg(long, value_name = "N")]
        edges: Option<usize>,

        #[command(flatten)]
        shared: Shared,
    },
}

#[derive(Args)]
struct Shared {
    /// The number of nodes; for Kronecker a power of the initiator's side
    #[arg(long, value_name = "N", default_value_t = 1024)]
    nodes: usize,

    /// uniform:LOW,HIGH, lognormal:MEDIAN,SIGMA or equal:RATE [default: uniform:0.01,1, and up to 2 for pow]
    #[arg(long, value_name = "LAW", value_parser = setting::<Rates>)]
    rates: Option<Rates>,

    /// The seed of all random draws
    #[arg(long, value_name = "S", default_value_t)]
    seed: u64,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Generate {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        let (Kind::Kronecker { shared, .. } | Kind::ForestFire { shared, .. }) = &self.kind;
        let model = shared.model.resolve()?;
        outputs::check(&[&shared.output.path], &[])?;
        let format = NetworkFormat::of_path(&shared.output.path)?;

        let rates = shared.rates.unwrap_or_else(|| Rates::of_paper(&model));
        let network = rates.assign(self.kind.draw()?, &model, shared.seed)?;
        anyhow::ensure!(format.left_out(&network).is_empty(), "SNAP text has no place for a mixture's rates");
        shared.output.write_network(Outputs::new(console), &network)?.commit()?;
        let (edges, nodes) = (counted(network.edges().len(), "edge"), counted(shared.nodes, "node"));
        console.report(format_args!("Generated {edges} on {nodes}, with rates {rates}."));
        Ok(Status::Done)
    }
}

impl Kind {
    fn draw(&self) -> netrate::Result<Network> {
        match *self {
            Self::Kronecker { ref initiator, edges, shared: Shared { nodes, seed, .. } } => {
                kronecker(initiator, nodes, edges.unwrap_or(nodes.saturating_mul(2)), seed)
            }
            Self::ForestFire { forward, backward, edges, shared: Shared { nodes, seed, .. } } => {
                let mut fire = ForestFire::new(nodes);
                (fire.forward, fire.backward, fire.edges) = (forward, backward, edges);
                fire.generate(seed)
            }
        }
    }
}
