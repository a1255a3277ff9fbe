//! `netrate simulate --continue`: each node's chance of joining cascades that are still under way.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use netrate::ForecastSettings;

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
    pub(super) fn resolve(&self, seed: u64) -> ForecastSettings {
        let mut settings = ForecastSettings::default();
        (settings.by, settings.within) = (self.by.clone(), self.within.clone());
        (settings.runs, settings.seed) = (self.runs, seed);
        settings
    }
}
