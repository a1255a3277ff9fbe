//! The start of a target's chain: the few candidates that are worth sampling, found by pricing all of them.
//!
//! The shortlist begins as the parents of the maximum-likelihood fit. A short run of the chain prunes those, and
//! the solver's pricing pass then shows which other candidates could take over their infections. A target that
//! is left with weak edges gets a second, much wider choice, which annealing narrows again.

use std::cmp::Reverse;

use netrate_core::{Model, NodeId, random};
use netrate_solver::{Candidate, NodeFit, Subproblem};
use serde::{Deserialize, Serialize};

use crate::Prior;
use crate::activity::Activity;
use crate::chain::{Chain, Column};

/// The sweeps of a short run.
const PILOT: usize = 4;
/// Every shortlist gets this many candidates besides the fit's parents, or one per parent if that is more.
const RIVALS: usize = 12;
/// A weak edge has many more rivals: this many are added for each, up to the second number in all.
const WIDE: (usize, usize) = (48, 256);

/// All that it takes to set up a chain.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sampler {
    pub model: Model,
    /// One for each kernel, and then one for the background if there is one.
    pub priors: Vec<Prior>,
    pub seed: u64,
}

impl Sampler {
    /// A chain that has forgotten its start at `fit`.
    pub(crate) fn chain(&self, fit: &NodeFit, subproblem: &mut Subproblem<'_>, activity: &Activity) -> Chain {
        let (rows, time_at_risk) = (subproblem.rows(), subproblem.time_at_risk());
        let mut shortlist = Shortlist { priors: &self.priors, target: fit.target, subproblem, activity };
        let mut columns: Vec<Column> = (fit.parents.iter())
            .map(|parent| shortlist.column(parent.source, parent.kernel, parent.exposure, parent.rate))
            .collect();
        if self.model.has_background() {
            let (index, hazards) = (self.model.kernels().len(), (0..rows).map(|row| (row, 1.0)));
            columns.push(Column::new(
                (None, index),
                &self.priors[index],
                time_at_risk,
                fit.background,
                hazards,
            ));
        }
        let mut chain = Chain::new(rows, columns, random::stream(self.seed, "refine", fit.target.0.into()));

        let weights = pilot(&mut chain);
        let parents = chain.columns().iter().filter(|column| column.is_present()).count();
        shortlist.widen(&mut chain, &weights, RIVALS.max(parents));
        let weights = pilot(&mut chain);
        let weak_edges = chain.weak_edges();
        if weak_edges > 0 {
            shortlist.widen(&mut chain, &weights, (WIDE.0 * weak_edges).min(WIDE.1));
            chain.anneal();
        }
        chain
    }
}

/// Runs `chain` briefly, and returns the sum of `1 / u_c` over the later sweeps.
fn pilot(chain: &mut Chain) -> Vec<f64> {
    (0..PILOT / 2).for_each(|_| chain.sweep());
    let mut weights: Vec<f64> = chain.inverse_intensities().collect();
    for _ in PILOT / 2..PILOT {
        chain.sweep();
        weights.iter_mut().zip(chain.inverse_intensities()).for_each(|(sum, weight)| *sum += weight);
    }
    chain.adapt();
    weights
}

/// Turns the candidates of one target into columns.
struct Shortlist<'a, 'b> {
    priors: &'a [Prior],
    target: NodeId,
    subproblem: &'a mut Subproblem<'b>,
    activity: &'a Activity,
}

impl Shortlist<'_, '_> {
    fn column(&mut self, source: NodeId, kernel: usize, exposure: f64, rate: f64) -> Column {
        let prior = self.priors[kernel].at(self.activity.of_pair(source, self.target));
        Column::new((Some(source), kernel), &prior, exposure, rate, self.subproblem.column(source, kernel))
    }

    /// Adds the `count` candidates that would gain the most transmissions per unit of strength.
    fn widen(&mut self, chain: &mut Chain, weights: &[f64], count: usize) {
        let rank = |next: &Candidate| {
            // Single precision makes ties of what differs only by rounding.
            let promise = (next.score / (self.priors[next.kernel].exposure() + next.exposure)) as f32;
            (Reverse(promise.to_bits()), next.source, next.kernel)
        };
        let candidates = self.subproblem.price(weights).iter().filter(|next| next.score > 0.0);
        let mut ranked: Vec<_> = candidates.map(|next| (rank(next), next.exposure)).collect();
        let enough = count + chain.columns().len();
        if enough < ranked.len() {
            ranked.select_nth_unstable_by_key(enough, |&(rank, _)| rank);
            ranked.truncate(enough);
        }
        ranked.sort_unstable_by_key(|&(rank, _)| rank);
        let columns = (ranked.into_iter())
            .filter(|&((_, source, kernel), _)| !chain.has(source, kernel))
            .take(count)
            .map(|((_, source, kernel), exposure)| self.column(source, kernel, exposure, 0.0))
            .collect();
        chain.extend(columns);
    }
}
