//! The loops of Newton's method, on vectors that fill whole lanes.

use pulp::Simd;

use super::lanes::{Lanes, WIDTH};
use super::{InstructionSet, vectorised};

/// The side of the square of a Gram matrix that is summed in registers.
const BLOCK: usize = 4;

impl InstructionSet {
    /// `Σ a_c b_c`.
    pub(crate) fn dot(self, a: &[f64], b: &[f64]) -> f64 {
        vectorised!(self, |simd| {
            let mut sum = Lanes::splat(simd, 0.0);
            for (a, b) in chunks(a).iter().zip(chunks(b)) {
                sum = sum + Lanes::new(simd, *a) * Lanes::new(simd, *b);
            }
            sum.sum()
        })
    }

    /// `Σ a_c / b_c` and `Σ (a_c / b_c)²`.
    pub(crate) fn quotient_moments(self, a: &[f64], b: &[f64]) -> (f64, f64) {
        vectorised!(self, |simd| {
            let (mut sum, mut squares) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
            for (a, b) in chunks(a).iter().zip(chunks(b)) {
                let quotient = Lanes::new(simd, *a) / Lanes::new(simd, *b);
                (sum, squares) = (sum + quotient, squares + quotient * quotient);
            }
            (sum.sum(), squares.sum())
        })
    }

    /// `sum_c += factor · a_c`.
    pub(crate) fn add_scaled(self, a: &[f64], factor: f64, sum: &mut [f64]) {
        vectorised!(self, |simd| {
            for (sum, a) in sum.as_chunks_mut().0.iter_mut().zip(chunks(a)) {
                *sum = (Lanes::new(simd, *sum) + Lanes::new(simd, *a) * factor).values;
            }
        });
    }

    /// `reciprocals_c = 1 / a_c`.
    pub(crate) fn invert(self, a: &[f64], reciprocals: &mut [f64]) {
        vectorised!(self, |simd| {
            for (reciprocal, a) in reciprocals.as_chunks_mut().0.iter_mut().zip(chunks(a)) {
                *reciprocal = (Lanes::splat(simd, 1.0) / Lanes::new(simd, *a)).values;
            }
        });
    }

    /// `a_c ← e^(a_c)`.
    pub(crate) fn exponentiate(self, a: &mut [f64]) {
        vectorised!(self, |simd| {
            for a in a.as_chunks_mut().0 {
                *a = Lanes::new(simd, *a).exp().values;
            }
        });
    }

    /// `Σ ln a_c`.
    pub(crate) fn sum_of_logs(self, a: &[f64]) -> f64 {
        vectorised!(self, |simd| {
            let mut sum = Lanes::splat(simd, 0.0);
            for a in chunks(a) {
                sum = sum + Lanes::new(simd, *a).ln();
            }
            sum.sum()
        })
    }

    /// An upper bound on `Σ r_c − ln(1 + r_c)` with `r_c = factor · a_c b_c`, which is tight for small `r_c`
    /// and free of cancellation. It is infinite if any `r_c ≤ −1`.
    pub(crate) fn log_remainder(self, a: &[f64], b: &[f64], factor: f64) -> f64 {
        vectorised!(self, |simd| {
            let (zero, mut sum) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
            for (a, b) in chunks(a).iter().zip(chunks(b)) {
                let r = Lanes::new(simd, *a) * Lanes::new(simd, *b) * factor;
                sum = sum + r * r / (r + r.min(zero) + 2.0).max(zero);
            }
            sum.sum()
        })
    }

    /// `gram[i · n + j] = Σ_c column(i)_c column(j)_c weights_c²`, for all `i` and `j` below `n`.
    pub(crate) fn gram<'a>(
        self,
        n: usize,
        column: impl Fn(usize) -> &'a [f64],
        weights: &[f64],
        gram: &mut [f64],
    ) {
        let block = |first: usize| std::array::from_fn(|offset| chunks(column((first + offset).min(n - 1))));
        for top in (0..n).step_by(BLOCK) {
            for left in (0..=top).step_by(BLOCK) {
                let (rows, columns) = (block(top), block(left));
                let sums = vectorised!(self, |simd| gram_block(simd, rows, columns, chunks(weights)));
                for (i, sums) in (top..n).zip(sums) {
                    for (j, sum) in (left..=i).zip(sums) {
                        (gram[i * n + j], gram[j * n + i]) = (sum, sum);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn gram_block<S: Simd>(
    simd: S,
    mut rows: [&[[f64; WIDTH]]; BLOCK],
    mut columns: [&[[f64; WIDTH]]; BLOCK],
    weights: &[[f64; WIDTH]],
) -> [[f64; BLOCK]; BLOCK] {
    for index in 0..BLOCK {
        (rows[index], columns[index]) = (&rows[index][..weights.len()], &columns[index][..weights.len()]);
    }
    let mut sums = [[Lanes::splat(simd, 0.0); BLOCK]; BLOCK];
    for chunk in 0..weights.len() {
        let weight = Lanes::new(simd, weights[chunk]);
        for i in 0..BLOCK {
            // The square of a weight alone may overflow.
            let weighted = Lanes::new(simd, rows[i][chunk]) * weight * weight;
            for j in 0..BLOCK {
                sums[i][j] = sums[i][j] + weighted * Lanes::new(simd, columns[j][chunk]);
            }
        }
    }
    let mut totals = [[0.0; BLOCK]; BLOCK];
    for (total, sum) in totals.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
        *total = sum.sum();
    }
    totals
}

#[inline(always)]
fn chunks(values: &[f64]) -> &[[f64; WIDTH]] {
    values.as_chunks().0
}
