//! One job's share of the targets.

use std::fmt;
use std::str::FromStr;
use std::time::Instant;

use netrate_core::{Error, Monitor, Result};
use serde::{Deserialize, Serialize};

use super::balance::Workload;
use super::{Plan, envelope};
use crate::Dataset;
use crate::data::DataSummary;
use crate::inference::{Outcomes, Paced};

pub(super) const KIND: &str = "shard";
const MAX_COUNT: usize = 1_000_000;

/// Part `I` of `N`, counted from 1. Its text is `I/N`. The parts have about equal work.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(super) number: usize,
    pub(super) count: usize,
}

/// The result of [`Shard::run`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FinishedShard {
    /// What to save, and to give to a [`Merger`](super::Merger).
    pub bytes: Vec<u8>,
    /// The number of targets in the shard.
    pub targets: usize,
    /// The time that they took.
    pub seconds: f64,
    /// The targets whose optimum is not certified.
    pub uncertified: Vec<String>,
}

/// A stored shard. All of a run's shards together are enough to make the fit, without the cascades.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Stored {
    pub(super) shard: Shard,
    /// The release that solved it. Another may round differently, so shards of two are never mixed.
    pub(super) version: String,
    pub(super) plan: Plan,
    pub(super) data: DataSummary,
    /// The names of this shard's targets only.
    pub(super) names: Vec<String>,
    pub(super) outcomes: Outcomes,
    pub(super) seconds: f64,
}

impl Shard {
    /// Part `number` of `count`, from 1 to `count`. There can be a million parts.
    pub fn new(number: usize, count: usize) -> Result<Self> {
        if (1..=count).contains(&number) && count <= MAX_COUNT {
            Ok(Self { number, count })
        } else {
            let reason = format!("in `{number}/{count}`, I must be from 1 to N, and N at most {MAX_COUNT}");
            Err(Error::setting("shard", reason))
        }
    }

    /// Finishes the shard's targets under `plan`, which must have been made for `dataset`.
    pub fn run(self, dataset: &Dataset, plan: &Plan, monitor: &dyn Monitor) -> Result<FinishedShard> {
        let (start, cascades) = (Instant::now(), &dataset.cascades);
        plan.check_data(dataset)?;
        let mut targets = Workload::of(cascades).deal(|_| true, self.count).swap_remove(self.number - 1);
        targets.sort_unstable();
        let monitor =
            Paced::new(monitor, targets.len(), vec!["use more shards, or more threads for each".into()])?;
        let outcomes = plan.estimator.last_round().run(cascades, &targets, &monitor)?;

        let name = |target| cascades.names().name(target).to_owned();
        let uncertified =
            outcomes.solved.iter().filter(|fit| !fit.certified).map(|fit| name(fit.target)).collect();
        let (names, seconds) = (targets.iter().copied().map(name).collect(), start.elapsed().as_secs_f64());
        let (version, plan, data) = (envelope::VERSION.into(), plan.clone(), dataset.summary());
        let stored = Stored { shard: self, version, plan, data, names, outcomes, seconds };
        Ok(FinishedShard {
            bytes: envelope::seal(KIND, &stored)?,
            targets: targets.len(),
            seconds,
            uncertified,
        })
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) => Self::new(number, count),
            _ => Err(Error::setting("shard", format!("`{text}` is not I/N, as in `3/25`"))),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}
