//! What a fit says about cascades: new ones, the causes of past infections, and the chances of future ones.

mod forecast;
mod table;
mod trees;

use netrate_core::{Cascades, Error, Monitor, Result};
use netrate_io::TimeUnit;
use netrate_simulator::Simulation;

pub use self::forecast::{ForecastRow, ForecastSettings};
pub use self::table::{Field, Table};
pub use self::trees::TreeRow;
use crate::messages::counted;
use crate::{Dataset, Fit};

impl Fit {
    /// Draws new cascades from the [`dynamics`](Self::dynamics). Their times are in the unit of the rates.
    pub fn simulate(&self, simulation: &Simulation, monitor: &dyn Monitor) -> Result<Cascades> {
        simulation.run(self.dynamics()?, monitor)
    }

    /// The unit in which to read cascades for this fit: that of its rates if it is known, or else `given`.
    ///
    /// It is an error if the two differ.
    pub fn time_unit_for(&self, given: Option<TimeUnit>) -> Result<Option<TimeUnit>> {
        match (self.clock().unit(), given) {
            (Some(own), Some(given)) if own != given => {
                Err(Error::setting("time_unit", format!("the fit's rates count in {own}s, not {given}s")))
            }
            (own, given) => Ok(own.or(given)),
        }
    }

    /// Checks that `dataset` goes with the fit. Gives a report of how it was observed, and the warnings.
    pub(crate) fn match_with(&self, dataset: &Dataset) -> Result<(String, Vec<String>)> {
        self.time_unit_for(dataset.clock.unit())?;
        let ids = dataset.cascades.names().translate(self.dynamics()?.network().names());
        let unknown = ids.iter().filter(|id| id.is_none()).count();
        if unknown == ids.len() {
            return Err(Error::Data("the cascades and the network have no node name in common".into()));
        }
        let report = format!(
            "Read {}. Observation ends {}; {} fell outside.",
            counted(dataset.cascades.len(), "cascade"),
            dataset.window().description,
            counted(dataset.left_out().outside_window, "event"),
        );
        let mut warnings = dataset.warnings();
        if unknown > 0 {
            warnings.push(format!("the network lacks {} of the cascades", counted(unknown, "node")));
        }
        Ok((report, warnings))
    }
}
