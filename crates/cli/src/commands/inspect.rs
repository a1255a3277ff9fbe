//! `netrate inspect`: how a file of cascades is understood, and how much can be inferred from it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use crate::args::InputArgs;
use crate::outputs::Outputs;
use crate::{Console, Status};

const EXAMPLES: &str = "\
Examples:
  netrate inspect events.csv
  netrate inspect events.csv --horizon 7d --json";

/// Show how a file of cascades is understood
#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Inspect {
    /// The cascades, in any form that `infer` reads
    cascades: PathBuf,

    /// Print JSON, with the lists of nodes in full
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: InputArgs,
}

impl Inspect {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        let dataset = self.input.read(&self.cascades, console)?;
        let (findings, outputs, stdout) = (dataset.inspect(), Outputs::new(console), Path::new("-"));
        if self.json {
            outputs.write_json(stdout, &findings)?.commit()?;
        } else {
            outputs.write(stdout, |out| write!(out, "{findings}"))?.commit()?;
        }
        console.warn(&findings.warnings);
        Ok(Status::Done)
    }
}
