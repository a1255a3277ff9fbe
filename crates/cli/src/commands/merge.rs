//! `netrate merge`: shards in, the edges of one run out.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use netrate::cluster::Merger;

use crate::args::ResultArgs;
use crate::{Console, Status};

const EXAMPLES: &str = "\
It needs no cascades. Each shard that is missing, repeated, truncated or from another run is named.

Example:
  netrate merge shards/*.shard -o edges.csv --summary run.json";

/// Join the shards of `infer --shard` into the result of one run
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Merge {
    /// All shards, in any order
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,

    #[command(flatten)]
    results: ResultArgs,
}

impl Merge {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        self.results.check(&self.shards.iter().map(PathBuf::as_path).collect::<Vec<&Path>>())?;
        let mut merger = Merger::default();
        for path in &self.shards {
            let name = path.display().to_string();
            merger.add(&name, &fs::read(path).with_context(|| name.clone())?);
        }
        self.results.publish(merger.finish()?, None, console)
    }
}
