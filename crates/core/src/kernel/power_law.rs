//! The paper's power law: a hazard of `1/d` after a minimum delay.

use super::curve::Curve;
use super::{Parameter, Role};

#[derive(Clone, Copy)]
pub(super) struct PowerLaw {
    pub(super) delta: f64,
}

impl Curve for PowerLaw {
    const NAME: &'static str = "pow";
    const PARAMETERS: &'static [Parameter] = &[Parameter { name: "delta", role: Role::MinDelay }];

    #[inline]
    fn hazard(self, delay: f64) -> f64 {
        1.0 / delay
    }

    #[inline]
    fn exposure(self, delay: f64) -> f64 {
        libm::log1p((delay - self.delta) / self.delta)
    }

    #[inline]
    fn delay_at(self, exposure: f64) -> f64 {
        self.delta * libm::exp(exposure)
    }

    #[inline]
    fn min_delay(self) -> f64 {
        self.delta
    }
}
