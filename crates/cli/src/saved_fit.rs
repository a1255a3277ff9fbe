//! The file of `--save-fit`: all that `simulate` and `trees` need of a fit, as JSON.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use netrate::io::TimeUnit;
use netrate::{Dynamics, Edge, Model, NamesBuilder, Network};
use serde::{Deserialize, Serialize};

const FORMAT: &str = "netrate-fit";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedFit {
    #[serde(flatten)]
    header: Header,
    model: Model,
    time_unit: Option<TimeUnit>,
    nodes: Vec<SavedNode>,
    edges: Vec<SavedEdge>,
}

/// What every version of the file has.
#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct SavedNode {
    name: String,
    background: f64,
}

#[derive(Serialize, Deserialize)]
struct SavedEdge {
    source: String,
    target: String,
    /// One for each kernel of the model.
    rates: Vec<f64>,
}

impl SavedFit {
    /// Whether `path` names a saved fit and not a list of edges.
    pub(crate) fn is_at(path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
    }

    pub(crate) fn new(dynamics: &Dynamics, time_unit: Option<TimeUnit>) -> Self {
        let (model, network) = (dynamics.model().clone(), dynamics.network());
        let name = |node| network.names().name(node).to_owned();
        let columns: Vec<&[f64]> = (0..model.kernels().len()).map(|kernel| dynamics.rates(kernel)).collect();
        let node = |node| SavedNode { name: name(node), background: dynamics.background(node) };
        let edge = |(index, edge): (usize, &Edge)| SavedEdge {
            source: name(edge.source),
            target: name(edge.target),
            rates: columns.iter().map(|rates| rates[index]).collect(),
        };
        Self {
            header: Header { format: FORMAT.into(), version: VERSION },
            model,
            time_unit,
            nodes: network.names().ids().map(node).collect(),
            edges: network.edges().iter().enumerate().map(edge).collect(),
        }
    }

    /// The dynamics in the file at `path`, and the unit of time of their rates.
    pub(crate) fn read(path: &Path) -> Result<(Dynamics, Option<TimeUnit>)> {
        let read = || {
            let bytes = std::fs::read(path)?;
            let foreign = "this is not a whole file of `netrate infer --save-fit`";
            let Header { format, version } = serde_json::from_slice(&bytes).context(foreign)?;
            ensure!(format == FORMAT, foreign);
            ensure!(
                version == VERSION,
                "the fit has version {version}, and this netrate reads version {VERSION}"
            );
            let saved: Self = serde_json::from_slice(&bytes)?;
            // The file is at fault, and no flag, even if the library calls it a setting.
            Ok((saved.dynamics().map_err(|error| anyhow!("{error}"))?, saved.time_unit))
        };
        read().with_context(|| path.display().to_string())
    }

    fn dynamics(&self) -> Result<Dynamics> {
        let mut names = NamesBuilder::default();
        self.nodes.iter().for_each(|node| _ = names.insert(&node.name));
        let (names, ids) = names.finish();
        ensure!(names.len() == self.nodes.len(), "a node is listed twice");
        let mut background = vec![0.0; names.len()];
        ids.iter().zip(&self.nodes).for_each(|(id, node)| background[id.index()] = node.background);
        if !self.model.has_background() {
            background.retain(|&rate| rate != 0.0);
        }

        let kernels = self.model.kernels().len();
        let find = |name: &str| names.find(name).with_context(|| format!("`{name}` is not among the nodes"));
        let edge = |SavedEdge { source, target, rates }: &SavedEdge| {
            ensure!(
                rates.len() == kernels,
                "the edge from `{source}` to `{target}` needs one rate per kernel"
            );
            Ok(Edge { source: find(source)?, target: find(target)? })
        };
        let mut network = Network::new(names.clone(), self.edges.iter().map(edge).collect::<Result<_>>()?)?;
        for kernel in 0..kernels {
            let rates = self.edges.iter().map(|edge| edge.rates[kernel]).collect();
            network = network.with_column(&self.model.rate_column(kernel), rates)?;
        }
        Ok(Dynamics::new(network, self.model.clone(), background)?)
    }
}
