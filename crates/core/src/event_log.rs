//! Events as they were recorded, and the one place where they become [`Cascades`].

use std::cmp::Reverse;

use crate::{
    Cascade, Cascades, Error, Names, NamesBuilder, NodeId, NodeKey, Observation, Report, Result, Window,
};

/// A cascade of an [`EventLog`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CascadeKey(u32);

/// Events in any order, with repeats and with no end of observation yet.
#[derive(Debug, Clone, Default)]
pub struct EventLog {
    names: NamesBuilder,
    labels: NamesBuilder,
    events: Vec<Event>,
    own_ends: Vec<Option<f64>>,
}

#[derive(Debug, Clone, Copy)]
struct Event {
    cascade: u32,
    node: u32,
    time: f64,
}

impl EventLog {
    /// The most events that a log takes: positions are 32-bit numbers.
    pub const MAX_EVENTS: usize = 4_000_000_000;
    /// The most nodes that a log takes.
    pub const MAX_NODES: usize = 200_000_000;
    /// The largest magnitude of a time: squares and sums of delays must stay finite.
    pub const MAX_TIME: f64 = 1e100;

    /// An empty log that declares `names`, and the key of each at [`NodeId::index`].
    pub fn with_nodes(names: &Names) -> (Self, Vec<NodeKey>) {
        let mut log = Self::default();
        let keys = names.iter().map(|name| log.node(name)).collect();
        (log, keys)
    }

    /// Declares the node `name`, if it is new. A node needs no event.
    pub fn node(&mut self, name: &str) -> NodeKey {
        self.names.insert(name)
    }

    /// The nodes declared so far.
    pub fn nodes(&self) -> &NamesBuilder {
        &self.names
    }

    /// Declares the cascade `label`, if it is new.
    pub fn cascade(&mut self, label: &str) -> CascadeKey {
        let key = self.labels.insert(label);
        self.own_ends.resize(self.labels.len(), None);
        CascadeKey(key.0)
    }

    /// The number of events so far.
    pub fn event_count(&self) -> usize {
        self.events.len()
    }

    /// The number of cascades declared so far.
    pub fn cascade_count(&self) -> usize {
        self.labels.len()
    }

    /// The times of the events so far, in the order in which they came.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.events.iter().map(|event| event.time)
    }

    /// Records that `node` was infected in `cascade` at `time`.
    #[inline]
    pub fn push(&mut self, cascade: CascadeKey, node: NodeKey, time: f64) -> Result<()> {
        if self.events.len() >= Self::MAX_EVENTS || node.index() >= Self::MAX_NODES {
            return Err(too_large());
        }
        self.events.push(Event { cascade: cascade.0, node: node.0, time: checked(time)? });
        Ok(())
    }

    /// Gives `cascade` its own end of observation. It cannot have two different ones.
    pub fn set_end(&mut self, cascade: CascadeKey, end: f64) -> Result<()> {
        if *self.own_ends[cascade.0 as usize].get_or_insert(checked(end)?) == end {
            return Ok(());
        }
        let label = self.labels.name(NodeKey(cascade.0));
        Err(Error::Data(format!("cascade `{label}` already has another end of observation")))
    }

    /// Replaces every time and end by its image under `convert`, to change the unit or the origin.
    pub fn map_times(&mut self, convert: impl Fn(f64) -> f64) -> Result<()> {
        let times = self.events.iter_mut().map(|event| &mut event.time);
        for time in times.chain(self.own_ends.iter_mut().flatten()) {
            *time = checked(convert(*time))?;
        }
        Ok(())
    }

    /// Sorts each cascade, drops any repeats that do not count, and applies the window.
    pub fn observe(self, observation: impl Into<Observation>) -> Result<Cascades> {
        let observation = observation.into();
        observation.check()?;
        let Self { names, labels, mut events, own_ends } = self;
        let latest = events.iter().map(|event| event.time).reduce(f64::max);
        let latest = latest.ok_or_else(|| Error::Data("there are no events".into()))?;
        let mut report = Report { window: observation.window, latest, ..Report::default() };

        let (mut names, ids) = names.finish();
        events.iter_mut().for_each(|event| event.node = ids[event.node as usize].0);
        sort(&mut events);
        if observation.repeats.is_first() {
            report.repeats = drop_repeats(&mut events, names.len());
        }
        if let Some(count) = observation.top_nodes {
            let before = events.len();
            names = keep_top_nodes(&mut events, &names, count);
            report.of_other_nodes = before - events.len();
        }

        let mut observed = Vec::new();
        for all in events.chunk_by(|a, b| a.cascade == b.cascade) {
            let own_end = own_ends[all[0].cascade as usize];
            let end = match observation.window {
                Window::Latest => own_end.unwrap_or(latest),
                Window::Horizon(horizon) => own_end.unwrap_or(f64::INFINITY).min(all[0].time + horizon),
                Window::Until(time) => own_end.unwrap_or(f64::INFINITY).min(time),
                Window::Both { horizon, until } => {
                    own_end.unwrap_or(until).min(until).min(all[0].time + horizon)
                }
            };
            let inside = &all[..all.partition_point(|event| event.time <= end)];
            report.outside_window += all.len() - inside.len();
            if inside.len() >= observation.min_cascade_size.max(1) {
                report.own_ends += usize::from(own_end == Some(end));
                observed.push((inside, checked(end)?));
            } else {
                report.in_small_cascades += inside.len();
            }
        }
        if observed.is_empty() {
            return Err(Error::Data(format!(
                "no cascade is left: {} events are after the end of observation, and {} are in cascades below \
                 the minimum size",
                report.outside_window, report.in_small_cascades
            )));
        }
        Ok(Cascades { repeats: observation.repeats, ..assemble(observed, names, labels, report) })
    }
}

