//! One situation in which methods are compared, and the data that it gives for a seed.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use netrate::generators::{ForestFire, Initiator, Rates, kronecker};
use netrate::io::{Edges, ReadOptions, read_network};
use netrate::simulator::Simulation;
use netrate::{Cascades, ChangingNetwork, Dynamics, Input, Model, Monitor, Network, NodeId, Repeats};

use crate::changing::over_time;
use crate::data::{DataAbsent, DataFolders};
use crate::parents::Parents;
use crate::rows::Labels;

pub(crate) struct Setting {
    pub(crate) labels: Labels,
    pub(crate) source: Source,
    /// ConNIe's penalties, if not the config's.
    pub(crate) rho: Option<Vec<f64>>,
    /// The model that `refined` fits, if not the config's.
    pub(crate) refined_model: Option<String>,
    /// The length of the periods that the methods fit, if any.
    pub(crate) periods: Option<f64>,
    /// Whether `refined` lists the edges of the model with crowds.
    pub(crate) specific: bool,
}

pub(crate) enum Source {
    Simulated(Generator),
    Observed(Box<Recording>),
}

/// How to draw a network, its rates and its cascades.
pub(crate) struct Generator {
    pub(crate) topology: Topology,
    pub(crate) rates: Rates,
    pub(crate) background: Option<f64>,
    pub(crate) simulation: Simulation,
    /// The time over which the rates change, if they do.
    pub(crate) duration: Option<f64>,
    pub(crate) repeats: Repeats,
}

pub(crate) enum Topology {
    Kronecker { initiator: Initiator, nodes: usize, edges: usize },
    ForestFire(ForestFire),
}

/// Files of observed cascades and of what is known about them, relative to a data folder.
pub(crate) struct Recording {
    pub(crate) cascades: PathBuf,
    pub(crate) input: Input,
    pub(crate) truth: Option<PathBuf>,
    pub(crate) unseen: Option<PathBuf>,
    pub(crate) parents: Option<PathBuf>,
    /// What to tell someone who lacks the files.
    pub(crate) obtain: String,
}

/// What all methods see in one repetition, and what they are judged by.
pub(crate) struct Sample {
    pub(crate) cascades: Cascades,
    pub(crate) truth: Option<Network>,
    /// The true network over time, if it changes.
    pub(crate) changing: Option<ChangingNetwork>,
    pub(crate) unseen: Option<Cascades>,
    pub(crate) parents: Option<Parents>,
}

impl Setting {
    /// Fails, saying how to get them, if the setting's files are absent.
    pub(crate) fn find_files(&self, data: &DataFolders) -> Result<(), DataAbsent> {
        let Source::Observed(recording) = &self.source else { return Ok(()) };
        let found = recording.files().try_for_each(|file| data.find(file).map(drop));
        found.map_err(|error| DataAbsent(format!("{error}\n\n{}", recording.obtain).trim_end().into()))
    }

    /// The generators derive their own streams from `seed`, so settings that differ only in their cascades share
    /// a network, and more cascades or a longer horizon extend the same ones.
    pub(crate) fn sample(&self, seed: u64, data: &DataFolders, monitor: &dyn Monitor) -> Result<Sample> {
        match &self.source {
            Source::Simulated(generator) => {
                let dynamics = generator.dynamics(&self.labels.model, seed)?;
                let mut simulation = generator.simulation;
                simulation.seed = seed;
                let cascades = simulation.run(&dynamics, monitor)?;
                let (truth, changing) = (Some(dynamics.network().clone()), dynamics.changing().cloned());
                Ok(Sample { cascades, truth, changing, unseen: None, parents: None })
            }
            Source::Observed(recording) => recording.read(data).map_err(|error| data.without_folders(&error)),
        }
    }
}

impl Generator {
    pub(crate) fn dynamics(&self, model: &Model, seed: u64) -> Result<Dynamics> {
        let network = match &self.topology {
            Topology::Kronecker { initiator, nodes, edges } => kronecker(initiator, *nodes, *edges, seed)?,
            Topology::ForestFire(fire) => fire.generate(seed)?,
        };
        let background = self.background.map_or(Vec::new(), |rate| vec![rate; network.names().len()]);
        let network = self.rates.assign(network, model, seed)?;
        let changing = self.duration.map(|duration| over_time(&network, duration, seed)).transpose()?;
        Ok(changing.into_iter().try_fold(
            Dynamics::new(network, model.clone(), background)?.with_repeats(self.repeats),
            Dynamics::over_time,
        )?)
    }
}

impl Recording {
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.cascades].into_iter().chain(&self.truth).chain(&self.unseen).chain(&self.parents)
    }

    fn read(&self, data: &DataFolders) -> Result<Sample> {
        let dataset = self.input.read(data.find(&self.cascades)?.as_path())?;
        let truth = |file| {
            let Edges { network, changing, .. } =
                read_network(data.find(file)?.as_path(), &ReadOptions::default())?;
            ensure!(
                changing.is_none() || self.input.top_nodes.is_none(),
                "invalid top_nodes: the true network changes"
            );
            let known = network.names().translate(dataset.cascades.names());
            let is_kept = |node: NodeId| self.input.top_nodes.is_none() || known[node.index()].is_some();
            let kept =
                (0..).zip(network.edges()).filter(|(_, edge)| is_kept(edge.source) && is_kept(edge.target));
            anyhow::Ok((network.select(kept.map(|(index, _)| index)), changing))
        };
        let unseen = |file| anyhow::Ok(dataset.read_more(data.find(file)?.as_path())?.cascades);
        let parents = |file: &Path| {
            let path = data.find(file)?;
            Parents::read(&path, &dataset.cascades).with_context(|| path.display().to_string())
        };
        let (truth, changing) = self.truth.as_deref().map(truth).transpose()?.unzip();
        Ok(Sample {
            truth,
            changing: changing.flatten(),
            unseen: self.unseen.as_deref().map(unseen).transpose()?,
            parents: self.parents.as_deref().map(parents).transpose()?,
            cascades: dataset.cascades,
        })
    }
}
