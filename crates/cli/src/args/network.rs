//! A network to simulate or trace on: a saved fit, or a list of edges and the flags that give its model.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::Args;
use netrate::io::{self, ReadOptions};
use netrate::{Fit, Network};

use super::{InputArgs, ModelArgs};
use crate::Console;

/// Reads a list of edges in any format, or those that a saved fit lists, and prints the reader's warnings.
pub(crate) fn read_network(path: &Path, console: &Console) -> Result<Network> {
    if Fit::is_saved_at(path) {
        return Ok(Fit::load(path)?.network);
    }
    let edges = io::read_network(io::Input::path(path).watched(console), &ReadOptions::default())?;
    console.warn(&edges.warnings);
    Ok(edges.network)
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
    pub(crate) fn read(&self, path: &Path, input: &mut InputArgs, console: &Console) -> Result<Fit> {
        let fit = self.read_fit(path, console)?;
        input.time_unit = fit.time_unit_for(input.time_unit)?;
        Ok(fit)
    }

    /// Reads the network at `path`, for a command that reads no cascades.
    pub(crate) fn read_fit(&self, path: &Path, console: &Console) -> Result<Fit> {
        if !Fit::is_saved_at(path) {
            return self.read_edges(path, console);
        }
        let has_flags = self.model.is_given() || self.background.is_some();
        ensure!(!has_flags, "{} holds its own model; leave out the model's flags", path.display());
        Ok(Fit::load(path)?)
    }

    fn read_edges(&self, path: &Path, console: &Console) -> Result<Fit> {
        let model = self.model.is_given().then(|| self.model.resolve()).transpose()?;
        let network = read_network(path, console)?;
        let background = self.background.map(|rate| vec![rate; network.names().len()]).unwrap_or_default();
        let fit = Fit::from_edges(network, model, background).with_context(|| path.display().to_string())?;
        console.warn(&fit.summary.warnings);
        Ok(fit)
    }
}
