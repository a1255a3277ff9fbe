//! The posterior of one target's edges, given the prior.

pub(crate) mod block_means;
pub(crate) mod chain;
pub(crate) mod effort;
pub(crate) mod estimate;
mod flux;
pub(crate) mod gamma;
pub(crate) mod posterior;
pub(crate) mod shortlist;
pub(crate) mod start;
mod tally;
mod target_priors;

use netrate_core::internal::Columns;
use serde::{Deserialize, Serialize};

use crate::Prior;

/// All that it takes to set up a chain.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sampler {
    pub columns: Columns,
    /// One for each kernel, and then one for each common column.
    pub priors: Vec<Prior>,
    pub seed: u64,
}
