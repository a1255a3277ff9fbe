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
use super::evidence::{Evidence, Pair, Transmissions};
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

    /// The first priors of `sampler`, whose columns begin with these, in these units.
    pub(crate) fn without_units(&self, sampler: &Sampler) -> Vec<Prior> {
        sampler.priors.iter().zip(&self.units).map(|(prior, &unit)| prior.times(unit)).collect()
    }

    /// For each kernel, the evidence of `targets` as unconnected ones.
    pub(crate) fn unconnected(&self, targets: &[NodeId]) -> Vec<Evidence> {
        let mut by_activity = BTreeMap::<i8, f64>::new();
        for &target in targets.iter().filter(|_| !self.cascades.allowed().is_only()) {
            *by_activity.entry(self.activity.of(target)).or_default() += 1.0;
        }
        let mut evidence = vec![Evidence::default(); self.full_exposures.len()];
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

    /// For each kernel, how the evidence of `target` differs from that of an unconnected one if no edge transmits.
    pub(crate) fn silent(&self, target: NodeId, candidates: &[Candidate]) -> Vec<Evidence> {
        let kernels = self.full_exposures.len();
        let mut evidence = vec![Evidence::default(); kernels];
        let mut add = |source: NodeId, kernel: usize, exposure: f64, weight: f64| {
            evidence[kernel].add_silent(self.pair(source, target, kernel, exposure), weight);
        };
        let full = |source: NodeId, kernel: usize| self.full_exposures[kernel][source.index()];
        let allowed = self.cascades.allowed();
        let (own, sign) = if allowed.is_only() { (None, 1.0) } else { (Some(target), -1.0) };
        let own = own.filter(|_| self.cascades.repeats().is_first());
        for source in allowed.into_target(target).listed().chain(own) {
            (0..kernels).for_each(|kernel| add(source, kernel, full(source, kernel), sign));
        }
        for &Candidate { source, kernel, exposure, .. } in candidates {
            add(source, kernel, full(source, kernel), -1.0);
            add(source, kernel, exposure, 1.0);
        }
        evidence
    }

    /// What a `column` of `target` says. `counts` has its index, a number of transmissions, and the share of states with that.
    pub(crate) fn transmissions(
        &self,
        target: NodeId,
        column: &Column,
        counts: &[(usize, u32, f64)],
    ) -> Transmissions {
        let (prior, pair) = match column.origin {
            Origin::Edge(source, kernel) => (kernel, self.pair(source, target, kernel, column.exposure)),
            Origin::Common(index) => {
                let (prior, cause) = (self.full_exposures.len() + index, self.columns.common().nth(index));
                let exposure =
                    column.exposure * cause.map_or(1.0, |cause| self.activity.susceptibility(cause, target));
                (prior, Pair { exposure: exposure / self.units[prior], activity: [0, 0] })
            }
        };
        let counts =
            counts.iter().filter(|&&(_, count, _)| count > 0).map(|&(_, count, share)| (count, share));
        Transmissions { prior, pair, counts: counts.collect() }
    }

    fn pair(&self, source: NodeId, target: NodeId, kernel: usize, exposure: f64) -> Pair {
        Pair { exposure: exposure / self.units[kernel], activity: self.activity.of_pair(source, target) }
    }
}
