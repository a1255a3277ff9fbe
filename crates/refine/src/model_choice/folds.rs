//! The cascades dealt into folds and reduced to binned delays, after which trying a model takes no pass over them.

use netrate_core::{Cascades, NodeId, Occurrences};
use rayon::prelude::*;

use super::batch::Histogram;
use super::cross_validation::Support;
use super::design::{Design, Designer, Split};
use super::repeats::foldable;
use crate::bins::{BINS, Bins};
use crate::exposure::{mean_wait, total_window};

/// The cascades are dealt into this many folds.
pub(super) const FOLDS: usize = 4;

/// Whether each cascade has events at two different times.
pub(super) fn has_spread(cascades: &Cascades) -> impl Iterator<Item = bool> {
    cascades.iter().map(|cascade| cascade.times[cascade.times.len() - 1] > cascade.start())
}

/// Whether each cascade is in `fold`. Those that spread are dealt apart, so that every fold has its share of them.
pub(super) fn deal(cascades: &Cascades, fold: usize) -> Vec<bool> {
    let mut turns = [0; 2];
    let is_in = |has_spread: bool| {
        turns[usize::from(has_spread)] += 1;
        (turns[usize::from(has_spread)] - 1) % FOLDS == fold
    };
    has_spread(cascades).map(is_in).collect()
}

/// All that the comparisons of one choice need of the cascades.
pub(super) struct Folds {
    pub targets: Vec<NodeId>,
    pub held_out: Vec<Fold>,
    /// The longest window, which is the unit of time.
    pub longest: f64,
    pub bins: Bins,
    /// No delay is in a lower bin than this.
    pub shortest: u16,
    /// The share of all events that is at each delay from the end of its cascade.
    pub windows: Histogram,
    /// With repeats, what was dealt.
    pub stretches: Option<Cascades>,
    pub nodes: f32,
    pub edge_probability: f32,
    /// The time at risk in which a node has one event on average.
    pub mean_wait: f64,
}

/// One way to hold cascades out.
pub(super) struct Fold {
    /// By target.
    pub designs: Vec<Design>,
    /// The delays from each event to the end of its cascade: of each source on some shortlist, and then of all nodes.
    pub windows: Vec<Split<Histogram>>,
}

impl Folds {
    /// Each of `targets` has one of its `supports` for each fold that is held out.
    pub(super) fn new(cascades: &Cascades, targets: &[NodeId], supports: &[&[Support]]) -> Self {
        let foldable = foldable(cascades);
        let (cascades, longest, nodes) = (&*foldable, foldable.longest_window(), foldable.names().len());
        let (occurrences, bins) = (Occurrences::new(cascades), Bins::up_to(longest));
        let (mut windows, mut shortest) = (Vec::with_capacity(cascades.event_count()), f64::INFINITY);
        for cascade in cascades.iter() {
            windows.extend(cascade.times.iter().map(|time| bins.of(cascade.end - time)));
            let next = cascade.times[1..].iter().chain([&cascade.end]);
            let gaps = next.zip(cascade.times).map(|(next, time)| next - time);
            shortest = gaps.filter(|&gap| gap > 0.0).fold(shortest, f64::min);
        }
        let fold = |index: usize| {
            let supports: Vec<&Support> = supports.iter().map(|all| &all[index]).collect();
            let designer = Designer::new(cascades, &occurrences, &windows, deal(cascades, index), &supports);
            let work = targets.par_iter().zip(supports).with_min_len(nodes.div_ceil(4096));
            let designs = work.map_init(
                || vec![0; nodes],
                |slots, (&target, support)| designer.design(target, support, slots),
            );
            Fold { designs: designs.collect(), windows: designer.windows() }
        };
        let mut all = Counter::new();
        windows.iter().for_each(|&bin| all.add(bin, 1));
        let share = |(bin, count)| (bin, count / cascades.event_count() as f32);
        Self {
            targets: targets.to_vec(),
            held_out: (0..supports.first().map_or(0, |all| all.len())).map(fold).collect(),
            longest,
            bins,
            // A lump of a crowd may stand a few bins below its delays.
            shortest: bins.of(shortest / 1.2),
            windows: all.histogram().into_iter().map(share).collect(),
            nodes: nodes as f32,
            edge_probability: (2.0 / (cascades.allowed().mean_sources(nodes) + 6.0)) as f32,
            mean_wait: mean_wait(total_window(cascades) / longest, cascades),
            stretches: cascades.repeats().is_all().then(|| foldable.into_owned()),
        }
    }
}

/// Adds up counts by bin.
#[derive(Clone)]
pub(super) struct Counter([i32; BINS]);

impl Counter {
    pub(super) fn new() -> Self {
        Self([0; BINS])
    }

    #[inline]
    pub(super) fn add(&mut self, bin: u16, count: i32) {
        self.0[usize::from(bin)] += count;
    }

    pub(super) fn histogram(&self) -> Histogram {
        let (mut filled, mut length) = ([(0, 0.0); BINS + 1], 0);
        // Most stretches are empty, and within the others a branch on each bin could not be predicted.
        let stretches = (0..).step_by(8).zip(self.0.as_chunks::<8>().0);
        for (first, counts) in stretches.filter(|(_, counts)| **counts != [0; 8]) {
            for (bin, &count) in (first..).zip(counts) {
                filled[length] = (bin, count as f32);
                length += usize::from(count != 0);
            }
        }
        filled[..length].to_vec()
    }
}
