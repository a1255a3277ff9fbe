//! Newton's method on the working set.
//!
//! The variables are the *shares* `x_j = b_j a_j`: the expected numbers of infections along each edge, which
//! do not depend on the unit of time. With columns `A_j = h_j / b_j` the objective is `Σ x_j − Σ ln (A x)_c`,
//! and its gradient is 1 minus the ratio `Σ_c A_cj / u_c`.

use netrate_core::{Error, Monitor, Result};

use crate::column::Column;
use crate::matrix::Matrix;
use crate::quadratic::{Quadratic, StepFinder};
use crate::simd::InstructionSet;

const MAX_STEPS: usize = 500;
/// A start that is further than this from optimal first gets so many sweeps over the shares.
const FAR: f64 = 0.1;
const SWEEPS: usize = 4;
/// A step must gain this much of what its slope promises.
const SUFFICIENT_DECREASE: f64 = 0.01;
const MAX_HALVINGS: usize = 60;

/// The problem on the working set, and the current point.
#[derive(Debug)]
pub(crate) struct Newton {
    pub(crate) matrix: Matrix,
    rows: usize,
    /// `x`, by column.
    pub(crate) shares: Vec<f64>,
    /// `u = A x`, by row, padded with 1.
    pub(crate) intensities: Vec<f64>,
    /// `1 / u`, as of the last [`minimise`](Self::minimise).
    pub(crate) weights: Vec<f64>,
    /// By column, as of the last [`minimise`](Self::minimise).
    pub(crate) ratios: Vec<f64>,
    /// Whether no share has changed since the weights were computed.
    is_current: bool,
    /// The columns that the current step may move, and by how much.
    moving: Vec<usize>,
    step: Vec<f64>,
    /// What the step adds to the intensities.
    change: Vec<f64>,
    finder: StepFinder,
}

impl Newton {
    pub(crate) fn new(simd: InstructionSet) -> Self {
        let (shares, intensities, weights, ratios, moving, step, change, finder) = Default::default();
        let matrix = Matrix::new(simd);
        Self {
            matrix,
            rows: 0,
            shares,
            intensities,
            weights,
            ratios,
            is_current: false,
            moving,
            step,
            change,
            finder,
        }
    }

    /// Starts again with no column, on `rows` rows.
    pub(crate) fn reset(&mut self, rows: usize) {
        self.matrix.reset(rows);
        (self.rows, self.is_current) = (rows, false);
        self.shares.clear();
        self.intensities.clear();
        self.intensities.resize(rows, 0.0);
        self.intensities.resize(self.matrix.height(), 1.0);
        self.weights.resize(self.matrix.height(), 1.0);
    }

    /// Adds `column` with the share 0, unless it is the twin of another.
    pub(crate) fn push(&mut self, column: &Column) -> bool {
        let is_new = self.matrix.push(column);
        self.shares.resize(self.matrix.width(), 0.0);
        is_new
    }

    /// Raises the share of column `j`.
    pub(crate) fn raise(&mut self, j: usize, amount: f64) {
        self.is_current = false;
        self.shares[j] += amount;
        self.matrix.add_to(j, amount, &mut self.intensities);
    }

    /// Raises the share of column `j` towards its own optimum, if that is far above it.
    ///
    /// A Newton step at most doubles an intensity, and the working set may leave one 1e80 times too small.
    /// This is Newton's step on `1 / ratio = 1`, which is exact for one row and never overshoots.
    pub(crate) fn catch_up(&mut self, j: usize) {
        let (ratio, curvature) = self.matrix.quotient_moments(j, &self.intensities);
        if ratio > 1.5 {
            let amount = ratio * (ratio - 1.0) / curvature;
            self.raise(j, if amount.is_normal() { amount } else { 1.0 });
        }
    }

