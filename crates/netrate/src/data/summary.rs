//! What a summary says about the data, apart from the method.

use netrate_core::{Cascades, Repeats, Report, Window};
use netrate_io::Clock;
use serde::{Deserialize, Serialize};

use crate::messages::counted;

/// The warning about repeats names their flag if one in this many events is one.
const MANY_REPEATS: usize = 20;

/// The rule that ended observation.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WindowRule {
    /// `latest`, `horizon`, `until`, `both` for those two, or `own` if every cascade ends at an end of its own.
    pub rule: String,
    /// The horizon if there is one, or else the time of `until`, or else the latest time in the data.
    pub value: f64,
    /// The rule in words that follow "observation ends".
    pub description: String,
}

/// The numbers of events that were read and not used.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct LeftOut {
    /// Later events of a node that was already in the cascade.
    pub repeats: usize,
    /// Events after the end of observation.
    pub outside_window: usize,
    /// Events of nodes that are not among the top nodes.
    pub of_other_nodes: usize,
    /// Events in cascades below the minimum size.
    pub in_small_cascades: usize,
}

impl LeftOut {
    pub(crate) fn of(report: &Report) -> Self {
        let Report { repeats, outside_window, of_other_nodes, in_small_cascades, .. } = *report;
        Self { repeats, outside_window, of_other_nodes, in_small_cascades }
    }
}

/// Small enough for every shard to carry, so that merging needs no cascades.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct DataSummary {
    pub(crate) cascades: usize,
    pub(crate) events: usize,
    /// The longest time from a cascade's first event to its last.
    pub(crate) longest_delay: f64,
    pub(crate) window: WindowRule,
    pub(crate) left_out: LeftOut,
    pub(crate) time_unit: Option<String>,
    pub(crate) warnings: Vec<String>,
    /// Shards of format 1 do not store it.
    pub(crate) clock: Option<Clock>,
    pub(crate) repeats: Repeats,
}

impl DataSummary {
    /// For cascades whose times are plain numbers.
    pub(crate) fn of(cascades: &Cascades) -> Self {
        let left_out = LeftOut::of(cascades.report());
        let delays = cascades.iter().map(|cascade| cascade.times[cascade.times.len() - 1] - cascade.start());
        let are_many = MANY_REPEATS * left_out.repeats >= left_out.repeats + cascades.event_count();
        let remedy = if are_many { "; to count every event, add --repeats all" } else { "" };
        let repeated = format!(
            "left out {} of a node in a cascade: a node keeps its first time{remedy}",
            counted(left_out.repeats, "repeated event")
        );
        Self {
            cascades: cascades.len(),
            events: cascades.event_count(),
            longest_delay: delays.fold(0.0, f64::max),
            window: WindowRule::new(cascades, |time| time.to_string(), |span| span.to_string()),
            left_out,
            time_unit: None,
            warnings: Vec::from_iter((left_out.repeats > 0).then_some(repeated)),
            clock: None,
            repeats: cascades.repeats(),
        }
    }

    /// What the times mean. After shards of format 1 only their unit is known.
    pub(crate) fn clock(&self) -> Clock {
        let of_unit = || self.time_unit.as_deref()?.parse().ok().map(Clock::numbers);
        self.clock.or_else(of_unit).unwrap_or_default()
    }
}

impl WindowRule {
    /// The rule of `cascades`, with moments and spans of time in the given words.
    pub(crate) fn new(
        cascades: &Cascades,
        moment: impl Fn(f64) -> String,
        span: impl Fn(f64) -> String,
    ) -> Self {
        let report = cascades.report();
        let (rule, value, description) = match report.window {
            Window::Horizon(horizon) => (
                "horizon",
                horizon,
                format!("at a horizon of {} after each cascade's first event", span(horizon)),
            ),
            Window::Both { horizon, until } => (
                "both",
                horizon,
                format!(
                    "at a horizon of {} after each cascade's first event, and at {} at the latest",
                    span(horizon),
                    moment(until)
                ),
            ),
            Window::Until(time) => ("until", time, format!("at {}", moment(time))),
            _ => (
                "latest",
                report.latest,
                format!("at the latest time in the data, {}", moment(report.latest)),
            ),
        };
        let (rule, description) = match report.own_ends {
            0 => (rule, description),
            all if all == cascades.len() => ("own", "at each cascade's own end".into()),
            some => (
                rule,
                format!("at their own end for {}, and otherwise {description}", counted(some, "cascade")),
            ),
        };
        Self { rule: rule.into(), value, description }
    }
}
