//! The move that adds or removes one parent, with all assignments summed out.
//!
//! At strength y, a column multiplies the intensity of each of its rows by `1 + y·gain`. It is either absent,
//! or present and *idle*, or present and *active*: the parent of at least one row. Against the first, the other
//! two have the weights `odds` and `odds · E[Π (1 + y·gain) − 1]`, where y is Gamma(k, 1). The move draws one of
//! the three, and its probabilities are far smoother estimates than the share of sweeps that hold the edge.

use libm::lgamma;
use netrate_core::random::Stream;
use rand::RngExt;

use super::{Chain, Column, FLOOR, log_product};
use crate::sampler::gamma::Gamma;

/// The expectation is summed exactly for a column of at most this many rows.
const SHORT: usize = 12;

/// What a column would be if it were active.
struct Active {
    /// Its weight against being idle.
    weight: f64,
    /// Its mean strength.
    mean: f64,
    strength: Strength,
    /// The chance that it is active at the strength that it has before the move.
    before: f64,
}

enum Strength {
    Known(f64),
    /// It follows from the number of transmissions, which has these weights from 1 on.
    ByCount([f64; SHORT]),
}

impl Chain {
    /// Draws the state of the column at `index`, and adds its probabilities to the column's averages.
    pub(super) fn toggle(&mut self, index: usize) {
        let is_alone = self.siblings_absent(index);
        let (column, gains, stream) = (&mut self.columns[index], &mut self.by_entry, &mut self.stream);
        gains.clear();
        gains.extend(
            column
                .entries()
                .map(|(row, entry)| entry / (self.intensities[row] - column.strength * entry).max(FLOOR)),
        );
        let active =
            if gains.len() <= SHORT { exact(column, gains) } else { proposed(column, gains, stream) };
        let odds = active.weight * column.idle_chance;
        let activity = if odds < 1e300 { odds / (1.0 + odds) } else { 1.0 };
        let idleness = (1.0 - activity) * column.idle_chance;

        let weight = f64::from(column.period);
        column.flux.toggles += 1.0;
        column.flux.surplus += if is_alone { activity - active.before } else { 0.0 };
        column.activity.add(activity, weight);
        // A running mean settles, so that the proposal comes to depend on the other columns alone.
        column.guess += (active.mean - column.guess) * (1.5 * weight / column.activity.weight).min(1.0);

        let mark = stream.random::<f64>();
        let strength = match active.strength {
            _ if mark >= activity + idleness => 0.0,
            _ if mark >= activity => Gamma::standard(column.shape).draw(stream),
            Strength::Known(strength) => strength,
            Strength::ByCount(weights) => {
                let mut rest = active.weight * mark / activity;
                let is_passed = |weight: &&f64| {
                    rest -= **weight;
                    rest > 0.0
                };
                let count = 1 + weights[..SHORT - 1].iter().take_while(is_passed).count();
                Gamma::standard(column.shape + count as f64).draw(stream)
            }
        };
        column.set_strength(strength, &mut self.intensities);
    }

    /// Whether the other columns of the same source as that at `index` are absent.
    #[inline]
    fn siblings_absent(&self, index: usize) -> bool {
        let is_sibling = |column: &&Column| column.source() == self.columns[index].source();
        let before = self.columns[..index].iter().rev().take_while(is_sibling);
        !before.chain(self.columns[index + 1..].iter().take_while(is_sibling)).any(Column::is_present)
    }
}

/// The weight of n transmissions is `k (k+1) ⋯ (k+n−1)` times the sum of all products of n gains.
fn exact(column: &Column, gains: &[f64]) -> Active {
    let mut weights = [0.0; SHORT];
    for (seen, gain) in gains.iter().enumerate() {
        (1..=seen).rev().for_each(|count| weights[count] += gain * weights[count - 1]);
        weights[0] += gain;
    }
    let (mut shape, mut rising) = (column.shape, 1.0);
    let (mut sum, mut strengths) = (f64::MIN_POSITIVE, 0.0);
    for weight in &mut weights[..gains.len()] {
        (rising, shape) = (rising * shape, shape + 1.0);
        *weight *= rising;
        (sum, strengths) = (sum + *weight, strengths + *weight * shape);
    }
    let factors = gains.iter().take_while(|_| column.is_present()).map(|gain| 1.0 + column.strength * gain);
    Active {
        weight: sum,
        mean: (strengths / sum).max(column.shape + 1.0),
        strength: Strength::ByCount(weights),
        before: 1.0 - 1.0 / factors.product::<f64>(),
    }
}

/// A column that is not active draws a strength from an approximation of what it would have if it were. The choice
/// at that strength is then an exact Gibbs step (Carlin and Chib's).
fn proposed(column: &Column, gains: &[f64], stream: &mut Stream) -> Active {
    let proposal = approximate(gains, column.shape, column.guess);
    let at = |strength: f64| {
        let gain = log_product(gains, |gain| 1.0 + strength * gain);
        (strength, gain, if gain < 1e-6 { gain } else { 1.0 - (-gain).exp() })
    };
    // A column that is present is active with the chance 1 − 1 / Π (1 + y·gain).
    let current = column.is_present().then(|| at(column.strength));
    let (strength, gain, chance) = current
        .filter(|&(.., chance)| stream.random::<f64>() < chance)
        .unwrap_or_else(|| at(proposal.draw(stream)));
    // The log of the prior's density over the proposal's.
    let pace = proposal.shape / proposal.mean;
    let log_ratio =
        (column.shape - proposal.shape) * strength.ln() - strength * (1.0 - pace) - column.log_gamma
            + lgamma(proposal.shape)
            - proposal.shape * pace.ln();
    Active {
        weight: (log_ratio + gain).exp() * chance,
        mean: proposal.mean,
        strength: Strength::Known(strength),
        before: current.map_or(0.0, |(.., chance)| chance),
    }
}

/// A Gamma close to `y^(k−1) e^(−y) (Π (1 + y·gain) − 1)`.
///
/// The rows are replaced by n equal ones that give the same mean and variance of transmissions at the
/// strength `guess`. The mode in ln y then solves `y = k + n·y/(y + half)`, and its curvature is the shape.
/// Where transmissions are rare, the one that an active column must have is added to k.
fn approximate(gains: &[f64], shape: f64, guess: f64) -> Gamma {
    // Four sums at once fill the vector registers.
    let ((runs, rest), mut sums, mut squares) = (gains.as_chunks::<4>(), [0.0; 4], [0.0; 4]);
    let mut add = |lane: usize, gain: f64| {
        let share = guess * gain / (1.0 + guess * gain);
        (sums[lane], squares[lane]) = (sums[lane] + share, squares[lane] + share * share);
    };
    runs.iter().for_each(|run| (0..4).for_each(|lane| add(lane, run[lane])));
    rest.iter().for_each(|&gain| add(0, gain));
    let [sum, squares] = [sums, squares].map(|[a, b, c, d]| (a + c) + (b + d));
    if sum < 1e-9 {
        return Gamma::standard(shape + 1.0);
    }
    let shape = shape + 1.0 / (1.0 + sum * (0.5 + sum * sum / 12.0));
    let (rows, half) = (sum * sum / squares, guess * (sum / squares - 1.0).max(0.0));
    let slope = shape + rows - half;
    let root = (slope * slope + 4.0 * shape * half).sqrt();
    let mean = if slope > 0.0 { (root + slope) / 2.0 } else { 2.0 * shape * half / (root - slope) };
    Gamma { shape: shape + (mean - shape) * (mean - shape) / rows, mean }
}
