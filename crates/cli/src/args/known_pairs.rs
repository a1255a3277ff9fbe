//! What the user already knows about which pairs can be edges.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use netrate::Dataset;

use super::read_network;
use crate::Console;

#[derive(Args)]
#[command(next_help_heading = "What is already known")]
pub(crate) struct KnownPairArgs {
    /// Allow only the pairs of this list of edges, such as a follower graph
    #[arg(long, value_name = "EDGES")]
    candidates: Option<PathBuf>,

    /// Rule out the pairs of this list of edges
    #[arg(long, value_name = "EDGES")]
    forbid: Option<PathBuf>,
}

impl KnownPairArgs {
    /// All files that are read: these lists and `cascades`.
    pub(crate) fn inputs<'a>(&'a self, cascades: &'a Path) -> Vec<&'a Path> {
        self.candidates.iter().chain(&self.forbid).map(PathBuf::as_path).chain([cascades]).collect()
    }

    /// What `read_cascades` gives, with these restrictions. The lists come first, since they are quick to read.
    pub(crate) fn read(
        &self,
        console: &Console,
        read_cascades: impl FnOnce() -> Result<Dataset>,
    ) -> Result<Dataset> {
        let read =
            |path: &Option<PathBuf>| path.as_deref().map(|path| read_network(path, console)).transpose();
        let (candidates, forbid) = (read(&self.candidates)?, read(&self.forbid)?);
        let mut dataset = read_cascades()?;
        dataset.restrict(candidates.as_ref(), forbid.as_ref())?;
        Ok(dataset)
    }
}
