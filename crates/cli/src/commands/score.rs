//! `netrate score`: how close inferred edges are to the true ones.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use crate::args::read_network;
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

const EXAMPLES: &str = "\
Prints JSON: precision, recall, accuracy, the numbers of edges, and mae where both files have rates.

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
}

impl Score {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        outputs::check(&[], &[&self.edges, &self.truth])?;
        let (inferred, truth) = (read_network(&self.edges, console)?, read_network(&self.truth, console)?);
        console.warn(netrate::score_warnings(&inferred, &truth));
        Outputs::new(console).write_json(Path::new("-"), &netrate::score(&inferred, &truth))?.commit()?;
        Ok(Status::Done)
    }
}
