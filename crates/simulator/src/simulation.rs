//! New cascades from uniformly random roots.

use std::sync::atomic::{AtomicUsize, Ordering};

use netrate_core::{
    Cascades, Dynamics, Error, EventLog, Monitor, NodeId, Observation, Result, Window, random,
};
use rand::RngExt;
use rayon::prelude::*;

use crate::outbreak::repeats::{MAX_EVENTS, refuse_explosion, too_many_events};
use crate::outbreak::{Contacts, Event, Outbreak};

/// Cascades are drawn this many at a time, so that only the log ever holds them all.
const BATCH: usize = 1 << 14;

/// How many cascades to draw, and for how long. Each starts at time 0 from a uniformly random root.
///
/// On a network that changes, each starts at a uniformly random time within its periods instead.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// The number of cascades, labelled from 0. A larger number adds to the cascades of a smaller one.
    pub cascades: usize,
    /// When observation ends.
    pub horizon: f64,
    /// The seed of all draws.
    pub seed: u64,
    /// Drawn cascades with fewer events are left out, and not replaced. The default keeps all.
    pub min_cascade_size: usize,
}

impl Simulation {
    /// A simulation that keeps all its cascades.
    pub fn new(cascades: usize, horizon: f64, seed: u64) -> Self {
        Self { cascades, horizon, seed, min_cascade_size: 1 }
    }

    /// Draws the cascades, in parallel. They declare all nodes of the network.
    ///
    /// With repeats, a [`branching_ratio`](crate::branching_ratio) of 1 or more is refused.
    pub fn run(&self, dynamics: &Dynamics, monitor: &dyn Monitor) -> Result<Cascades> {
        Error::check_positive("horizon", self.horizon)?;
        if !(1..=EventLog::MAX_EVENTS).contains(&self.cascades) {
            let reason = format!("{} is not between 1 and {}", self.cascades, EventLog::MAX_EVENTS);
            return Err(Error::setting("cascades", reason));
        }
        let names = dynamics.network().names();
        if names.is_empty() {
            return Err(Error::Data("the network has no node".into()));
        }
        dynamics.check_static()?;
        refuse_explosion(dynamics)?;
        let (contacts, drawn) = (Contacts::new(dynamics), AtomicUsize::new(0));
        let record = dynamics.changing().map(|changing| changing.periods().whole());
        let draw = |outbreak: &mut Outbreak<'_>, index: usize| {
            monitor.step(1)?;
            let mut stream = random::stream(self.seed, "cascade", index as u64);
            let node = NodeId(stream.random_range(0..names.len() as u32));
            let time = record.map_or(0.0, |record| stream.random_range(record.from..record.to));
            let root = Event { node, time };
            if dynamics.repeats().is_first() {
                return Ok((root, outbreak.run(&[root], time, time + self.horizon, &mut stream)));
            }
            let events = contacts.repeated_events(&[root], [time, time + self.horizon], &mut stream)?;
            let total = drawn.fetch_add(events.len(), Ordering::Relaxed) + events.len();
            if total > MAX_EVENTS { Err(too_many_events()) } else { Ok((root, events)) }
        };

        monitor.begin("simulating", self.cascades as u64);
        let (mut log, keys) = EventLog::with_nodes(names);
        for first in (0..self.cascades).step_by(BATCH) {
            let indices = first..self.cascades.min(first + BATCH);
            // Each job clears scratch space for every node, so a large network gets few, long jobs.
            let jobs = indices.clone().into_par_iter().with_min_len(names.len().div_ceil(512));
            let batch: Vec<_> = jobs.map_init(|| Outbreak::new(&contacts), draw).collect::<Result<_>>()?;
            for (index, (root, events)) in indices.zip(batch) {
                let cascade = log.cascade(&index.to_string());
                for event in [root].into_iter().chain(events) {
                    log.push(cascade, keys[event.node.index()], event.time)?;
                }
            }
        }
        let mut observation = Observation::from(Window::Horizon(self.horizon));
        observation.min_cascade_size = self.min_cascade_size;
        observation.repeats = dynamics.repeats();
        log.observe(observation)
    }
}
