//! An `[[observed]]` table: cascades from a file, and what to compare a fit with.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use netrate::{Error, Input, Model, Repeats};
use serde::{Deserialize, Serialize};

use crate::rows::Labels;
use crate::setting::{Recording, Setting, Source};

/// Paths are relative to a data folder.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Observed {
    pub(super) name: String,
    cascades: PathBuf,
    /// The true network.
    truth: Option<PathBuf>,
    /// Cascades that only score the fit.
    unseen: Option<PathBuf>,
    /// Who infected whom.
    parents: Option<PathBuf>,
    model: Model,
    /// The model that `refined` fits, if not that of `[refined]`.
    refined_model: Option<String>,
    /// Without it, observation ends at the latest time in the file.
    horizon: Option<f64>,
    /// Observation ends at this time at the latest.
    #[serde(skip_serializing_if = "Option::is_none")]
    until: Option<f64>,
    /// The length of the periods to fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    periods: Option<f64>,
    /// Keeps the nodes that are in the most cascades, and the true edges among them.
    top_nodes: Option<usize>,
    #[serde(default, skip_serializing_if = "Repeats::is_first")]
    repeats: Repeats,
    /// Whether `refined` lists the edges of the model with crowds.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    specific: bool,
    /// What to tell someone who lacks the files.
    #[serde(default)]
    obtain: String,
}

impl Observed {
    pub(super) fn setting(&self) -> Result<Setting> {
        ensure!(!self.name.is_empty(), "invalid name: it is empty");
        ensure!(
            self.truth.is_some() || self.unseen.is_some() || self.parents.is_some(),
            "it needs `truth`, `unseen` or `parents` to compare a fit with"
        );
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
        let mut input = Input::default();
        input.horizon = self.horizon.map(|horizon| horizon.to_string());
        input.until = self.until.map(|time| time.to_string());
        input.top_nodes = self.top_nodes;
        input.repeats = self.repeats;
        let Self { cascades, truth, unseen, parents, obtain, refined_model, .. } = self.clone();
        let source =
            Source::Observed(Box::new(Recording { cascades, input, truth, unseen, parents, obtain }));
        Ok(Setting {
            labels,
            source,
            rho: None,
            specific: self.specific,
            refined_model,
            periods: self.periods,
        })
    }
}
