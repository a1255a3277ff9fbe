//! The evidence of all pairs into some targets, without a table of pairs.
//!
//! Every target first counts as unconnected: no node ever infects it. Its own job then corrects that by its
//! candidates. Any other node keeps its full exposure, as if the two shared no cascade.

use std::collections::BTreeMap;

use netrate_core::internal::{Columns, CommonCause, Origin};
use netrate_core::{Cascades, NodeId};
use netrate_solver::Candidate;

use super::Prior;
use super::activity::Activity;
use super::evidence::{Evidence, Pair};
use crate::exposure::{full_exposures, mean_exposure, mean_wait, total_window};
use crate::sampler::Sampler;
use crate::sampler::chain::Column;

/// What is known of pairs before any target is solved.
pub(crate) struct PairCounts<'a> {
    cascades: &'a Cascades,
    columns: &'a Columns,
    /// For each kernel and node.
    pub full_exposures: Vec<Vec<f64>>,
    /// The unit of exposure for each prior. At the rate 1, the background would explain all events, and so would
    /// the crowds between them.
    units: Vec<f64>,
    pub activity: Activity,
}

impl<'a> PairCounts<'a> {
    pub(crate) fn new(cascades: &'a Cascades, columns: &'a Columns) -> Self {
        let full_exposures: Vec<_> =
            columns.kernels().iter().map(|&kernel| full_exposures(cascades, kernel)).collect();
        let common = columns.common().map(|cause| match cause {
            CommonCause::Background => total_window(cascades),
            CommonCause::Crowd { kernel, group } => {
                let members = cascades.names().ids().zip(&full_exposures[kernel]);
                let exposure: f64 = members.map(|(node, full)| columns.memberships(node)[group] * full).sum();
                exposure * (columns.groups() * columns.kernels().len()) as f64
            }
        });
        let units = full_exposures.iter().map(|exposures| mean_exposure(exposures, cascades));
        let units = units.chain(common.map(|exposure| mean_wait(exposure, cascades))).collect();
        Self { cascades, columns, full_exposures, units, activity: Activity::new(cascades) }
    }

    /// A sampler whose `priors`, which are in these units, are turned into those of the data.
    pub(crate) fn sampler(&self, priors: &[Prior], seed: u64) -> Sampler {
        let priors = priors.iter().zip(&self.units).map(|(prior, unit)| prior.times(1.0 / unit)).collect();
        Sampler { columns: self.columns.clone(), priors, seed }
    }

    /// For each prior, the evidence of `targets` as unconnected ones. It leaves out their common causes.
    pub(crate) fn unconnected(&self, targets: &[NodeId]) -> Vec<Evidence> {
        let mut by_activity = BTreeMap::<i8, f64>::new();
        for &target in targets.iter().filter(|_| !self.cascades.allowed().is_only()) {
            *by_activity.entry(self.activity.of(target)).or_default() += 1.0;
        }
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

    /// For each prior, how the evidence of `target` differs from that of an unconnected one.
    ///
    /// `transmissions` has the index of a column, a number of transmissions, and the share of sweeps with that.
    pub(crate) fn evidence(
        &self,
        target: NodeId,
        candidates: &[Candidate],
        columns: &[Column],
        transmissions: impl Iterator<Item = (usize, u32, f64)>,
    ) -> Vec<Evidence> {
        let (kernels, causes) = (self.full_exposures.len(), self.columns.common().collect::<Vec<_>>());
        let pair = |origin: Origin, exposure: f64| match origin {
            Origin::Edge(source, kernel) => {
                let activity = self.activity.of_pair(source, target);
                (kernel, Pair { exposure: exposure / self.units[kernel], activity })
            }
            Origin::Common(index) => {
                let exposure = exposure * self.activity.susceptibility(causes[index], target);
                (kernels + index, Pair { exposure: exposure / self.units[kernels + index], activity: [0, 0] })
            }
        };
        let mut evidence = vec![Evidence::default(); self.units.len()];
        let mut add_silent = |origin: Origin, exposure: f64, weight: f64| {
            let (prior, pair) = pair(origin, exposure);
            evidence[prior].add_silent(pair, weight);
        };
        let full = |source: NodeId, kernel: usize| self.full_exposures[kernel][source.index()];
        let allowed = self.cascades.allowed();
        let (own, sign) = if allowed.is_only() { (None, 1.0) } else { (Some(target), -1.0) };
        let own = own.filter(|_| self.cascades.repeats().is_first());
        for source in allowed.into_target(target).listed().chain(own) {
            (0..kernels)
                .for_each(|kernel| add_silent(Origin::Edge(source, kernel), full(source, kernel), sign));
        }
        for &Candidate { source, kernel, exposure, .. } in candidates {
            add_silent(Origin::Edge(source, kernel), full(source, kernel), -1.0);
            add_silent(Origin::Edge(source, kernel), exposure, 1.0);
        }
        columns[..causes.len()].iter().for_each(|column| add_silent(column.origin, column.exposure, 1.0));
        for (column, count, share) in transmissions {
            let (prior, pair) = pair(columns[column].origin, columns[column].exposure);
            evidence[prior].add_transmissions(pair, count, share);
        }
        evidence
    }
}
