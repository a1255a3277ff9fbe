//! An active-set method on the explicit Hessian, for working sets of few and full columns.

use super::{NEGLIGIBLE, Quadratic};
use crate::simd::Sums;

/// The relative weight added to the Hessian's diagonal. Where columns are dependent the step then runs along
/// their flat direction until a share reaches zero.
const RIDGE: f64 = 1e-12;

#[derive(Debug, Default)]
pub(super) struct ActiveSet {
    hessian: Vec<f64>,
    /// Scratch space for the Hessian.
    weighted: Vec<Sums>,
    /// The gradient of the model at the current step.
    gradient: Vec<f64>,
    /// The variables that are off their bound.
    free: Vec<usize>,
    /// The Cholesky factor of the Hessian of the first free variables, row after row, with inverted diagonal.
    factor: Vec<f64>,
    direction: Vec<f64>,
}

impl ActiveSet {
    pub(super) fn solve(&mut self, quadratic: &Quadratic<'_>, step: &mut [f64]) {
        let &Quadratic { matrix, columns, weights, shares, ratios, .. } = quadratic;
        let size = columns.len();
        let share = |i: usize| shares[columns[i]];
        self.hessian.resize(size * size, 0.0);
        matrix.simd.gram(size, |i| matrix.dense(columns[i]), weights, &mut self.weighted, &mut self.hessian);
        self.gradient.clear();
        self.gradient.extend(columns.iter().map(|&j| 1.0 - ratios[j]));
        self.free.clear();
        self.free.extend((0..size).filter(|&i| share(i) > 0.0));
        // Small shares are the likeliest to leave, and only the rows after them are factorised again.
        self.free.sort_by(|&a, &b| share(b).total_cmp(&share(a)));

        let mut factorised = 0;
        for _ in 0..10 * size + 10 {
            self.factorise(factorised);
            self.find_direction();
            let mut blocked = (1.0, None);
            for (position, (&i, &slope)) in self.free.iter().zip(&self.direction).enumerate() {
                let room = (share(i) + step[i]).max(0.0);
                if room + blocked.0 * slope < 0.0 {
                    blocked = (room / -slope, Some(position));
                }
            }
            for (&i, slope) in self.free.iter().zip(&self.direction) {
                let amount = blocked.0 * slope;
                step[i] += amount;
                self.gradient.iter_mut().zip(&self.hessian[i * size..]).for_each(|(g, h)| *g += amount * h);
            }
            if let Some(position) = blocked.1 {
                let i = self.free.remove(position);
                (step[i], factorised) = (-share(i), position);
            } else if let Some(i) = self.steepest(|i| step[i] == -share(i)) {
                factorised = self.free.len();
                self.free.push(i);
            } else {
                return;
            }
        }
    }

    /// The variable on its bound that gains the most by leaving it.
    fn steepest(&self, is_on_bound: impl Fn(usize) -> bool) -> Option<usize> {
        let size = self.gradient.len();
        let wants_up =
            |&i: &usize| self.gradient[i] < -NEGLIGIBLE && is_on_bound(i) && !self.free.contains(&i);
        let gain = |i: usize| self.gradient[i] * self.gradient[i] / self.hessian[i * size + i];
        (0..size)
            .filter(wants_up)
            .map(|i| (gain(i), i))
            .reduce(|a, b| if b.0 > a.0 { b } else { a })
            .map(|a| a.1)
    }

    /// Computes the factor's rows from `first` on.
    fn factorise(&mut self, first: usize) {
        let size = self.gradient.len();
        self.factor.resize(start(self.free.len()), 0.0);
        for (position, &i) in self.free.iter().enumerate().skip(first) {
            let (above, row) = self.factor[..start(position + 1)].split_at_mut(start(position));
            row.iter_mut().zip(&self.free).for_each(|(cell, &j)| *cell = self.hessian[i * size + j]);
            let (left, diagonal) = row.split_at_mut(position);
            substitute_forward(above, left);
            diagonal[0] = 1.0 / ((diagonal[0] - dot(left, left)).max(0.0) + RIDGE * diagonal[0]).sqrt();
        }
    }

    /// Solves `H direction = −gradient` on the free variables.
    fn find_direction(&mut self) {
        self.direction.clear();
        self.direction.extend(self.free.iter().map(|&i| -self.gradient[i]));
        substitute_forward(&self.factor, &mut self.direction);
        for position in (0..self.free.len()).rev() {
            let row = &self.factor[start(position)..][..=position];
            self.direction[position] *= row[position];
            let value = self.direction[position];
            self.direction[..position].iter_mut().zip(row).for_each(|(other, cell)| *other -= value * cell);
        }
    }
}

/// Where a row of the factor begins.
fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

/// Replaces `values` by `L⁻¹ values`.
fn substitute_forward(factor: &[f64], values: &mut [f64]) {
    for position in 0..values.len() {
        let row = &factor[start(position)..][..=position];
        values[position] = (values[position] - dot(&values[..position], row)) * row[position];
    }
}

/// Four sums run side by side, because each addition would wait for the last.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_runs, a_rest), (b_runs, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_runs.iter().zip(b_runs) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}
