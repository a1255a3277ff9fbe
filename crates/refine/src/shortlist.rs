//! The start of a target's chain: the few candidates that are worth sampling, found by pricing all of them.
//!
//! The shortlist begins as the parents of the maximum-likelihood fit. Short runs of the chain prune those, and
//! the solver's pricing pass then shows which other candidates could take over their infections.

use netrate_core::{Model, NodeId, random};
use netrate_solver::{Candidate, NodeFit, Subproblem};
use serde::{Deserialize, Serialize};

use crate::chain::{Chain, Column};

use crate::prior::Priors;

/// The sweeps of a short run.
const PILOT: usize = 4;
/// Every shortlist gets this many candidates besides the fit's parents, or one per parent if that is more.
const RIVALS: usize = 12;
/// A weak edge has many more rivals: this many are added for each, up to the second number in all.
const WIDE: (usize, usize) = (64, 256);

/// All that it takes to set up a chain.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sampler {
    pub model: Model,
    pub priors: Priors,
    pub seed: u64,
}

impl Sampler {
    /// A chain that has forgotten its start at `fit`.
    pub(crate) fn chain(&self, fit: &NodeFit, subproblem: &mut Subproblem<'_>) -> Chain {
        let rows = subproblem.rows();
        let mut columns: Vec<Column> = (fit.parents.iter())
            .map(|parent| {
                self.column(subproblem, (parent.source, parent.kernel), parent.exposure, parent.rate)
            })
            .collect();
        if self.model.has_background() {
            let exposure = subproblem.time_at_risk();
            let (kernel, hazards) = (self.model.kernels().len(), (0..rows).map(|row| (row, 1.0)));
            columns.push(Column::new(
                (None, kernel),
                &self.priors[kernel],
                exposure,
                fit.background,
                hazards,
            ));
        }
        let mut chain = Chain::new(rows, columns, random::stream(self.seed, "refine", fit.target.0.into()));

        let parents = |chain: &Chain| chain.columns().iter().filter(|column| column.is_present()).count();

        let weights = pilot(&mut chain);
        self.widen(&mut chain, subproblem, &weights, |chain| RIVALS.max(parents(chain)));
        let weights = pilot(&mut chain);
        if chain.weak_edges() > 0 {
            let count = (WIDE.0 * chain.weak_edges()).min(WIDE.1);
            self.widen(&mut chain, subproblem, &weights, |_| count);
            chain.anneal();
        }
        chain
    }

    fn widen(
        &self,
        chain: &mut Chain,
        subproblem: &mut Subproblem<'_>,
        weights: &[f64],
        count: impl Fn(&Chain) -> usize,
    ) {
        let columns = (self.most_promising(subproblem.price(weights), chain, count(chain)).into_iter())
            .map(|next| self.column(subproblem, (next.source, next.kernel), next.exposure, 0.0))
            .collect();
        chain.extend(columns);
    }

    fn column(
        &self,
        subproblem: &mut Subproblem<'_>,
        (source, kernel): (NodeId, usize),
        exposure: f64,
        rate: f64,
    ) -> Column {
        Column::new(
            (Some(source), kernel),
            &self.priors[kernel],
            exposure,
            rate,
            subproblem.column(source, kernel),
        )
    }

    /// The `count` candidates outside `chain` with the most transmissions to gain per unit of strength.
    fn most_promising(&self, candidates: &[Candidate], chain: &Chain, count: usize) -> Vec<Candidate> {
        // Single precision makes ties of what differs only by rounding.
        let promise =
            |next: &Candidate| (next.score / (self.priors[next.kernel].exposure() + next.exposure)) as f32;
        let mut ranked: Vec<_> = (candidates.iter())
            .filter(|next| next.score > 0.0)
            .map(|next| ((std::cmp::Reverse(promise(next).to_bits()), next.source, next.kernel), next))
            .collect();
        let enough = count + chain.columns().len();
        if enough < ranked.len() {
            ranked.select_nth_unstable_by_key(enough, |&(rank, _)| rank);
            ranked.truncate(enough);
        }
        ranked.sort_unstable_by_key(|&(rank, _)| rank);
        let is_new = |next: &Candidate| {
            let key = (Some(next.source), next.kernel);
            chain.columns().binary_search_by_key(&key, |column| (column.source, column.kernel)).is_err()
        };
        ranked.into_iter().map(|(_, next)| *next).filter(is_new).take(count).collect()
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
