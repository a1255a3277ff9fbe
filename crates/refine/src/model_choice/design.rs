//! One target's infections and exposures as binned delays, apart for the training and the held-out cascades.

use std::hint::select_unpredictable;

use netrate_core::{Cascade, Cascades, NodeId, Occurrences};
use rayon::prelude::*;

use super::batch::Histogram;
use super::cross_validation::Support;
use super::folds::Counter;
use crate::bins::{BINS, Bins};

/// Something of the training cascades, and the same of the held-out ones.
pub(super) type Split<T> = [T; 2];

/// In a crowd's hazard this many bins are lumped.
const LUMP: u16 = 8;

/// All that it takes to fit and score any model for one target.
pub(super) struct Design {
    /// For each shortlisted source, its index among those of the fold and the transmissions that it starts from.
    pub sources: Vec<(usize, f32)>,
    pub parts: Split<Part>,
    /// The hazard that keeps the score of a model without a background finite.
    pub floor: f64,
}

/// The target in some cascades. Its rows are those of its infections that have an earlier event.
#[derive(Default)]
pub(super) struct Part {
    /// By row, where it ends in `parents` and in `crowd`.
    pub ends: Vec<(usize, usize)>,
    /// The earlier events of the shortlisted sources, as the source's index and the bin of the delay.
    pub parents: Vec<(u32, u16)>,
    /// All earlier events, of which those of about the same delay are lumped.
    pub crowd: Histogram,
    /// With repeats only the latest events are listed. These are their indices among all events.
    pub latest_parents: Vec<u32>,
    pub latest_of_crowd: Vec<u32>,
    /// The exposures that end at the target's infection and not with the cascade. Each has the source's index, and
    /// the bins of the delays to the cascade's end and to the infection.
    pub cuts: Vec<(u32, u16, u16)>,
    /// What those of all nodes change in the delays of the crowd's exposure.
    pub crowd_cuts: Histogram,
    pub time_at_risk: f64,
}

/// Makes the designs of one fold.
pub(super) struct Designer<'a> {
    cascades: &'a Cascades,
    occurrences: &'a Occurrences,
    /// By event, the bin of the delay to the end of its cascade.
    windows: &'a [u16],
    is_held_out: Vec<bool>,
    /// Those on some shortlist, ascending.
    sources: Vec<NodeId>,
    longest: f64,
    bins: Bins,
    /// That of a node that is never infected.
    time_at_risk: Split<f64>,
}

impl<'a> Designer<'a> {
    pub(super) fn new(
        cascades: &'a Cascades,
        occurrences: &'a Occurrences,
        windows: &'a [u16],
        is_held_out: Vec<bool>,
        supports: &[&Support],
    ) -> Self {
        let mut sources: Vec<NodeId> = supports.iter().flat_map(|support| support.sources()).collect();
        sources.sort_unstable();
        sources.dedup();
        let (longest, mut time_at_risk) = (cascades.longest_window(), [0.0; 2]);
        for (cascade, &part) in cascades.iter().zip(&is_held_out) {
            time_at_risk[usize::from(part)] += (cascade.end - cascade.start()) / longest;
        }
        let bins = Bins::up_to(longest);
        Self { cascades, occurrences, windows, is_held_out, sources, longest, bins, time_at_risk }
    }

    /// The delays from each event to the end of its cascade: of each source, and then of all nodes.
    pub(super) fn windows(&self) -> Vec<Split<Histogram>> {
        let of_source = |&source: &NodeId| {
            let (own, mut bins) = (self.occurrences.of(source), [Vec::new(), Vec::new()]);
            for (index, time) in own.cascades.iter().map(|&index| index as usize).zip(own.times) {
                bins[self.part(index)].push(self.bins.of(self.cascades.get(index).end - time));
            }
            bins.map(|mut bins| {
                bins.sort_unstable();
                bins.chunk_by(u16::eq).map(|same| (same[0], same.len() as f32)).collect()
            })
        };
        let mut everyone = [Counter::new(), Counter::new()];
        for index in 0..self.cascades.len() {
            self.windows_in(index).iter().for_each(|&bin| everyone[self.part(index)].add(bin, 1));
        }
        self.sources.par_iter().map(of_source).chain([everyone.each_ref().map(Counter::histogram)]).collect()
    }

