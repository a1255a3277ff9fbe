//! The two jobs of cross-validation: one exact fit shortlists each target's sources, and many models are then
//! fitted to that shortlist and scored on the held-out cascades.

use netrate_core::{Cascades, Error, Kernel, Model, Monitor, NodeId, Occurrences, Result};
use netrate_solver::{NodeFit, Problem};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::delays::Bins;
use super::design::Fold;
use super::repeats::{Sums, foldable};
use super::variational::{Assumptions, QuickFit, Tabulated};
use crate::HeldOut;
use crate::exposure::{mean_wait, or_one};

/// The cascades are dealt into this many folds.
pub(super) const FOLDS: usize = 4;
/// With repeats every source has an entry in every row, so a shortlist keeps only this many: the busiest.
const MAX_REPEATING_SOURCES: usize = 24;

/// The parents of one target's exact fit to the training cascades of one fold.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Support {
    sources: Vec<NodeId>,
    transmissions: Vec<f32>,
}

/// Some models to score.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Comparison {
    pub models: Vec<Model>,
    /// Whether the sources that are not on a shortlist act as a crowd.
    pub has_crowd: bool,
    /// By ascending target, and then for each fold that is held out.
    pub supports: Vec<(NodeId, Vec<Support>)>,
}

/// Whether each cascade has events at two different times.
pub(super) fn has_spread(cascades: &Cascades) -> impl Iterator<Item = bool> {
    cascades.iter().map(|cascade| cascade.times[cascade.times.len() - 1] > cascade.start())
}

/// Whether each cascade is in `fold`. Those that spread are dealt apart, so that every fold has its share of them.
fn deal(cascades: &Cascades, fold: usize) -> Vec<bool> {
    let mut turns = [0; 2];
    let is_in = |has_spread: bool| {
        turns[usize::from(has_spread)] += 1;
        (turns[usize::from(has_spread)] - 1) % FOLDS == fold
    };
    has_spread(cascades).map(is_in).collect()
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
        let (sources, transmissions) = parents.into_iter().unzip();
        Support { sources, transmissions }
    };
    let mut supports = vec![Vec::new(); targets.len()];
    for fold in 0..folds {
        let is_held_out = deal(cascades, fold);
        let training = cascades.select((0..cascades.len()).filter(|&index| !is_held_out[index]));
        let fits = Problem::new(&training, model)?
            .solve(targets, &crate::job::Part::new(monitor, fold + 1 == folds))?;
        supports.iter_mut().zip(fits).for_each(|(all, fit)| all.push(support(fit)));
    }
    Ok(supports)
}

impl Comparison {
    /// For each of `targets`, the score of each model, summed over the folds.
    pub(crate) fn run(
        &self,
        cascades: &Cascades,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<HeldOut>>> {
        let find = |target: &NodeId| match self.supports.binary_search_by_key(target, |(node, _)| *node) {
            Ok(index) => Ok(&self.supports[index].1[..]),
            Err(_) => Err(Error::Data(format!("node {} is not among those that compare models", target.0))),
        };
        let supports = targets.iter().map(find).collect::<Result<Vec<_>>>()?;
        let cascades = &*foldable(cascades);
        let (occurrences, bins) = (Occurrences::new(cascades), Bins::new(cascades));
        let (nodes, folds) = (cascades.names().len(), supports.first().map_or(0, |all| all.len()));
        let mut scores = vec![vec![HeldOut::default(); self.models.len()]; targets.len()];
        for index in 0..folds {
            let sources = supports.iter().flat_map(|all| all[index].sources.iter().copied());
            let fold = Fold::new(cascades, &occurrences, deal(cascades, index), sources);
            let events: f64 = fold.everyone[0].iter().map(|&(_, count)| f64::from(count)).sum();
            let tabulate = |&kernel: &Kernel| {
                let table = bins.tabulate(kernel);
                Tabulated {
                    unit: or_one(table.total_exposure(&fold.everyone[0]) / events),
                    table,
                    sums: Sums::new(cascades, kernel),
                }
            };
            let tables: Vec<Vec<_>> =
                self.models.par_iter().map(|model| model.kernels().iter().map(tabulate).collect()).collect();
            let assumed = Assumptions {
                has_background: true,
                has_crowd: self.has_crowd,
                edge_probability: 2.0 / (cascades.allowed().mean_sources(nodes) + 6.0),
                nodes: nodes as f64,
                mean_wait: mean_wait(fold.windows[0] + fold.windows[1], cascades),
                floor: 0.0,
            };
            let work = scores.par_iter_mut().zip(targets).zip(&supports).with_min_len(nodes.div_ceil(4096));
            work.try_for_each_init(
                || (fold.scratch(), QuickFit::default()),
                |(scratch, fit), ((scores, &target), supports)| {
                    let Support { sources, transmissions } = &supports[index];
                    let design = fold.design(target, sources, scratch);
                    let floor = 0.5 / (design.time_at_risk[0] + 1e-3 * fold.windows[0]);
                    for ((score, model), kernels) in scores.iter_mut().zip(&self.models).zip(&tables) {
                        let assumed =
                            Assumptions { has_background: model.has_background(), floor, ..assumed };
                        *score = score.plus(fit.score(&design, transmissions, kernels, assumed));
                    }
                    monitor.step(u64::from(index + 1 == folds))
                },
            )?;
        }
        Ok(scores)
    }
}
