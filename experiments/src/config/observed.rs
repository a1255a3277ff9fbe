//! An `[[observed]]` table: cascades from a file, and what to compare a fit with.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use netrate::{Error, Model};
use serde::{Deserialize, Serialize};

use crate::rows::Labels;
use crate::setting::{Setting, Source};

/// Paths are relative to a data folder.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Observed {
    pub(crate) name: String,
    pub(crate) cascades: PathBuf,
    /// The true network.
    pub(crate) truth: Option<PathBuf>,
    /// Cascades that only score the fit.
    pub(crate) unseen: Option<PathBuf>,
    model: Model,
    /// Without it, observation ends at the latest time in the file.
    pub(crate) horizon: Option<f64>,
    /// Keeps the nodes that are in the most cascades, and the true edges among them.
    pub(crate) top_nodes: Option<usize>,
    /// What to tell someone who lacks the files.
    #[serde(default)]
    pub(crate) obtain: String,
}

impl Observed {
    pub(super) fn setting(&self) -> Result<Setting> {
        ensure!(!self.name.is_empty(), "invalid name: it is empty");
        ensure!(self.files().count() > 1, "it needs `truth` or `unseen` to compare a fit with");
        ensure!(self.top_nodes.is_none_or(|count| count >= 2), "invalid top_nodes: a network needs 2 nodes");
        let labels = Labels {
            setting: self.name.clone(),
            network: self.name.clone(),
            model: self.model.clone(),
            rates: None,
            nodes: None,
            cascades: None,
            horizon: self.horizon.map(|horizon| Error::check_positive("horizon", horizon)).transpose()?,
        };
        Ok(Setting { labels, source: Source::Observed(self.clone()), rho: None })
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.cascades].into_iter().chain(&self.truth).chain(&self.unseen)
    }
}
