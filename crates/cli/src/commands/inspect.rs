//! `netrate inspect`: how a file of cascades is understood, and how much can be inferred from it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use netrate::io::{Layout, TimeUnit};
use netrate::messages::{counted, listed};
use netrate::{Cascades, Dataset, LeftOut, WindowRule};
use serde::Serialize;

use crate::args::InputArgs;
use crate::outputs::Outputs;
use crate::{Console, Status};

/// A node's parents are learnt from its events that follow an earlier one. Fewer than this say little.
const ENOUGH_EVENTS: usize = 5;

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
        let (findings, outputs, stdout) = (Findings::of(&dataset), Outputs::new(console), Path::new("-"));
        if self.json {
            outputs.write_json(stdout, &findings)?.commit()?;
        } else {
            outputs.write(stdout, |out| findings.write(out))?.commit()?;
        }
        console.warn(&findings.warnings);
        Ok(Status::Done)
    }
}

#[derive(Serialize)]
struct Findings<'a> {
    #[serde(flatten)]
    layout: Option<&'a Layout>,
    times: String,
    time_unit: Option<TimeUnit>,
    first_time: String,
    last_time: String,
    window: WindowRule,
    nodes: usize,
    cascades: usize,
    events: usize,
    pairs: u64,
    cascade_sizes: Sizes,
    /// Events at the same time as another of their cascade.
    tied_events: usize,
    /// Cascades whose first two events are at the same time.
    tied_starts: usize,
    left_out: LeftOut,
    nodes_without_events: Vec<&'a str>,
    nodes_with_little_data: Vec<&'a str>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Sizes {
    min: usize,
    median: f64,
    mean: f64,
    max: usize,
    single_event: usize,
}

impl Sizes {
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

impl<'a> Findings<'a> {
    fn of(dataset: &'a Dataset) -> Self {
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
            names.ids().filter(|node| holds(node.index())).map(|node| names.name(node)).collect()
        };
        let times = || cascades.iter().flat_map(|cascade| cascade.times).copied();
        let moments = cascades.iter().flat_map(|cascade| cascade.times.chunk_by(|a, b| a == b));
        Self {
            layout: dataset.layout.as_ref(),
            times: clock.to_string(),
            time_unit: clock.unit(),
            first_time: clock.format(times().fold(f64::INFINITY, f64::min)),
            last_time: clock.format(times().fold(f64::NEG_INFINITY, f64::max)),
            window: dataset.window(),
            nodes: names.len(),
            cascades: cascades.len(),
            events: cascades.event_count(),
            pairs: cascades.pair_count(),
            cascade_sizes: Sizes::of(cascades),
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

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = |topic: &str, text: String| writeln!(out, "{topic:<15}{text}");
        let quoted = |name: &str| format!("`{}`", name.replace(char::is_control, "\u{fffd}"));
        if let Some(layout) = self.layout {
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
        let Sizes { min, median, mean, max, single_event } = self.cascade_sizes;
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
