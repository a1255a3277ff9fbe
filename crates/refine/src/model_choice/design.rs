//! One target's infections and exposures as binned delays, apart for the training and the held-out cascades.

use std::collections::BTreeMap;

use netrate_core::{Cascades, NodeId, Occurrences};

use super::delays::{Bins, Counter, Histogram};

/// Something of the training cascades, and the same of the held-out ones.
pub(super) type Split<T> = [T; 2];

/// One fold of the cross-validation, as far as all targets share it.
pub(super) struct Fold<'a> {
    cascades: &'a Cascades,
    occurrences: &'a Occurrences,
    bins: Bins,
    is_held_out: Vec<bool>,
    /// The delays from each event to the end of its cascade: of some sources, and of all nodes.
    by_source: BTreeMap<NodeId, Split<Histogram>>,
    pub everyone: Split<Histogram>,
    /// The sum of the windows.
    pub windows: Split<f64>,
}

/// The infections that have an earlier event.
#[derive(Default)]
pub(super) struct Rows {
    /// The earlier events of the shortlisted sources, as the source's index and a bin, and where each row ends.
    pub parents: Vec<(u32, u16)>,
    pub parent_ends: Vec<usize>,
    /// The same for all earlier events, of which those of about the same delay are lumped.
    pub crowd: Histogram,
    pub crowd_ends: Vec<usize>,
    /// With repeats only the latest events are listed. These are their indices among all events.
    pub latest_parents: Vec<u32>,
    pub latest_of_crowd: Vec<u32>,
}

/// All that it takes to fit and score any model for one target.
pub(super) struct Design {
    pub rows: Split<Rows>,
    /// The delays for which the target was exposed: to each shortlisted source, and to everyone.
    pub exposures: Vec<Split<Histogram>>,
    pub crowd_exposures: Split<Histogram>,
    pub time_at_risk: Split<f64>,
}

/// One thread's scratch space.
pub(super) struct Scratch {
    /// By node, one more than its index among the sources. All are zero between targets.
    slots: Vec<u32>,
    counters: Split<Counter>,
}

impl<'a> Fold<'a> {
    pub(super) fn new(
        cascades: &'a Cascades,
        occurrences: &'a Occurrences,
        is_held_out: Vec<bool>,
        sources: impl Iterator<Item = NodeId>,
    ) -> Self {
        let (bins, mut counters, mut windows) =
            (Bins::new(cascades), [Counter::new(), Counter::new()], [0.0; 2]);
        for (cascade, &part) in cascades.iter().zip(&is_held_out) {
            windows[usize::from(part)] += cascade.end - cascade.start();
            cascade
                .times
                .iter()
                .for_each(|time| counters[usize::from(part)].add(bins.of(cascade.end - time), 1));
        }
        let everyone = counters.each_mut().map(|counter| counter.take([]));
        let mut by_source = BTreeMap::new();
        for source in sources {
            by_source.entry(source).or_insert_with(|| {
                let own = occurrences.of(source);
                for (index, time) in own.cascades.iter().map(|&index| index as usize).zip(own.times) {
                    counters[usize::from(is_held_out[index])].add(bins.of(cascades.get(index).end - time), 1);
                }
                counters.each_mut().map(|counter| counter.take([]))
            });
        }
        Self { cascades, occurrences, bins, is_held_out, by_source, everyone, windows }
    }

    pub(super) fn scratch(&self) -> Scratch {
        Scratch { slots: vec![0; self.cascades.names().len()], counters: [Counter::new(), Counter::new()] }
    }

