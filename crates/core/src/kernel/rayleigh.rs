//! The paper's Rayleigh model: a hazard that grows with the delay.

use super::curve::Curve;

#[derive(Clone, Copy)]
pub(super) struct Rayleigh;

impl Curve for Rayleigh {
    const NAME: &'static str = "ray";

    #[inline]
    fn hazard(self, delay: f64) -> f64 {
        delay
    }

    #[inline]
    fn exposure(self, delay: f64) -> f64 {
        delay * delay / 2.0
    }

    #[inline]
    fn delay_at(self, exposure: f64) -> f64 {
        (2.0 * exposure).sqrt()
    }
}
