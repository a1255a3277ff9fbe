//! The two jobs of cross-validation: one exact fit shortlists each target's sources, and many models are then
//! fitted to that shortlist and scored on the held-out cascades.

use std::fmt;
use std::sync::{Arc, OnceLock};

use netrate_core::{Cascades, Error, Model, Monitor, NodeId, Result};
use netrate_solver::{NodeFit, Problem};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::folds::{Folds, deal};
use super::repeats::foldable;
use super::variational::{QuickFit, Setting};
use crate::HeldOut;
use crate::clock::DrawnTimes;
use crate::job::Passes;
use crate::job::at_times;

/// With repeats every source has an entry in every row, so a shortlist keeps only this many: the busiest.
const MAX_REPEATING_SOURCES: usize = 24;

/// The parents of one target's exact fit to the training cascades of one fold.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Support {
    /// Each with its transmissions.
    pub(super) parents: Vec<(NodeId, f32)>,
}

impl Support {
    pub(super) fn sources(&self) -> impl Iterator<Item = NodeId> {
        self.parents.iter().map(|&(source, _)| source)
    }
}

/// Some models to score.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Comparison {
    pub models: Vec<Model>,
    /// Whether the sources that are not on a shortlist act as a crowd.
    pub has_crowd: bool,
    /// By ascending target, and then for each fold that is held out.
    pub supports: Vec<(NodeId, Vec<Support>)>,
    #[serde(skip)]
    pub cache: Cache,
}

/// The folds of the first comparison that ran, for the others of the same choice. A job that was sent to another
/// machine arrives without them, and makes the same again.
#[derive(Clone, Default)]
pub(crate) struct Cache(Arc<OnceLock<Folds>>);

impl PartialEq for Cache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Cache")
    }
}

/// For each of `targets`, its support under `model` in each of the first so many `folds`.
pub(crate) fn supports(
    cascades: &Cascades,
    model: &Model,
    folds: usize,
    targets: &[NodeId],
    monitor: &dyn Monitor,
) -> Result<Vec<Vec<Support>>> {
    let cascades = &*foldable(cascades);
    let support = |fit: NodeFit| {
        let by_source = fit.parents.chunk_by(|a, b| a.source == b.source);
        let mut parents: Vec<_> = by_source
            .map(|parts| {
                (parts[0].source, parts.iter().map(|part| part.rate * part.exposure).sum::<f64>() as f32)
            })
            .collect();
        if cascades.repeats().is_all() {
            parents.sort_by(|a, b| b.1.total_cmp(&a.1));
            parents.truncate(MAX_REPEATING_SOURCES);
        }
        Support { parents }
    };
    let mut supports = vec![Vec::new(); targets.len()];
    let monitor = Passes::new(monitor, folds);
    for fold in 0..folds {
        let is_held_out = deal(cascades, fold);
        let training = cascades.select((0..cascades.len()).filter(|&index| !is_held_out[index]));
        let fits = Problem::new(&training, model)?.solve(targets, &monitor)?;
        supports.iter_mut().zip(fits).for_each(|(all, fit)| all.push(support(fit)));
    }
    Ok(supports)
}

impl Comparison {
    /// For each of `targets`, the score of each model at the drawn `times`, summed over the folds.
    pub(crate) fn run(
        &self,
        cascades: &Cascades,
        times: Option<&DrawnTimes>,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<HeldOut>>> {
        if let Some(folds) = self.cache.0.get().filter(|folds| folds.targets == targets) {
            return self.score(folds, monitor);
        }
        let find = |target: &NodeId| match self.supports.binary_search_by_key(target, |(node, _)| *node) {
            Ok(index) => Ok(&self.supports[index].1[..]),
            Err(_) => Err(Error::Data(format!("node {} is not among those that compare models", target.0))),
        };
        let supports = targets.iter().map(find).collect::<Result<Vec<_>>>()?;
        let folds = Folds::new(&*at_times(cascades, times)?, targets, &supports);
        let scores = self.score(&folds, monitor);
        self.cache.0.get_or_init(|| folds);
        scores
    }

    fn score(&self, folds: &Folds, monitor: &dyn Monitor) -> Result<Vec<Vec<HeldOut>>> {
        let batches = Batch::deal(&self.models).into_par_iter();
        let batches: Vec<_> = batches.map(|models| Batch::new(&self.models, models, folds)).collect();
        let mut scores = vec![vec![HeldOut::default(); self.models.len()]; folds.targets.len()];
        let mut passes_left = folds.held_out.len() * batches.len();
        for (fold, batch) in
            folds.held_out.iter().flat_map(|fold| batches.iter().map(move |batch| (fold, batch)))
        {
            let setting = Setting::new(folds, fold, batch, self.has_crowd);
            passes_left -= 1;
            let work = scores.par_iter_mut().zip(&fold.designs);
            work.try_for_each_init(QuickFit::default, |fit, (scores, design)| {
                let events = design.parts[1].ends.len();
                for (&model, log_likelihood) in batch.models.iter().zip(fit.score(design, &setting).0) {
                    scores[model] = scores[model].plus(HeldOut { log_likelihood, events, unknown_nodes: 0 });
                }
                monitor.step((passes_left == 0).into())
            })?;
        }
        Ok(scores)
    }
}
