//! Log-normal delays. An edge of rate 1 has exactly that distribution, and another rate multiplies its hazard.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use libm::{erfc, exp, expm1, log, log1p};

use super::curve::Curve;
use super::{Parameter, Role};

/// `ln √(2π)`.
const LN_ROOT_TAU: f64 = 0.918_938_533_204_672_7;
/// Beyond this many standard deviations the normal tail, 1e-89, is about to leave the range of the arithmetic.
const FAR: f64 = 20.0;

#[derive(Clone, Copy)]
pub(super) struct LogNormal {
    pub(super) median: f64,
    pub(super) sigma: f64,
}

impl LogNormal {
    /// The standard score of the log of `delay`. Very short delays all count alike, so that none has no hazard.
    fn score(self, delay: f64) -> f64 {
        (log(delay / self.median) / self.sigma).max(-FAR)
    }
}

impl Curve for LogNormal {
    const NAME: &'static str = "lognormal";
    const PARAMETERS: &'static [Parameter] = &[
        Parameter { name: "median", role: Role::TimeScale },
        Parameter {
            name: "sigma",
            role: Role::Shape {
                range: [0.01, 10.0],
                grid: &[0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0],
            },
        },
    ];

    fn hazard(self, delay: f64) -> f64 {
        normal_hazard(self.score(delay)) / (self.sigma * delay)
    }

    fn exposure(self, delay: f64) -> f64 {
        normal_exposure(self.score(delay))
    }

    fn delay_at(self, exposure: f64) -> f64 {
        // The lower half mirrors the upper one.
        let score =
            if exposure >= LN_2 { upper_score(exposure) } else { -upper_score(-log(-expm1(-exposure))) };
        self.median * exp(self.sigma * score)
    }
}

/// `φ(z) / (1 − Φ(z))`, far out by Laplace's continued fraction.
fn normal_hazard(z: f64) -> f64 {
    if z < FAR {
        exp(-z * z / 2.0 - LN_ROOT_TAU) / (erfc(z * FRAC_1_SQRT_2) / 2.0)
    } else {
        (1..=12).rev().fold(z, |rest, order| z + f64::from(order) / rest)
    }
}

/// `−ln(1 − Φ(z))`.
fn normal_exposure(z: f64) -> f64 {
    match z {
        ..0.0 => -log1p(-erfc(-z * FRAC_1_SQRT_2) / 2.0),
        ..FAR => -log(erfc(z * FRAC_1_SQRT_2) / 2.0),
        _ => z * z / 2.0 + LN_ROOT_TAU + log(normal_hazard(z)),
    }
}

/// The `z ≥ 0` with this [`normal_exposure`]. That is convex, so Newton's method converges from above.
fn upper_score(exposure: f64) -> f64 {
    let mut z = (2.0 * exposure).sqrt();
    loop {
        let step = (normal_exposure(z) - exposure) / normal_hazard(z);
        if step > 1e-14 * (1.0 + z) {
            z -= step;
        } else {
            return z;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_of_rate_one_has_the_quantiles_of_the_normal_table() {
        let kernel = LogNormal { median: 3.0, sigma: 0.5 };
        for (level, z) in [(0.025, -1.959_964), (0.5, 0.0), (0.999, 3.090_232)] {
            assert!((kernel.delay_at(-log1p(-level)) / (3.0 * exp(0.5 * z)) - 1.0).abs() < 1e-6);
        }
        assert_eq!((kernel.delay_at(0.0), kernel.delay_at(f64::INFINITY)), (0.0, f64::INFINITY));
    }

    #[test]
    fn the_far_tail_joins_the_near_one() {
        for function in [normal_hazard, normal_exposure] {
            assert!((function(FAR.next_down()) / function(FAR) - 1.0).abs() < 1e-12);
        }
    }
}
