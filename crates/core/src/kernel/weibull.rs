//! Weibull delays: a hazard that is a power of the delay. The shapes 1 and 2 are `exp` and `ray`.

use super::curve::Curve;
use super::{Parameter, Role};

#[derive(Clone, Copy)]
pub(super) struct Weibull {
    pub(super) shape: f64,
}

impl Curve for Weibull {
    const NAME: &'static str = "weibull";
    const PARAMETERS: &'static [Parameter] = &[Parameter {
        name: "shape",
        role: Role::Shape {
            range: [0.1, 10.0],
            grid: &[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.25, 1.5, 3.0, 4.0],
        },
    }];

    #[inline]
    fn hazard(self, delay: f64) -> f64 {
        self.shape * libm::pow(delay, self.shape - 1.0)
    }

    #[inline]
    fn exposure(self, delay: f64) -> f64 {
        libm::pow(delay, self.shape)
    }

    #[inline]
    fn delay_at(self, exposure: f64) -> f64 {
        libm::pow(exposure, 1.0 / self.shape)
    }
}
