//! A network that changes, as a part of a saved fit.

use netrate_core::{ChangingNetwork, Names, Periods, Result};
use serde::{Deserialize, Serialize};

use super::network::{SavedColumn, SavedEdge, flatten};

/// The rows, and the bounds of the periods.
#[derive(Serialize, Deserialize)]
pub(super) struct SavedChanging {
    periods: Periods,
    edges: Vec<SavedEdge>,
    columns: Vec<SavedColumn>,
}

impl SavedChanging {
    pub(super) fn new(network: &ChangingNetwork) -> Self {
        let (edges, columns) = flatten(network.rows(), &[]);
        Self { periods: network.periods().clone(), edges, columns }
    }

    pub(super) fn network(&self, names: &Names) -> Result<ChangingNetwork> {
        let edges = self.edges.iter().map(|edge| edge.among(names)).collect::<Result<_>>()?;
        let columns = self.columns.iter().map(|column| Ok((column.name.as_str(), column.numbers()?)));
        ChangingNetwork::new(names.clone(), edges, columns.collect::<Result<Vec<_>>>()?, Some(&self.periods))
    }
}
