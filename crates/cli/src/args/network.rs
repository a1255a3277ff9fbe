//! A network to simulate or trace on: a saved fit, or a list of edges and the flags that give its model.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use netrate::io::{self, ReadOptions};
use netrate::messages::counted;
use netrate::{Dataset, Dynamics, Error, Model, Network};

use super::{InputArgs, ModelArgs};
use crate::Console;
use crate::saved_fit::SavedFit;

/// Reads a list of edges in any format, and prints the reader's warnings.
pub(crate) fn read_network(path: &Path, console: &Console) -> Result<Network> {
    let edges = io::read_network(io::Input::path(path).watched(console), &ReadOptions::default())?;
    console.warn(&edges.warnings);
    Ok(edges.network)
}

/// Reports how `dataset` was observed, and how well its nodes match those of a network from another file.
pub(crate) fn describe(dataset: &Dataset, dynamics: &Dynamics, console: &Console) -> Result<()> {
    let ids = dataset.cascades.names().translate(dynamics.network().names());
    let unknown = ids.iter().filter(|id| id.is_none()).count();
    ensure!(unknown < ids.len(), "the cascades and the network have no node name in common");
    console.report(format_args!(
        "Read {}. Observation ends {}; {} fell outside.",
        counted(dataset.cascades.len(), "cascade"),
        dataset.window().description,
        counted(dataset.left_out().outside_window, "event"),
    ));
    console.warn(dataset.warnings());
    console.warn(
        (unknown > 0).then(|| format!("the network lacks {} of the cascades", counted(unknown, "node"))),
    );
    Ok(())
}

#[derive(Args)]
pub(crate) struct NetworkArgs {
    #[command(flatten)]
    pub(crate) model: ModelArgs,

    /// With a list of edges: every node's hazard of infection from outside the network
    #[arg(long, value_name = "RATE", requires = "network", help_heading = "Model")]
    background: Option<f64>,
}

impl NetworkArgs {
    /// Reads the network at `path`. A saved fit sets the unit of time in `input` to that of its rates.
    pub(crate) fn read(&self, path: &Path, input: &mut InputArgs, console: &Console) -> Result<Dynamics> {
        if !SavedFit::is_at(path) {
            return self.read_edges(path, console);
        }
        let has_flags = self.model.is_given() || self.background.is_some();
        ensure!(!has_flags, "{} holds its own model; leave out the model's flags", path.display());
        let (dynamics, unit) = SavedFit::read(path)?;
        if let Some(unit) = unit
            && *input.time_unit.get_or_insert(unit) != unit
        {
            bail!(Error::setting("time_unit", format!("the rates of {} count in {unit}s", path.display())));
        }
        Ok(dynamics)
    }

    fn read_edges(&self, path: &Path, console: &Console) -> Result<Dynamics> {
        let model = self.model.resolve()?;
        if model.has_background() && self.background.is_none() {
            bail!(
                "a list of edges holds no background; give --background RATE, or use the file of \
                 `netrate infer --save-fit`"
            );
        }
        let model = Model::new(model.kernels().iter().copied(), self.background.is_some())?;
        let mut network = read_network(path, console)?;
        if network.rates().is_some() && network.column("probability").is_some() {
            network = weighted_by_probability(network, &model)?;
            let guess = "the edges are taken to have the model exp; if they were inferred with another, give \
                         --model, or use the file of `netrate infer --save-fit`";
            console.warn(self.model.model.is_none().then_some(guess));
        }
        let background = self.background.map(|rate| vec![rate; network.names().len()]).unwrap_or_default();
        Dynamics::new(network, model, background).with_context(|| path.display().to_string())
    }
}

/// The rate of a `refined` edge holds if the edge exists. Its expected rate is that times its probability.
fn weighted_by_probability(mut network: Network, model: &Model) -> Result<Network> {
    for name in (0..model.kernels().len()).map(|kernel| model.rate_column(kernel)) {
        if let Some((rates, probabilities)) = network.column(&name).zip(network.column("probability")) {
            let expected = rates.iter().zip(probabilities).map(|(rate, chance)| rate * chance).collect();
            network = network.with_column(&name, expected)?;
        }
    }
    Ok(network)
}
