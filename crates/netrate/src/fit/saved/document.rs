//! The keys of a saved fit, and how a fit turns into them and back.

use netrate_core::internal::Columns;
use netrate_core::{Dynamics, Error, Model, Names, NamesBuilder, Network, Result};
use netrate_io::{Clock, TimeUnit};
use serde::{Deserialize, Serialize};

use super::changing::SavedChanging;
use super::network::{SavedColumn, SavedEdge, assemble, flatten};
use super::{FORMAT, VERSION};
use crate::{Checks, Fit, Summary};

#[derive(Serialize, Deserialize)]
pub(super) struct SavedFit {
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
struct ListedNetwork {
    /// Its nodes, unless they are those of the dynamics.
    #[serde(skip_serializing_if = "Option::is_none")]
    nodes: Option<Vec<String>>,
    edges: Vec<SavedEdge>,
    columns: Vec<SavedColumn>,
}

impl SavedFit {
    pub(super) fn new(fit: &Fit) -> Result<Self> {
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

    pub(super) fn into_fit(self) -> Result<Fit> {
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