    /// The design of `target`. The `slots` are scratch space: a zero for each node.
    pub(super) fn design(&self, target: NodeId, support: &Support, slots: &mut [u32]) -> Design {
        let mut parts = self.time_at_risk.map(|time_at_risk| Part { time_at_risk, ..Part::default() });
        (1..).zip(support.sources()).for_each(|(slot, source)| slots[source.index()] = slot);
        if self.cascades.repeats().is_all() {
            self.add_repeats(target, slots, support.parents.len(), &mut parts);
        } else {
            self.add_first(target, slots, &mut parts);
        }
        support.sources().for_each(|source| slots[source.index()] = 0);
        let source = |&(source, start)| (self.sources.partition_point(|&other| other < source), start);
        Design {
            sources: support.parents.iter().map(source).collect(),
            floor: 0.5 / (parts[0].time_at_risk + 1e-3 * self.time_at_risk[0]),
            parts,
        }
    }

    /// Adds the infections of a target without repeats. A source's slot is one more than its index.
    fn add_first(&self, target: NodeId, slots: &[u32], parts: &mut Split<Part>) {
        let (own, mut counters) = (self.occurrences.of(target), [Counter::new(), Counter::new()]);
        let (mut lumps, mut listed) = ([(0, 0.0); BINS / LUMP as usize + 2], Vec::new());
        for ((&index, &earlier), &time) in own.cascades.iter().zip(own.earlier).zip(own.times) {
            let (Cascade { nodes, times, end, .. }, windows) =
                (self.cascades.get(index as usize), self.windows_in(index as usize));
            let side = self.part(index as usize);
            let (part, counter) = (&mut parts[side], &mut counters[side]);
            part.time_at_risk = (part.time_at_risk - (end - time) / self.longest).max(0.0);

            // Neither of the long loops has a branch, since none could be predicted.
            listed.resize(listed.len().max(nodes.len()), 0);
            let mut count = 0;
            for (position, (node, &window)) in nodes.iter().zip(windows).enumerate() {
                counter.add(window, -1);
                listed[count] = position;
                count += usize::from(slots[node.index()] > 0);
            }
            for &position in &listed[..count] {
                let (source, delay) =
                    (slots[nodes[position].index()] - 1, self.bins.of(time - times[position]));
                part.cuts.push((source, windows[position], delay));
                part.parents.extend((delay > 0).then_some((source, delay)));
            }
            let (mut last, mut length, mut count) = (u16::MAX, 0, 0);
            for other in &times[..earlier as usize] {
                let delay = self.bins.of(time - other);
                counter.add(delay, 1);
                let is_new = delay / LUMP != std::mem::replace(&mut last, delay / LUMP);
                (length, count) = (length + usize::from(is_new), count * i32::from(!is_new) + 1);
                lumps[length] = (select_unpredictable(is_new, delay, last * LUMP + LUMP / 2), count as f32);
            }
            if earlier > 0 {
                part.crowd.extend_from_slice(&lumps[1..=length]);
                part.ends.push((part.parents.len(), part.crowd.len()));
            }
        }
        parts.iter_mut().zip(&counters).for_each(|(part, counter)| part.crowd_cuts = counter.histogram());
    }

    /// Adds the events of a target that stays at risk, so that no exposure ends before its cascade does.
    fn add_repeats(&self, target: NodeId, slots: &[u32], sources: usize, parts: &mut Split<Part>) {
        let own = self.occurrences.of(target);
        // By slot, the position of the source's latest event among those that were seen of the present cascade.
        let (mut latest, mut seen, mut present) = (vec![None; sources + 1], 0, None);
        for ((&index, &earlier), time) in own.cascades.iter().zip(own.earlier).zip(own.times) {
            let (index, earlier) = (index as usize, earlier as usize);
            if present.replace(index) != Some(index) {
                latest.fill(None);
                seen = 0;
            }
            let (cascade, part) = (self.cascades.get(index), &mut parts[self.part(index)]);
            (seen..earlier).for_each(|at| latest[slots[cascade.nodes[at].index()] as usize] = Some(at));
            seen = earlier;
            let Some(last) = earlier.checked_sub(1) else { continue };
            for (slot, at) in (0..).zip(&latest[1..]).filter_map(|(slot, at)| Some((slot, (*at)?))) {
                part.parents.push((slot, self.bins.of(time - cascade.times[at])));
                part.latest_parents.push((self.cascades.first_event(index) + at) as u32);
            }
            part.crowd.push((self.bins.of(time - cascade.times[last]), 1.0));
            part.latest_of_crowd.push((self.cascades.first_event(index) + last) as u32);
            part.ends.push((part.parents.len(), part.crowd.len()));
        }
    }

    /// The side of a [`Split`] that the cascade at `index` is on.
    fn part(&self, index: usize) -> usize {
        self.is_held_out[index].into()
    }

    fn windows_in(&self, index: usize) -> &[u16] {
        &self.windows[self.cascades.first_event(index)..][..self.cascades.get(index).nodes.len()]
    }
}
