//! `netrate influence`: how far nodes spread, and which seeds spread furthest.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use netrate::io::{Clock, TimeUnit};
use netrate::{InfluenceSettings, Names};

use crate::args::{NetworkArgs, OutputArgs, setting};
use crate::outputs::{self, Outputs};
use crate::{Console, Status};

const EXAMPLES: &str = "\
A spread is the expected number of nodes that a cascade reaches, the seeds included. The rows are:
  by default     node,spread       each node as the only seed, the largest first
  with --seeds   node,probability  each node's chance of being reached
  with --choose  node,spread       the seeds in the order chosen, each with the spread of all up to it

Examples:
  netrate influence fit.json --within 7d
  netrate influence fit.json --within 7d --seeds ann,bob
  netrate influence network.csv --model ray --within 10 --choose 5 --summary seeds.json";

/// Find how far nodes spread, and choose the best seeds
#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Influence {
    /// Edges with rates, or the .json file of `infer --save-fit`
    network: PathBuf,

    /// How long a cascade has: 10 in the unit of the rates, 7d or 36h if that unit is known, or inf
    #[arg(long, value_name = "T")]
    within: String,

    /// Give the spread of these nodes together; a name with a comma needs a --seeds of its own
    #[arg(long, value_name = "A,B,...", conflicts_with = "choose")]
    seeds: Option<Vec<String>>,

    /// Choose this many seeds that spread as far as possible together
    #[arg(long, value_name = "K")]
    choose: Option<usize>,

    /// Stop once the chosen seeds are proven to reach this share of the best spread [default: most of what can be
    /// proven]
    #[arg(long, value_name = "SHARE")]
    guarantee: Option<f64>,

    /// Cascades from the seeds, or searches from each node [default: enough for a standard error of 0.5%]
    #[arg(long, value_name = "N")]
    runs: Option<u32>,

    /// The unit of the rates in a list of edges: ms, second, minute, hour, day, week, month or year
    #[arg(long, value_name = "UNIT", value_parser = setting::<TimeUnit>)]
    time_unit: Option<TimeUnit>,

    /// The seed of all random draws
    #[arg(long, value_name = "S", default_value_t)]
    seed: u64,

    #[command(flatten)]
    output: OutputArgs,

    /// Write the spread, its error and the guarantee as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,

    #[command(flatten)]
    dynamics: NetworkArgs,
}

impl Influence {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        let paths: Vec<&Path> =
            self.summary.iter().chain([&self.output.path]).map(PathBuf::as_path).collect();
        outputs::check(&paths, &[&self.network])?;
        let delimiter = self.output.delimiter()?;
        let fit = self.dynamics.read_fit(&self.network, console)?;

        let mut settings = InfluenceSettings::within(&self.within);
        settings.seeds = self.seeds.as_deref().map(|lists| split(lists, fit.network.names()));
        (settings.choose, settings.guarantee, settings.runs) = (self.choose, self.guarantee, self.runs);
        (settings.time_unit, settings.seed) = (self.time_unit, self.seed);
        let answer = fit.influence(&settings, console)?;

        let mut outputs = Outputs::new(console);
        if let Some(path) = &self.summary {
            outputs = outputs.write_json(path, &answer.summary)?;
        }
        let options = self.output.options(Clock::default());
        outputs.write(&self.output.path, |out| answer.table.write(out, delimiter, &options))?.commit()?;
        console.report(&answer.table.report);
        console.warn(&answer.table.warnings);
        Ok(Status::Done)
    }
}

/// The names in `lists`. A list that is itself the name of a node is not split.
fn split(lists: &[String], names: &Names) -> Vec<String> {
    let parts = lists.iter().flat_map(|list| {
        let is_name = names.find(list).is_some();
        list.split(move |character| character == ',' && !is_name)
    });
    parts.map(String::from).collect()
}
