//! A `[[figure]]` table: which columns of the results to draw, and how.

use anyhow::{Result, bail, ensure};
use netrate::Method;
use serde::{Deserialize, Serialize};

use super::{Config, check_count};
use crate::setting::Setting;

const MAX_COLUMNS: usize = 8;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Figure {
    /// The stem of its files, by default the experiment's name.
    #[serde(default)]
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// Each value of this has its own panel.
    #[serde(default)]
    pub(crate) panels: Variable,
    pub(crate) x: Option<Variable>,
    /// Each of these has its own row of panels.
    #[serde(default)]
    pub(crate) y: Vec<Measure>,
    #[serde(default)]
    pub(crate) log_x: bool,
    #[serde(default)]
    pub(crate) log_y: bool,
    /// Panels per row.
    pub(crate) columns: Option<usize>,
    /// Whether curves show what guessing would score.
    #[serde(default)]
    pub(crate) chance: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    /// Precision against recall, and accuracy against the number of edges.
    Curves,
    /// A measure against a number.
    Lines,
    /// A measure for each of some categories.
    Bars,
    /// How often edges of a given probability are true.
    Reliability,
}

/// A column that tells settings apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Variable {
    #[default]
    Setting,
    Network,
    Model,
    Rates,
    Nodes,
    Cascades,
    Horizon,
}

impl Variable {
    /// Its column, and its label on an axis.
    pub(crate) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Setting => ("setting", "Setting"),
            Self::Network => ("network", "Network"),
            Self::Model => ("model", "Transmission model"),
            Self::Rates => ("rates", "True rates"),
            Self::Nodes => ("nodes", "Nodes"),
            Self::Cascades => ("cascades", "Cascades"),
            Self::Horizon => ("horizon", "Horizon T"),
        }
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Nodes | Self::Cascades | Self::Horizon)
    }
}

/// A measured column.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Measure {
    Precision,
    Recall,
    Accuracy,
    Mae,
    Coverage,
    Edges,
    Heldout,
    SpreadShare,
    Seconds,
    SecondsPerNode,
}

impl Measure {
    /// Its column, and its label on an axis.
    pub(crate) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Precision => ("precision", "Precision"),
            Self::Recall => ("recall", "Recall"),
            Self::Accuracy => ("accuracy", "Accuracy"),
            Self::Mae => ("mae", "Normalised MAE"),
            Self::Coverage => ("coverage", "Coverage of 95% intervals"),
            Self::Edges => ("edges", "Inferred edges"),
            Self::Heldout => ("heldout", "Held-out nats per event"),
            Self::SpreadShare => ("spread_share", "Share of the spread with the true network"),
            Self::Seconds => ("seconds", "Seconds"),
            Self::SecondsPerNode => ("seconds_per_node", "Seconds per node"),
        }
    }

    pub(crate) fn is_time(self) -> bool {
        matches!(self, Self::Seconds | Self::SecondsPerNode)
    }
}

impl Figure {
    pub(super) fn check(&self, config: &Config, settings: &[Setting]) -> Result<()> {
        let is_plain = |c: char| c.is_alphanumeric() || "-_. ".contains(c);
        ensure!(
            self.name.chars().all(is_plain),
            "invalid name: it may have letters, digits, `-`, `_` and `.`"
        );
        check_count("columns", self.columns.unwrap_or(1), MAX_COLUMNS)?;
        ensure!(!self.chance || self.kind == Kind::Curves, "invalid chance: it goes with curves only");
        match (self.kind, self.x) {
            (Kind::Lines | Kind::Bars, None) => bail!("invalid x: lines and bars need it"),
            (Kind::Lines | Kind::Bars, _) if self.y.is_empty() => bail!("invalid y: lines and bars need it"),
            (Kind::Lines, Some(x)) => {
                ensure!(x.is_number(), "invalid x: lines need nodes, cascades or horizon")
            }
            (Kind::Bars, _) => ensure!(!self.log_x, "invalid log_x: bars have none"),
            (Kind::Curves | Kind::Reliability, x) => ensure!(
                x.is_none() && self.y.is_empty() && !self.log_x && !self.log_y,
                "`x`, `y`, `log_x` and `log_y` go with lines and bars only"
            ),
        }
        let has_probabilities = config.methods.contains(&Method::Refined);
        ensure!(
            self.kind != Kind::Reliability || has_probabilities,
            "invalid kind: it needs the method refined"
        );
        let has_seeds = config.seeding.is_some() || !self.y.contains(&Measure::SpreadShare);
        ensure!(has_seeds, "invalid y: spread_share needs the table [seeding]");
        self.check_places(settings)
    }

    /// A mean over different settings would pass for a mean over seeds, so each needs a place of its own.
    fn check_places(&self, settings: &[Setting]) -> Result<()> {
        let mut places = Vec::new();
        for Setting { labels, .. } in settings {
            let cells = serde_json::to_value(labels)?;
            let variables = [self.panels].into_iter().chain(self.x);
            let place: Vec<_> = variables.map(|variable| cells[variable.names().0].clone()).collect();
            if let Some(other) = places.iter().position(|other| *other == place) {
                let (first, second) = (&settings[other].labels.setting, &labels.setting);
                bail!("invalid panels: `{first}` and `{second}` would be drawn in one place");
            }
            places.push(place);
        }
        Ok(())
    }
}
