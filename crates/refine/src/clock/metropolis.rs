//! Metropolis moves of the events of one cascade, given the network.
//!
//! A move changes the event's own hazard, the exposures between it and its neighbours, and the hazards of its
//! children. The first event has no hazard, and its time also moves the window. The pull of crowds is taken as
//! constant within a tick, so it says nothing about the order there.

mod repeats;

use libm::log;
use netrate_core::random::Stream;
use netrate_core::{Cascade, Cascades, Kernel, Result, Span};

use super::{End, within};
use crate::exposure::total_window;
use crate::prediction::history::{Decays, decays_for};
use crate::prediction::links::{Link, Rates};
use crate::prediction::trees::Positions;
use crate::sampler::gamma::open_unit;

/// What all cascades share.
pub(super) struct Shared<'a> {
    rates: &'a Rates,
    tick: f64,
    /// By source and then by kernel, the sum of the rates of its edges that always hold.
    outgoing: Vec<f64>,
    /// By source, its other edges.
    changing: Vec<Vec<&'a Link>>,
    /// The sum of all backgrounds.
    background: f64,
    /// The hazard that stands for the edges that the fit has missed.
    floor: f64,
    /// Present if all repeats count.
    decays: Option<Decays>,
}

impl<'a> Shared<'a> {
    pub(super) fn new(cascades: &Cascades, rates: &'a Rates, tick: f64) -> Result<Self> {
        let kernels = rates.columns.kernels().len();
        let mut outgoing = vec![0.0; rates.links.len() * kernels];
        let mut changing = vec![Vec::new(); rates.links.len()];
        for link in rates.links.iter().flatten() {
            if link.span == Span::ALWAYS {
                outgoing[link.source.index() * kernels + link.kernel] += link.rate;
            } else {
                changing[link.source.index()].push(link);
            }
        }
        let floor = 0.5 / (total_window(cascades) + tick * cascades.len() as f64);
        let background = (0..rates.common.len()).map(|node| background(rates, node)).sum();
        Ok(Self {
            rates,
            tick,
            outgoing,
            changing,
            background,
            floor,
            decays: decays_for(cascades, rates.columns.model())?,
        })
    }
}

fn background(rates: &Rates, node: usize) -> f64 {
    rates.common[node].first().copied().filter(|_| rates.columns.model().has_background()).unwrap_or(0.0)
}

/// An edge between two events, with its hazard and its exposure at the present times, both times its rate.
struct Contact {
    parent: usize,
    child: usize,
    kernel: Kernel,
    rate: f64,
    values: [f64; 2],
}

impl Contact {
    /// A child that stays at risk does not end its parent's exposure, so none lies between them.
    fn at(&self, delay: f64, stays_at_risk: bool) -> [f64; 2] {
        [
            self.rate * self.kernel.hazard(delay),
            if stays_at_risk { 0.0 } else { self.rate * self.kernel.exposure(delay) },
        ]
    }
}

#[derive(Default)]
struct Event {
    time: f64,
    /// The hazard that no edge gives, and the total.
    outside: f64,
    intensity: f64,
    /// The indices of its contacts, as a child and then by child as a parent.
    contacts: [Vec<usize>; 2],
    /// By kernel, the sum of its rates into the nodes that are at risk until the end.
    spared: Vec<f64>,
}

/// One cascade at its present times. Events keep the indices of their recorded order.
pub(super) struct Timeline<'a> {
    kernels: &'a [Kernel],
    events: Vec<Event>,
    contacts: Vec<Contact>,
    has_repeats: bool,
    root: usize,
    end: End,
    /// The background hazard that a later start spares.
    background: f64,
    /// The values of contacts, and the intensities of events, that the last proposal would give.
    new_values: Vec<(usize, [f64; 2])>,
    new_intensities: Vec<(usize, f64)>,
}

impl<'a> Timeline<'a> {
    pub(super) fn new(shared: &Shared<'a>, cascade: Cascade<'_>, end: End, offsets: &[u16]) -> Self {
        let Shared { rates, tick, .. } = *shared;
        let (kernels, has_repeats) = (rates.columns.kernels(), shared.decays.is_some());
        let count = rates.columns.common_count();
        let along = shared
            .decays
            .as_ref()
            .map(|decays| rates.columns.common_hazards_along(cascade, tick / 3.0, decays));
        let (mut events, mut common) = (Vec::new(), Vec::new());
        for (index, (node, &recorded)) in cascade.nodes.iter().zip(cascade.times).enumerate() {
            if let Some(hazards) = &along {
                common = hazards[index * count..][..count].to_vec();
            } else if index == 0 || recorded > cascade.times[index - 1] {
                common = rates.columns.common_hazards(cascade, recorded + tick / 3.0);
            }
            let outside = shared.floor
                + rates.common[node.index()].iter().zip(&common).map(|(a, h)| a * h).sum::<f64>();
            let mut spared = shared.outgoing[node.index() * kernels.len()..][..kernels.len()].to_vec();
            let active = shared.changing[node.index()].iter().filter(|link| link.span.contains(recorded));
            active.for_each(|link| spared[link.kernel] += link.rate);
            let time = recorded + within(tick, offsets[index]);
            events.push(Event { time, outside, intensity: outside, spared, ..Event::default() });
        }
        let background = match end {
            End::At(_) => shared.background,
            End::After(_) if has_repeats => 0.0,
            End::After(_) => cascade.nodes.iter().map(|node| background(rates, node.index())).sum(),
        };
        let (contacts, root, new_values, new_intensities) = Default::default();
        let mut timeline = Self {
            kernels,
            events,
            contacts,
            has_repeats,
            root,
            end,
            background,
            new_values,
            new_intensities,
        };
        match &shared.decays {
            Some(decays) => timeline.connect_repeats(shared, cascade, decays),
            None => timeline.connect_first(shared, cascade),
        }
        timeline.root = timeline.earliest();
        timeline
    }

