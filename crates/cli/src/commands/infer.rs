//! `netrate infer`: cascades in, edges out.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use netrate::io;

use super::shard::ShardArgs;
use crate::args::{InputArgs, KnownPairArgs, MethodArgs, ResultArgs};
use crate::{Console, Status};

const EXAMPLES: &str = "\
Edges are written as .csv, .tsv, .graphml, .parquet or .txt (SNAP).

Examples:
  netrate infer events.csv --plot network.svg --report report.html
  netrate infer events.csv --columns story,outlet,published --horizon 7d -o edges.graphml
  netrate infer events.csv --method mle --model exp --summary run.json
  netrate infer events.csv --shard 3/25 -o 3.shard";

/// Infer the network behind a file of cascades
#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Infer {
    /// A table of cascade, node and time (CSV, TSV, xlsx, Parquet), a SNAP file, or - for standard input
    cascades: PathBuf,

    #[command(flatten)]
    results: ResultArgs,

    /// Score the fit on unseen cascades, which are read and observed like the others
    #[arg(long, value_name = "CASCADES")]
    validate: Option<PathBuf>,

    #[command(flatten)]
    method: MethodArgs,

    #[command(flatten)]
    known: KnownPairArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    shard: ShardArgs,
}

impl Infer {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        let settings = self.method.resolve()?;
        let mut inputs = self.known.inputs(&self.cascades);
        if let Some(shard) = self.shard.resolve(&inputs, &self.results.output.path, &settings)? {
            let file = io::Input::path(&self.cascades).watched(console);
            return shard
                .run(&self.known.read(console, || shard.read(&self.input.resolve(), file))?, console);
        }
        for (name, path) in [("validate", &self.validate), ("save_fit", &self.results.save_fit)] {
            if path.is_some() {
                settings.method.must_have_rates(name)?;
            }
        }
        inputs.extend(self.validate.as_deref());
        self.results.check(&inputs)?;

        let dataset = self.known.read(console, || self.input.read(&self.cascades, console))?;
        let read_unseen = |path| dataset.read_more(io::Input::path(path).watched(console));
        let unseen = self.validate.as_ref().map(read_unseen).transpose()?;
        let mut fit = dataset.infer(&settings, console)?;
        if let Some(unseen) = unseen {
            dataset.validate(&mut fit, &unseen)?;
        }
        self.results.publish(fit, Some(&dataset), console)
    }
}
