//! Observed cascades: the input of every method.

use xxhash_rust::xxh3::Xxh3;

use crate::allowed::AllowedPairs;
use crate::buffer::Buffer;
use crate::memo::Memo;
use crate::shared::Shared;
use crate::strings::{SharedStrings, Strings};
use crate::{Edge, Error, EventLog, Names, NodeId, Observation, Repeats, Report, Result};

/// One cascade: who was infected, and when. It has at least one event, and no node twice unless
/// all [`Repeats`] count.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cascade<'a> {
    /// The infected nodes, by time and then by id.
    pub nodes: &'a [NodeId],
    /// Their infection times, ascending.
    pub times: &'a [f64],
    /// The end of observation. No event is later.
    pub end: f64,
}

impl Cascade<'_> {
    /// The time of the first event.
    #[inline]
    pub fn start(&self) -> f64 {
        self.times[0]
    }
}

/// Cascades over one set of nodes, in an order that depends on their content alone. Clones share their events.
///
/// ```
/// use netrate_core::{Cascades, Window};
///
/// let rows = [("flu", "ann", 0.0), ("flu", "bob", 1.5), ("flu", "cyd", 30.0), ("cold", "bob", 4.0)];
/// let cascades = Cascades::from_events(rows, Window::Horizon(10.0))?;
/// assert_eq!((cascades.len(), cascades.event_count()), (2, 3));
/// assert_eq!(cascades.report().outside_window, 1);
/// # Ok::<(), netrate_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Cascades {
    pub(crate) names: Names,
    pub(crate) labels: SharedStrings,
    /// Cascade `c` has the events `bounds[c]..bounds[c + 1]`.
    pub(crate) bounds: Shared<[usize]>,
    pub(crate) nodes: Shared<[NodeId]>,
    pub(crate) times: Shared<[f64]>,
    pub(crate) ends: Shared<[f64]>,
    pub(crate) report: Report,
    pub(crate) allowed: AllowedPairs,
    pub(crate) repeats: Repeats,
    pub(crate) memo: Memo,
}

impl Cascades {
    /// Observes `(cascade, node, time)` rows in any order. [`EventLog`] offers more control.
    pub fn from_events<C: AsRef<str>, N: AsRef<str>>(
        rows: impl IntoIterator<Item = (C, N, f64)>,
        observation: impl Into<Observation>,
    ) -> Result<Self> {
        let mut log = EventLog::default();
        for (cascade, node, time) in rows {
            let (cascade, node) = (log.cascade(cascade.as_ref()), log.node(node.as_ref()));
            log.push(cascade, node, time)?;
        }
        log.observe(observation)
    }

    /// All nodes, those that were never infected too.
    #[inline]
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The number of cascades.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no cascade.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The number of events in all cascades.
    pub fn event_count(&self) -> usize {
        self.nodes.len()
    }

    /// The number of ordered pairs of events that share a cascade: the measure of a method's work.
    pub fn pair_count(&self) -> u64 {
        self.iter().map(|cascade| cascade.nodes.len() as u64).map(|size| size * (size - 1) / 2).sum()
    }

