//! How the pull of one infected node on another changes with the delay.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// A transmission kernel. At delay `d > 0` an edge of rate `a` has hazard `a·h(d)` and survival `exp(−a·s(d))`.
///
/// The first three are the paper's. Under the last two `s` is bounded, so an edge may never transmit, and
/// `1 − exp(−a)` is the chance that it ever does.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kernel {
    /// `exp`: `s = d`.
    Exponential,
    /// `pow`: `s = ln(d/δ)`, and nothing happens until `d > δ`.
    PowerLaw {
        /// The minimum delay δ.
        delta: f64,
    },
    /// `ray`: `s = d²/2`.
    Rayleigh,
    /// `weibull`: `s = d^k`.
    Weibull {
        /// The shape k, from 0.1 to 10.
        shape: f64,
    },
    /// `fading`: `s = 1 − exp(−d/τ)`.
    Fading {
        /// The time scale τ.
        tau: f64,
    },
    /// `heavy`: `s = 1 − (1 + d/τ)^(−1/2)`.
    HeavyTailed {
        /// The time scale τ.
        tau: f64,
    },
}

// The functions come from libm, which gives the same bits on every platform.
impl Kernel {
    /// The hazard per unit of rate, `h(d)`. It is zero where transmission is impossible, as at `d ≤ 0`.
    #[inline]
    pub fn hazard(self, delay: f64) -> f64 {
        if delay <= self.min_delay() {
            return 0.0;
        }
        match self {
            Self::Exponential => 1.0,
            Self::PowerLaw { .. } => 1.0 / delay,
            Self::Rayleigh => delay,
            Self::Weibull { shape } => shape * libm::pow(delay, shape - 1.0),
            Self::Fading { tau } => libm::exp(-(delay / tau).min(Self::MAX_FADE)) / tau,
            Self::HeavyTailed { tau } => {
                let stretch = 1.0 + delay / tau;
                0.5 / (tau * stretch * stretch.sqrt())
            }
        }
    }

    /// The fading hazard stops falling after this many time scales, at 1e-87 of its peak. It would soon round
    /// to zero, and a late infection would then pass for one that needs no parent.
    pub const MAX_FADE: f64 = 200.0;

    /// The exposure `s(d)`: the integral of the hazard, or minus the log survival, per unit of rate.
    #[inline]
    pub fn exposure(self, delay: f64) -> f64 {
        if delay <= self.min_delay() {
            return 0.0;
        }
        match self {
            Self::Exponential => delay,
            Self::PowerLaw { delta } => libm::log1p((delay - delta) / delta),
            Self::Rayleigh => delay * delay / 2.0,
            Self::Weibull { shape } => libm::pow(delay, shape),
            Self::Fading { tau } => -libm::expm1(-delay / tau),
            Self::HeavyTailed { tau } => {
                let root = (1.0 + delay / tau).sqrt();
                delay / tau / (root * (root + 1.0))
            }
        }
    }

    /// The delay at which the exposure reaches `exposure`, or infinity if it never does.
    #[inline]
    pub fn delay_at(self, exposure: f64) -> f64 {
        match self {
            Self::Exponential => exposure,
            Self::PowerLaw { delta } => delta * libm::exp(exposure),
            Self::Rayleigh => (2.0 * exposure).sqrt(),
            Self::Weibull { shape } => libm::pow(exposure, 1.0 / shape),
            Self::Fading { .. } | Self::HeavyTailed { .. } if exposure >= 1.0 => f64::INFINITY,
            Self::Fading { tau } => -tau * libm::log1p(-exposure),
            Self::HeavyTailed { tau } => {
                tau * exposure * (2.0 - exposure) / ((1.0 - exposure) * (1.0 - exposure))
            }
        }
    }

    /// A parent must be earlier than its child by more than this.
    #[inline]
    pub fn min_delay(self) -> f64 {
        if let Self::PowerLaw { delta } = self { delta } else { 0.0 }
    }

    /// The short name, without the parameter.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exponential => "exp",
            Self::PowerLaw { .. } => "pow",
            Self::Rayleigh => "ray",
            Self::Weibull { .. } => "weibull",
            Self::Fading { .. } => "fading",
            Self::HeavyTailed { .. } => "heavy",
        }
    }

    /// The name and the value of the kernel's parameter, if it has one.
    pub fn parameter(self) -> Option<(&'static str, f64)> {
        match self {
            Self::Exponential | Self::Rayleigh => None,
            Self::PowerLaw { delta } => Some(("delta", delta)),
            Self::Weibull { shape } => Some(("shape", shape)),
            Self::Fading { tau } | Self::HeavyTailed { tau } => Some(("tau", tau)),
        }
    }

    /// Returns the kernel if its parameter is in range.
    pub fn checked(self) -> Result<Self> {
        if let Some((name, value)) = self.parameter() {
            Error::check_positive(name, value)?;
        }
        match self {
            Self::Weibull { shape } if !(0.1..=10.0).contains(&shape) => {
                Err(Error::setting("shape", format!("{shape} is not between 0.1 and 10")))
            }
            _ => Ok(self),
        }
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.parameter().map_or(Ok(()), |(_, value)| write!(f, ":{value}"))
    }
}
