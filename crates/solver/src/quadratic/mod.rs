//! The Newton step: the minimum of the objective's quadratic model, with no share below zero.

mod direct;
mod iterative;

use crate::matrix::Matrix;

/// A share or a slope this small is rounding error. Setting such a share to zero changes its ratio by no more.
const NEGLIGIBLE: f64 = 1e-10;

/// Minimise `Σ_j (1 − ratio_j) d_j + ½ Σ_c (weight_c Σ_j A_cj d_j)²` over `d ≥ −shares`, on some columns.
pub(crate) struct Quadratic<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) columns: &'a [usize],
    /// By row.
    pub(crate) weights: &'a [f64],
    /// By column of the matrix.
    pub(crate) shares: &'a [f64],
    /// By column of the matrix.
    pub(crate) ratios: &'a [f64],
    /// How far the current point is from optimal. A step from far away need not be accurate.
    pub(crate) violation: f64,
}

/// The scratch space of both ways to find the step.
#[derive(Debug, Default)]
pub(crate) struct StepFinder {
    direct: direct::ActiveSet,
    iterative: iterative::Descent,
}

impl StepFinder {
    /// Sets `step` to `d`, by position in `columns`. Where the bound holds, `d_j` is exactly `−share_j`.
    pub(crate) fn solve(&mut self, quadratic: &Quadratic<'_>, step: &mut Vec<f64>) {
        step.clear();
        step.resize(quadratic.columns.len(), 0.0);
        if quadratic.matrix.is_dense() {
            self.direct.solve(quadratic, step);
        } else {
            self.iterative.solve(quadratic, step);
        }
        for (amount, &j) in step.iter_mut().zip(quadratic.columns) {
            if quadratic.shares[j] + *amount < NEGLIGIBLE {
                *amount = -quadratic.shares[j];
            }
        }
    }
}
