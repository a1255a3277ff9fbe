//! Metropolis moves of the events of one cascade, given the network.
//!
//! A move changes the event's own hazard, the exposures between it and its neighbours, and the hazards of its
//! children. The first event has no hazard, and its time also moves the window. The pull of crowds is taken as
//! constant within a tick, so it says nothing about the order there.

mod first;
mod repeats;
#[cfg(test)]
mod tests;

use std::ops::Range;

use libm::log;
use netrate_core::Cascade;
use netrate_core::random::Stream;

use super::shared::{Shared, background};
use super::{End, within};
use crate::sampler::gamma::open_unit;

fn dot(rates: &[f64], hazards: &[f64]) -> f64 {
    rates.iter().zip(hazards).map(|(rate, hazard)| rate * hazard).sum()
}

/// An edge between two events, whose effect is followed exactly as they move.
#[derive(Clone, Copy, Default)]
struct Contact {
    parent: u32,
    child: u32,
    kernel: usize,
    rate: f64,
}

#[derive(Default)]
struct Event {
    time: f64,
    /// The middle of its tick.
    middle: f64,
    /// The hazard that no contact gives, in that middle, and how it changes with the time.
    outside: f64,
    slope: f64,
    /// The hazard at its time, from all causes.
    intensity: f64,
    /// How the log-likelihood changes with its time, through exposures and children that are not its contacts'.
    drift: f64,
    /// Where its contacts are, as a child and as a parent.
    incoming: Range<u32>,
    outgoing: Range<u32>,
}

impl Event {
    fn outside_at(&self, time: f64) -> f64 {
        self.outside + self.slope * (time - self.middle)
    }
}

/// One cascade after another at its present times. Events keep the indices of their recorded order.
pub(super) struct Timeline<'a> {
    shared: &'a Shared<'a>,
    events: Vec<Event>,
    /// By child, and the same by parent.
    contacts: Vec<Contact>,
    by_parent: Vec<Contact>,
    /// By event and then by kernel, the sum of its rates into the nodes that are at risk until the end.
    spared: Vec<f64>,
    root: usize,
    /// Only so many events, those of the first tick, can be the root.
    first_tick: usize,
    end: End,
    /// The background hazard that a later start spares.
    background: f64,
    /// The intensities that the last proposal changed, as they were.
    changed: Vec<(usize, f64)>,
    scratch: first::Scratch,
}

impl<'a> Timeline<'a> {
    pub(super) fn new(shared: &'a Shared<'a>) -> Self {
        let (events, contacts, by_parent, spared, root, first_tick, background, changed, scratch) =
            Default::default();
        let end = End::At(0.0);
        Self {
            shared,
            events,
            contacts,
            by_parent,
            spared,
            root,
            first_tick,
            end,
            background,
            changed,
            scratch,
        }
    }

    /// Turns to the recorded `cascade`, whose events are so far into their ticks.
    pub(super) fn load(&mut self, cascade: Cascade<'_>, end: End, offsets: &[u16]) {
        let shared @ &Shared { rates, tick, .. } = self.shared;
        let kernels = rates.columns.kernels().len();
        self.events.clear();
        self.contacts.clear();
        self.spared.clear();
        for ((node, &recorded), &offset) in cascade.nodes.iter().zip(cascade.times).zip(offsets) {
            let first = self.spared.len();
            self.spared.extend(shared.outgoing[node.index() * kernels..][..kernels].iter());
            let active = shared.changing[node.index()].iter().filter(|link| link.span.contains(recorded));
            active.for_each(|link| self.spared[first + link.kernel] += link.rate);
            let (time, middle) = (recorded + within(tick, offset), recorded + tick / 2.0);
            self.events.push(Event { time, middle, outside: shared.floor, ..Event::default() });
        }
        if let Some(decays) = &shared.decays {
            self.add_common_of_repeats(cascade, decays);
            self.connect_repeats(cascade, decays);
        } else {
            self.add_common_of_first(cascade);
            self.connect_first(cascade);
        }
        self.index_contacts();
        self.background = match end {
            End::At(_) => shared.background,
            End::After(_) if shared.decays.is_some() => 0.0,
            End::After(_) => cascade.nodes.iter().map(|node| background(rates, node.index())).sum(),
        };
        self.first_tick = cascade.times.partition_point(|&time| time < cascade.start() + tick).max(1);
        (self.end, self.root) = (end, self.earliest());
    }

