//! The one density of delays that a baseline gives all edges: `α·h(d)·exp(−α·s(d))`.

use std::ops::RangeInclusive;

use netrate_core::{Cascades, Error, Kernel, Result};

/// `ln ε` for `ε = 1e-64`, below which neither method tells densities apart.
pub(crate) const LN_EPSILON: f64 = -64.0 * std::f64::consts::LN_10;

/// The rate 1 suits a unit of time in which the exposure at a typical delay is in this range.
const SUITS_UNIT_RATE: RangeInclusive<f64> = 0.1..=100.0;

/// The shared rate α that both baselines use unless they are given one.
///
/// It is 1, as in SNAP's programs, unless that does not suit the unit of time: on times in seconds nearly all
/// densities would vanish. It is then `1/s(d)`, where `d` is the median time from a cascade's start to its later
/// events. The power law's rate has no unit, so it is always 1.
pub fn default_alpha(kernel: Kernel, cascades: &Cascades) -> f64 {
    let ages =
        cascades.iter().flat_map(|cascade| cascade.times.iter().map(move |time| time - cascade.start()));
    let mut ages: Vec<f64> = ages.filter(|&age| age > 0.0).collect();
    if ages.is_empty() || matches!(kernel, Kernel::PowerLaw { .. }) {
        return 1.0;
    }
    let middle = ages.len() / 2;
    let exposure = kernel.exposure(*ages.select_nth_unstable_by(middle, f64::total_cmp).1);
    if SUITS_UNIT_RATE.contains(&exposure) || !exposure.is_normal() { 1.0 } else { 1.0 / exposure }
}

/// One of the paper's three densities, at a fixed rate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Density {
    shape: Shape,
    alpha: f64,
    /// The logarithm of the factor that does not depend on the delay.
    ln_scale: f64,
    /// A parent must be earlier than its child by more than this.
    pub(crate) min_delay: f64,
}

#[derive(Debug, Clone, Copy)]
enum Shape {
    Exponential,
    PowerLaw,
    Rayleigh,
}

impl Density {
    pub(crate) fn new(kernel: Kernel, alpha: Option<f64>, cascades: &Cascades) -> Result<Self> {
        let shape = match kernel.checked()? {
            Kernel::Exponential => Shape::Exponential,
            Kernel::PowerLaw { .. } => Shape::PowerLaw,
            Kernel::Rayleigh => Shape::Rayleigh,
            _ => {
                let reason = format!("NetInf and ConNIe take exp, pow or ray, not `{kernel}`");
                return Err(Error::setting("model", reason));
            }
        };
        let alpha = Error::check_positive("alpha", alpha.unwrap_or_else(|| default_alpha(kernel, cascades)))?;
        let min_delay = kernel.min_delay();
        let ln_scale = match shape {
            Shape::PowerLaw => libm::log(alpha) + alpha * libm::log(min_delay),
            Shape::Exponential | Shape::Rayleigh => libm::log(alpha),
        };
        Ok(Self { shape, alpha, ln_scale, min_delay })
    }

    /// The logarithm of the density at a delay above the minimum.
    #[inline]
    pub(crate) fn ln_at(self, delay: f64) -> f64 {
        self.ln_scale
            + match self.shape {
                Shape::Exponential => -self.alpha * delay,
                Shape::PowerLaw => -(self.alpha + 1.0) * libm::log(delay),
                Shape::Rayleigh => libm::log(delay) - self.alpha * delay * delay / 2.0,
            }
    }

    /// The logarithm of the density's supremum.
    pub(crate) fn ln_peak(self) -> f64 {
        self.ln_at(match self.shape {
            Shape::Exponential | Shape::PowerLaw => self.min_delay,
            Shape::Rayleigh => 1.0 / self.alpha.sqrt(),
        })
    }
}
