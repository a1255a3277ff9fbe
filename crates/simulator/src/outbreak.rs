//! The spread of one cascade: Dijkstra's algorithm on delays that are drawn as they are needed.

pub(crate) mod repeats;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use netrate_core::internal::CommonCause;
use netrate_core::random::Stream;
use netrate_core::{Dynamics, Kernel, NodeId, Span};
use rand::RngExt;

use crate::common::Pressure;

/// A node and the time of its infection.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Event {
    pub(crate) node: NodeId,
    pub(crate) time: f64,
}

impl Eq for Event {}

impl Ord for Event {
    fn cmp(&self, other: &Self) -> Ordering {
        self.time.total_cmp(&other.time).then(self.node.cmp(&other.node))
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// One kernel of one edge. The hazards of a mixture add up, so its kernels simply race.
struct Channel {
    target: NodeId,
    kernel: Kernel,
    rate: f64,
    /// The times of the source's infection for which the rate holds.
    span: Span,
}

/// [`Dynamics`] arranged by source.
pub(crate) struct Contacts<'a> {
    dynamics: &'a Dynamics,
    /// The channels from node `j` are `bounds[j]..bounds[j + 1]`.
    bounds: Vec<usize>,
    channels: Vec<Channel>,
    pressures: Vec<Pressure>,
}

impl<'a> Contacts<'a> {
    pub(crate) fn new(dynamics: &'a Dynamics) -> Self {
        let network = dynamics.network();
        let mut channels = Vec::new();
        for (index, &kernel) in dynamics.model().kernels().iter().enumerate() {
            for (edge, rate, span) in dynamics.timed_rates(index) {
                channels.push((edge.source, Channel { target: edge.target, kernel, rate, span }));
            }
        }
        channels.sort_by_key(|(source, channel)| (*source, channel.target));
        let bounds = (0..=network.names().len())
            .map(|node| channels.partition_point(|(source, _)| source.index() < node))
            .collect();
        Self {
            dynamics,
            bounds,
            channels: channels.into_iter().map(|(_, channel)| channel).collect(),
            pressures: Pressure::all(dynamics),
        }
    }
}

/// The scratch space of one thread. A run costs time for the nodes that it reaches, and none for the others.
pub(crate) struct Outbreak<'a> {
    contacts: &'a Contacts<'a>,
    /// Each node's earliest infection so far, or infinity.
    earliest: Vec<f64>,
    queue: BinaryHeap<Reverse<Event>>,
    now: f64,
    until: f64,
}

impl<'a> Outbreak<'a> {
    pub(crate) fn new(contacts: &'a Contacts<'a>) -> Self {
        let earliest = vec![f64::INFINITY; contacts.dynamics.network().names().len()];
        Self { contacts, earliest, queue: BinaryHeap::new(), now: 0.0, until: 0.0 }
    }

    /// Draws the events in `(now, until]`, in order, given that those up to `now` are exactly `past`.
    pub(crate) fn run(&mut self, past: &[Event], now: f64, until: f64, stream: &mut Stream) -> Vec<Event> {
        (self.now, self.until) = (now, until);
        past.iter().for_each(|event| self.earliest[event.node.index()] = event.time);
        for pressure in
            self.contacts.pressures.iter().filter(|pressure| pressure.cause == CommonCause::Background)
        {
            pressure.draw(1.0, [now, now, until], stream, |node, time| self.propose(node, time));
        }
        past.iter().for_each(|&event| self.transmit(event, stream));
        let mut events = Vec::new();
        while let Some(Reverse(event)) = self.queue.pop() {
            if event.time == self.earliest[event.node.index()] {
                self.now = event.time;
                self.transmit(event, stream);
                events.push(event);
            }
        }
        past.iter().chain(&events).for_each(|event| self.earliest[event.node.index()] = f64::INFINITY);
        events
    }

    /// A channel of rate `a` fires once its exposure has grown by `Exp(1) / a` beyond what it has survived.
    fn transmit(&mut self, parent: Event, stream: &mut Stream) {
        let Contacts { dynamics, bounds, channels, pressures } = self.contacts;
        for channel in &channels[bounds[parent.node.index()]..bounds[parent.node.index() + 1]] {
            if self.earliest[channel.target.index()] > self.now && channel.span.contains(parent.time) {
                let survived = channel.kernel.exposure(self.now - parent.time);
                let delay = channel.kernel.delay_at(survived + exponential(stream) / channel.rate);
                self.propose(channel.target, parent.time + delay);
            }
        }
        for pressure in pressures {
            if let CommonCause::Crowd { group, .. } = pressure.cause {
                let (weight, times) =
                    (dynamics.columns().memberships(parent.node)[group], [parent.time, self.now, self.until]);
                pressure.draw(weight, times, stream, |node, time| self.propose(node, time));
            }
        }
    }

    fn propose(&mut self, node: NodeId, time: f64) {
        // Rounding must not tie a child with its parent: equal times never infect each other.
        let time = if time <= self.now { self.now.next_up() } else { time };
        if time <= self.until && time < self.earliest[node.index()] {
            self.earliest[node.index()] = time;
            self.queue.push(Reverse(Event { node, time }));
        }
    }
}

pub(crate) fn exponential(stream: &mut Stream) -> f64 {
    -libm::log(stream.sample(rand::distr::Open01))
}
