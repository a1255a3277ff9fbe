//! Logarithms and exponentials without branches, accurate to a few units in the last place.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use pulp::Simd;

use super::lanes::Lanes;

/// From here to twice as much, the low bits of a number's mantissa are its distance from here.
const INTEGERS: f64 = (1_u64 << 52) as f64;
const EXPONENT_BIAS: f64 = 1023.0;
/// `ln 2` in two parts, of which the first has an exact product with every exponent.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
const LN_2_LOW: f64 = 4.749_325_039_031_672_6e-7;

impl<S: Simd> Lanes<S> {
    /// `ln x`, for normal `x > 0`.
    #[inline(always)]
    pub(super) fn ln(self) -> Self {
        self.ln_with_excess(self - 1.0)
    }

    /// `ln(1 + x)`, for `x ≥ 0`.
    #[inline(always)]
    pub(super) fn ln_1p(self) -> Self {
        (self + 1.0).ln_with_excess(self)
    }

    /// `ln x`, given `excess = x − 1`, which has more digits where `x` is close to 1.
    #[inline(always)]
    fn ln_with_excess(self, excess: Self) -> Self {
        // x = 2^k (1 + f) with 1 + f between √½ and √2.
        let biased = (self * SQRT_2).shift(-52).or(self.like(INTEGERS));
        let k = biased - (INTEGERS + EXPONENT_BIAS);
        let f = (k * k).if_above(self.like(0.0), self * (k * -1.0).power_of_two() - 1.0, excess);
        // ln(1 + f) = 2 (s + s³/3 + s⁵/5 + ...) with s = f / (2 + f).
        const SERIES: [f64; 10] = {
            let (mut terms, mut index) = ([0.0; 10], 0);
            while index < terms.len() {
                terms[index] = 2.0 / (2 * index + 1) as f64;
                index += 1;
            }
            terms
        };
        let s = f / (f + 2.0);
        k * LN_2 + s * (s * s).polynomial(&SERIES)
    }

    /// `exp x`, which stays between 1e-304 and 1e304.
    #[inline(always)]
    pub(super) fn exp(self) -> Self {
        let (scale, rest) = self.split_exp();
        scale * rest + scale
    }

    /// `exp x − 1`.
    #[inline(always)]
    pub(super) fn exp_m1(self) -> Self {
        let (scale, rest) = self.split_exp();
        scale * rest + (scale - 1.0)
    }

    /// `2^k` and `exp r − 1`, where `x = k ln 2 + r` and `|r| ≤ ln 2 / 2`.
    #[inline(always)]
    fn split_exp(self) -> (Self, Self) {
        const SERIES: [f64; 14] = {
            let (mut terms, mut index) = ([1.0; 14], 1);
            while index < terms.len() {
                terms[index] = terms[index - 1] / (index + 1) as f64;
                index += 1;
            }
            terms
        };
        let x = self.max(self.like(-700.0)).min(self.like(700.0));
        let k = (x * LOG2_E + 1.5 * INTEGERS) - 1.5 * INTEGERS;
        let r = (x - k * LN_2_HIGH) - k * LN_2_LOW;
        (k.power_of_two(), r * r.polynomial(&SERIES))
    }

    /// `2^k`, for whole numbers `k` of which that is a normal number.
    #[inline(always)]
    fn power_of_two(self) -> Self {
        (self + (INTEGERS + EXPONENT_BIAS)).shift(52)
    }

    /// `Σ terms[i] x^i` for an even number of terms, in pairs, which halves the chain of dependent steps.
    #[inline(always)]
    fn polynomial(self, terms: &[f64]) -> Self {
        let (square, last) = (self * self, terms.len() - 2);
        let mut sum = self * terms[last + 1] + terms[last];
        for pair in (0..last / 2).rev() {
            sum = sum * square + (self * terms[2 * pair + 1] + terms[2 * pair]);
        }
        sum
    }
}
