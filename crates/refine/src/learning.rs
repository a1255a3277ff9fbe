//! Empirical Bayes: the prior under which the cascades are most likely, by Monte Carlo EM on a panel of targets.
//!
//! Only the assignments of infections to parents are sampled. Rates and idle edges are integrated out (see
//! [`Evidence`]), so a few rounds suffice.

use netrate_core::{Cascades, Model, NodeId, Result};
use netrate_solver::Candidate;

use crate::Prior;
use crate::chain::Chain;
use crate::evidence::Evidence;
use crate::exposure::{full_exposures, mean_exposure, mean_wait};
use crate::job::{Finding, Job, Runner, Task, unpack};
use crate::panel::{panel, targets_with};
use crate::shortlist::Sampler;

/// The panel has about this many events, and an eighth of all nodes within the bounds below if that is more.
const PANEL_EVENTS: f64 = 30_000.0;
const PANEL_NODES: (usize, usize) = (64, 4096);
/// The sweeps that one round takes from each target.
const SWEEPS: u32 = 16;
/// Learning ends when no parameter has moved by this factor, or after [`MAX_ROUNDS`].
const SETTLED: f64 = 1.1;
const MAX_ROUNDS: usize = 12;

/// Learns the priors of `model`.
pub(crate) fn learn(cascades: &Cascades, model: Model, seed: u64, run: &mut Runner<'_>) -> Result<Sampler> {
    let nodes = cascades.names().len();
    let targets = panel(
        cascades,
        targets_with(PANEL_EVENTS, cascades).max((nodes / 8).clamp(PANEL_NODES.0, PANEL_NODES.1)),
    );
    let survey = Survey::new(cascades, &model);
    let strangers = survey.strangers(targets.len());
    let is_kernel = |index: usize| index < model.kernels().len();

    let start = |index| {
        let edge_probability = if is_kernel(index) { 2.0 / (nodes + 6) as f64 } else { 1.0 };
        Prior { edge_probability, shape: 1.5, mean_rate: 1.0 }
    };
    let mut priors: Vec<Prior> = (0..strangers.len()).map(start).collect();
    let sampler = |priors: &[Prior]| {
        let in_data_units =
            |(prior, unit): (&Prior, &f64)| Prior { mean_rate: prior.mean_rate / unit, ..*prior };
        Sampler {
            model: model.clone(),
            priors: priors.iter().zip(&survey.units).map(in_data_units).collect(),
            seed,
        }
    };
    for _ in 0..MAX_ROUNDS {
        let outcomes = run(&Job(Task::Learn(sampler(&priors))), &targets)?;
        let findings = unpack(outcomes, &targets, |finding| match finding {
            Finding::Evidence(evidence) if evidence.len() == priors.len() => Some(evidence),
            _ => None,
        })?;
        let mut is_settled = true;
        for (index, prior) in priors.iter_mut().enumerate() {
            let mut evidence = strangers[index].clone();
            findings.iter().for_each(|found| evidence.merge(&found[index]));
            let next = evidence.best_prior(*prior, is_kernel(index).then_some(nodes.max(1)));
            is_settled &= is_close(prior, &next);
            *prior = next;
        }
        if is_settled {
            break;
        }
    }
    Ok(sampler(&priors))
}

fn is_close(a: &Prior, b: &Prior) -> bool {
    let ratios =
        [a.edge_probability / b.edge_probability, a.mean_rate / b.mean_rate, (a.shape / b.shape).sqrt()];
    ratios.iter().all(|ratio| (1.0 / SETTLED..SETTLED).contains(ratio))
}

/// The exposures of all pairs, without a table of them.
///
/// A node that is no candidate of a target counts with its full exposure, as if they shared no cascade.
pub(crate) struct Survey {
    /// For each kernel and node.
    full_exposures: Vec<Vec<f64>>,
    /// The unit of exposure for each prior.
    units: Vec<f64>,
}

impl Survey {
    pub(crate) fn new(cascades: &Cascades, model: &Model) -> Self {
        let full_exposures: Vec<_> =
            model.kernels().iter().map(|&kernel| full_exposures(cascades, kernel)).collect();
        let units = full_exposures.iter().map(|exposures| mean_exposure(exposures, cascades));
        let units = units.chain(model.has_background().then(|| mean_wait(cascades))).collect();
        Self { full_exposures, units }
    }

    /// For each prior, the evidence of so many `targets` that are never infected, leaving out their backgrounds.
    fn strangers(&self, targets: usize) -> Vec<Evidence> {
        let mut evidence = vec![Evidence::default(); self.units.len()];
        for ((evidence, exposures), unit) in evidence.iter_mut().zip(&self.full_exposures).zip(&self.units) {
            exposures.iter().for_each(|exposure| evidence.add_pairs(exposure / unit, targets as f64));
        }
        evidence
    }

    /// For each prior, how the evidence of `target` differs from a stranger's.
    pub(crate) fn evidence(
        &self,
        target: NodeId,
        candidates: &[Candidate],
        mut chain: Chain,
    ) -> Vec<Evidence> {
        let mut evidence = vec![Evidence::default(); self.units.len()];
        let mut add_pairs = |index: usize, exposure: f64, weight| {
            evidence[index].add_pairs(exposure / self.units[index], weight)
        };
        for (kernel, exposures) in self.full_exposures.iter().enumerate() {
            add_pairs(kernel, exposures[target.index()], -1.0);
        }
        for candidate in candidates {
            add_pairs(
                candidate.kernel,
                self.full_exposures[candidate.kernel][candidate.source.index()],
                -1.0,
            );
            add_pairs(candidate.kernel, candidate.exposure, 1.0);
        }
        for background in chain.columns().iter().filter(|column| column.source.is_none()) {
            add_pairs(background.kernel, background.exposure, 1.0);
        }
        for _ in 0..SWEEPS {
            chain.sweep();
            for column in chain.columns().iter().filter(|column| column.transmissions > 0) {
                let exposure = column.exposure / self.units[column.kernel];
                evidence[column.kernel].add_transmissions(
                    exposure,
                    column.transmissions,
                    1.0 / f64::from(SWEEPS),
                );
            }
        }
        evidence
    }
}
