//! The move that adds or removes one parent, with all assignments summed out.
//!
//! At strength y, a column multiplies the intensity of each of its rows by `1 + y·gain`. It is either absent,
//! or present and *idle*, or present and *active*: the parent of at least one row. Against the first, the other
//! two have the weights `odds` and `odds · E[Π (1 + y·gain) − 1]`, where y is Gamma(k, 1). The move draws one of
//! the three, and its probabilities are far smoother estimates than the share of sweeps that hold the edge.

use libm::{exp, expm1, lgamma, log};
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
    /// The mean of `e^(−y)`.
    silence: f64,
    strength: Strength,
}

enum Strength {
    Known(f64),
    /// It follows from the number of transmissions, which has these weights from 1 on.
    ByCount([f64; SHORT]),
}

impl Chain {
    /// Draws the state of the column at `index`, and adds its probabilities to the column's averages.
    pub(super) fn toggle(&mut self, index: usize) {
        let [none_before, none_after] = self.siblings_absent(index);
        let (column, gains, stream) = (&mut self.columns[index], &mut self.by_entry, &mut self.stream);
        gains.clear();
        gains.extend(column.entries.iter().map(|&(row, entry)| {
            entry / (self.intensities[row as usize] - column.strength * entry).max(FLOOR)
        }));
        let active =
            if gains.len() <= SHORT { exact(column, gains) } else { proposed(column, gains, stream) };
        let odds = active.weight * column.idle_chance;
        let activity = if odds < 1e300 { odds / (1.0 + odds) } else { 1.0 };
        let idleness = (1.0 - activity) * column.idle_chance;

        let weight = f64::from(column.period);
        let mut count = activity + idleness;
        if column.shape < 1.0 {
            // This is the mean of `Column::count_at`.
            count -= (1.0 - column.shape) * (activity * active.silence + idleness * column.idle_silence);
        }
        column.first.add(count * none_before, weight);
        column.none.add((1.0 - count) * none_before * none_after, weight);
        column.presence.add(activity + idleness, weight);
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

    /// How far none of the same source's columns counts as an edge: of those before `index`, and of those after.
    fn siblings_absent(&self, index: usize) -> [f64; 2] {
        let is_sibling = |column: &&Column| column.source() == self.columns[index].source();
        let absence = |column: &Column| 1.0 - column.count_at(column.strength);
        [
            self.columns[..index].iter().rev().take_while(is_sibling).map(absence).product(),
            self.columns[index + 1..].iter().take_while(is_sibling).map(absence).product(),
        ]
    }
}

/// The weight of n transmissions is `k (k+1) ⋯ (k+n−1)` times the sum of all products of n gains.
fn exact(column: &Column, gains: &[f64]) -> Active {
    let mut weights = [0.0; SHORT];
    for (seen, gain) in gains.iter().enumerate() {
        (1..=seen).rev().for_each(|count| weights[count] += gain * weights[count - 1]);
        weights[0] += gain;
    }
    let (mut shape, mut rising, mut silence) = (column.shape, 1.0, column.idle_silence);
    let mut sums = [f64::MIN_POSITIVE, 0.0, 0.0];
    for weight in &mut weights[..gains.len()] {
        (rising, shape, silence) = (rising * shape, shape + 1.0, silence / 2.0);
        *weight *= rising;
        sums = [sums[0] + *weight, sums[1] + *weight * shape, sums[2] + *weight * silence];
    }
    let mean = (sums[1] / sums[0]).max(column.shape + 1.0);
    Active { weight: sums[0], mean, silence: sums[2] / sums[0], strength: Strength::ByCount(weights) }
}

/// A column that is not active draws a strength from an approximation of what it would have if it were. The choice
/// at that strength is then an exact Gibbs step (Carlin and Chib's).
fn proposed(column: &Column, gains: &[f64], stream: &mut Stream) -> Active {
    let proposal = approximate(gains, column.shape, column.guess);
    let at = |strength: f64| {
        let gain = log_product(gains, |gain| 1.0 + strength * gain);
        (strength, gain, if gain > 37.0 { 1.0 } else { -expm1(-gain) })
    };
    // A column that is present is active with the chance 1 − 1 / Π (1 + y·gain).
    let current = column.is_present().then(|| at(column.strength));
    let (strength, gain, chance) = current
        .filter(|&(.., chance)| stream.random::<f64>() < chance)
        .unwrap_or_else(|| at(proposal.draw(stream)));
    // The log of the prior's density over the proposal's.
    let pace = proposal.shape / proposal.mean;
    let log_ratio =
        (column.shape - proposal.shape) * log(strength) - strength * (1.0 - pace) - column.log_gamma
            + lgamma(proposal.shape)
            - proposal.shape * log(pace);
    Active {
        weight: exp(log_ratio + gain) * chance,
        mean: proposal.mean,
        silence: if column.shape < 1.0 { exp(-strength) } else { 0.0 },
        strength: Strength::Known(strength),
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
