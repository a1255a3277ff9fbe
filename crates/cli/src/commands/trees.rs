//! `netrate trees`: who infected whom.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use netrate::Method;

use crate::args::{InputArgs, NetworkArgs, OutputArgs};
use crate::{Console, Status, outputs};

const EXAMPLES: &str = "\
The columns are cascade, node, time, parent, probability and cause. The cause is `parent`, or with no parent
`root` (no event is earlier), `background` (from outside the network), `crowd` or `unexplained`.

Examples:
  netrate trees events.csv -o parents.csv
  netrate trees events.csv fit.json --parents 1
  netrate trees events.csv network.csv --model fading:0.25";

/// Give the most likely parents of each infection
#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Trees {
    /// The cascades, in any form that `infer` reads
    cascades: PathBuf,

    /// Edges with rates, or the .json file of `infer --save-fit` [default: inferred from the cascades]
    network: Option<PathBuf>,

    /// The most rows for one infection
    #[arg(long, value_name = "K", default_value = "3")]
    parents: NonZeroUsize,

    /// The method that infers the network [default: refined]
    #[arg(long, value_parser = ["refined", "mle"], conflicts_with = "network")]
    method: Option<String>,

    /// The seed of its random draws
    #[arg(long, value_name = "S", default_value_t, conflicts_with = "network")]
    seed: u64,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    dynamics: NetworkArgs,

    #[command(flatten)]
    input: InputArgs,
}

impl Trees {
    pub(crate) fn run(mut self, console: &Console) -> Result<Status> {
        let inputs: Vec<&Path> = self.network.iter().chain([&self.cascades]).map(PathBuf::as_path).collect();
        outputs::check(&[&self.output.path], &inputs)?;
        self.output.delimiter()?;

        if let Some(path) = &self.network {
            let fit = self.dynamics.read(path, &mut self.input, console)?;
            let dataset = self.input.read(&self.cascades, console)?;
            self.output.publish(
                &fit.trees(&dataset, self.parents.get(), console)?,
                dataset.clock,
                console,
            )?;
            return Ok(Status::Done);
        }
        let method = self.method.as_deref().map_or(Ok(Method::default()), str::parse)?;
        let mut settings = self.dynamics.model.settings(method);
        settings.seed = self.seed;
        settings.check()?;
        let dataset = self.input.read(&self.cascades, console)?;
        let fit = dataset.infer(&settings, console)?;
        self.output.save_table(&fit.trees(&dataset, self.parents.get(), console)?, dataset.clock, console)?;
        console.report(&fit.summary);
        console.warn(&fit.summary.warnings);
        Ok(Status::of(&fit.summary))
    }
}