    /// Adds a contact for each edge between two nodes of a cascade without repeats.
    fn connect_first(&mut self, shared: &Shared<'_>, cascade: Cascade<'_>) {
        let positions = Positions::new(cascade);
        for (child, node) in cascade.nodes.iter().enumerate() {
            for link in &shared.rates.links[node.index()] {
                let is_active = |&parent: &usize| link.span.contains(cascade.times[parent]);
                let Some(parent) = positions.of(link.source).filter(is_active) else { continue };
                self.events[parent].spared[link.kernel] -= link.rate;
                if cascade.times[parent] < cascade.times[child] + shared.tick {
                    self.connect(parent, child, link.kernel, link.rate);
                }
            }
        }
    }

    fn connect(&mut self, parent: usize, child: usize, kernel: usize, rate: f64) {
        let Self { events, contacts, .. } = self;
        let mut contact = Contact { parent, child, kernel: self.kernels[kernel], rate, values: [0.0; 2] };
        contact.values = contact.at(events[child].time - events[parent].time, self.has_repeats);
        events[child].intensity += contact.values[0];
        events[child].contacts[0].push(contacts.len());
        events[parent].contacts[1].push(contacts.len());
        contacts.push(contact);
    }

    /// Offers `event` the new `time`, and says whether it took it.
    pub(super) fn try_move(&mut self, event: usize, time: f64, stream: &mut Stream) -> bool {
        let start = self.events[self.root].time;
        let before = std::mem::replace(&mut self.events[event].time, time);
        let root = if event == self.root || time < start { self.earliest() } else { self.root };
        let gain = self.gain_of_contacts(event, before) + self.gain_of_window(event, before, start, root);
        if gain < log(open_unit(stream)) || gain.is_nan() {
            self.events[event].time = before;
            return false;
        }
        self.root = root;
        self.new_values.iter().for_each(|&(contact, values)| self.contacts[contact].values = values);
        self.new_intensities.iter().for_each(|&(event, intensity)| self.events[event].intensity = intensity);
        true
    }

    fn earliest(&self) -> usize {
        (0..self.events.len())
            .min_by(|&a, &b| self.events[a].time.total_cmp(&self.events[b].time))
            .unwrap_or(0)
    }

    /// What the log-likelihood gains in the hazards and exposures among events, now that `event` has moved.
    fn gain_of_contacts(&mut self, event: usize, before: f64) -> f64 {
        let Self { events, contacts, new_values, new_intensities, .. } = self;
        let moved = &events[event];
        new_values.clear();
        new_intensities.clear();
        new_intensities.push((event, moved.outside));
        let mut gain = if self.has_repeats { 0.0 } else { moved.outside * (before - moved.time) };
        for &index in moved.contacts.iter().flatten() {
            let contact @ &Contact { parent, child, values, .. } = &contacts[index];
            let [hazard, exposure] = contact.at(events[child].time - events[parent].time, self.has_repeats);
            new_values.push((index, [hazard, exposure]));
            gain += values[1] - exposure;
            match new_intensities.last_mut() {
                Some((last, sum)) if *last == child => {
                    *sum += hazard - if child == event { 0.0 } else { values[0] }
                }
                _ if hazard == values[0] => {}
                _ => new_intensities.push((child, events[child].intensity + hazard - values[0])),
            }
        }
        for (child, intensity) in new_intensities {
            *intensity = intensity.max(events[*child].outside);
            gain += log(*intensity / events[*child].intensity);
        }
        gain
    }

    /// What it gains in the exposures of the nodes that are never infected, and from a new `root`.
    fn gain_of_window(&self, event: usize, before: f64, start: f64, root: usize) -> f64 {
        let exposure = |index: usize, window: f64| {
            let rates = self.kernels.iter().zip(&self.events[index].spared);
            rates.map(|(kernel, rate)| rate.max(0.0) * kernel.exposure(window)).sum::<f64>()
        };
        let (first, time) = (&self.events[root], |index: usize| self.events[index].time);
        let ends = [start, first.time].map(|start| self.end.given(start));
        // No event is after the end. One that the first draw put there is drawn back.
        let is_late = |time: f64, end: f64| if time > end { 100.0 } else { 0.0 };
        let of_event = |index: usize| {
            let (old, new) = (if index == event { before } else { time(index) }, time(index));
            exposure(index, ends[0] - old) - exposure(index, ends[1] - new) + is_late(old, ends[0])
                - is_late(new, ends[1])
        };
        let spared =
            if ends[0] == ends[1] { of_event(event) } else { (0..self.events.len()).map(of_event).sum() };
        // The root's intensity is its outside hazard, which the sum over all events must not hold.
        let of_root =
            if root == self.root { 0.0 } else { log(self.events[self.root].outside / first.outside) };
        spared + of_root + self.background * (first.time - start)
    }
}
