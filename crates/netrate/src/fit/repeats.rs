//! What a fit has to do with repeated events.

use netrate_core::{Error, Kernel, Repeats, Result};
use netrate_simulator::branching_ratio;

use crate::Fit;

impl Fit {
    /// The rule for repeats that the rates belong to. Read cascades for this fit under the same one.
    pub fn repeats(&self) -> Repeats {
        self.summary.repeats
    }

    /// Says which rule for repeats the rates of a list of edges belong to. An inferred fit keeps its own, and
    /// refuses another.
    pub fn with_repeats(self, repeats: Repeats) -> Result<Self> {
        match self.repeats() {
            own if own == repeats => Ok(self),
            _ if self.summary.cascades == 0 => Ok(self.under(repeats)),
            own => Err(Error::setting("repeats", format!("the fit was made with --repeats {own}"))),
        }
    }

    /// The same rates under `repeats`, with their branching ratio.
    pub(super) fn under(mut self, repeats: Repeats) -> Self {
        self.dynamics = self.dynamics.map(|dynamics| dynamics.with_repeats(repeats));
        let ratio = self.dynamics.as_ref().filter(|_| repeats.is_all()).map(branching_ratio);
        (self.summary.repeats, self.summary.branching_ratio) =
            (repeats, ratio.filter(|ratio| ratio.is_finite()));
        self
    }

    /// Warns of what makes a fit to repeated events unfit to simulate.
    pub(super) fn warn_of_explosion(&mut self) {
        let Some(dynamics) = self.dynamics.as_ref().filter(|dynamics| dynamics.repeats().is_all()) else {
            return;
        };
        if dynamics.model().kernels().contains(&Kernel::Exponential) {
            let warning =
                "under `exp` the pull of an event never fades; for an exponential decay, take `fading`";
            self.summary.warnings.push(warning.into());
        } else if let Some(ratio @ 1.0..) = self.summary.branching_ratio {
            self.summary.warnings.push(format!(
                "the branching ratio is {ratio:.3}, so the fitted process explodes and cannot be simulated; a trend in \
                 the events can cause that"
            ));
        }
    }
}
