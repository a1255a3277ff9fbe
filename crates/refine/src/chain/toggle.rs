//! The move that adds or removes one parent, with all assignments summed out.
//!
//! An absent column draws a strength from an approximation of what it would have if it were present. The
//! choice between "absent" and "present at that strength" is then an exact Gibbs step (Carlin and Chib's), and
//! its probability is a far smoother estimate of the edge's than the share of sweeps that hold the edge.

use rand::RngExt;

use super::{Chain, FLOOR, log_product};
use crate::gamma::Gamma;

impl Chain {
    /// Draws whether the column at `index` is present, and returns the chance that it is.
    pub(super) fn toggle(&mut self, index: usize) -> f64 {
        let column = &mut self.columns[index];
        // At strength y, the column multiplies the intensity of each of its rows by 1 + y·gain.
        let gains = &mut self.by_entry;
        gains.clear();
        gains.extend(column.entries.iter().map(|&(row, entry)| {
            entry / (self.intensities[row as usize] - column.strength * entry).max(FLOOR)
        }));
        let proposal = approximate(gains, column.shape, column.guess);
        let strength = if column.is_present() { column.strength } else { proposal.draw(&mut self.stream) };
        let log_odds = column.log_factor(strength) + log_product(gains, |gain| 1.0 + strength * gain)
            - proposal.log_density(strength);
        let chance = 1.0 / (1.0 + libm::exp(-log_odds));

        if column.is_present() != (self.stream.random::<f64>() < chance) {
            column.set_strength(if column.is_present() { 0.0 } else { strength }, &mut self.intensities);
        }
        column.peak = column.peak.max(chance);
        column.presence.add(chance, f64::from(column.period));
        // A running mean settles, so that the proposal comes to depend on the other columns alone.
        column.guess += (proposal.mean - column.guess) * f64::from(column.period) / column.presence.weight;
        chance
    }
}

/// A Gamma close to `y^(k−1) e^(−y) Π (1 + y·gain)`.
///
/// The rows are replaced by n equal ones that give the same mean and variance of transmissions at the
/// strength `guess`. The mode in ln y then solves `y = k + n·y/(y + half)`, and its curvature is the shape.
fn approximate(gains: &[f64], shape: f64, guess: f64) -> Gamma {
    let shares = gains.iter().map(|gain| guess * gain / (1.0 + guess * gain));
    let (sum, squares) =
        shares.fold((0.0, 0.0), |(sum, squares), share| (sum + share, squares + share * share));
    if sum < 1e-9 {
        return Gamma::standard(shape);
    }
    let (rows, half) = (sum * sum / squares, guess * (sum / squares - 1.0).max(0.0));
    let slope = shape + rows - half;
    let root = (slope * slope + 4.0 * shape * half).sqrt();
    let mean = if slope > 0.0 { (root + slope) / 2.0 } else { 2.0 * shape * half / (root - slope) };
    Gamma { shape: shape + (mean - shape) * (mean - shape) / rows, mean }
}