    /// Tells each event where its contacts are, and what its intensity is.
    fn index_contacts(&mut self) {
        let Self { shared, events, contacts, by_parent, .. } = self;
        events.iter_mut().for_each(|event| event.intensity = event.outside_at(event.time));
        for &Contact { parent, child, kernel, rate } in &*contacts {
            let (parent, child) = (parent as usize, child as usize);
            events[child].intensity +=
                rate * shared.tables.at(kernel, events[child].time - events[parent].time).0;
            events[child].incoming.end += 1;
            events[parent].outgoing.end += 1;
        }
        let (mut incoming, mut outgoing) = (0, 0);
        for event in &mut *events {
            let sizes = (event.incoming.end, event.outgoing.end);
            (event.incoming, event.outgoing) = (incoming..incoming + sizes.0, outgoing..outgoing);
            (incoming, outgoing) = (incoming + sizes.0, outgoing + sizes.1);
        }
        by_parent.resize(contacts.len(), Contact::default());
        for &contact in &*contacts {
            let filled = &mut events[contact.parent as usize].outgoing.end;
            by_parent[*filled as usize] = contact;
            *filled += 1;
        }
    }

    /// Offers `event` the new `time`, and says whether it took it.
    #[inline]
    pub(super) fn try_move(&mut self, event: usize, time: f64, stream: &mut Stream) -> bool {
        let start = self.events[self.root].time;
        let before = std::mem::replace(&mut self.events[event].time, time);
        let root = match event == self.root {
            true => self.earliest(),
            false if time < start => event,
            false => self.root,
        };
        let (gain, ratio) = self.gain_of_contacts(event, before);
        let gain = gain + self.gain_of_window(event, before, start, root);
        let is_taken = gain + log(ratio / open_unit(stream)) >= 0.0;
        if is_taken {
            self.root = root;
        } else {
            self.events[event].time = before;
            self.changed
                .iter()
                .rev()
                .for_each(|&(event, intensity)| self.events[event].intensity = intensity);
        }
        is_taken
    }

    fn earliest(&self) -> usize {
        (0..self.first_tick).min_by(|&a, &b| self.events[a].time.total_cmp(&self.events[b].time)).unwrap_or(0)
    }

    /// Updates the intensities, now that `event` has moved. Among events, the log-likelihood gains the first number
    /// and the logarithm of the second.
    #[inline]
    fn gain_of_contacts(&mut self, event: usize, before: f64) -> (f64, f64) {
        let Self { shared: Shared { tables, decays, .. }, events, contacts, by_parent, changed, .. } = self;
        let moved @ &Event { time, .. } = &events[event];
        let span = |range: &Range<u32>| range.start as usize..range.end as usize;
        let (incoming, outgoing) = (&contacts[span(&moved.incoming)], &by_parent[span(&moved.outgoing)]);
        let (mut gain, mut intensity, mut spared) =
            (moved.drift * (time - before), moved.outside_at(time), 0.0);
        for &Contact { parent, kernel, rate, .. } in incoming {
            let since = events[parent as usize].time;
            let [old, new] = [tables.at(kernel, before - since), tables.at(kernel, time - since)];
            intensity += rate * new.0;
            spared += rate * (old.1 - new.1);
        }
        let mut ratio = intensity / moved.intensity;
        changed.clear();
        changed.push((event, std::mem::replace(&mut events[event].intensity, intensity)));
        for &Contact { child: index, kernel, rate, .. } in outgoing {
            let child = &mut events[index as usize];
            let [old, new] = [tables.at(kernel, child.time - before), tables.at(kernel, child.time - time)];
            // Rounding must not take away the hazard that remains.
            let intensity = (child.intensity + rate * (new.0 - old.0)).max(child.outside / 10.0);
            ratio *= intensity / child.intensity;
            spared += rate * (old.1 - new.1);
            changed.push((index as usize, std::mem::replace(&mut child.intensity, intensity)));
            if !(1e-100..1e100).contains(&ratio) {
                gain += log(std::mem::replace(&mut ratio, 1.0));
            }
        }
        // A child that stays at risk does not end its parent's exposure, so none lies between them.
        (if decays.is_some() { gain } else { gain + spared }, ratio)
    }

    /// What it gains in the exposures of the nodes that are never infected, and from a new `root`.
    #[inline]
    fn gain_of_window(&self, event: usize, before: f64, start: f64, root: usize) -> f64 {
        let Shared { rates, tables, .. } = self.shared;
        let (first, kernels) = (&self.events[root], rates.columns.kernels().len());
        let ends = [self.end.given(start), self.end.given(first.time)];
        // No event is after the end. One that the first draw put there is drawn back.
        let is_late = |window: f64| if window < 0.0 { 100.0 } else { 0.0 };
        let mut gain = self.background * (first.time - start);
        for index in if ends[0] == ends[1] { event..event + 1 } else { 0..self.events.len() } {
            let time = self.events[index].time;
            let (old, new) = (ends[0] - if index == event { before } else { time }, ends[1] - time);
            gain += is_late(old) - is_late(new);
            for (kernel, rate) in self.spared[index * kernels..][..kernels].iter().enumerate() {
                gain += rate.max(0.0) * (tables.at(kernel, old).1 - tables.at(kernel, new).1);
            }
        }
        // The root's intensity is its outside hazard, which the sum over all events must not hold.
        if root == self.root { gain } else { gain + log(self.events[self.root].outside / first.outside) }
    }
}