    /// Moves each share in turn towards its own optimum. Far from the joint one that gains about as much as a Newton
    /// step, and costs far less.
    fn relax(&mut self) {
        /// No intensity loses more than this share of itself.
        const MOST_LOST: f64 = 0.75;
        for j in 0..self.shares.len() {
            if self.shares[j] > 0.0 || self.ratios[j] > 1.0 {
                let (ratio, curvature) = self.matrix.quotient_moments(j, &self.intensities);
                let least = (-MOST_LOST / curvature.sqrt()).max(-self.shares[j]);
                let amount = (ratio.max(1.0) * (ratio - 1.0) / curvature).max(least);
                if amount.is_normal() {
                    self.raise(j, amount);
                }
            }
        }
    }

    /// Steps until no ratio is further than `tolerance` above 1, or below 1 with a share above zero.
    /// If it gets stuck before, the ratios say so.
    pub(crate) fn minimise(&mut self, tolerance: f64, monitor: &dyn Monitor) -> Result<()> {
        for steps in 0.. {
            let violation = self.evaluate();
            if monitor.is_cancelled() {
                return Err(Error::Cancelled);
            }
            if steps == 0 && violation > tolerance.max(FAR) {
                (0..SWEEPS).for_each(|_| self.relax());
            } else if violation <= tolerance || steps == MAX_STEPS || !self.take_step(violation) {
                break;
            }
        }
        Ok(())
    }

    /// Brings the intensities, weights and ratios up to date, and returns how far they are from optimal.
    fn evaluate(&mut self) -> f64 {
        let Self { matrix, shares, intensities, weights, ratios, .. } = self;
        if !std::mem::replace(&mut self.is_current, true) {
            // The best multiple of any point has shares that sum to the number of rows.
            let scale = self.rows as f64 / shares.iter().sum::<f64>();
            intensities[..self.rows].fill(0.0);
            for (j, share) in shares.iter_mut().enumerate().filter(|(_, share)| **share > 0.0) {
                *share *= scale;
                matrix.add_to(j, *share, intensities);
            }
            matrix.simd.invert(intensities, weights);
            ratios.clear();
        }
        ratios.extend((ratios.len()..shares.len()).map(|j| matrix.dot(j, weights)));
        let violation =
            |(ratio, share): (&f64, &f64)| if *share > 0.0 { (ratio - 1.0).abs() } else { ratio - 1.0 };
        ratios.iter().zip(&*shares).map(violation).fold(0.0, f64::max)
    }

    /// Moves towards the minimum of the quadratic model, and says whether the objective fell.
    fn take_step(&mut self, violation: f64) -> bool {
        let Self { matrix, shares, weights, ratios, moving, step, change, finder, .. } = self;
        moving.clear();
        moving.extend((0..shares.len()).filter(|&j| shares[j] > 0.0 || ratios[j] > 1.0));
        finder.solve(&Quadratic { matrix, columns: moving, weights, shares, ratios, violation }, step);

        change.clear();
        change.resize(matrix.height(), 0.0);
        let mut slope = 0.0;
        for (&j, &amount) in moving.iter().zip(&*step).filter(|(_, amount)| **amount != 0.0) {
            matrix.add_to(j, amount, change);
            slope += (1.0 - ratios[j]) * amount;
        }
        // At length t the objective changes by t · slope + Σ r − ln(1 + r), with r = t · change / u.
        let is_enough = |&length: &f64| {
            matrix.simd.log_remainder(change, weights, length) < (SUFFICIENT_DECREASE - 1.0) * length * slope
        };
        let mut lengths = [1.0, 0.8].into_iter().chain(std::iter::successors(Some(0.5), |t| Some(t / 2.0)));
        let Some(length) = lengths.by_ref().take(MAX_HALVINGS).find(is_enough) else { return false };
        for (&j, amount) in moving.iter().zip(&*step) {
            shares[j] = (shares[j] + length * amount).max(0.0);
        }
        self.is_current = false;
        true
    }
}
