//! Arithmetic on eight numbers at once, which the compiler turns into vector instructions.
//!
//! Each operation rounds as it does on one number, so the instructions change the speed and no result.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Sub, SubAssign};

/// The number of lanes.
pub(crate) const WIDTH: usize = 8;

/// Runs `work` on the widest vectors that the processor has. That reaches only the code that is inlined into it,
/// so the closure and its hot callees need `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Lanes<T = f32>(pub [T; WIDTH]);

impl<T: Copy> Lanes<T> {
    #[inline(always)]
    pub(crate) const fn all(value: T) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub(crate) fn from_fn(mut value: impl FnMut(usize) -> T) -> Self {
        Self([value(0), value(1), value(2), value(3), value(4), value(5), value(6), value(7)])
    }
}

impl Lanes {
    /// The lower of each pair. Unlike `f32::min` it is one instruction, and gives `other` if either is NaN.
    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self::from_fn(|lane| if self.0[lane] < other.0[lane] { self.0[lane] } else { other.0[lane] })
    }

    #[inline(always)]
    pub(crate) fn at_least(self, least: f32) -> Self {
        Self::from_fn(|lane| if self.0[lane] > least { self.0[lane] } else { least })
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self::from_fn(|lane| self.0[lane].abs())
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f32 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    #[inline(always)]
    pub(crate) fn widened(self) -> Lanes<f64> {
        Lanes::from_fn(|lane| self.0[lane].into())
    }
}

impl Lanes<f64> {
    #[inline(always)]
    pub(crate) fn narrowed(self) -> Lanes {
        Lanes::from_fn(|lane| self.0[lane] as f32)
    }
}

/// Implements operators between two sets of lanes, and between one and a number.
macro_rules! operators {
    ($($name:ident::$method:ident $(and $assigning:ident::$assign:ident)?,)+) => {$(
        impl<T: Copy + $name<Output = T>> $name for Lanes<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(|lane| self.0[lane].$method(other.0[lane]))
            }
        }

        impl<T: Copy + $name<Output = T>> $name<T> for Lanes<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                self.$method(Self::all(other))
            }
        }

        $(impl<T: Copy + $name<Output = T>> $assigning for Lanes<T> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = (*self).$method(other);
            }
        })?
    )+};
}

operators! {
    Add::add and AddAssign::add_assign,
    Sub::sub and SubAssign::sub_assign,
    Mul::mul and MulAssign::mul_assign,
    Div::div,
}
