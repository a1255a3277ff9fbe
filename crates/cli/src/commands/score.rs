//! `netrate score`: how close inferred edges are to the true ones.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use crate::args::read_over_time;
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

const EXAMPLES: &str = "\
Prints JSON: precision, recall, accuracy, the numbers of edges, and mae where both files have rates.
If either network changes over time, these are means over the periods, each compared at its middle.

Examples:
  netrate score edges.csv network.csv
  netrate infer events.csv | netrate score - network.csv";

/// Compare inferred edges with the true network
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Score {
    /// The inferred edges, a saved fit, or - for standard input
    edges: PathBuf,

    /// The true edges; nodes are matched by name
    truth: PathBuf,

    /// Count only the edges whose rate is above R, in both networks
    #[arg(long, value_name = "R", default_value_t, allow_negative_numbers = true)]
    min_rate: f64,
}

impl Score {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        outputs::check(&[], &[&self.edges, &self.truth])?;
        let (inferred, truth) =
            (read_over_time(&self.edges, None, console)?, read_over_time(&self.truth, None, console)?);
        console.warn(netrate::score_warnings(&inferred.network, &truth.network));
        let score = netrate::score_edges(&inferred, &truth, self.min_rate)?;
        Outputs::new(console).write_json(Path::new("-"), &score)?.commit()?;
        Ok(Status::Done)
    }
}
