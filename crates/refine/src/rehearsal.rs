//! Cross-validation of one model: a quick fit to most cascades, scored on the others.

use netrate_core::{Cascades, Model, Monitor, NodeId, Result};
use netrate_solver::{NodeFit, Problem};
use serde::{Deserialize, Serialize};

use crate::HeldOut;
use crate::exposure::{full_exposures, mean_exposure};
use crate::held_out::Judge;
use crate::links::Link;

/// The cascades are dealt into this many folds.
pub(crate) const FOLDS: usize = 4;

/// How much of a full cross-validation to do.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rehearsal {
    /// How many of the folds are held out, one after the other.
    pub folds: usize,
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
            let units: Vec<f64> = (model.kernels().iter())
                .map(|&kernel| mean_exposure(&full_exposures(&training, kernel), &training))
                .collect();
            let score = |fit: NodeFit| {
                // One more event's worth of exposure tames the wild rates of pairs that were hardly ever seen.
                let links: Vec<Link> = (fit.parents.iter())
                    .map(|parent| Link {
                        source: parent.source,
                        kernel: model.kernels()[parent.kernel],
                        rate: parent.rate * parent.exposure / (parent.exposure + units[parent.kernel]),
                    })
                    .collect();
                judge.score(
                    Some(fit.target),
                    &links,
                    fit.background.max(judge.least_background(Some(fit.target))),
                )
            };
            let monitor = Share { monitor, counts: fold + 1 == self.folds };
            let found = Problem::new(&training, model)?.solve_with(targets, &monitor, |fit, _| score(fit))?;
            scores.iter_mut().zip(found).for_each(|(sum, score)| *sum = sum.plus(score));
        }
        Ok(scores)
    }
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
