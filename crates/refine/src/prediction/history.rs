//! One cascade with repeated events, arranged so that any node's hazard at any time is quick to find.

use std::ops::Range;

use netrate_core::internal::Decay;
use netrate_core::{Cascade, Cascades, Model, NodeId, Result};

use super::ranks::Ranks;

/// The decays of each kernel of a model.
pub(crate) type Decays = Vec<Vec<Decay>>;

/// The decays of `model` if all repeats of `cascades` count.
pub(crate) fn decays_for(cascades: &Cascades, model: &Model) -> Result<Option<Decays>> {
    cascades.repeats().is_all().then(|| Decay::of_model(model, cascades.longest_window())).transpose()
}

/// The events in the order of their [`Ranks`].
pub(crate) struct History<'a> {
    decays: &'a Decays,
    /// By rank.
    events: Vec<(NodeId, f64)>,
    pub ranks: Ranks,
    /// By kernel, by decay and then by rank, what is left of the node's events so far, that one included.
    sums: Vec<Vec<Vec<f64>>>,
}

impl<'a> History<'a> {
    pub(crate) fn new(cascade: Cascade<'_>, decays: &'a Decays) -> Self {
        let ranks = Ranks::new(cascade);
        let events: Vec<_> = ranks.positions().map(|at| (cascade.nodes[at], cascade.times[at])).collect();
        let sums = |decay: &Decay| {
            let of_node = events.chunk_by(|a, b| a.0 == b.0).flat_map(|own| {
                own.iter().scan((0.0, own[0].1), |(sum, last), &(_, time)| {
                    (*sum, *last) = (*sum * decay.left_after(time - *last) + 1.0, time);
                    Some(*sum)
                })
            });
            of_node.collect()
        };
        let sums = decays.iter().map(|decays| decays.iter().map(sums).collect()).collect();
        Self { decays, events, ranks, sums }
    }

    /// The ranks of the events of `node` within `times`.
    pub(crate) fn within(&self, node: NodeId, times: Range<f64>) -> Range<usize> {
        let first = self.rank(node, times.start);
        let is_empty = self.events.get(first).is_none_or(|&event| event >= (node, times.end));
        first..if is_empty { first } else { self.rank(node, times.end) }
    }

    /// The rank that an event of `node` at `time` would have, ahead of any that it is tied with.
    pub(crate) fn rank(&self, node: NodeId, time: f64) -> usize {
        self.events.partition_point(|&event| event < (node, time))
    }

    /// The hazard at `time` under one kernel, summed over those events of `node` that are below `rank`.
    pub(crate) fn hazard(&self, node: NodeId, rank: usize, kernel: usize, time: f64) -> f64 {
        let Some(last) = rank.checked_sub(1).filter(|&last| self.events[last].0 == node) else { return 0.0 };
        let (delay, parts) = (time - self.events[last].1, self.decays[kernel].iter().zip(&self.sums[kernel]));
        parts.map(|(decay, sums)| decay.height * sums[last] * decay.left_after(delay)).sum()
    }
}
