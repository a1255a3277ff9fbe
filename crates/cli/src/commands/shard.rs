//! `netrate infer --shard`: one job's share of the targets, for `netrate merge` to join.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use netrate::cluster::{Plan, PlanFile, Shard};
use netrate::messages::{counted, listed};
use netrate::{Dataset, Input, Settings, io};

use crate::args::setting;
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

#[derive(Args)]
#[command(next_help_heading = "Many machines")]
pub(super) struct ShardArgs {
    /// Solve only part I of N, counted from 1, and write it to the file of -o for `netrate merge`
    #[arg(long, value_name = "I/N", value_parser = setting::<Shard>)]
    #[arg(conflicts_with_all = ["plot", "report", "save_fit", "summary", "validate"])]
    shard: Option<Shard>,

    /// The file of `netrate plan`, which spares each shard the reading and the steps that all share
    #[arg(long, value_name = "FILE", requires = "shard")]
    plan: Option<PathBuf>,
}

/// A shard whose files have been checked.
pub(super) struct ShardRun<'a> {
    shard: Shard,
    plan: Option<PlanFile>,
    output: &'a Path,
    settings: &'a Settings,
}

impl ShardArgs {
    /// The shard to run, if one is asked for.
    pub(super) fn resolve<'a>(
        &'a self,
        inputs: &[&Path],
        output: &'a Path,
        settings: &'a Settings,
    ) -> Result<Option<ShardRun<'a>>> {
        let Some(shard) = self.shard else { return Ok(None) };
        settings.method.must_have_rates("shard")?;
        ensure!(!outputs::is_dash(output), "a shard needs a file; name it with -o");
        outputs::check_binary(
            output,
            &self.plan.as_deref().into_iter().chain(inputs.iter().copied()).collect::<Vec<_>>(),
        )?;
        Ok(Some(ShardRun {
            shard,
            plan: self.plan.as_deref().map(PlanFile::open).transpose()?,
            output,
            settings,
        }))
    }
}

impl ShardRun<'_> {
    /// Reads `file`, unless the plan holds its cascades.
    pub(super) fn read(&self, input: &Input, file: io::Input) -> Result<Dataset> {
        Ok(match &self.plan {
            Some(plan) => plan.read(input, file)?,
            None => input.read(file)?,
        })
    }

    pub(super) fn run(&self, dataset: &Dataset, console: &Console) -> Result<Status> {
        let plan = match &self.plan {
            Some(file) => file.plan(dataset, self.settings)?,
            None => Plan::new(dataset, self.settings, console)?,
        };
        let finished = self.shard.run(dataset, &plan, console)?;
        Outputs::new(console).write(self.output, |out| out.write_all(&finished.bytes))?.commit()?;
        let targets = counted(finished.targets, "target");
        console.report(format_args!("Solved shard {}: {targets} in {:.2} s.", self.shard, finished.seconds));
        if finished.uncertified.is_empty() {
            return Ok(Status::Done);
        }
        let nodes = listed(finished.uncertified.iter().map(|name| format!("`{name}`")));
        console.warn([format!("the edges into these nodes are not certified to be optimal: {nodes}")]);
        Ok(Status::Uncertified)
    }
}
