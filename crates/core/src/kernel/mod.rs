//! How the pull of one infected node on another changes with the delay.
//!
//! Each kernel is one file, which implements [`Curve`](curve::Curve), and one line of the list below.

mod curve;
mod family;
mod list;

use std::fmt;

pub use family::{Family, Parameter, Role};

use crate::Result;

list::kernels! {
    exponential::Exponential: "`exp`: `s = d`.",
    power_law::PowerLaw { delta }: "`pow`: `s = ln(d/δ)`, and nothing happens until `d > δ`.",
    rayleigh::Rayleigh: "`ray`: `s = d²/2`.",
    weibull::Weibull { shape }: "`weibull`: `s = d^k`, for a shape k from 0.1 to 10.",
    fading::Fading { tau }: "`fading`: `s = 1 − exp(−d/τ)`.",
    heavy_tailed::HeavyTailed { tau }: "`heavy`: `s = 1 − (1 + d/τ)^(−1/2)`.",
    log_normal::LogNormal { median, sigma }: "`lognormal`: `s = −ln(1 − Φ(ln(d/median)/σ))`.",
}

impl Kernel {
    /// The fading hazard stops falling after this many time scales, at 1e-87 of its peak. It would soon round
    /// to zero, and a late infection would then pass for one that needs no parent.
    pub const MAX_FADE: f64 = 200.0;

    /// The short name, without the parameters.
    pub fn name(self) -> &'static str {
        self.family().name
    }

    /// The names and the values of the kernel's parameters.
    pub fn parameters(self) -> Vec<(&'static str, f64)> {
        self.family().parameters.iter().map(|parameter| parameter.name).zip(self.values()).collect()
    }

    /// The first of the kernel's [`parameters`](Self::parameters), if it has any.
    pub fn parameter(self) -> Option<(&'static str, f64)> {
        self.parameters().first().copied()
    }

    /// Returns the kernel if its parameters are in range.
    pub fn checked(self) -> Result<Self> {
        let mut parameters = self.family().parameters.iter().zip(self.values());
        parameters.try_for_each(|(parameter, value)| parameter.check(value)).map(|()| self)
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.values().iter().try_for_each(|value| write!(f, ":{value}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This holds every listed kernel to its definition, so a new one needs no test of its own for that.
    #[test]
    fn the_hazard_is_the_slope_of_the_exposure_and_the_delay_its_inverse() {
        for family in Kernel::FAMILIES {
            let kernel = family.kernel(&[0.7, 0.4]).checked().unwrap();
            assert_eq!((kernel.hazard(kernel.min_delay()), kernel.exposure(kernel.min_delay())), (0.0, 0.0));
            for delay in [0.05, 0.3, 1.0, 2.5].map(|delay| kernel.min_delay() + delay) {
                let step = 1e-6 * delay;
                let slope = (kernel.exposure(delay + step) - kernel.exposure(delay - step)) / (2.0 * step);
                assert!((slope / kernel.hazard(delay) - 1.0).abs() < 1e-6, "{kernel} at {delay}");
                let inverse = kernel.delay_at(kernel.exposure(delay));
                assert!((inverse / delay - 1.0).abs() < 1e-9, "{kernel} at {delay}");
            }
            assert!([1e-9, 1e9].iter().all(|delay| kernel.hazard(kernel.min_delay() + delay) > 0.0));
        }
    }
}