#[inline]
fn checked(time: f64) -> Result<f64> {
    if time.abs() <= EventLog::MAX_TIME {
        // Adding zero turns -0 into 0, so that equal times have equal bits.
        Ok(time + 0.0)
    } else if time.is_finite() {
        Err(Error::Data(format!("the time {time:e} is beyond ±1e100; use a larger unit")))
    } else {
        Err(Error::Data(format!("the time {time} is not a finite number")))
    }
}

#[cold]
fn too_large() -> Error {
    Error::Data(format!(
        "the limit is {} events on {} nodes; keep fewer nodes or cascades",
        EventLog::MAX_EVENTS,
        EventLog::MAX_NODES
    ))
}

fn sort(events: &mut [Event]) {
    events.sort_unstable_by_key(|event| event.cascade);
    for cascade in events.chunk_by_mut(|a, b| a.cascade == b.cascade) {
        cascade.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(a.node.cmp(&b.node)));
    }
}

/// Keeps each node's first event in each cascade, and counts the others.
fn drop_repeats(events: &mut Vec<Event>, node_count: usize) -> usize {
    let before = events.len();
    let mut last_cascade = vec![u32::MAX; node_count];
    events.retain(|event| {
        std::mem::replace(&mut last_cascade[event.node as usize], event.cascade) != event.cascade
    });
    before - events.len()
}

/// Keeps and renumbers the `count` nodes with the most events. Ties go to the earlier name.
fn keep_top_nodes(events: &mut Vec<Event>, names: &Names, count: usize) -> Names {
    let mut activity = vec![0_u32; names.len()];
    events.iter().for_each(|event| activity[event.node as usize] += 1);
    let mut kept: Vec<NodeId> = names.ids().collect();
    kept.sort_by_key(|node| Reverse(activity[node.index()]));
    kept.truncate(count);
    kept.sort_unstable();
    events
        .retain_mut(|event| kept.binary_search(&NodeId(event.node)).map(|id| event.node = id as u32).is_ok());
    names.subset(&kept)
}

/// Orders cascades by their nodes, then their times. Sums over cascades then round the same way however the
/// file was ordered, and cascades from one root, which tend to share nodes, lie together in memory.
fn assemble(
    mut observed: Vec<(&[Event], f64)>,
    names: Names,
    labels: NamesBuilder,
    report: Report,
) -> Cascades {
    let labels = labels.into_strings();
    let label = |events: &[Event]| labels.get(events[0].cascade as usize);
    observed.sort_by_cached_key(|(events, _)| events[0].node);
    for same_root in observed.chunk_by_mut(|(a, _), (b, _)| a[0].node == b[0].node) {
        same_root.sort_unstable_by(|(a, a_end), (b, b_end)| {
            let by_nodes = a.iter().map(|event| event.node).cmp(b.iter().map(|event| event.node));
            let by_time = |(x, y): (&Event, &Event)| (x.time - a[0].time).total_cmp(&(y.time - b[0].time));
            by_nodes
                .then_with(|| a.iter().zip(*b).map(by_time).find(|order| order.is_ne()).unwrap_or(by_nodes))
                .then_with(|| (a_end - a[0].time).total_cmp(&(b_end - b[0].time)))
                .then_with(|| a[0].time.total_cmp(&b[0].time))
                .then_with(|| label(a).cmp(label(b)))
        });
    }
    let mut cascades = Cascades::empty(names, report);
    let event_count = observed.iter().map(|(events, _)| events.len()).sum();
    cascades.nodes.reserve_exact(event_count);
    cascades.times.reserve_exact(event_count);
    let (mut nodes, mut times) = (Vec::new(), Vec::new());
    for (events, end) in observed {
        nodes.clear();
        nodes.extend(events.iter().map(|event| NodeId(event.node)));
        times.clear();
        times.extend(events.iter().map(|event| event.time));
        cascades.push(label(events), Cascade { nodes: &nodes, times: &times, end });
    }
    cascades
}
