//! A fit as a JSON file.
//!
//! Version 1 holds the dynamics: `model`, `time_unit`, `nodes` and `edges`. Version 2 keeps those keys and adds
//! the rest of the fit, so one reader serves both.

use std::io::{BufWriter, Write};
use std::path::Path;

use netrate_core::internal::Columns;
use netrate_core::{Dynamics, Edge, Error, Model, Names, NamesBuilder, Network, Result};
use netrate_io::{self as io, Clock, TimeUnit};
use serde::{Deserialize, Serialize};

use super::saved_changing::SavedChanging;
use crate::{Checks, Fit, Summary};

const FORMAT: &str = "netrate-fit";
const VERSION: u32 = 2;

impl Fit {
    /// Whether `path` names a saved fit and not a list of edges: whether it ends in `.json`.
    pub fn is_saved_at(path: impl AsRef<Path>) -> bool {
        path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
    }

    /// Refuses a path that [`save`](Self::save) would refuse for its name.
    pub fn check_save_path(path: impl AsRef<Path>) -> Result<()> {
        let refusal = || Error::Data(format!("{}: a fit is saved as .json", path.as_ref().display()));
        Self::is_saved_at(&path).then_some(()).ok_or_else(refusal)
    }

    /// Saves the fit as a `.json` file, which appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        Self::check_save_path(&path)?;
        io::save(path, |out| self.write_json(out))
    }

    /// The fit that this release or an earlier one saved at `path`.
    ///
    /// A file of version 1 holds only the dynamics. Its fit lists their edges, and knows nothing of the run.
    pub fn load(path: impl AsRef<Path>) -> io::Result<Self> {
        let file = path.as_ref().display().to_string();
        match std::fs::read(path) {
            Ok(bytes) => Ok(Self::from_json(&file, &bytes)?),
            Err(cause) => Err(io::Error::Io { file, cause }),
        }
    }

    /// Writes the content of a saved fit to `out`, which needs no buffer.
    pub fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let mut out = BufWriter::new(out);
        serde_json::to_writer_pretty(&mut out, &SavedFit::new(self).map_err(std::io::Error::other)?)?;
        writeln!(out)?;
        out.flush()
    }

    /// The fit in `bytes`. An error starts with `name`, which says where they came from.
    pub fn from_json(name: &str, bytes: &[u8]) -> Result<Self> {
        let refuse = |reason: String| Error::Data(format!("{name}: {reason}"));
        let foreign = "this is not a whole file of a saved fit";
        let Header { format, version } =
            serde_json::from_slice(bytes).map_err(|error| refuse(format!("{foreign}: {error}")))?;
        if format != FORMAT {
            return Err(refuse(foreign.into()));
        }
        if !(1..=VERSION).contains(&version) {
            let reason = format!("the fit has version {version}, and this netrate reads 1 to {VERSION}");
            return Err(refuse(reason));
        }
        let saved: SavedFit = serde_json::from_slice(bytes).map_err(|error| refuse(error.to_string()))?;
        saved.into_fit().map_err(|error| refuse(error.to_string()))
    }
}

/// What every version of the file has.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct SavedFit {
    format: String,
    version: u32,
    model: Model,
    time_unit: Option<TimeUnit>,
    clock: Option<Clock>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tick: Option<f64>,
    summary: Option<Summary>,
    nodes: Vec<SavedNode>,
    /// The edges of the dynamics. There are none if the method has no rates.
    edges: Vec<SavedEdge>,
    /// All columns of the dynamics, in order. A kernel's column has its values in `edges`, and none here.
    #[serde(default)]
    columns: Vec<SavedColumn>,
    /// The network that the fit lists, unless it is that of the dynamics.
    #[serde(skip_serializing_if = "Option::is_none")]
    listed: Option<ListedNetwork>,
    /// With periods, the dynamics and the listed network over time. Those above are their means.
    #[serde(skip_serializing_if = "Option::is_none")]
    changing: Option<SavedChanging>,
    #[serde(skip_serializing_if = "Option::is_none")]
    listed_changing: Option<SavedChanging>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checks: Option<Checks>,
}

