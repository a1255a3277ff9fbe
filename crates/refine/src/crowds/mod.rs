//! The groups of the crowds: how much each node's events add to each.
//!
//! They start as the groups of nodes that turn up in the same cascades. Each round of learning then shares a
//! crowd's infections among its members, and divides by their exposure.

mod factorisation;
mod start;

use netrate_core::internal::{Columns, CommonCause};
use netrate_core::{Cascades, Model, NodeId, Result, Term};

use crate::learning::statistics::Statistics;
pub(crate) use start::starting_point;

/// By default there is one group for this many nodes, and at most the second number of them. A group of a few
/// nodes could pass for their edges.
const GROUPS: (usize, usize) = (12, 8);
/// The first memberships weigh as much as this many infections.
const INERTIA: f64 = 4.0;

/// The memberships, by node and then by group.
pub(crate) struct Groups {
    count: usize,
    first: Vec<f64>,
    memberships: Vec<f64>,
}

impl Groups {
    /// The first groups, if `model` has crowds.
    pub(crate) fn of(cascades: &Cascades, model: &Model) -> Option<Self> {
        let given = model
            .terms()
            .find_map(|term| if let Term::Crowd { groups } = term { Some(groups) } else { None })?;
        let count = given.unwrap_or((cascades.names().len() / GROUPS.0).clamp(1, GROUPS.1));
        let first = factorisation::memberships(cascades, count);
        Some(Self { count, memberships: first.clone(), first })
    }

    pub(crate) fn columns(&self, model: &Model) -> Result<Columns> {
        Columns::with_crowds(model, self.count, self.memberships.clone())
    }

    /// One step of EM, from what some targets `found` under `columns`. The full exposures are by kernel and node.
    pub(crate) fn update<'a>(
        &mut self,
        columns: &Columns,
        full_exposures: &[Vec<f64>],
        found: impl Iterator<Item = (NodeId, &'a Statistics)>,
    ) {
        let (count, first) =
            (self.count, columns.common().take_while(|&cause| cause == CommonCause::Background).count());
        // For each membership, `Σ_i W_gi score_ji` and `Σ_i W_gi b_ji`.
        let mut sums = vec![[0.0; 2]; self.memberships.len()];
        let mut add = |source: NodeId, rates: &[f64], score: f64, exposure: f64| {
            for (sums, rate) in sums[source.index() * count..].iter_mut().zip(rates) {
                *sums = [sums[0] + rate * score, sums[1] + rate * exposure];
            }
        };
        // Every pair first counts with the source's full exposure, which its target then corrects.
        let mut totals = vec![0.0; full_exposures.len() * count];
        for (target, found) in found {
            let rates = |kernel: usize| &found.common[first + kernel * count..][..count];
            totals.iter_mut().zip(&found.common[first..]).for_each(|(total, rate)| *total += rate);
            let own = (0..full_exposures.len()).map(|kernel| (target, kernel, 0.0, 0.0));
            // With repeats the target is a candidate too, and still no part of its own crowd.
            let others = found.scores.iter().copied().filter(|&(source, ..)| source != target);
            for (source, kernel, score, exposure) in others.chain(own) {
                add(source, rates(kernel), score, exposure - full_exposures[kernel][source.index()]);
            }
        }
        for (exposures, totals) in full_exposures.iter().zip(totals.chunks(count)) {
            (0..)
                .map(NodeId)
                .zip(exposures)
                .for_each(|(source, &exposure)| add(source, totals, 0.0, exposure));
        }
        for ((membership, first), [score, exposure]) in self.memberships.iter_mut().zip(&self.first).zip(sums)
        {
            let next = (INERTIA + *membership * score) / (INERTIA / first + exposure.max(0.0));
            *membership = if next.is_finite() { next } else { *first };
        }
    }
}
