//! What a kernel has to define.

use super::Parameter;

/// The formulas of one kernel. They use libm, which gives the same bits on every platform.
pub(super) trait Curve: Copy {
    /// The name in a model's text.
    const NAME: &'static str;
    /// One for each field, in the order of the text.
    const PARAMETERS: &'static [Parameter] = &[];

    /// `h(d)`, at a delay above the minimum. It must not round to zero.
    fn hazard(self, delay: f64) -> f64;

    /// `s(d)`, the integral of the hazard, at a delay above the minimum.
    fn exposure(self, delay: f64) -> f64;

    /// The inverse of the exposure, or infinity beyond its bound.
    fn delay_at(self, exposure: f64) -> f64;

    /// The delay up to which nothing happens.
    #[inline]
    fn min_delay(self) -> f64 {
        0.0
    }
}