#[derive(Serialize, Deserialize)]
struct SavedNode {
    name: String,
    background: f64,
    /// With crowds: the node's membership of each group, and its rate by kernel and then by group.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    memberships: Vec<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    crowd_rates: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedEdge {
    source: String,
    target: String,
    /// One for each kernel of the model.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rates: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct ListedNetwork {
    /// Its nodes, unless they are those of the dynamics.
    #[serde(skip_serializing_if = "Option::is_none")]
    nodes: Option<Vec<String>>,
    edges: Vec<SavedEdge>,
    columns: Vec<SavedColumn>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedColumn {
    pub name: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    values: Vec<Number>,
}

/// JSON has no infinity and no NaN, so those are text.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a value of a column is not a number")]
enum Number {
    Finite(f64),
    Text(Box<str>),
}

impl SavedEdge {
    pub(super) fn among(&self, names: &Names) -> Result<Edge> {
        let find =
            |name| names.find(name).ok_or_else(|| Error::Data(format!("`{name}` is not among the nodes")));
        Ok(Edge { source: find(&self.source)?, target: find(&self.target)? })
    }
}

impl SavedColumn {
    pub(super) fn numbers(&self) -> Result<Vec<f64>> {
        let value = |number: &Number| match number {
            Number::Finite(value) => Ok(*value),
            Number::Text(text) => {
                text.parse().map_err(|_| Error::Data(format!("`{text}` in `{}` is not a number", self.name)))
            }
        };
        self.values.iter().map(value).collect()
    }
}

impl SavedFit {
    fn new(fit: &Fit) -> Result<Self> {
        let (listed, dynamics) = (&fit.network, fit.dynamics.as_ref());
        let model = dynamics.map_or_else(|| fit.summary.full_model.parse(), |it| Ok(it.model().clone()))?;
        let names = dynamics.map_or(listed, Dynamics::network).names();
        let node = |node| SavedNode {
            name: names.name(node).into(),
            background: dynamics.map_or(0.0, |dynamics| dynamics.background(node)),
            memberships: dynamics
                .map_or(Vec::new(), |dynamics| dynamics.columns().memberships(node).to_vec()),
            crowd_rates: dynamics.map_or(Vec::new(), |dynamics| {
                dynamics.common_rates(node)[usize::from(model.has_background())..].to_vec()
            }),
        };
        let (edges, columns) =
            dynamics.map(|dynamics| flatten(dynamics.network(), &rate_columns(&model))).unwrap_or_default();
        let listed = (dynamics.map(Dynamics::network) != Some(listed)).then(|| {
            let nodes = (listed.names() != names).then(|| listed.names().iter().map(String::from).collect());
            let (edges, columns) = flatten(listed, &[]);
            ListedNetwork { nodes, edges, columns }
        });
        Ok(Self {
            format: FORMAT.into(),
            version: VERSION,
            model: model.clone(),
            tick: dynamics.and_then(Dynamics::tick),
            time_unit: fit.clock.unit(),
            clock: Some(fit.clock),
            summary: Some(fit.summary.clone()),
            nodes: names.ids().map(node).collect(),
            edges,
            columns,
            listed,
            changing: dynamics.and_then(Dynamics::changing).map(SavedChanging::new),
            listed_changing: fit.changing().map(SavedChanging::new),
            checks: fit.checks.clone(),
        })
    }

    fn into_fit(self) -> Result<Fit> {
        let names = distinct_names(self.nodes.iter().map(|node| &node.name))?;
        let has_rates = self.summary.as_ref().is_none_or(|summary| summary.method.has_rates());
        let dynamics = has_rates.then(|| self.dynamics(&names)).transpose()?;
        let network = match (&self.listed, &dynamics) {
            (Some(ListedNetwork { nodes, edges, columns }), _) => {
                let names = nodes.as_ref().map_or(Ok(names), |nodes| distinct_names(nodes.iter()))?;
                assemble(names, edges, columns, &[])?
            }
            (None, Some(dynamics)) => with_total_rate(dynamics)?,
            (None, None) => return Err(Error::Data("missing field `listed`".into())),
        };
        let clock = self.clock.or(self.time_unit.map(Clock::numbers)).unwrap_or_default();
        if clock.unit() != self.time_unit {
            return Err(Error::Data("`time_unit` is not the unit of `clock`".into()));
        }
        let summary = self.summary.unwrap_or_else(|| Summary {
            warnings: vec![
                "a fit of version 1 does not record its method, its cascades or its window".into(),
            ],
            ..Summary::without_run(&self.model, &network, clock)
        });
        let changing = self.listed_changing.map(|saved| saved.network(network.names())).transpose()?;
        Ok(Fit { network, summary, changing, dynamics, clock, checks: self.checks })
    }

