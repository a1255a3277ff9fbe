//! One situation in which methods are compared, and the data that it gives for a seed.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use netrate::generators::{ForestFire, Initiator, Rates, kronecker};
use netrate::io::{ReadOptions, read_network};
use netrate::simulator::Simulation;
use netrate::{Cascades, Dynamics, Input, Model, Monitor, Network, NodeId};

use crate::config::Observed;
use crate::rows::Labels;

pub(crate) struct Setting {
    pub(crate) labels: Labels,
    pub(crate) source: Source,
    /// ConNIe's penalties, if not the config's.
    pub(crate) rho: Option<Vec<f64>>,
}

pub(crate) enum Source {
    Simulated(Recipe),
    Observed(Observed),
}

/// How to draw a network, its rates and its cascades.
pub(crate) struct Recipe {
    pub(crate) topology: Topology,
    pub(crate) rates: Rates,
    pub(crate) background: Option<f64>,
    pub(crate) simulation: Simulation,
}

pub(crate) enum Topology {
    Kronecker { initiator: Initiator, nodes: usize, edges: usize },
    ForestFire(ForestFire),
}

/// What all methods see in one repetition, and what they are judged by.
pub(crate) struct Sample {
    pub(crate) cascades: Cascades,
    pub(crate) truth: Option<Network>,
    pub(crate) unseen: Option<Cascades>,
}

/// A file that the project cannot ship is not there. It has an exit status of its own, so a script can go on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct DataAbsent(String);

impl Setting {
    /// Fails, saying how to get them, if the setting's files are absent.
    pub(crate) fn find_files(&self, data: &DataFolders) -> Result<(), DataAbsent> {
        let Source::Observed(observed) = &self.source else { return Ok(()) };
        let found = observed.files().try_for_each(|file| data.find(file).map(drop));
        found.map_err(|error| DataAbsent(format!("{error}\n\n{}", observed.obtain).trim_end().into()))
    }

    /// The generators derive their own streams from `seed`, so settings that differ only in their cascades share
    /// a network, and more cascades or a longer horizon extend the same ones.
    pub(crate) fn sample(&self, seed: u64, data: &DataFolders, monitor: &dyn Monitor) -> Result<Sample> {
        match &self.source {
            Source::Simulated(recipe) => {
                let dynamics = recipe.dynamics(&self.labels.model, seed)?;
                let mut simulation = recipe.simulation;
                simulation.seed = seed;
                let cascades = simulation.run(&dynamics, monitor)?;
                Ok(Sample { cascades, truth: Some(dynamics.network().clone()), unseen: None })
            }
            Source::Observed(observed) => read(observed, data).map_err(|error| data.without_folders(&error)),
        }
    }
}

impl Recipe {
    pub(crate) fn dynamics(&self, model: &Model, seed: u64) -> Result<Dynamics> {
        let network = match &self.topology {
            Topology::Kronecker { initiator, nodes, edges } => kronecker(initiator, *nodes, *edges, seed)?,
            Topology::ForestFire(fire) => fire.generate(seed)?,
        };
        let background = self.background.map_or(Vec::new(), |rate| vec![rate; network.names().len()]);
        Ok(Dynamics::new(self.rates.assign(network, model, seed)?, model.clone(), background)?)
    }
}

fn read(observed: &Observed, data: &DataFolders) -> Result<Sample> {
    let mut input = Input::default();
    input.horizon = observed.horizon.map(|horizon| horizon.to_string());
    input.top_nodes = observed.top_nodes;
    let dataset = input.read(data.find(&observed.cascades)?.as_path())?;
    let truth = |file| {
        let network = read_network(data.find(file)?.as_path(), &ReadOptions::default())?.network;
        let known = network.names().translate(dataset.cascades.names());
        let is_kept = |node: NodeId| observed.top_nodes.is_none() || known[node.index()].is_some();
        let kept =
            (0..).zip(network.edges()).filter(|(_, edge)| is_kept(edge.source) && is_kept(edge.target));
        anyhow::Ok(network.select(kept.map(|(index, _)| index)))
    };
    let unseen = |file| anyhow::Ok(dataset.read_more(data.find(file)?.as_path())?.cascades);
    Ok(Sample {
        truth: observed.truth.as_deref().map(truth).transpose()?,
        unseen: observed.unseen.as_deref().map(unseen).transpose()?,
        cascades: dataset.cascades,
    })
}

/// The folders in which data files are looked for, in order.
pub(crate) struct DataFolders(Vec<PathBuf>);

impl DataFolders {
    pub(crate) fn new(given: &[PathBuf], from_environment: Option<OsString>) -> Self {
        let defaults =
            from_environment.filter(|folder| !folder.is_empty()).into_iter().chain(["data".into()]);
        Self(if given.is_empty() { defaults.map(PathBuf::from).collect() } else { given.to_vec() })
    }

    fn find(&self, file: &Path) -> Result<PathBuf> {
        self.0.iter().map(|folder| folder.join(file)).find(|path| path.exists()).with_context(|| {
            let folders: Vec<_> = self.0.iter().map(|folder| folder.to_string_lossy()).collect();
            format!(
                "there is no {} in `{}`; --data names another folder",
                file.display(),
                folders.join("` or `")
            )
        })
    }

    /// The message of `error` goes into a table, which must not depend on where the data lies.
    fn without_folders(&self, error: &anyhow::Error) -> anyhow::Error {
        let strip =
            |message: String, folder: &PathBuf| message.replacen(&*folder.join("").to_string_lossy(), "", 1);
        anyhow!(self.0.iter().fold(format!("{error:#}"), strip))
    }
}
