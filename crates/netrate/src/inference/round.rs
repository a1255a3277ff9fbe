//! The per-target work of `mle` and `refined`, in a form that can run on any machine.

use netrate_core::internal::Columns;
use netrate_core::{Cascades, Error, Monitor, NodeId, Periods, Result};
use netrate_solver::{NodeFit, Problem};
use serde::{Deserialize, Serialize};

/// One round of work. A target's outcome does not depend on which other targets run with it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Round {
    Solve(Columns),
    Refine(Box<netrate_refine::Job>),
    SolveByPeriod(Columns, Periods),
}

/// What a [`Round`] found, one item for each target.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Outcomes {
    pub(crate) solved: Vec<NodeFit>,
    pub(crate) refined: Vec<netrate_refine::Outcome>,
}

/// Runs a round on some targets, here or elsewhere.
pub(crate) type Runner<'a> = dyn FnMut(&Round, &[NodeId]) -> Result<Outcomes> + 'a;

impl Round {
    /// Runs here, as one stage of `monitor`.
    pub(crate) fn run(
        &self,
        cascades: &Cascades,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Outcomes> {
        let mut outcomes = Outcomes::default();
        match self {
            Self::Solve(columns) => {
                monitor.begin("solving", targets.len() as u64);
                outcomes.solved = Problem::with_columns(cascades, columns)?.solve(targets, monitor)?;
            }
            Self::SolveByPeriod(columns, periods) => {
                monitor.begin("solving", targets.len() as u64);
                outcomes.solved = super::by_period::solve(cascades, columns, periods, targets, monitor)?;
            }
            Self::Refine(job) => {
                monitor.begin(job.stage(), targets.len() as u64);
                outcomes.refined = job.run(cascades, targets, monitor)?;
            }
        }
        Ok(outcomes)
    }
}

impl Outcomes {
    /// Joins `parts` in the order of the ascending `targets`, for each of which they must have one item.
    pub(crate) fn join(parts: impl IntoIterator<Item = Self>, targets: &[NodeId]) -> Result<Self> {
        let mut all = Self::default();
        for part in parts {
            all.solved.extend(part.solved);
            all.refined.extend(part.refined);
        }
        all.solved.sort_unstable_by_key(|fit| fit.target);
        all.refined.sort_unstable_by_key(|outcome| outcome.target());
        let found =
            all.solved.iter().map(|fit| fit.target).chain(all.refined.iter().map(|outcome| outcome.target()));
        if found.eq(targets.iter().copied()) {
            Ok(all)
        } else {
            Err(Error::Data("the parts of the run do not hold every node exactly once".into()))
        }
    }
}