    fn dynamics(&self, names: &Names) -> Result<Dynamics> {
        let mut nodes: Vec<&SavedNode> = self.nodes.iter().collect();
        nodes.sort_by_cached_key(|node| names.find(&node.name));
        let groups = nodes.first().map_or(0, |node| node.memberships.len());
        let columns = if self.model.has_crowd() {
            Columns::with_crowds(
                &self.model,
                groups,
                nodes.iter().flat_map(|node| node.memberships.clone()).collect(),
            )?
        } else {
            Columns::new(self.model.clone())?
        };
        let crowds = columns.groups() * columns.kernels().len();
        let mut common = Vec::new();
        for SavedNode { name, background, memberships, crowd_rates } in nodes {
            if (memberships.len(), crowd_rates.len()) != (columns.groups(), crowds) {
                return Err(Error::Data(format!(
                    "the crowds of the node `{name}` are not those of `{}`",
                    self.model
                )));
            }
            common.extend((self.model.has_background() || *background != 0.0).then_some(background));
            common.extend(crowd_rates);
        }
        let network = assemble(names.clone(), &self.edges, &self.columns, &rate_columns(&self.model))?;
        let repeats = self.summary.as_ref().map(|summary| summary.repeats).unwrap_or_default();
        let dynamics =
            Dynamics::with_columns(network, columns, common)?.with_repeats(repeats).with_tick(self.tick)?;
        self.changing.iter().try_fold(dynamics, |dynamics, saved| dynamics.over_time(saved.network(names)?))
    }
}

fn rate_columns(model: &Model) -> Vec<String> {
    (0..model.kernels().len()).map(|kernel| model.rate_column(kernel)).collect()
}

/// The edges of `network` with their values of `rate_columns`, and the columns with all other values.
pub(super) fn flatten(network: &Network, rate_columns: &[String]) -> (Vec<SavedEdge>, Vec<SavedColumn>) {
    let rates: Vec<&[f64]> = rate_columns.iter().filter_map(|name| network.column(name)).collect();
    let edges = network.edges().iter().enumerate().map(|(index, edge)| SavedEdge {
        source: network.names().name(edge.source).into(),
        target: network.names().name(edge.target).into(),
        rates: rates.iter().map(|rates| rates[index]).collect(),
    });
    let number = |&value: &f64| {
        if value.is_finite() { Number::Finite(value) } else { Number::Text(value.to_string().into()) }
    };
    let columns = network.columns().map(|(name, values)| {
        let values = if rate_columns.iter().any(|rates| rates == name) { &[] } else { values };
        SavedColumn { name: name.into(), values: values.iter().map(number).collect() }
    });
    (edges.collect(), columns.collect())
}

/// The reverse of [`flatten`].
fn assemble(
    names: Names,
    edges: &[SavedEdge],
    columns: &[SavedColumn],
    rate_columns: &[String],
) -> Result<Network> {
    let ends = edges.iter().map(|edge @ SavedEdge { source, target, rates }| {
        if rates.len() != rate_columns.len() {
            let reason = format!("the edge from `{source}` to `{target}` needs one rate per kernel");
            return Err(Error::Data(reason));
        }
        edge.among(&names)
    });
    let ends = ends.collect::<Result<_>>()?;
    let mut network = Network::new(names, ends)?;
    for column @ SavedColumn { name, .. } in columns {
        // A kernel's column takes its place in the order here, and its values below.
        let is_rates = rate_columns.contains(name);
        let values = if is_rates { Ok(vec![0.0; edges.len()]) } else { column.numbers() };
        network = network.with_column(name, values?)?;
    }
    rate_columns.iter().enumerate().try_fold(network, |network, (kernel, name)| {
        network.with_column(name, edges.iter().map(|edge| edge.rates[kernel]).collect())
    })
}

fn distinct_names<'a>(listed: impl ExactSizeIterator<Item = &'a String>) -> Result<Names> {
    let (count, mut builder) = (listed.len(), NamesBuilder::default());
    listed.for_each(|name| _ = builder.insert(name));
    let (names, _) = builder.finish();
    if names.len() == count { Ok(names) } else { Err(Error::Data("a node is listed twice".into())) }
}

/// The network of `dynamics` with the column `rate`, which a mixture of version 1 lacks.
fn with_total_rate(dynamics: &Dynamics) -> Result<Network> {
    let network = dynamics.network().clone();
    if network.rates().is_some() {
        return Ok(network);
    }
    let rates: Vec<_> = (0..dynamics.model().kernels().len()).map(|kernel| dynamics.rates(kernel)).collect();
    let totals = (0..network.edges().len()).map(|edge| rates.iter().map(|rates| rates[edge]).sum());
    network.with_column("rate", totals.collect())
}
