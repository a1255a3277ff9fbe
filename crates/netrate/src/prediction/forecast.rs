//! Each node's chance of joining cascades that are still under way, with the deadline given as text.

use netrate_core::{Error, Monitor, Result, Window};
use netrate_io::Clock;
use netrate_simulator::{Chance, Deadline, Forecast};

use super::{Field, Table};
use crate::messages::counted;
use crate::{Dataset, Fit};

/// How far to forecast. One of `by` and `within` must be given.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ForecastSettings {
    /// Counts infections up to this time or date.
    pub by: Option<String>,
    /// Counts them for this long after each cascade's end of observation: a number, or with a unit such as `7d`.
    pub within: Option<String>,
    /// How often to continue each cascade. The default is 10,000, for a standard error of at most 0.005.
    pub runs: Option<u32>,
    /// The seed of all draws.
    pub seed: u64,
}

/// One node's chance of infection in one cascade, between the end of observation and the deadline.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ForecastRow<'a> {
    /// The cascade.
    pub cascade: &'a str,
    /// A node that was not infected when observation ended.
    pub node: &'a str,
    /// The share of the runs that infected it.
    pub probability: f64,
}

impl ForecastSettings {
    /// A forecast for the time `span` after each cascade's end of observation.
    pub fn within(span: impl ToString) -> Self {
        Self { within: Some(span.to_string()), ..Self::default() }
    }

    /// The name of the setting that gives the deadline, and the deadline on `clock`.
    fn deadline(&self, clock: Clock) -> Result<(&'static str, Deadline)> {
        let (name, deadline) = match (&self.by, &self.within) {
            (Some(time), None) => ("by", clock.time(time).map(Deadline::At)),
            (None, Some(span)) => ("within", clock.duration(span).map(Deadline::After)),
            _ => return Err(Error::Data("a forecast needs either --by or --within".into())),
        };
        Ok((name, deadline.map_err(|error| Error::setting(name, error.to_string()))?))
    }
}

impl Fit {
    /// Continues each cascade of `dataset` from its end of observation, given that nobody else was infected
    /// until then. The rows are the chances above zero, by cascade and then from the highest down.
    ///
    /// Nodes are matched by name. Read `dataset` in the unit of [`time_unit_for`](Self::time_unit_for).
    pub fn forecast<'a>(
        &'a self,
        dataset: &'a Dataset,
        settings: &ForecastSettings,
        monitor: &dyn Monitor,
    ) -> Result<Table<ForecastRow<'a>>> {
        let (observed, mut warnings) = self.match_with(dataset)?;
        let (dynamics, cascades) = (self.dynamics()?, &dataset.cascades);
        let (setting, deadline) = settings.deadline(dataset.clock)?;
        let mut forecast = Forecast::new(deadline, settings.seed);
        forecast.runs = settings.runs.unwrap_or(forecast.runs);
        let chances = forecast.run(dynamics, cascades, monitor).map_err(|error| match error {
            Error::Setting { name: "deadline", reason } => Error::setting(setting, reason),
            other => other,
        })?;

        let report = format!(
            "{observed}\nContinued each cascade {} with the model {}: {:.1} new events are expected in all.",
            counted(forecast.runs as usize, "time"),
            dynamics.model(),
            chances.iter().fold(0.0, |sum, chance| sum + chance.probability),
        );
        warnings.extend(observed_too_long(dataset, deadline));
        let row = |Chance { cascade, node, probability, .. }| ForecastRow {
            cascade: cascades.label(cascade),
            node: dynamics.network().names().name(node),
            probability,
        };
        let fields: Vec<(_, Field<ForecastRow<'a>>)> = vec![
            ("cascade", Field::Name(|row| row.cascade)),
            ("node", Field::Name(|row| row.node)),
            ("probability", Field::Number(|row| row.probability)),
        ];
        Ok(Table { rows: chances.into_iter().map(row).collect(), report, warnings, fields })
    }
}

/// Warnings about cascades whose observation ends at the deadline or later, or after the data do.
fn observed_too_long(dataset: &Dataset, deadline: Deadline) -> Vec<String> {
    let (cascades, mut warnings) = (&dataset.cascades, Vec::new());
    let ending_from = |time: f64| cascades.iter().filter(|cascade| cascade.end >= time).count();
    if let Deadline::At(time) = deadline
        && let count @ 1.. = ending_from(time)
    {
        warnings
            .push(format!("no forecast for {}, observed up to --by or beyond", counted(count, "cascade")));
    }
    let latest = cascades.report().latest;
    if let (Window::Horizon(_), count @ 1..) = (cascades.report().window, ending_from(latest.next_up())) {
        warnings.push(format!(
            "--horizon takes {} to be observed past the latest time in the data, {}, and forecasts start only \
             there; leave it out if the data end then",
            counted(count, "cascade"),
            dataset.clock.format(latest),
        ));
    }
    warnings
}
