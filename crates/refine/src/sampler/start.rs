//! Where a chain starts: at the optimum, or where an earlier chain of the same target left off.

use netrate_core::NodeId;
use netrate_core::internal::Origin;
use netrate_solver::NodeFit;
use serde::{Deserialize, Serialize};

use super::chain::Column;
use super::posterior::Posterior;

/// The sweeps that forget a start, before the chain adapts and after: for a chain that goes on, and for any other.
const BURN_IN: ([usize; 2], [usize; 2]) = ([1, 1], [6, 4]);
/// A kernel of an edge is passed on to another model if the chance that it is present is about this high.
const PASSED_ON: f64 = 0.03;

/// A shortlist, with a rate for each column.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Start {
    /// The rates of the first common columns.
    pub common: Vec<f64>,
    /// Sources and kernels in ascending order, with their rates. An absent edge has the rate 0.
    pub edges: Vec<(NodeId, usize, f64)>,
    /// Whether it is a state of a chain under the same model.
    pub is_continued: bool,
}

impl Start {
    pub(super) fn at_optimum(fit: &NodeFit) -> Self {
        let edges = fit.parents.iter().map(|parent| (parent.source, parent.kernel, parent.rate)).collect();
        Self { common: fit.common.clone(), edges, is_continued: false }
    }

    /// The state of some of a chain's `columns`.
    pub(super) fn of_columns<'a>(columns: impl Iterator<Item = &'a Column>) -> Self {
        let mut start = Self { is_continued: true, ..Self::default() };
        for column in columns {
            match column.origin {
                Origin::Common(_) => start.common.push(column.rate()),
                Origin::Edge(source, kernel) => start.edges.push((source, kernel, column.rate())),
            }
        }
        start
    }

    /// For the model with crowds, from the `posterior` without them. Crowds take infections from edges, so a source
    /// that is out of the question without them stays so.
    pub(crate) fn before_crowds(posterior: &Posterior) -> Self {
        let mut edges = Vec::new();
        for edge in &posterior.edges {
            for (kernel, &mean) in edge.means.iter().enumerate() {
                if edge.probability * mean > PASSED_ON * edge.rate.mean {
                    edges.push((edge.source, kernel, if edge.transmissions > 0.5 { mean } else { 0.0 }));
                }
            }
        }
        Self { common: posterior.common.clone(), edges, is_continued: false }
    }

    pub(super) fn has(&self, source: NodeId, kernel: usize) -> bool {
        self.edges.binary_search_by_key(&(source, kernel), |&(source, kernel, _)| (source, kernel)).is_ok()
    }

    pub(super) fn burn_in(&self) -> [usize; 2] {
        if self.is_continued { BURN_IN.0 } else { BURN_IN.1 }
    }
}
