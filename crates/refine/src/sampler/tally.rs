//! The averages of one source over the sweeps of a chain.
//!
//! Nothing is averaged that can be integrated instead. Presence counts by its chance given the other columns,
//! and a rate by the mean and variance of its Gamma given the assignments.

use std::mem;

use netrate_core::NodeId;
use netrate_core::internal::Origin;

use super::chain::{Average, Column};
use super::estimate::Marginal;
use super::gamma::Gamma;

/// The averages of one source, which has one column for each of its kernels on the shortlist.
pub(super) struct Tally {
    pub probability: BlockMeans,
    /// Its two factors in the last block: that the edge exists, and that its rate is then high enough.
    existence: f64,
    strength: f64,
    /// For each column, its transmissions over the sweeps in which it is present.
    transmissions: Vec<Average>,
    /// The rest are over the sweeps that hold the edge. Rates are multiplied by `unit`, which keeps their
    /// squares in range whatever the unit of time.
    unit: f64,
    rates: Vec<Average>,
    square: Average,
    /// Over the sweeps of this block, the chance that its rate is high enough to count.
    strong: Average,
}

impl Tally {
    /// Starts the averages of `columns` afresh.
    pub(super) fn new(columns: &mut [Column]) -> Self {
        let existence = take_probability(columns, 0.5);
        columns.iter_mut().for_each(|column| column.presence = Average::default());
        let zeros = vec![Average::default(); columns.len()];
        Self {
            probability: BlockMeans::default(),
            existence,
            strength: 1.0,
            transmissions: zeros.clone(),
            unit: columns.iter().map(|column| column.scale).fold(f64::INFINITY, f64::min),
            rates: zeros,
            square: Average::default(),
            strong: Average::default(),
        }
    }

    /// Adds the present state. An edge may count only above a `least_rate`.
    pub(super) fn add_sweep(&mut self, columns: &[Column], least_rate: Option<f64>) {
        if !columns.iter().any(Column::is_present) {
            return;
        }
        let weight =
            1.0 - columns.iter().map(|column| 1.0 - column.count_at(column.strength)).product::<f64>();
        let (mut mean, mut variance) = (0.0, 0.0);
        for ((column, rate), transmissions) in
            columns.iter().zip(&mut self.rates).zip(&mut self.transmissions)
        {
            let (shape, step) = (column.rate_shape(), self.unit / column.scale);
            rate.add(shape * step, weight);
            (mean, variance) = (mean + shape * step, variance + shape * step * step);
            transmissions.add(f64::from(column.transmissions), f64::from(column.is_present()));
        }
        self.square.add(mean * mean + variance, weight);
        if let Some(least) = least_rate.filter(|_| variance > 0.0) {
            self.strong
                .add(Gamma { shape: mean * mean / variance, mean }.survival(least * self.unit), weight);
        }
    }

    /// Ends a block, in which every column was toggled.
    pub(super) fn end_block(&mut self, columns: &mut [Column]) {
        self.existence = take_probability(columns, self.existence);
        self.strength = mem::take(&mut self.strong).mean().unwrap_or(self.strength);
        self.probability.add(self.existence * self.strength);
    }

    /// The chance that the edge is present at all, however weak.
    pub(super) fn presence(columns: &[Column]) -> f64 {
        columns.iter().filter_map(|column| column.presence.mean()).sum()
    }

    pub(super) fn marginal(&self, source: NodeId, columns: &[Column], kernels: usize) -> Marginal {
        let (mut means, mut expected, mut transmissions) = (vec![0.0; kernels], vec![0.0; kernels], 0.0);
        let presence = |column: &Column| column.presence.mean().unwrap_or(0.0);
        let likeliest = columns.iter().map(presence).fold(0.0, f64::max);
        for ((column, rate), count) in columns.iter().zip(&self.rates).zip(&self.transmissions) {
            let Origin::Edge(_, kernel) = column.origin else { continue };
            // If no sweep held the edge, its likeliest column's proposal has to speak for it.
            let guess = if presence(column) == likeliest { column.guess / column.scale } else { 0.0 };
            means[kernel] = rate.mean().map_or(guess, |rate| rate / self.unit);
            let count = count.mean().unwrap_or((column.guess - column.shape).max(0.0));
            expected[kernel] = presence(column) * (column.shape + count) / column.scale;
            transmissions += presence(column) * count;
        }
        let mean: f64 = means.iter().sum();
        let shape = self.square.mean().map(|square| 1.0 / (square / (mean * self.unit).powi(2) - 1.0));
        let shape = shape.filter(|shape| shape.is_normal() && *shape > 0.0).unwrap_or(columns[0].shape + 1.0);
        Marginal {
            source,
            probability: self.probability.mean(),
            variance: self.probability.variance(),
            rate: Gamma { shape, mean },
            means,
            expected,
            transmissions,
        }
    }
}

/// The chance that any of a source's `columns` counts as an edge, from the toggles since the last call.
///
/// It is the sum of their chances to be the first that counts, which is smooth for an unlikely edge, and also one
/// less the chance that none does, which is smooth for a likely one. An `earlier` estimate weighs the two.
fn take_probability(columns: &mut [Column], earlier: f64) -> f64 {
    let (mut first, mut none) = (0.0, 0.0);
    for column in columns.iter_mut() {
        first += mem::take(&mut column.first).mean().unwrap_or(0.0);
        none += mem::take(&mut column.none).mean().unwrap_or(1.0);
    }
    let weight = earlier.clamp(0.0, 1.0);
    weight * (1.0 - none / columns.len() as f64) + (1.0 - weight) * first
}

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
