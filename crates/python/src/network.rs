//! Networks in and out, and their score.

use netrate::io::{self, ReadOptions};
use netrate::{ChangingNetwork, Edge, Names, NamesBuilder, NodeId, Result};
use pyo3::prelude::*;

use crate::arguments::{raise, to_json};
use crate::running::run;
use crate::table::{self, Source, Table};

/// A network on its way in or out.
#[pyclass(frozen, module = "netrate._native")]
pub(crate) struct Network {
    pub(crate) network: netrate::Network,
    pub(crate) changing: Option<ChangingNetwork>,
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
            let edges = match source {
                Source::File(path) => {
                    io::read_network(io::Input::path(path).watched(monitor), &ReadOptions::default())
                }
                Source::Frame(columns) => io::read_network_frame(&columns, &ReadOptions::default()),
            }?;
            let changing = edges.changing.as_ref().map(|changing| {
                let (names, rows) = with_nodes(changing.rows(), &nodes);
                let columns = changing.rows().columns().map(|(name, values)| (name, values.into()));
                ChangingNetwork::new(names, rows, columns, Some(changing.periods()))
            });
            let (names, rows) = with_nodes(&edges.network, &nodes);
            let network = edges
                .network
                .columns()
                .try_fold(netrate::Network::new(names, rows)?, |widened, (name, values)| {
                    widened.with_column(name, values.into())
                })?;
            Ok(Self { network, changing: changing.transpose()?, warnings: edges.warnings_over_time() })
        })
    }

    fn nodes(&self) -> Vec<&str> {
        self.network.names().iter().collect()
    }

    fn edges(&self, py: Python<'_>) -> Table {
        table::of_network(py, self.changing.as_ref().map_or(&self.network, ChangingNetwork::rows))
    }
}

impl From<netrate::Network> for Network {
    fn from(network: netrate::Network) -> Self {
        io::Edges::new(network, None).into()
    }
}

impl From<io::Edges> for Network {
    fn from(io::Edges { network, changing, warnings, .. }: io::Edges) -> Self {
        Self { network, changing, warnings }
    }
}

impl Network {
    /// `fit`, which has this network's edges, on the network over time if it changes.
    pub(crate) fn over_time(&self, fit: netrate::Fit) -> Result<netrate::Fit> {
        self.changing.iter().cloned().try_fold(fit, netrate::Fit::over_time)
    }
}

/// The names of `network` together with `nodes`, and its edges among those.
fn with_nodes(network: &netrate::Network, nodes: &[String]) -> (Names, Vec<Edge>) {
    let mut builder = NamesBuilder::default();
    network.names().iter().chain(nodes.iter().map(String::as_str)).for_each(|name| _ = builder.insert(name));
    // The network's own names went in first, so each one's key is its old id.
    let (names, ids) = builder.finish();
    let renumber = |node: NodeId| ids[node.index()];
    let edges = network
        .edges()
        .iter()
        .map(|edge| Edge { source: renumber(edge.source), target: renumber(edge.target) });
    (names, edges.collect())
}

/// Gives the score as JSON, and the warnings.
#[pyfunction]
pub(crate) fn score(
    py: Python<'_>,
    inferred: &Network,
    truth: &Network,
    min_rate: f64,
) -> PyResult<(String, Vec<String>)> {
    let [inferred, truth] =
        [inferred, truth].map(|it| io::Edges::new(it.network.clone(), it.changing.clone()));
    let score = py.detach(|| netrate::score_edges(&inferred, &truth, min_rate)).map_err(raise)?;
    Ok((to_json(&score)?, netrate::score_warnings(&inferred.network, &truth.network)))
}
