//! The evidence of all pairs into some targets, without a table of pairs.
//!
//! Every target first counts as a stranger, whom no node ever infects. Its own job then corrects that by its
//! candidates. Any other node keeps its full exposure, as if the two shared no cascade.

use std::collections::BTreeMap;

use netrate_core::{Cascades, Model, NodeId};
use netrate_solver::Candidate;

use crate::Prior;
use crate::activity::Activity;
use crate::chain::Chain;
use crate::evidence::{Evidence, Pair};
use crate::exposure::{full_exposures, mean_exposure, mean_wait};
use crate::shortlist::Sampler;

/// The sweeps that are taken from each target.
const SWEEPS: u32 = 16;

/// What is known of pairs before any target is solved.
pub(crate) struct Survey {
    /// For each kernel and node.
    full_exposures: Vec<Vec<f64>>,
    /// The unit of exposure for each prior.
    pub units: Vec<f64>,
    pub activity: Activity,
}

impl Survey {
    pub(crate) fn new(cascades: &Cascades, model: &Model) -> Self {
        let full_exposures: Vec<_> =
            model.kernels().iter().map(|&kernel| full_exposures(cascades, kernel)).collect();
        let units = full_exposures.iter().map(|exposures| mean_exposure(exposures, cascades));
        let units = units.chain(model.has_background().then(|| mean_wait(cascades))).collect();
        Self { full_exposures, units, activity: Activity::new(cascades) }
    }

    /// A sampler whose `priors`, which are in the survey's units, are turned into those of the data.
    pub(crate) fn sampler(&self, model: &Model, priors: &[Prior], seed: u64) -> Sampler {
        let convert = |(prior, unit): (&Prior, &f64)| Prior { mean_rate: prior.mean_rate / unit, ..*prior };
        Sampler { model: model.clone(), priors: priors.iter().zip(&self.units).map(convert).collect(), seed }
    }

    /// For each prior, the evidence of `targets` as strangers. It leaves out their backgrounds.
    pub(crate) fn strangers(&self, targets: &[NodeId]) -> Vec<Evidence> {
        let mut by_activity = BTreeMap::<i8, f64>::new();
        targets.iter().for_each(|&target| *by_activity.entry(self.activity.of(target)).or_default() += 1.0);
        let mut evidence = vec![Evidence::default(); self.units.len()];
        for ((evidence, exposures), unit) in evidence.iter_mut().zip(&self.full_exposures).zip(&self.units) {
            let mut sources = Evidence::default();
            for (source, exposure) in (0..).map(NodeId).zip(exposures) {
                sources.add_silent(
                    Pair { exposure: exposure / unit, activity: [self.activity.of(source), 0] },
                    1.0,
                );
            }
            by_activity
                .iter()
                .for_each(|(&activity, &count)| evidence.merge_silent(&sources, activity, count));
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
        let pair = |source: Option<NodeId>, prior: usize, exposure: f64| Pair {
            exposure: exposure / self.units[prior],
            activity: source.map_or([0, 0], |source| self.activity.of_pair(source, target)),
        };
        let stranger =
            |source: NodeId, kernel| pair(Some(source), kernel, self.full_exposures[kernel][source.index()]);
        let mut evidence = vec![Evidence::default(); self.units.len()];
        for (kernel, evidence) in evidence.iter_mut().enumerate().take(self.full_exposures.len()) {
            evidence.add_silent(stranger(target, kernel), -1.0);
        }
        for &Candidate { source, kernel, exposure, .. } in candidates {
            evidence[kernel].add_silent(stranger(source, kernel), -1.0);
            evidence[kernel].add_silent(pair(Some(source), kernel, exposure), 1.0);
        }
        for background in chain.columns().iter().filter(|column| column.source.is_none()) {
            evidence[background.kernel].add_silent(pair(None, background.kernel, background.exposure), 1.0);
        }
        for _ in 0..SWEEPS {
            chain.sweep();
            for column in chain.columns().iter().filter(|column| column.transmissions > 0) {
                let pair = pair(column.source, column.kernel, column.exposure);
                evidence[column.kernel].add_transmissions(
                    pair,
                    column.transmissions,
                    1.0 / f64::from(SWEEPS),
                );
            }
        }
        evidence
    }
}
