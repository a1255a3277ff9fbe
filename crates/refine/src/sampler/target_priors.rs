//! The priors of the columns of one target.

use netrate_core::NodeId;

use super::Sampler;
use super::chain::ColumnPrior;
use crate::prior::activity::Activity;

pub(super) struct TargetPriors<'a> {
    pub sampler: &'a Sampler,
    activity: &'a Activity,
    target: NodeId,
    /// By kernel and then by the source's [rank](Activity::rank), one more than an index into `known`, or 0.
    indices: Vec<u16>,
    known: Vec<ColumnPrior>,
}

impl<'a> TargetPriors<'a> {
    pub(super) fn new(sampler: &'a Sampler, activity: &'a Activity, target: NodeId) -> Self {
        let indices = vec![0; Activity::RANKS * sampler.columns.kernels().len()];
        Self { sampler, activity, target, indices, known: Vec::new() }
    }

    /// That of the edge from `source`. It is worked out once for all sources that are equally busy.
    #[inline]
    pub(super) fn of_edge(&mut self, source: NodeId, kernel: usize) -> &ColumnPrior {
        let index = &mut self.indices[self.activity.rank(source) + Activity::RANKS * kernel];
        if *index == 0 {
            let activities = self.activity.of_pair(source, self.target);
            self.known.push(ColumnPrior::new(self.sampler.priors[kernel].at(activities)));
            *index = self.known.len() as u16;
        }
        &self.known[usize::from(*index) - 1]
    }

    /// That of the common column at `index`.
    pub(super) fn of_common(&self, index: usize) -> ColumnPrior {
        let Sampler { columns, priors, .. } = self.sampler;
        let factor =
            columns.common().nth(index).map_or(1.0, |cause| self.activity.susceptibility(cause, self.target));
        ColumnPrior::new(priors[columns.kernels().len() + index].times(factor))
    }

    /// The rate of the common column at `index` for a node that is as busy as the target.
    pub(super) fn typical_rate(&self, index: usize) -> f64 {
        self.sampler.priors[self.sampler.columns.kernels().len() + index].mean_rate
            * self.activity.ratio(self.target)
    }
}
