//! `netrate simulate --continue`: each node's chance of joining cascades that are still under way.

use std::path::PathBuf;

use anyhow::Result;
use clap::{ArgGroup, Args};
use netrate::messages::counted;
use netrate::simulator::{Deadline, Forecast};
use netrate::{Dataset, Dynamics, Error, Window};

use crate::Console;
use crate::args::{OutputArgs, blame, describe};

#[derive(Args)]
#[command(next_help_heading = "Forecast", group = ArgGroup::new("deadline").requires("unfinished"))]
pub(super) struct ForecastArgs {
    /// Forecast these cascades from their end of observation on; it needs --by or --within
    #[arg(long = "continue", value_name = "CASCADES", requires = "deadline")]
    pub(super) unfinished: Option<PathBuf>,

    /// Give each node's chance of infection by this time or date
    #[arg(long, value_name = "TIME", group = "deadline")]
    by: Option<String>,

    /// Or within this long after each cascade's end of observation: 10, or with dates 7d or 36h
    #[arg(long, value_name = "T", group = "deadline")]
    within: Option<String>,

    /// How often to continue each cascade [default: 10000, for a standard error of at most 0.005]
    #[arg(long, value_name = "N", requires = "unfinished")]
    runs: Option<u32>,
}

impl ForecastArgs {
    pub(super) fn run(
        &self,
        dynamics: &Dynamics,
        dataset: &Dataset,
        seed: u64,
        output: &OutputArgs,
        console: &Console,
    ) -> Result<()> {
        let (clock, cascades) = (dataset.clock, &dataset.cascades);
        describe(dataset, dynamics, console)?;
        let (flag, deadline) = match &self.by {
            Some(time) => ("by", clock.time(time).map(Deadline::At)),
            None => {
                ("within", clock.duration(self.within.as_deref().unwrap_or_default()).map(Deadline::After))
            }
        };
        let mut forecast = Forecast::new(deadline.map_err(blame(flag))?, seed);
        forecast.runs = self.runs.unwrap_or(forecast.runs);
        let chances = forecast.run(dynamics, cascades, console).map_err(|error| match error {
            Error::Setting { name: "deadline", reason } => Error::setting(flag, reason),
            other => other,
        })?;

        let names = dynamics.network().names();
        output.save_table(&["cascade", "node", "probability"], &chances, clock, console, |row, chance| {
            row.name(cascades.label(chance.cascade)).name(names.name(chance.node)).number(chance.probability);
        })?;
        console.report(format_args!(
            "Continued each cascade {} with the model {}: {:.1} new events are expected in all.",
            counted(forecast.runs as usize, "time"),
            dynamics.model(),
            chances.iter().fold(0.0, |sum, chance| sum + chance.probability),
        ));
        let ending_from = |time: f64| cascades.iter().filter(|cascade| cascade.end >= time).count();
        if let Deadline::At(time) = forecast.deadline
            && let count @ 1.. = ending_from(time)
        {
            console.warn([format!(
                "no forecast for {}, observed up to --by or beyond",
                counted(count, "cascade")
            )]);
        }
        let latest = cascades.report().latest;
        if let (Window::Horizon(_), count @ 1..) = (cascades.report().window, ending_from(latest.next_up())) {
            console.warn([format!(
                "--horizon takes {} to be observed past the latest time in the data, {}, and forecasts start only \
                 there; leave it out if the data end then",
                counted(count, "cascade"),
                clock.format(latest),
            )]);
        }
        Ok(())
    }
}
