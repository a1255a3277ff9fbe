//! `netrate plan`: the steps that all shards of a run share, done once.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use netrate::cluster::Plan;

use crate::args::{InputArgs, KnownPairArgs, MethodArgs};
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

const EXAMPLES: &str = "\
Give the plan and every shard the same flags. Without a plan each shard repeats these steps, to the same result.

Examples:
  netrate plan events.csv --horizon 7d -o run.plan
  netrate infer events.csv --horizon 7d --plan run.plan --shard 3/25 -o 3.shard";

/// Read the cascades, choose the model and learn the prior once, for the shards of a run
#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct PlanCommand {
    /// The cascades, in any form that `infer` reads
    cascades: PathBuf,

    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    method: MethodArgs,

    #[command(flatten)]
    known: KnownPairArgs,

    #[command(flatten)]
    input: InputArgs,
}

impl PlanCommand {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        let settings = self.method.resolve()?;
        outputs::check_binary(&self.output, &self.known.inputs(&self.cascades))?;
        let dataset = self.known.read(console, || self.input.read(&self.cascades, console))?;
        let plan = Plan::new(&dataset, &settings, console)?;
        Outputs::new(console).write(&self.output, |out| plan.write(&dataset, out))?.commit()?;
        console.report(format_args!("Planned {} with the model {}.", settings.method, plan.model()));
        console.warn(dataset.warnings());
        Ok(Status::Done)
    }
}
