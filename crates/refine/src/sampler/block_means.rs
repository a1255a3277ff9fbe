//! The Monte Carlo error of a mean.

/// The mean of a series of estimates, and its Monte Carlo error.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BlockMeans {
    count: f64,
    sum: f64,
    squares: f64,
    /// The sum of the squared steps from each estimate to the next.
    steps: f64,
    last: f64,
}

impl BlockMeans {
    pub(crate) fn add(&mut self, value: f64) {
        self.steps += if self.count > 0.0 { (value - self.last).powi(2) } else { 0.0 };
        (self.count, self.sum, self.squares) =
            (self.count + 1.0, self.sum + value, self.squares + value * value);
        self.last = value;
    }

    pub(super) fn mean(&self) -> f64 {
        (self.sum / self.count).clamp(0.0, 1.0)
    }

    /// The variance of the mean. Neighbours with the correlation ρ raise it by the factor `(1 + ρ) / (1 − ρ)`.
    pub(crate) fn variance(&self) -> f64 {
        let spread = self.squares - self.sum * self.sum / self.count;
        if self.count < 2.0 || spread <= 1e-12 {
            return 0.0;
        }
        let correlation = (1.0 - self.steps / (2.0 * spread)).clamp(0.0, 0.8);
        spread / (self.count * (self.count - 1.0)) * (1.0 + correlation) / (1.0 - correlation)
    }
}
