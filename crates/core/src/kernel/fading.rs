//! A hazard that fades exponentially, so that an edge may never transmit.

use super::curve::Curve;
use super::{Kernel, Parameter, Role};

#[derive(Clone, Copy)]
pub(super) struct Fading {
    pub(super) tau: f64,
}

impl Curve for Fading {
    const NAME: &'static str = "fading";
    const PARAMETERS: &'static [Parameter] = &[Parameter { name: "tau", role: Role::TimeScale }];

    #[inline]
    fn hazard(self, delay: f64) -> f64 {
        libm::exp(-(delay / self.tau).min(Kernel::MAX_FADE)) / self.tau
    }

    #[inline]
    fn exposure(self, delay: f64) -> f64 {
        -libm::expm1(-delay / self.tau)
    }

    #[inline]
    fn delay_at(self, exposure: f64) -> f64 {
        if exposure < 1.0 { -self.tau * libm::log1p(-exposure) } else { f64::INFINITY }
    }
}
