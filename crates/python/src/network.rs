//! Networks in and out, and their score.

use netrate::io::{self, ReadOptions};
use netrate::{Edge, NamesBuilder, NodeId, Result};
use pyo3::prelude::*;

use crate::arguments::to_json;
use crate::running::run;
use crate::table::{self, Source, Table};

/// A network on its way in or out.
#[pyclass(frozen, module = "netrate._native")]
pub(crate) struct Network {
    pub(crate) network: netrate::Network,
    /// What its reader skipped or assumed.
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Network {
    /// Reads an edge list, and adds `nodes`, which need no edge.
    #[new]
    fn new(source: &Bound<'_, PyAny>, nodes: Vec<String>) -> PyResult<Self> {
        let (py, source) = (source.py(), Source::new(source)?);
        run(py, Some(1), move |monitor| -> io::Result<Self> {
            let io::Edges { network, warnings, .. } = match source {
                Source::File(path) => {
                    io::read_network(io::Input::path(path).watched(monitor), &ReadOptions::default())
                }
                Source::Frame(columns) => io::read_network_frame(&columns, &ReadOptions::default()),
            }?;
            Ok(Self { network: with_nodes(&network, &nodes)?, warnings })
        })
    }

    fn nodes(&self) -> Vec<&str> {
        self.network.names().iter().collect()
    }

    fn edges(&self, py: Python<'_>) -> Table {
        table::of_network(py, &self.network)
    }
}

impl From<netrate::Network> for Network {
    fn from(network: netrate::Network) -> Self {
        Self { network, warnings: Vec::new() }
    }
}

fn with_nodes(network: &netrate::Network, nodes: &[String]) -> Result<netrate::Network> {
    let mut builder = NamesBuilder::default();
    network.names().iter().chain(nodes.iter().map(String::as_str)).for_each(|name| _ = builder.insert(name));
    // The network's own names went in first, so each one's key is its old id.
    let (names, ids) = builder.finish();
    let renumber = |node: NodeId| ids[node.index()];
    let edges = network
        .edges()
        .iter()
        .map(|edge| Edge { source: renumber(edge.source), target: renumber(edge.target) });
    let bare = netrate::Network::new(names, edges.collect())?;
    network.columns().try_fold(bare, |widened, (name, values)| widened.with_column(name, values.into()))
}

/// Gives the score as JSON, and the warnings.
#[pyfunction]
pub(crate) fn score(py: Python<'_>, inferred: &Network, truth: &Network) -> PyResult<(String, Vec<String>)> {
    let (inferred, truth) = (&inferred.network, &truth.network);
    Ok((to_json(&py.detach(|| netrate::score(inferred, truth)))?, netrate::score_warnings(inferred, truth)))
}
