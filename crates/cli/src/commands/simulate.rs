//! `netrate simulate`: new cascades on a network. With `--continue` it hands over to the forecast.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use netrate::io::{CascadeFormat, Clock, write_cascades};
use netrate::messages::counted;
use netrate::simulator::Simulation;

use super::forecast::ForecastArgs;
use crate::args::{InputArgs, NetworkArgs, OutputArgs, blame};
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

/// The paper's.
const DEFAULT_HORIZON: &str = "10";

const EXAMPLES: &str = "\
New cascades start at time 0 from a random node, last for --horizon (10 by default), and are written as .csv,
.tsv or .txt (SNAP). On a network that changes they start at random times within its periods.
A forecast has the columns cascade, node and probability.

Examples:
  netrate simulate network.csv --model ray --cascades 5000 --horizon 10 -o cascades.txt
  netrate simulate network.csv --model fading:2 --background 0.001
  netrate simulate fit.json --continue events.csv --within 7d";

/// Draw cascades on a network, or forecast unfinished ones
#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Simulate {
    /// Edges with rates, or the .json file of `infer --save-fit`
    network: PathBuf,

    /// How many cascades to draw
    #[arg(long, value_name = "N", default_value_t = 1000, conflicts_with = "unfinished")]
    cascades: usize,

    /// The seed of all random draws
    #[arg(long, value_name = "S", default_value_t)]
    seed: u64,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    dynamics: NetworkArgs,

    #[command(flatten)]
    forecast: ForecastArgs,

    #[command(flatten)]
    input: InputArgs,
}

impl Simulate {
    pub(crate) fn run(mut self, console: &Console) -> Result<Status> {
        let unfinished = self.forecast.unfinished.as_deref();
        let inputs: Vec<&Path> = unfinished.into_iter().chain([self.network.as_path()]).collect();
        outputs::check(&[&self.output.path], &inputs)?;
        match unfinished {
            Some(path) => {
                self.output.delimiter()?;
                let fit = self.dynamics.read(&self.network, &mut self.input, console)?;
                let dataset = self.input.read(path, console)?;
                let chances = fit.forecast(&dataset, &self.forecast.resolve(self.seed), console)?;
                self.output.publish(&chances, dataset.clock, console)?;
            }
            None => self.draw(console)?,
        }
        Ok(Status::Done)
    }

    fn draw(mut self, console: &Console) -> Result<()> {
        if let Some(flag) = self.input.flag_that_needs_a_file() {
            anyhow::bail!("--{flag} is about the cascades of --continue, which is not given");
        }
        let format = CascadeFormat::of_path(&self.output.path)?;
        let fit = self.dynamics.read(&self.network, &mut self.input, console)?;
        let clock = self.input.time_unit.map(Clock::numbers).unwrap_or_default();
        let horizon = self.input.horizon.as_deref().unwrap_or(DEFAULT_HORIZON);
        let horizon = clock.duration(horizon).map_err(blame("horizon"))?;

        let mut simulation = Simulation::new(self.cascades, horizon, self.seed);
        simulation.min_cascade_size = self.input.min_cascade_size;
        let cascades = fit.simulate(&simulation, console)?;
        let options = self.output.options(clock);
        Outputs::new(console)
            .write(&self.output.path, |out| write_cascades(out, &cascades, format, &options))?
            .commit()?;
        console.report(format_args!(
            "Drew {} with {}. To infer from them: --model {} --horizon {horizon}{}",
            counted(cascades.len(), "cascade"),
            counted(cascades.event_count(), "event"),
            fit.summary.full_model,
            if fit.repeats().is_all() { " --repeats all" } else { "" },
        ));
        Ok(())
    }
}
