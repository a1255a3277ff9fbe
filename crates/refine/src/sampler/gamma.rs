//! The Gamma distribution. Quantiles use libm, so every platform gives the same bits. Draws, like the chain's moves,
//! use the platform's faster logarithm and exponential, whose last bit may differ.

use libm::{exp, lgamma, log};
use netrate_core::random::Stream;
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

/// A Gamma distribution, by its shape and mean.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Gamma {
    pub shape: f64,
    pub mean: f64,
}

impl Gamma {
    /// The one of scale 1.
    pub(crate) fn standard(shape: f64) -> Self {
        Self { shape, mean: shape }
    }

    pub(crate) fn mode(self) -> f64 {
        self.mean * (1.0 - 1.0 / self.shape).max(0.0)
    }

    /// A positive draw, by Marsaglia and Tsang's method.
    pub(crate) fn draw(self, stream: &mut Stream) -> f64 {
        let boost = if self.shape < 1.0 {
            (-stream.sample::<f64, _>(Exp1) / self.shape).exp().max(1e-100)
        } else {
            1.0
        };
        let centre = self.shape + if self.shape < 1.0 { 2.0 / 3.0 } else { -1.0 / 3.0 };
        let spread = 1.0 / (9.0 * centre).sqrt();
        loop {
            let normal: f64 = stream.sample(StandardNormal);
            let (root, square, mark) = (1.0 + spread * normal, normal * normal, open_unit(stream));
            let cube = root * root * root;
            let is_rejected = root <= 0.0
                || mark > 1.0 - 0.0331 * square * square
                    && mark.ln() > square / 2.0 + centre * (1.0 - cube + cube.ln());
            if !is_rejected {
                return boost * centre * cube * (self.mean / self.shape);
            }
        }
    }

    /// The chance of a value above `limit`, by Wilson and Hilferty's cube, which is close from a shape of 1 on.
    pub(crate) fn survival(self, limit: f64) -> f64 {
        let variance = 1.0 / (9.0 * self.shape);
        libm::erfc((libm::cbrt(limit / self.mean) - 1.0 + variance) / (2.0 * variance).sqrt()) / 2.0
    }

    /// The quantile at any `level`, to about three digits.
    pub(crate) fn quantile(self, level: f64) -> f64 {
        // This is Tukey's approximation of the normal quantile.
        let normal = 4.91 * (libm::pow(level, 0.14) - libm::pow(1.0 - level, 0.14));
        standard_quantile(self.shape, level, normal) * self.mean / self.shape
    }

    /// The quantiles at 2.5%, 50% and 97.5%.
    pub(crate) fn quantiles(self) -> [f64; 3] {
        const NORMAL: f64 = 1.959_963_984_540_054;
        [(0.025, -NORMAL), (0.5, 0.0), (0.975, NORMAL)]
            .map(|(level, normal)| standard_quantile(self.shape, level, normal) * self.mean / self.shape)
    }
}

/// Uniform on (0, 1].
pub(crate) fn open_unit(stream: &mut Stream) -> f64 {
    1.0 - stream.random::<f64>()
}

/// The quantile at `level`, where the normal distribution has the quantile `normal`.
fn standard_quantile(shape: f64, level: f64, normal: f64) -> f64 {
    // Wilson and Hilferty's cube is good to four digits from a shape of 30 on.
    let root = 1.0 - 1.0 / (9.0 * shape) + normal / (9.0 * shape).sqrt();
    let cube = shape * root * root * root;
    if shape >= 30.0 {
        return cube;
    }
    // The log of the distribution function is concave in the log of the value, so Newton's method converges.
    let offset = lgamma(shape) + log(level);
    let mut value = cube.max(0.01);
    for _ in 0..50 {
        let (mut term, mut series, mut order) = (1.0 / shape, 0.0, shape);
        while term > 1e-12 * series {
            series += term;
            order += 1.0;
            term *= value / order;
        }
        let step = (shape * log(value) - value + log(series) - offset) * series;
        value = (value * exp(-step)).max(f64::MIN_POSITIVE);
        if step.abs() < 1e-6 {
            break;
        }
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_chi_squared_table() {
        let table = [
            (1.0, [0.000_982_07, 0.454_94, 5.023_9]),
            (2.0, [0.050_636, 1.386_3, 7.377_8]),
            (10.0, [3.247_0, 9.341_8, 20.483]),
            (100.0, [74.222, 99.334, 129.56]),
        ];
        for (freedom, expected) in table {
            let found = Gamma { shape: freedom / 2.0, mean: freedom }.quantiles();
            assert!((0..3).all(|at| (found[at] / expected[at] - 1.0).abs() < 2e-4), "{freedom}: {found:?}");
        }
    }

    #[test]
    fn draws_fall_below_each_quantile_as_often_as_they_should() {
        let mut stream = netrate_core::random::stream(1, "test", 0);
        for gamma in [0.2, 0.5, 1.0, 3.7, 400.0].map(|shape| Gamma { shape, mean: 2.0 }) {
            let draws: Vec<f64> = (0..40_000).map(|_| gamma.draw(&mut stream)).collect();
            for (quantile, level) in gamma.quantiles().into_iter().zip([0.025f64, 0.5, 0.975]) {
                let share = draws.iter().filter(|&&draw| draw < quantile).count() as f64 / 40_000.0;
                assert!((gamma.quantile(level) / quantile - 1.0).abs() < 1e-3);
                assert!(gamma.shape < 1.0 || (gamma.survival(quantile) + level - 1.0).abs() < 0.02);
                assert!((share - level).abs() < 0.02 * (level * (1.0 - level)).sqrt(), "{gamma:?}: {share}");
            }
        }
    }
}
