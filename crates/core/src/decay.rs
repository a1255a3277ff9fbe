//! Kernels as sums of exponential decays.
//!
//! With repeated events a hazard sums over all of a source's earlier events. For one decay that sum obeys
//! `S ← S·e^(−pace·Δ) + 1`, so no pair of events is ever visited, and time is linear in a sequence's length.

use libm::exp;

use crate::{Error, Kernel, Model, Result};

/// The spacing of the paces of `heavy`, on the log scale, and the fastest pace, in units of `1/τ`.
const HEAVY_GRID: (f64, f64) = (0.5, 20.0);
/// The slowest pace of `heavy`, in units of one over the longest delay.
const HEAVY_SLOWEST: f64 = 5e-5;

/// The hazard `height · e^(−pace·d)` at the delay `d`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Decay {
    /// One over the time scale, or 0 for a hazard that lasts.
    pub pace: f64,
    /// The hazard just after an event.
    pub height: f64,
}

impl Decay {
    /// Nothing is left after this many time scales. It keeps products of hazards away from subnormal numbers.
    pub const MAX_FADE: f64 = 300.0;

    /// The decays of each kernel of `model`, for delays up to `longest`. Not every kernel has any.
    ///
    /// They add up to `fading` and `exp` exactly, and to `heavy` within a millionth.
    pub fn of_model(model: &Model, longest: f64) -> Result<Vec<Vec<Self>>> {
        let of_kernel = |&kernel: &Kernel| match kernel {
            Kernel::Exponential => Ok(vec![Self { pace: 0.0, height: 1.0 }]),
            Kernel::Fading { tau } => {
                // Without a background, a late event needs the kernel's floor to have any cause.
                let floor = Self { pace: 0.0, height: exp(-Kernel::MAX_FADE) / tau };
                let fading = Self { pace: 1.0 / tau, height: 1.0 / tau };
                Ok([fading].into_iter().chain((!model.has_background()).then_some(floor)).collect())
            }
            Kernel::HeavyTailed { tau } => Ok(heavy_tail(tau, longest)),
            _ => Err(Error::setting(
                "model",
                format!(
                    "with --repeats all a kernel is fading, heavy or exp; `{}` would have to visit every pair of events",
                    kernel.name()
                ),
            )),
        };
        model.kernels().iter().map(of_kernel).collect()
    }

    /// The share of the hazard that is left after `delay`.
    #[inline]
    pub fn left_after(self, delay: f64) -> f64 {
        if self.pace * delay < Self::MAX_FADE { exp(-self.pace * delay) } else { 0.0 }
    }
}

/// The trapezoid rule in `ln s` on `(1 + x)^(−3/2) = ∫ √s e^(−s) e^(−sx) ds / Γ(3/2)`.
fn heavy_tail(tau: f64, longest: f64) -> Vec<Decay> {
    let (step, fastest) = HEAVY_GRID;
    let slowest = (HEAVY_SLOWEST / (1.0 + longest / tau)).max(f64::MIN_POSITIVE);
    let paces = (0..).map(|index| fastest * exp(-step * f64::from(index))).take_while(|&s| s >= slowest);
    let scale = step / (std::f64::consts::PI.sqrt() * tau);
    paces.map(|s| Decay { pace: s / tau, height: scale * s * s.sqrt() * exp(-s) }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_decays_add_up_to_the_kernel() {
        let model: Model = "exp+fading:300+heavy:0.02".parse().unwrap();
        for (kernel, decays) in model.kernels().iter().zip(Decay::of_model(&model, 1e4).unwrap()) {
            for delay in (0..=90).map(|step| 1e4 * exp(-0.3 * f64::from(step))) {
                let sum: f64 = decays.iter().map(|decay| decay.height * decay.left_after(delay)).sum();
                assert!((sum / kernel.hazard(delay) - 1.0).abs() < 1e-6, "{kernel} at {delay}");
            }
        }
    }
}
