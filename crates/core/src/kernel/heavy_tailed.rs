//! A hazard that fades as `d^(−3/2)`, so that an edge may transmit very late, or never.

use super::curve::Curve;
use super::{Parameter, Role};

#[derive(Clone, Copy)]
pub(super) struct HeavyTailed {
    pub(super) tau: f64,
}

impl Curve for HeavyTailed {
    const NAME: &'static str = "heavy";
    const PARAMETERS: &'static [Parameter] = &[Parameter { name: "tau", role: Role::TimeScale }];

    #[inline]
    fn hazard(self, delay: f64) -> f64 {
        let stretch = 1.0 + delay / self.tau;
        0.5 / (self.tau * stretch * stretch.sqrt())
    }

    #[inline]
    fn exposure(self, delay: f64) -> f64 {
        let root = (1.0 + delay / self.tau).sqrt();
        delay / self.tau / (root * (root + 1.0))
    }

    #[inline]
    fn delay_at(self, exposure: f64) -> f64 {
        if exposure < 1.0 {
            self.tau * exposure * (2.0 - exposure) / ((1.0 - exposure) * (1.0 - exposure))
        } else {
            f64::INFINITY
        }
    }
}
