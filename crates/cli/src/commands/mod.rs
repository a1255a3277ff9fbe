//! The commands, one to a file.

mod completions;
mod forecast;
mod generate;
mod import_memetracker;
mod infer;
mod influence;
mod inspect;
mod merge;
mod plan;
mod report;
mod score;
mod shard;
mod simulate;
mod trees;

use anyhow::Result;
use clap::Subcommand;

use crate::{Console, Status};

#[derive(Subcommand)]
pub(crate) enum Command {
    Infer(infer::Infer),
    Inspect(inspect::Inspect),
    Report(report::Report),
    Trees(trees::Trees),
    Influence(influence::Influence),
    Simulate(simulate::Simulate),
    Generate(generate::Generate),
    Score(score::Score),
    Plan(plan::PlanCommand),
    Merge(merge::Merge),
    ImportMemetracker(import_memetracker::ImportMemetracker),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        match self {
            Self::Infer(command) => command.run(console),
            Self::Inspect(command) => command.run(console),
            Self::Report(command) => command.run(console),
            Self::Trees(command) => command.run(console),
            Self::Influence(command) => command.run(console),
            Self::Simulate(command) => command.run(console),
            Self::Generate(command) => command.run(console),
            Self::Score(command) => command.run(console),
            Self::Plan(command) => command.run(console),
            Self::Merge(command) => command.run(console),
            Self::ImportMemetracker(command) => command.run(console),
            Self::Completions(command) => command.run(console),
        }
    }
}
