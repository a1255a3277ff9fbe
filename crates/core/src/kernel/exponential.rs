//! The paper's exponential model: a constant hazard.

use super::curve::Curve;

#[derive(Clone, Copy)]
pub(super) struct Exponential;

impl Curve for Exponential {
    const NAME: &'static str = "exp";

    #[inline]
    fn hazard(self, _: f64) -> f64 {
        1.0
    }

    #[inline]
    fn exposure(self, delay: f64) -> f64 {
        delay
    }

    #[inline]
    fn delay_at(self, exposure: f64) -> f64 {
        exposure
    }
}
