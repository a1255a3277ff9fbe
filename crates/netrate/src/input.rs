//! From a file or a frame to observed cascades, with the window given as text.

use netrate_core::{Cascades, Error, EventLog, Names, Observation, Repeats, Result, Window};
use netrate_io::{self as io, Clock, Column, Events, ReadOptions};

use crate::Dataset;
use crate::messages::counted;

/// Observation that outlasts the events by this many times their whole span is more likely a slip than a fact.
const FAR_PAST: f64 = 10.0;

/// How to read events, and which of them to observe.
///
/// ```
/// let file = "story,site,date\nflood,herald,2024-03-01\nflood,times,2024-03-03\nflood,post,2024-05-01\n";
/// let mut input = netrate::Input::default();
/// input.horizon = Some("1w".into());
/// let dataset = input.read(netrate::io::Input::reader("news.csv", file.as_bytes()))?;
/// assert_eq!(dataset.cascades.event_count(), 2);
/// # Ok::<(), netrate::io::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// Overrides for what is detected from the content.
    pub options: ReadOptions,
    /// Observes each cascade for this long after its first event: a number, or with a unit such as `7d`.
    pub horizon: Option<String>,
    /// Observes all cascades until this time. With both, the earlier end holds. With neither,
    /// observation ends at the latest time in the data.
    pub until: Option<String>,
    /// Keeps only this many nodes: those in the most cascades.
    pub top_nodes: Option<usize>,
    /// Leaves out cascades with fewer observed events.
    pub min_cascade_size: usize,
    /// Which of a node's events in one cascade count: by default the first.
    pub repeats: Repeats,
}

impl Input {
    /// Reads a file in any format. The path `-` is standard input.
    pub fn read<'a>(&self, file: impl Into<io::Input<'a>>) -> io::Result<Dataset> {
        self.read_over(file.into(), None)
    }

    /// Reads a table that is in memory.
    pub fn read_frame(&self, columns: &[Column]) -> io::Result<Dataset> {
        self.read_frame_over(columns, None)
    }

    pub(crate) fn read_over(&self, file: io::Input<'_>, nodes: Option<&Names>) -> io::Result<Dataset> {
        let (name, sighting) = (file.name().to_owned(), file.sighting().filter(|_| nodes.is_none()));
        Ok(Dataset {
            file: sighting,
            ..self.observe(&name, nodes, |options| io::read_events(file, options))?
        })
    }

    pub(crate) fn read_frame_over(&self, columns: &[Column], nodes: Option<&Names>) -> io::Result<Dataset> {
        self.observe("the frame", nodes, |options| io::read_frame(columns, options))
    }

    /// Observes what `read` gives: of all nodes, or only of `nodes`.
    fn observe(
        &self,
        name: &str,
        nodes: Option<&Names>,
        read: impl FnOnce(&ReadOptions) -> io::Result<Events>,
    ) -> io::Result<Dataset> {
        let Events { log, layout, clock, mut warnings, .. } = read(&self.options)?;
        let mut observation = Observation::from(self.window(&clock)?);
        (observation.top_nodes, observation.min_cascade_size) = (self.top_nodes, self.min_cascade_size);
        observation.repeats = self.repeats;
        let log = if let Some(nodes) = nodes { restricted(log, nodes, self.repeats) } else { Ok(log) };
        let cascades = log.and_then(|log| log.observe(observation)).map_err(|error| match error {
            Error::Data(reason) => Error::Data(format!("{name}: {reason}")),
            other => other,
        })?;
        warnings.extend(self.doubts(&cascades, &clock).map(|doubt| format!("{name}: {doubt}")));
        Ok(Dataset {
            layout: Some(layout),
            clock,
            reader_warnings: warnings,
            input: self.clone(),
            ..cascades.into()
        })
    }

    /// What is suspect about the end of observation. The checks of the file itself are in `netrate-io`.
    fn doubts(&self, cascades: &Cascades, clock: &Clock) -> impl Iterator<Item = String> {
        let report = cascades.report();
        let zone = self.until.as_deref().filter(|until| clock.guesses_zone(until)).map(|until| {
            format!("--until `{until}` is read as UTC, as the times have several zones; add one, such as T00:00-07:00")
        });
        let cut = (report.window == Window::Latest && report.outside_window > 0).then(|| {
            let remedy = "if the column of ends means something else, leave it out with --columns";
            format!(
                "left out {} after the end of their cascade; {remedy}",
                counted(report.outside_window, "event")
            )
        });
        let (first, end) =
            cascades.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(first, end), cascade| {
                (first.min(cascade.start()), end.max(cascade.end))
            });
        let span = report.latest - first;
        // A further file only follows the rule of the first.
        let is_far = self.options.clock.is_none() && span > 0.0 && end - report.latest > FAR_PAST * span;
        let far = is_far.then(|| {
            let source = match report.window {
                Window::Horizon(_) => "--horizon and its unit",
                Window::Until(_) => "--until",
                Window::Both { .. } => "--horizon and --until",
                _ => "the cascades' own ends",
            };
            let [first, latest, end] = [first, report.latest, end].map(|time| clock.format(time));
            format!(
                "observation lasts until {end}, far past the events, which run from {first} to {latest}; that time \
                 counts as time without infections and lowers every rate, so check {source}"
            )
        });
        [zone, cut, far].into_iter().flatten()
    }

    fn window(&self, clock: &Clock) -> Result<Window> {
        let invalid = |name| move |error: Error| Error::setting(name, error.to_string());
        let horizon = self.horizon.as_ref().map(|text| clock.duration(text).map_err(invalid("horizon")));
        let until = self.until.as_ref().map(|text| clock.time(text).map_err(invalid("until")));
        Ok(Window::new(horizon.transpose()?, until.transpose()?))
    }
}

/// The events of `nodes` in `log`, with the cascades' own ends.
fn restricted(log: EventLog, nodes: &Names, repeats: Repeats) -> Result<EventLog> {
    let mut everything = Observation::from(Window::Until(EventLog::MAX_TIME));
    everything.repeats = repeats;
    let all = log.observe(everything)?;
    let ids = all.names().translate(nodes);
    let (mut kept, keys) = EventLog::with_nodes(nodes);
    for (index, cascade) in all.iter().enumerate() {
        let key = kept.cascade(all.label(index));
        if cascade.end < EventLog::MAX_TIME {
            kept.set_end(key, cascade.end)?;
        }
        for (node, &time) in cascade.nodes.iter().zip(cascade.times) {
            ids[node.index()].map_or(Ok(()), |id| kept.push(key, keys[id.index()], time))?;
        }
    }
    Ok(kept)
}
