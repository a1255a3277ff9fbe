//! Events as they were recorded.

mod observation;
mod ordering;

use bytemuck::{Pod, Zeroable};

use crate::buffer::Buffer;
use crate::{Cascades, Error, Names, NamesBuilder, NodeKey, Observation, Result};

/// A cascade of an [`EventLog`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CascadeKey(u32);

/// Events in any order, with repeats and with no end of observation yet.
#[derive(Debug, Clone, Default)]
pub struct EventLog {
    names: NamesBuilder,
    labels: NamesBuilder,
    events: Buffer<Event>,
    /// By cascade, as far as any has one.
    own_ends: Vec<Option<f64>>,
    last_cascade: u32,
    /// Whether an event came after one of a later cascade.
    is_mixed: bool,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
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
        CascadeKey(self.labels.insert(label).0)
    }

    /// The number of events so far.
    pub fn event_count(&self) -> usize {
        self.events.count()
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
    #[inline(always)]
    pub fn push(&mut self, cascade: CascadeKey, node: NodeKey, time: f64) -> Result<()> {
        if self.events.count() >= Self::MAX_EVENTS || node.index() >= Self::MAX_NODES {
            return Err(too_large());
        }
        self.events.push(Event { cascade: cascade.0, node: node.0, time: checked(time)? });
        self.is_mixed |= cascade.0 < std::mem::replace(&mut self.last_cascade, cascade.0);
        Ok(())
    }

    /// Gives `cascade` its own end of observation. It cannot have two different ones.
    pub fn set_end(&mut self, cascade: CascadeKey, end: f64) -> Result<()> {
        self.own_ends.resize(self.labels.len(), None);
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
        observation::observe(self, observation.into())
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