    /// The cascade at `index`, which must be below [`len`](Self::len).
    #[inline]
    pub fn get(&self, index: usize) -> Cascade<'_> {
        let events = self.bounds[index]..self.bounds[index + 1];
        Cascade { nodes: &self.nodes[events.clone()], times: &self.times[events], end: self.ends[index] }
    }

    /// The end of each cascade's observation.
    #[doc(hidden)]
    #[inline]
    pub fn ends(&self) -> &[f64] {
        &self.ends
    }

    /// The number of events in the cascades before `index`.
    #[doc(hidden)]
    #[inline]
    pub fn first_event(&self, index: usize) -> usize {
        self.bounds[index]
    }

    /// The name of the cascade at `index`.
    pub fn label(&self, index: usize) -> &str {
        self.labels.get(index)
    }

    /// All cascades, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cascade<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// How the events were observed, and which were left out.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Which of a node's events in one cascade count.
    #[inline]
    pub fn repeats(&self) -> Repeats {
        self.repeats
    }

    /// The longest time for which a cascade was observed.
    #[doc(hidden)]
    pub fn longest_window(&self) -> f64 {
        self.iter().map(|cascade| cascade.end - cascade.start()).fold(0.0, f64::max)
    }

    /// Lets every method find edges only among the `candidates`, if there is such a list, and never among the
    /// `forbidden` pairs. It replaces any earlier restriction.
    ///
    /// If all [`Repeats`] count, a node may excite itself unless that is forbidden.
    pub fn restrict(&mut self, candidates: Option<&[Edge]>, forbidden: &[Edge]) -> Result<()> {
        let nodes = self.names.len();
        let ends = candidates.into_iter().flatten().chain(forbidden).map(|edge| edge.source.max(edge.target));
        if let Some(NodeId(node)) = ends.max().filter(|node| node.index() >= nodes) {
            return Err(Error::Data(format!("a pair names node {node}, and there are only {nodes} nodes")));
        }
        self.allowed =
            AllowedPairs::new(candidates, forbidden, if self.repeats.is_all() { nodes } else { 0 });
        Ok(())
    }

    #[doc(hidden)]
    #[inline]
    pub fn allowed(&self) -> &AllowedPairs {
        &self.allowed
    }

    /// The same cascades, in the same order, at other times. `retime` gets each one's index, and changes its
    /// times in place and returns its end.
    #[doc(hidden)]
    pub fn retimed(&self, mut retime: impl FnMut(usize, &mut [f64]) -> f64) -> Self {
        let (mut all_nodes, mut all_times) = (Buffer::from(&*self.nodes), Buffer::from(&*self.times));
        let (mut ends, mut events) = (Vec::with_capacity(self.len()), Vec::new());
        for index in 0..self.len() {
            let range = self.bounds[index]..self.bounds[index + 1];
            let (nodes, times) = (&mut all_nodes[range.clone()], &mut all_times[range]);
            let end = retime(index, times);
            events.clear();
            events.extend(times.iter().copied().zip(nodes.iter().copied()));
            events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            for (position, &event) in events.iter().enumerate() {
                (times[position], nodes[position]) = event;
            }
            ends.push(end.max(times[times.len() - 1]));
        }
        Self {
            nodes: all_nodes.into(),
            times: all_times.into(),
            ends: ends.into(),
            memo: Memo::default(),
            ..self.clone()
        }
    }

    /// The cascades at `indices`, in that order, over the same nodes.
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut selected = CascadeList::default();
        for index in indices {
            selected.push(self.label(index), self.get(index));
        }
        selected.observed_as(self)
    }

    /// The same events, with each cascade cut into stretches of time that have about `size` events or fewer.
    ///
    /// A stretch ends where the next one starts. Tied events stay together.
    #[doc(hidden)]
    pub fn in_stretches(&self, size: usize) -> Self {
        let mut stretches = CascadeList::default();
        for (index, Cascade { mut nodes, mut times, end }) in self.iter().enumerate() {
            let size = times.len().div_ceil(times.len().div_ceil(size));
            while let Some(&last) = times.get(size - 1).or(times.last()) {
                let count = times.partition_point(|&time| time <= last);
                let end = times.get(count).copied().unwrap_or(end);
                stretches
                    .push(self.label(index), Cascade { nodes: &nodes[..count], times: &times[..count], end });
                (nodes, times) = (&nodes[count..], &times[count..]);
            }
        }
        stretches.observed_as(self)
    }

    /// A hash of all that a method can see: the names, the events, the ends of observation, any restriction
    /// and the rule for repeats.
    pub fn fingerprint(&self) -> u128 {
        if let Some(known) = self.memo.fingerprint(&self.allowed) {
            return known;
        }
        let mut hash = Xxh3::new();
        for name in self.names.iter() {
            hash.update(&(name.len() as u64).to_le_bytes());
            hash.update(name.as_bytes());
        }
        let mut bytes = Vec::new();
        for cascade in self.iter() {
            bytes.clear();
            bytes.extend((cascade.nodes.len() as u64).to_le_bytes());
            bytes.extend(cascade.nodes.iter().flat_map(|node| node.0.to_le_bytes()));
            bytes.extend(cascade.times.iter().chain([&cascade.end]).flat_map(|time| time.to_le_bytes()));
            hash.update(&bytes);
        }
        if !self.allowed.is_all() {
            hash.update(&[u8::from(self.allowed.is_only())]);
            for (target, source) in self.allowed.listed() {
                hash.update([target.0.to_le_bytes(), source.0.to_le_bytes()].as_flattened());
            }
        }
        if self.repeats.is_all() {
            hash.update(b"repeats");
        }
        hash.digest128()
    }
}

/// Cascades that are put together one by one.
#[derive(Default)]
pub(crate) struct CascadeList {
    labels: Strings,
    /// The number of events up to the end of each cascade.
    totals: Vec<usize>,
    nodes: Vec<NodeId>,
    times: Vec<f64>,
    ends: Vec<f64>,
}

impl CascadeList {
    pub(crate) fn push(&mut self, label: &str, cascade: Cascade<'_>) {
        self.labels.push(label);
        self.nodes.extend_from_slice(cascade.nodes);
        self.times.extend_from_slice(cascade.times);
        self.totals.push(self.nodes.len());
        self.ends.push(cascade.end);
    }

    /// These cascades, with the nodes and the rules of `others`.
    pub(crate) fn observed_as(mut self, others: &Cascades) -> Cascades {
        self.totals.insert(0, 0);
        Cascades {
            labels: self.labels.share(),
            bounds: self.totals.into(),
            nodes: self.nodes.into(),
            times: self.times.into(),
            ends: self.ends.into(),
            memo: Memo::default(),
            ..others.clone()
        }
    }
}
