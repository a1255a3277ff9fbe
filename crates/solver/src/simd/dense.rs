//! The loops of Newton's method, on vectors that fill whole lanes.

use pulp::Simd;

use super::lanes::{Lanes, WIDTH};
use super::{InstructionSet, Sums, vectorised};

/// The side of the square of a Gram matrix that is summed in registers.
const BLOCK: usize = 2;
/// The rows of a Gram matrix's columns that are in the fastest cache at once, in whole lanes.
const TILE: usize = 24;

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
        scratch: &mut Vec<Sums>,
        gram: &mut [f64],
    ) {
        gram.fill(0.0);
        scratch.resize(scratch.len().max(n.next_multiple_of(BLOCK) * TILE), Sums::default());
        vectorised!(self, |simd| {
            for (tile, weights) in chunks(weights).chunks(TILE).enumerate() {
                let weighted = &mut scratch[..n.next_multiple_of(BLOCK) * weights.len()];
                for (j, products) in weighted.chunks_exact_mut(weights.len()).take(n).enumerate() {
                    let entries = chunks(column(j))[tile * TILE..].iter().zip(weights);
                    for (product, (entry, weight)) in products.iter_mut().zip(entries) {
                        product.0 = (Lanes::new(simd, *entry) * Lanes::new(simd, *weight)).values;
                    }
                }
                let blocks = weighted.chunks_exact(BLOCK * weights.len()).zip((0..).step_by(BLOCK));
                for (rows, top) in blocks.clone() {
                    for (columns, left) in blocks.clone().take(top / BLOCK + 1) {
                        for (i, sums) in (top..n).zip(gram_block(simd, rows, columns)) {
                            (left..=i).zip(sums).for_each(|(j, sum)| gram[i * n + j] += sum);
                        }
                    }
                }
            }
        });
        for i in 0..n {
            (0..i).for_each(|j| gram[j * n + i] = gram[i * n + j]);
        }
    }
}

/// The products of two columns, which lie one after the other, with two more.
#[inline(always)]
fn gram_block<S: Simd>(simd: S, rows: &[Sums], columns: &[Sums]) -> [[f64; BLOCK]; BLOCK] {
    let ((a, b), (c, d)) = (rows.split_at(rows.len() / 2), columns.split_at(columns.len() / 2));
    let [mut ac, mut ad, mut bc, mut bd] = [Lanes::splat(simd, 0.0); 4];
    for ((a, b), (c, d)) in a.iter().zip(b).zip(c.iter().zip(d)) {
        let (a, b, c, d) = (ac.with(a.0), ac.with(b.0), ac.with(c.0), ac.with(d.0));
        (ac, ad, bc, bd) = (ac + a * c, ad + a * d, bc + b * c, bd + b * d);
    }
    [[ac.sum(), ad.sum()], [bc.sum(), bd.sum()]]
}

#[inline(always)]
fn chunks(values: &[f64]) -> &[[f64; WIDTH]] {
    values.as_chunks().0
}
