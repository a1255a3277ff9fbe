//! Averages over the sweeps of a chain: the answer for one target.
//!
//! Nothing is averaged that can be integrated instead. Presence counts by its chance given the other columns,
//! and a rate by the mean and variance of its Gamma given the assignments.

use netrate_core::NodeId;
use serde::{Deserialize, Serialize};

use crate::chain::{Average, Chain, Column, MAX_PERIOD};
use crate::gamma::Gamma;

/// Sweeps come in blocks, after which the chain adapts. Every target gets the first number of blocks, and one
/// with a doubtful edge up to the second.
const BLOCKS: (usize, usize) = (2, 8);
/// An edge is doubtful if its probability is this far from both 0 and 1.
const DOUBT: f64 = 0.1;

/// What is known of one edge into a target. Rates are given that the edge exists.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub source: NodeId,
    pub probability: f64,
    /// The most probable sum of the kernels' rates.
    pub rate: f64,
    /// The central 95% of that sum.
    pub interval: [f64; 2],
    /// The mean rate under each kernel.
    pub means: Vec<f64>,
    pub transmissions: f64,
}

/// The edges into one target, and its mean background hazard.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Posterior {
    pub edges: Vec<Estimate>,
    pub background: f64,
}

impl Posterior {
    /// Runs `chain`, and keeps the edges of at least `min_probability`.
    pub(crate) fn sample(mut chain: Chain, kernels: usize, min_probability: f64) -> Self {
        let mut tallies: Vec<Tally> = by_source(&chain).map(Tally::new).collect();
        for block in 1..=BLOCKS.1 {
            for _ in 0..MAX_PERIOD {
                chain.sweep();
                tallies.iter_mut().zip(by_source(&chain)).for_each(|(tally, columns)| tally.add(columns));
            }
            chain.adapt();
            let is_doubtful = |tally: &Tally| (DOUBT..1.0 - DOUBT).contains(&tally.probability());
            if block == BLOCKS.1 || block >= BLOCKS.0 && !tallies.iter().any(is_doubtful) {
                break;
            }
            chain.reheat();
        }
        let mut posterior = Self { edges: Vec::new(), background: 0.0 };
        for (tally, columns) in tallies.iter().zip(by_source(&chain)) {
            match columns[0].source {
                None => posterior.background = tally.rate.mean().unwrap_or(0.0),
                Some(source) if tally.probability() >= min_probability => {
                    posterior.edges.push(tally.estimate(source, columns, kernels));
                }
                Some(_) => {}
            }
        }
        posterior
    }
}

fn by_source(chain: &Chain) -> impl Iterator<Item = &[Column]> {
    chain.columns().chunk_by(|a, b| a.source == b.source)
}

/// The averages of one source, which has one column for each of its kernels on the shortlist.
struct Tally {
    /// For each column, the chance that it is the first one present. These add up to the edge's.
    firsts: Vec<Average>,
    /// The rest are over the sweeps that hold the edge.
    rates: Vec<Average>,
    rate: Average,
    /// The root of the sum of its second moments. Their squares could overflow in an extreme unit of time.
    norm: f64,
    transmissions: Average,
}

impl Tally {
    fn new(columns: &[Column]) -> Self {
        let (zero, zeros) = (Average::default(), vec![Average::default(); columns.len()]);
        Self { firsts: zeros.clone(), rates: zeros, rate: zero, norm: 0.0, transmissions: zero }
    }

    fn add(&mut self, columns: &[Column]) {
        let mut is_present = false;
        for (first, column) in self.firsts.iter_mut().zip(columns) {
            if let Some((chance, weight)) = column.toggled {
                first.add(if is_present { 0.0 } else { chance }, weight);
            }
            is_present |= column.is_present();
        }
        if is_present {
            let mut mean = 0.0;
            for (average, column) in self.rates.iter_mut().zip(columns) {
                let shape = column.rate_shape();
                let rate = shape / column.scale;
                average.add(rate, 1.0);
                mean += rate;
                self.norm = libm::hypot(self.norm, shape.sqrt() / column.scale);
            }
            self.rate.add(mean, 1.0);
            self.norm = libm::hypot(self.norm, mean);
            self.transmissions.add(columns.iter().map(|column| f64::from(column.transmissions)).sum(), 1.0);
        }
    }

    fn probability(&self) -> f64 {
        self.firsts.iter().filter_map(Average::mean).sum::<f64>().min(1.0)
    }

    fn estimate(&self, source: NodeId, columns: &[Column], kernels: usize) -> Estimate {
        let mut means = vec![0.0; kernels];
        let (gamma, transmissions) = match (self.rate.mean(), self.transmissions.mean()) {
            (Some(mean), Some(transmissions)) => {
                for (column, rate) in columns.iter().zip(&self.rates) {
                    means[column.kernel] = rate.mean().unwrap_or(0.0);
                }
                let relative_variance = (self.norm / mean).powi(2) / self.rate.weight - 1.0;
                (Gamma { shape: 1.0 / relative_variance, mean }, transmissions)
            }
            // No sweep held the edge, so its likeliest column's proposal has to speak for it.
            _ => {
                let chance = |&index: &usize| self.firsts[index].mean().unwrap_or(0.0);
                let likeliest = (0..columns.len()).max_by(|a, b| chance(a).total_cmp(&chance(b)));
                let column = &columns[likeliest.unwrap_or(0)];
                means[column.kernel] = column.guess / column.scale;
                (
                    Gamma { shape: column.shape, mean: means[column.kernel] },
                    (column.guess - column.shape).max(0.0),
                )
            }
        };
        let probability = self.probability();
        let [low, median, high] = gamma.quantiles();
        // The mode of an edge that hardly ever transmitted is near zero, which would pass for no edge.
        let rate = gamma.mode().max(median / 2.0);
        Estimate {
            source,
            probability,
            rate,
            interval: [low, high],
            means,
            transmissions: probability * transmissions,
        }
    }
}
