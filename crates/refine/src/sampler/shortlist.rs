//! The start of a target's chain: the candidates that are worth sampling, found by pricing all of them.
//!
//! The shortlist begins as the parents of the maximum-likelihood fit. A short run of the chain prunes those, and
//! the solver's pricing pass then shows which other candidates could take over their infections. A target that
//! is left with weak edges gets a second, much wider choice.

use std::cmp::Reverse;

use netrate_core::internal::Origin;
use netrate_core::{NodeId, random};
use netrate_solver::{Candidate, NodeFit, Subproblem};

use super::Sampler;
use super::chain::{Chain, Column};
use crate::Prior;
use crate::prior::activity::Activity;

/// The sweeps of a short run.
const PILOT: usize = 4;
/// Every shortlist gets this many candidates besides the fit's parents, or one per parent if that is more.
const RIVALS: usize = 24;
/// A weak edge has many more rivals: this many are added for each, up to the second number in all.
const WIDE: (usize, usize) = (64, 256);
/// Any other candidate is added if the prior alone gives it this many transmissions.
const EXPECTED: f64 = 0.005;

impl Sampler {
    /// A chain that has forgotten its start at `fit`.
    pub(crate) fn chain(&self, fit: &NodeFit, subproblem: &mut Subproblem<'_>, activity: &Activity) -> Chain {
        let (rows, kernels) = (subproblem.rows(), self.columns.kernels().len());
        let mut columns = Vec::new();
        for (index, ((exposure, hazards), cause)) in
            subproblem.common().zip(self.columns.common()).enumerate()
        {
            let prior = self.priors[kernels + index].times(activity.susceptibility(cause, fit.target));
            let hazards = (0..).zip(hazards.iter().copied()).collect();
            // The optimum prefers many free edges to a common cause, and one that starts at nothing grows too slowly
            // to take over from them. One that starts too high shrinks at once.
            let least = self.priors[kernels + index].mean_rate * activity.ratio(fit.target);
            columns.push(Column::new(
                Origin::Common(index),
                &prior,
                exposure,
                fit.common[index].max(least),
                hazards,
            ));
        }
        let mut shortlist = Shortlist { priors: &self.priors, target: fit.target, subproblem, activity };
        let parents =
            fit.parents.iter().map(|parent| ((parent.source, parent.kernel), parent.exposure, parent.rate));
        columns.extend(shortlist.columns(parents.collect()));
        let mut chain = Chain::new(rows, columns, random::stream(self.seed, "refine", fit.target.0.into()));

        let weights = pilot(&mut chain);
        let parents = chain.columns().iter().filter(|column| column.transmissions > 0).count();
        shortlist.widen(&mut chain, &weights, RIVALS.max(parents));
        let weights = pilot(&mut chain);
        let weak_edges = chain.weak_edges();
        if weak_edges > 0 {
            shortlist.widen(&mut chain, &weights, (WIDE.0 * weak_edges).min(WIDE.1));
            pilot(&mut chain);
            chain.find_pairs();
        }
        chain
    }
}

/// Runs `chain` briefly, and returns the mean of `1 / u_c` over the later sweeps.
fn pilot(chain: &mut Chain) -> Vec<f64> {
    (0..PILOT / 2).for_each(|_| chain.sweep());
    chain.adapt();
    let mut weights = vec![0.0; chain.rows()];
    for _ in PILOT / 2..PILOT {
        chain.sweep();
        let shares = chain.inverse_intensities().map(|weight| weight / (PILOT / 2) as f64);
        weights.iter_mut().zip(shares).for_each(|(mean, share)| *mean += share);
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
    /// The columns of some sources and kernels, each given with its exposure and its first rate.
    fn columns(&mut self, chosen: Vec<((NodeId, usize), f64, f64)>) -> Vec<Column> {
        let keys: Vec<_> = chosen.iter().map(|&(key, ..)| key).collect();
        let column = |(((source, kernel), exposure, rate), hazards): (((NodeId, usize), f64, f64), _)| {
            let prior = self.priors[kernel].at(self.activity.of_pair(source, self.target));
            Column::new(Origin::Edge(source, kernel), &prior, exposure, rate, hazards)
        };
        chosen
            .into_iter()
            .zip(self.subproblem.columns(&keys).into_iter().map(|column| column.1))
            .map(column)
            .collect()
    }

    /// Adds the `count` candidates that would gain the most transmissions per unit of strength, and all that the
    /// prior expects to transmit.
    fn widen(&mut self, chain: &mut Chain, weights: &[f64], count: usize) {
        let Self { priors, target, activity, .. } = *self;
        let promise = |next: &Candidate| next.score / (priors[next.kernel].exposure() + next.exposure);
        let is_expected = |next: &Candidate| {
            let prior = priors[next.kernel].at(activity.of_pair(next.source, target));
            let most = prior.edge_probability * prior.shape * promise(next);
            most > EXPECTED && most * libm::exp(prior.log_silence(next.exposure)) > EXPECTED
        };
        let is_new =
            |next: &&Candidate| next.score > 0.0 && !chain.has(Origin::Edge(next.source, next.kernel));
        let mut candidates: Vec<Candidate> =
            self.subproblem.price(weights).iter().filter(is_new).copied().collect();
        if count < candidates.len() {
            // Single precision makes ties of what differs only by rounding.
            let rank =
                |next: &Candidate| (Reverse((promise(next) as f32).to_bits()), next.source, next.kernel);
            candidates.select_nth_unstable_by_key(count, rank);
        }
        let chosen = candidates.iter().enumerate().filter(|(rank, next)| *rank < count || is_expected(next));
        let chosen: Vec<_> =
            chosen.map(|(_, next)| ((next.source, next.kernel), next.exposure, 0.0)).collect();
        if !chosen.is_empty() {
            chain.extend(self.columns(chosen));
        }
    }
}
