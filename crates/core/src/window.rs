//! What is observed of a log of events, and an account of what was not.

use serde::{Deserialize, Serialize};

use crate::{Error, Repeats, Result};

/// When the observation of each cascade ends. An event exactly at the end is observed.
///
/// A cascade with an end of its own ends there under [`Window::Latest`], and at the earlier of the two
/// ends under the other rules.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Window {
    /// At the latest time of any event.
    #[default]
    Latest,
    /// This long after the cascade's own first event.
    Horizon(f64),
    /// At this time.
    Until(f64),
    /// At the earlier of [`Horizon`](Self::Horizon) and [`Until`](Self::Until).
    Both {
        /// How long after the cascade's own first event.
        horizon: f64,
        /// The time.
        until: f64,
    },
}

impl Window {
    /// The window that ends at the earlier of the ends that are given.
    pub fn new(horizon: Option<f64>, until: Option<f64>) -> Self {
        match (horizon, until) {
            (None, None) => Self::Latest,
            (Some(horizon), None) => Self::Horizon(horizon),
            (None, Some(until)) => Self::Until(until),
            (Some(horizon), Some(until)) => Self::Both { horizon, until },
        }
    }

    /// The longest time for which a cascade is observed, if there is such a limit.
    pub fn horizon(self) -> Option<f64> {
        if let Self::Horizon(horizon) | Self::Both { horizon, .. } = self { Some(horizon) } else { None }
    }

    /// The time after which nothing is observed, if one is given.
    pub fn until(self) -> Option<f64> {
        if let Self::Until(until) | Self::Both { until, .. } = self { Some(until) } else { None }
    }
}

/// The rules that turn an [`EventLog`](crate::EventLog) into [`Cascades`](crate::Cascades).
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// When observation ends.
    pub window: Window,
    /// Leaves out cascades with fewer observed events. Dropping one-event cascades biases rates upward.
    pub min_cascade_size: usize,
    /// Keeps only this many nodes: those in the most cascades. The window is then applied to their events.
    pub top_nodes: Option<usize>,
    /// Which of a node's events in one cascade count. With all of them, the top nodes are those with the most.
    pub repeats: Repeats,
}

impl From<Window> for Observation {
    fn from(window: Window) -> Self {
        Self { window, ..Self::default() }
    }
}

impl Observation {
    pub(crate) fn check(&self) -> Result<()> {
        self.window.horizon().map(|horizon| Error::check_positive("horizon", horizon)).transpose()?;
        if let Some(time) = self.window.until().filter(|time| !time.is_finite()) {
            return Err(Error::setting("until", format!("{time} is not a finite time")));
        }
        match self.top_nodes {
            Some(count @ ..2) => {
                Err(Error::setting("top_nodes", format!("a network needs 2 nodes, not {count}")))
            }
            _ => Ok(()),
        }
    }
}

/// Where the events went that are in the log and not in the cascades.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The rule that ended observation.
    pub window: Window,
    /// The latest time of any event in the log.
    pub latest: f64,
    /// The number of cascades that end at an end of their own.
    pub own_ends: usize,
    /// Later events of a node that was already in the cascade.
    pub repeats: usize,
    /// Events after the end of observation.
    pub outside_window: usize,
    /// Events of nodes that are not among the top nodes.
    pub of_other_nodes: usize,
    /// Events in cascades below the minimum size.
    pub in_small_cascades: usize,
}
