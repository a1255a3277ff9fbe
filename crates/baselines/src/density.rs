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
/// events. The rates of `pow` and `lognormal` have no unit, so they are always 1.
pub fn default_alpha(kernel: Kernel, cascades: &Cascades) -> f64 {
    let ages =
        cascades.iter().flat_map(|cascade| cascade.times.iter().map(move |time| time - cascade.start()));
    let mut ages: Vec<f64> = ages.filter(|&age| age > 0.0).collect();
    if ages.is_empty() || matches!(kernel, Kernel::PowerLaw { .. } | Kernel::LogNormal { .. }) {
        return 1.0;
    }
    let middle = ages.len() / 2;
    let exposure = kernel.exposure(*ages.select_nth_unstable_by(middle, f64::total_cmp).1);
    if SUITS_UNIT_RATE.contains(&exposure) || !exposure.is_normal() { 1.0 } else { 1.0 / exposure }
}

/// One of the paper's three densities or the log-normal one, at a fixed rate.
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
    LogNormal { median: f64, sigma: f64 },
}

impl Shape {
    fn of(kernel: Kernel) -> Option<Self> {
        match kernel {
            Kernel::Exponential => Some(Self::Exponential),
            Kernel::PowerLaw { .. } => Some(Self::PowerLaw),
            Kernel::Rayleigh => Some(Self::Rayleigh),
            Kernel::LogNormal { median, sigma } => Some(Self::LogNormal { median, sigma }),
            _ => None,
        }
    }
}

/// Whether NetInf and ConNIe take `kernel`.
pub fn has_density(kernel: Kernel) -> bool {
    Shape::of(kernel).is_some()
}

impl Density {
    pub(crate) fn new(kernel: Kernel, alpha: Option<f64>, cascades: &Cascades) -> Result<Self> {
        let shape = Shape::of(kernel.checked()?).ok_or_else(|| {
            Error::setting(
                "model",
                format!("NetInf and ConNIe take exp, pow, ray or lognormal, not `{kernel}`"),
            )
        })?;
        let alpha = Error::check_positive("alpha", alpha.unwrap_or_else(|| default_alpha(kernel, cascades)))?;
        let min_delay = kernel.min_delay();
        let ln_scale = match shape {
            Shape::PowerLaw => libm::log(alpha) + alpha * libm::log(min_delay),
            Shape::Exponential | Shape::Rayleigh | Shape::LogNormal { .. } => libm::log(alpha),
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
                Shape::LogNormal { median, sigma } => {
                    let kernel = Kernel::LogNormal { median, sigma };
                    libm::log(kernel.hazard(delay)) - self.alpha * kernel.exposure(delay)
                }
            }
    }

    /// The logarithm of the density's supremum.
    pub(crate) fn ln_peak(self) -> f64 {
        self.ln_at(match self.shape {
            Shape::Exponential | Shape::PowerLaw => self.min_delay,
            Shape::Rayleigh => 1.0 / self.alpha.sqrt(),
            // The density has one peak, which a ternary search over the standard score z finds.
            Shape::LogNormal { median, sigma } => {
                let (delay, mut range) = (|z: f64| median * libm::exp(sigma * z), [-20.0, 20.0]);
                for _ in 0..100 {
                    let [low, high] =
                        [1.0, 2.0].map(|thirds| range[0] + thirds * (range[1] - range[0]) / 3.0);
                    range = if self.ln_at(delay(low)) < self.ln_at(delay(high)) {
                        [low, range[1]]
                    } else {
                        [range[0], high]
                    };
                }
                delay(range[0])
            }
        })
    }
}
