//! Eight numbers with the arithmetic of one, in as many registers as that takes.

use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

/// The number of lanes, for every instruction set.
pub(crate) const WIDTH: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Lanes<S> {
    simd: S,
    pub(super) values: [f64; WIDTH],
}

/// Evaluates `$body` on each register of the named lanes. A closure would lose the instruction set.
macro_rules! per_register {
    ($simd:ident = $first:expr, |$($name:ident = $lanes:ident),*| $body:expr) => {{
        let ($simd, mut values) = ($first.simd, [0.0; WIDTH]);
        let registers = S::as_mut_simd_f64s(&mut values).0;
        for index in 0..Self::REGISTERS {
            $(let $name = S::as_simd_f64s(&$lanes.values).0[index];)*
            registers[index] = $body;
        }
        Lanes { simd: $simd, values }
    }};
}

impl<S: Simd> Lanes<S> {
    const REGISTERS: usize = WIDTH / S::F64_LANES;

    #[inline(always)]
    pub(super) fn new(simd: S, values: [f64; WIDTH]) -> Self {
        Self { simd, values }
    }

    /// `value` in every lane.
    #[inline(always)]
    pub(super) fn splat(simd: S, value: f64) -> Self {
        let mut values = [0.0; WIDTH];
        S::as_mut_simd_f64s(&mut values).0.fill(simd.splat_f64s(value));
        Self { simd, values }
    }

    /// `value` in every lane, on the instructions of `self`.
    #[inline(always)]
    pub(super) fn like(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    /// `values`, on the instructions of `self`.
    #[inline(always)]
    pub(super) fn with(self, values: [f64; WIDTH]) -> Self {
        Self::new(self.simd, values)
    }

    /// `then` in the lanes that are above `limit`, and `otherwise` in the rest.
    #[inline(always)]
    pub(super) fn if_above(self, limit: Self, then: Self, otherwise: Self) -> Self {
        per_register!(simd = self, |a = self, b = limit, yes = then, no = otherwise| {
            simd.select_f64s(simd.greater_than_f64s(a, b), yes, no)
        })
    }

    /// `then` in the lanes that are above `limit`, and 0 in the rest.
    #[inline(always)]
    pub(super) fn gate(self, limit: f64, then: Self) -> Self {
        self.if_above(self.like(limit), then, self.like(0.0))
    }

    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        per_register!(simd = self, |a = self, b = other| simd.max_f64s(a, b))
    }

    #[inline(always)]
    pub(super) fn min(self, other: Self) -> Self {
        per_register!(simd = self, |a = self, b = other| simd.min_f64s(a, b))
    }

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        per_register!(simd = self, |a = self| simd.sqrt_f64s(a))
    }

    #[inline(always)]
    pub(super) fn or(self, other: Self) -> Self {
        per_register!(simd = self, |a = self, b = other| simd.or_f64s(a, b))
    }

    /// Shifts the bits of each lane to the left, or to the right if `places` is negative.
    #[inline(always)]
    pub(super) fn shift(mut self, places: i32) -> Self {
        for value in &mut self.values {
            let bits = value.to_bits();
            *value = f64::from_bits(if places < 0 { bits >> -places } else { bits << places });
        }
        self
    }

    #[inline(always)]
    pub(super) fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.values;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                per_register!(simd = self, |a = self, b = other| simd.$instruction(a, b))
            }
        }

        impl<S: Simd> $trait<f64> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.like(other))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);
