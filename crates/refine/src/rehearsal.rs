//! Cross-validation of one model: a quick fit to most cascades, scored on the others.

use netrate_core::{Cascades, Model, Monitor, NodeId, Result};
use netrate_solver::{NodeFit, Parent, Problem, Subproblem};
use serde::{Deserialize, Serialize};

use crate::chain::Chain;
use crate::held_out::Judge;
use crate::links::Link;
use crate::survey::Survey;
use crate::{HeldOut, Prior};

/// The cascades are dealt into this many folds.
pub(crate) const FOLDS: usize = 4;
/// The sweeps that a sampled fit averages.
const SWEEPS: u32 = 8;

/// How much of a full cross-validation to do.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rehearsal {
    /// How many of the folds are held out, one after the other.
    pub folds: usize,
    /// Whether the fit is a short run of the sampler, and not the quicker maximum of the likelihood. Only that
    /// shows the worth of a background, whose infections the maximum explains by stray edges.
    pub is_sampled: bool,
}

/// The cascades that have something to predict come first, so that dealing gives every fold its share of them.
pub(crate) fn dealing_order(cascades: &Cascades) -> (Vec<usize>, Vec<usize>) {
    (0..cascades.len()).partition(|&index| {
        let cascade = cascades.get(index);
        cascade.times.last().is_some_and(|&last| last > cascade.start())
    })
}

impl Rehearsal {
    /// The score of each target, summed over the folds.
    pub(crate) fn run(
        self,
        cascades: &Cascades,
        model: &Model,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<HeldOut>> {
        let (spreading, still) = dealing_order(cascades);
        let mut scores = vec![HeldOut::default(); targets.len()];
        for fold in 0..self.folds {
            let part = |is_held_out: bool| {
                let dealt = spreading.iter().chain(&still).enumerate();
                cascades.select(
                    dealt.filter(|(turn, _)| (turn % FOLDS == fold) == is_held_out).map(|(_, &index)| index),
                )
            };
            let (training, unseen) = (part(false), part(true));
            let judge = Judge::new(&training, &unseen)?;
            let survey = Survey::new(&training, model);
            let sampler = survey.sampler(model, &Prior::initial(model, training.names().len()), 0);
            let score = |fit: NodeFit, subproblem: &mut Subproblem<'_>| {
                let (links, background) = if self.is_sampled {
                    sampled(model, sampler.chain(&fit, subproblem, &survey.activity))
                } else {
                    (shrunken(model, &fit, &survey.units), fit.background)
                };
                let target = Some(fit.target);
                judge.score(target, &links, background.max(judge.least_background(target)))
            };
            let monitor = Share { monitor, counts: fold + 1 == self.folds };
            let found = Problem::new(&training, model)?.solve_with(targets, &monitor, score)?;
            scores.iter_mut().zip(found).for_each(|(sum, score)| *sum = sum.plus(score));
        }
        Ok(scores)
    }
}

/// One more event's worth of exposure tames the wild rates of pairs that were hardly ever seen.
fn shrunken(model: &Model, fit: &NodeFit, units: &[f64]) -> Vec<Link> {
    let link = |&Parent { source, kernel, rate, exposure, .. }: &Parent| Link {
        source,
        kernel: model.kernels()[kernel],
        rate: rate * exposure / (exposure + units[kernel]),
    };
    fit.parents.iter().map(link).collect()
}

/// The mean rates and the mean background over a few sweeps.
fn sampled(model: &Model, mut chain: Chain) -> (Vec<Link>, f64) {
    let mut rates = vec![0.0; chain.columns().len()];
    for _ in 0..SWEEPS {
        chain.sweep();
        for (rate, column) in rates.iter_mut().zip(chain.columns()) {
            *rate += column.rate_shape() / column.scale / f64::from(SWEEPS);
        }
    }
    let (mut links, mut background) = (Vec::new(), 0.0);
    for (column, rate) in chain.columns().iter().zip(rates).filter(|&(_, rate)| rate > 0.0) {
        match column.source {
            Some(source) => links.push(Link { source, kernel: model.kernels()[column.kernel], rate }),
            None => background = rate,
        }
    }
    (links, background)
}

/// Passes on a request to stop, and progress only if this fold `counts`: a job has one step per target.
struct Share<'a> {
    monitor: &'a dyn Monitor,
    counts: bool,
}

impl Monitor for Share<'_> {
    fn advance(&self, steps: u64) {
        self.monitor.advance(if self.counts { steps } else { 0 });
    }

    fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled()
    }
}