    /// The design of `target`. Its `sources` are among those that the fold was made for.
    pub(super) fn design(&self, target: NodeId, sources: &[NodeId], scratch: &mut Scratch) -> Design {
        if self.cascades.repeats().is_all() {
            return self.design_of_repeats(target, sources, &mut scratch.slots);
        }
        let Scratch { slots, counters } = scratch;
        (1..).zip(sources).for_each(|(slot, source)| slots[source.index()] = slot);
        let (mut rows, mut time_at_risk) = (Split::<Rows>::default(), self.windows);
        // In the target's own cascades, each exposure ends at its infection and not with the cascade.
        let mut corrections = vec![Split::<Histogram>::default(); sources.len()];
        let own = self.occurrences.of(target);
        for (&index, &time) in own.cascades.iter().zip(own.times) {
            let (cascade, part) =
                (self.cascades.get(index as usize), usize::from(self.is_held_out[index as usize]));
            let (rows, counter) = (&mut rows[part], &mut counters[part]);
            let first = rows.crowd.len();
            time_at_risk[part] -= cascade.end - time;
            for (node, other) in cascade.nodes.iter().zip(cascade.times) {
                let (window, delay) = (self.bins.of(cascade.end - other), self.bins.of(time - other));
                counter.add(window, -1);
                if let Some(slot) = slots[node.index()].checked_sub(1) {
                    corrections[slot as usize][part].extend([(window, -1), (delay, 1)]);
                    rows.parents.extend((delay > 0).then_some((slot, delay)));
                }
                if delay > 0 {
                    counter.add(delay, 1);
                    match rows.crowd[first..].last_mut() {
                        Some((bin, count)) if *bin >> 3 == delay >> 3 => {
                            (*bin, *count) = (delay & !7 | 4, *count + 1)
                        }
                        _ => rows.crowd.push((delay, 1)),
                    }
                }
            }
            if rows.crowd.len() > first {
                rows.parent_ends.push(rows.parents.len());
                rows.crowd_ends.push(rows.crowd.len());
            }
        }
        sources.iter().for_each(|source| slots[source.index()] = 0);
        let crowd_exposures = [0, 1].map(|part| counters[part].take(self.everyone[part].iter().copied()));
        let exposures = sources.iter().zip(corrections).map(|(source, corrections)| {
            [0, 1].map(|part| {
                counters[0].take(self.by_source[source][part].iter().chain(&corrections[part]).copied())
            })
        });
        Design {
            rows,
            exposures: exposures.collect(),
            crowd_exposures,
            time_at_risk: time_at_risk.map(|time| time.max(0.0)),
        }
    }

    /// The design of a target that stays at risk, so that no exposure ends before its cascade does.
    fn design_of_repeats(&self, target: NodeId, sources: &[NodeId], slots: &mut [u32]) -> Design {
        (1..).zip(sources).for_each(|(slot, source)| slots[source.index()] = slot);
        let (mut rows, own) = (Split::<Rows>::default(), self.occurrences.of(target));
        // By slot, the position of the source's latest event among those that were seen of the present cascade.
        let (mut latest, mut seen, mut present) = (vec![None; sources.len() + 1], 0, None);
        for ((&index, &earlier), time) in own.cascades.iter().zip(own.earlier).zip(own.times) {
            let (index, earlier) = (index as usize, earlier as usize);
            if present.replace(index) != Some(index) {
                latest.fill(None);
                seen = 0;
            }
            let (cascade, rows) = (self.cascades.get(index), &mut rows[usize::from(self.is_held_out[index])]);
            (seen..earlier).for_each(|at| latest[slots[cascade.nodes[at].index()] as usize] = Some(at));
            seen = earlier;
            let Some(last) = earlier.checked_sub(1) else { continue };
            for (slot, at) in (0..).zip(&latest[1..]).filter_map(|(slot, at)| Some((slot, (*at)?))) {
                rows.parents.push((slot, self.bins.of(time - cascade.times[at])));
                rows.latest_parents.push((self.cascades.first_event(index) + at) as u32);
            }
            rows.crowd.push((self.bins.of(time - cascade.times[last]), 1));
            rows.latest_of_crowd.push((self.cascades.first_event(index) + last) as u32);
            rows.parent_ends.push(rows.parents.len());
            rows.crowd_ends.push(rows.crowd.len());
        }
        sources.iter().for_each(|source| slots[source.index()] = 0);
        let exposures = sources.iter().map(|source| self.by_source[source].clone()).collect();
        Design { rows, exposures, crowd_exposures: self.everyone.clone(), time_at_risk: self.windows }
    }
}
