//! Whether a fit's model describes the data.

use netrate_checks::Checks;
use netrate_core::{Monitor, Result};

use crate::{Dataset, Fit};

impl Fit {
    /// Compares the model with `dataset`, which may be the fitted cascades or others: their delays, their sizes and
    /// their time-rescaled residuals. The fit keeps the result, for its report and its saved file.
    ///
    /// Nodes are matched by name. Read `dataset` in the unit of [`time_unit_for`](Self::time_unit_for).
    pub fn check(&mut self, dataset: &Dataset, monitor: &dyn Monitor) -> Result<&Checks> {
        let (_, mut warnings) = self.match_with(dataset)?;
        warnings.retain(|warning| !self.summary.warnings.contains(warning));
        let (fitted, window) = (&self.summary.window, dataset.window());
        if self.summary.cascades > 0 && fitted.rule != window.rule {
            warnings.push(format!(
                "observation ends {} for the fit, but {} for its checks",
                fitted.description, window.description
            ));
        }
        let mut checks = netrate_checks::check(self.dynamics()?, &dataset.cascades, monitor)?;
        checks.warnings = warnings;
        Ok(self.checks.insert(checks))
    }

    /// Whether [`check`](Self::check) applies: the method has rates, and each node counts once in a cascade.
    pub fn can_be_checked(&self) -> bool {
        self.dynamics().is_ok() && !self.repeats().is_all()
    }

    /// The result of the last [`check`](Self::check), if there was one.
    pub fn checks(&self) -> Option<&Checks> {
        self.checks.as_ref()
    }
}
