//! How a file of cascades is understood, and how much can be inferred from it.

use std::fmt;

use netrate_core::Cascades;
use netrate_io::{Layout, TimeUnit};
use serde::Serialize;

use crate::messages::{counted, listed};
use crate::{Dataset, LeftOut, WindowRule};

/// A node's parents are learnt from its events that follow an earlier one. Fewer than this say little.
const ENOUGH_EVENTS: usize = 5;

/// The result of [`Dataset::inspect`]. It displays as one line for each topic, without the warnings.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The format and the columns, if the cascades were read.
    #[serde(flatten)]
    pub layout: Option<Layout>,
    /// What the times are, in words.
    pub times: String,
    /// The unit of times, if it is known.
    pub time_unit: Option<TimeUnit>,
    /// The time of the first event, as a file would have it.
    pub first_time: String,
    /// The time of the last event that is observed.
    pub last_time: String,
    /// When observation ends.
    pub window: WindowRule,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of cascades.
    pub cascades: usize,
    /// The number of events that are used.
    pub events: usize,
    /// The number of ordered pairs of events within a cascade. The time of inference grows with it.
    pub pairs: u64,
    /// How many events the cascades have.
    pub cascade_sizes: CascadeSizes,
    /// Events at the same time as another of their cascade.
    pub tied_events: usize,
    /// Cascades whose first two events are at the same time.
    pub tied_starts: usize,
    /// The events that are not used.
    pub left_out: LeftOut,
    /// Nodes that the file names and that are never infected.
    pub nodes_without_events: Vec<String>,
    /// Nodes that have events, but fewer than five that follow another.
    pub nodes_with_little_data: Vec<String>,
    /// All that was skipped or assumed, one sentence each.
    pub warnings: Vec<String>,
}

/// The numbers of events per cascade.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CascadeSizes {
    /// The smallest.
    pub min: usize,
    /// The median.
    pub median: f64,
    /// The mean.
    pub mean: f64,
    /// The largest.
    pub max: usize,
    /// How many cascades have only one event.
    pub single_event: usize,
}

impl CascadeSizes {
    /// There is at least one cascade.
    fn of(cascades: &Cascades) -> Self {
        let mut sizes: Vec<usize> = cascades.iter().map(|cascade| cascade.nodes.len()).collect();
        sizes.sort_unstable();
        let count = sizes.len();
        Self {
            min: sizes[0],
            median: (sizes[(count - 1) / 2] + sizes[count / 2]) as f64 / 2.0,
            mean: cascades.event_count() as f64 / count as f64,
            max: sizes[count - 1],
            single_event: sizes.partition_point(|&size| size == 1),
        }
    }
}

impl Inspection {
    pub(super) fn of(dataset: &Dataset) -> Self {
        let (cascades, clock) = (&dataset.cascades, dataset.clock);
        let names = cascades.names();
        let (mut events, mut following) = (vec![0; names.len()], vec![0; names.len()]);
        for cascade in cascades.iter() {
            for (node, &time) in cascade.nodes.iter().zip(cascade.times) {
                events[node.index()] += 1;
                following[node.index()] += usize::from(time > cascade.start());
            }
        }
        let nodes_where = |holds: &dyn Fn(usize) -> bool| {
            names.ids().filter(|node| holds(node.index())).map(|node| names.name(node).to_owned()).collect()
        };
        let times = || cascades.iter().flat_map(|cascade| cascade.times).copied();
        let moments = cascades.iter().flat_map(|cascade| cascade.times.chunk_by(|a, b| a == b));
        Self {
            layout: dataset.layout.clone(),
            times: clock.to_string(),
            time_unit: clock.unit(),
            first_time: clock.format(times().fold(f64::INFINITY, f64::min)),
            last_time: clock.format(times().fold(f64::NEG_INFINITY, f64::max)),
            window: dataset.window(),
            nodes: names.len(),
            cascades: cascades.len(),
            events: cascades.event_count(),
            pairs: cascades.pair_count(),
            cascade_sizes: CascadeSizes::of(cascades),
            tied_events: moments.map(<[f64]>::len).filter(|&events| events > 1).sum(),
            tied_starts: cascades
                .iter()
                .filter(|cascade| cascade.times.get(1) == Some(&cascade.start()))
                .count(),
            left_out: dataset.left_out(),
            nodes_without_events: nodes_where(&|node| events[node] == 0),
            nodes_with_little_data: nodes_where(&|node| events[node] > 0 && following[node] < ENOUGH_EVENTS),
            warnings: dataset.warnings(),
        }
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = |topic: &str, text: String| writeln!(out, "{topic:<15}{text}");
        let quoted = |name: &str| format!("`{}`", name.replace(char::is_control, "\u{fffd}"));
        if let Some(layout) = &self.layout {
            line("Format", layout.to_string())?;
            layout.columns.iter().try_for_each(|columns| line("Columns", columns.to_string()))?;
            if !layout.ignored_columns.is_empty() {
                line("Ignored", listed(layout.ignored_columns.iter().map(|name| quoted(name))))?;
            }
        }
        line("Times", format!("{}, from {} to {}", self.times, self.first_time, self.last_time))?;
        let LeftOut { repeats, outside_window, of_other_nodes, in_small_cascades, .. } = self.left_out;
        let outside = counted(outside_window, "event");
        line("Observation", format!("ends {}; {outside} fell outside", self.window.description))?;
        line("Nodes", self.nodes.to_string())?;
        line("Cascades", self.cascades.to_string())?;
        line("Events", self.events.to_string())?;
        for (count, flag) in [(of_other_nodes, "--top-nodes"), (in_small_cascades, "--min-cascade-size")] {
            if count > 0 {
                line("Left out", format!("{} by {flag}", counted(count, "event")))?;
            }
        }
        let CascadeSizes { min, median, mean, max, single_event } = self.cascade_sizes;
        line(
            "Cascade sizes",
            format!("{min} to {max}, median {median}, mean {mean:.1}; {single_event} of size 1"),
        )?;
        let (tied, share) =
            (counted(self.tied_events, "event"), self.tied_events as f64 / self.events as f64);
        let starts = counted(self.tied_starts, "cascade");
        line("Ties", format!("{tied} ({:.0}%); {starts} with tied first events", 100.0 * share))?;
        line("Repeats", counted(repeats, "event"))?;
        let little = format!(" with fewer than {ENOUGH_EVENTS} events that follow another");
        for (topic, nodes, what) in [
            ("Never seen", &self.nodes_without_events, ""),
            ("Little data", &self.nodes_with_little_data, &little),
        ] {
            let names = listed(nodes.iter().map(|name| quoted(name)));
            let count = counted(nodes.len(), "node");
            line(topic, if nodes.is_empty() { count } else { format!("{count}{what}: {names}") })?;
        }
        Ok(())
    }
}
