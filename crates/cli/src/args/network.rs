//! A network to simulate or trace on: a saved fit, or a list of edges and the flags that give its model.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::Args;
use netrate::io::{self, Edges, ReadOptions, TimeUnit};
use netrate::{Fit, Network};

use super::{InputArgs, ModelArgs};
use crate::Console;

/// Reads a list of edges in any format, or those that a saved fit lists, and prints the reader's warnings.
pub(crate) fn read_network(path: &Path, console: &Console) -> Result<Network> {
    let edges = open(path, None, console)?;
    console.warn(&edges.warnings);
    Ok(edges.network)
}

/// As [`read_network`], for a command that follows a network over time. Dates count in `unit`, or else in days.
pub(crate) fn read_over_time(path: &Path, unit: Option<TimeUnit>, console: &Console) -> Result<Edges> {
    let edges = open(path, unit, console)?;
    console.warn(edges.warnings_over_time());
    Ok(edges)
}

fn open(path: &Path, unit: Option<TimeUnit>, console: &Console) -> Result<Edges> {
    if Fit::is_saved_at(path) {
        return Ok(Fit::load(path)?.edges());
    }
    let mut options = ReadOptions::default();
    options.time_unit = unit;
    Ok(io::read_network(io::Input::path(path).watched(console), &options)?)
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
    /// Reads the network at `path`. A saved fit sets the unit of time and the rule for repeats in `input` to its own.
    pub(crate) fn read(&self, path: &Path, input: &mut InputArgs, console: &Console) -> Result<Fit> {
        let fit = self.read_in(path, input.time_unit, console)?;
        let repeats = *input.repeats.get_or_insert(fit.repeats());
        let fit = fit.with_repeats(repeats)?;
        input.time_unit = fit.time_unit_for(input.time_unit)?;
        Ok(fit)
    }

    /// Reads the network at `path`, for a command that reads no cascades.
    pub(crate) fn read_fit(&self, path: &Path, console: &Console) -> Result<Fit> {
        self.read_in(path, None, console)
    }

    fn read_in(&self, path: &Path, unit: Option<TimeUnit>, console: &Console) -> Result<Fit> {
        if !Fit::is_saved_at(path) {
            return self.read_edges(path, unit, console);
        }
        let has_flags = self.model.is_given() || self.background.is_some();
        ensure!(!has_flags, "{} holds its own model; leave out the model's flags", path.display());
        Ok(Fit::load(path)?)
    }

    fn read_edges(&self, path: &Path, unit: Option<TimeUnit>, console: &Console) -> Result<Fit> {
        let model = self.model.is_given().then(|| self.model.resolve()).transpose()?;
        let Edges { network, changing, .. } = read_over_time(path, unit, console)?;
        let background = self.background.map(|rate| vec![rate; network.names().len()]).unwrap_or_default();
        let fit = Fit::from_edges(network, model, background)
            .and_then(|fit| changing.into_iter().try_fold(fit, Fit::over_time))
            .with_context(|| path.display().to_string())?;
        console.warn(&fit.summary.warnings);
        Ok(fit)
    }
}
