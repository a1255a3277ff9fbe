//! The hot loops, on the vector instructions that the processor has.
//!
//! Each loop is written once, on eight [`Lanes`](lanes::Lanes) or on short arrays of integers. None fuses a multiplication with an addition,
//! and sums are taken in one order, so every [`InstructionSet`] gives the same bits.

mod coarse;
mod curves;
mod dense;
mod elementary;
mod lanes;
mod sweeps;
mod tails;
#[cfg(test)]
mod tests;

use std::env;

use netrate_core::{Error, Result};
use pulp::Arch;

pub(crate) use coarse::{Clock, Line, NO_EXPOSURE, Quantity, RUN, Shape};
pub(crate) use lanes::WIDTH;
pub(crate) use sweeps::{Place, Sums, prefetch};
pub(crate) use tails::{Tails, add_overlaps};

/// Evaluates `$body` with `$simd` bound to the instructions of `$set`, and compiled for them.
///
/// The body must hand its vectors only to functions that are `#[inline(always)]`.
macro_rules! vectorised {
    ($set:expr, |$simd:ident| $body:expr) => {
        match $set.arch {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4($simd) => $crate::simd::run(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($simd) => $crate::simd::run(
                $simd,
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = pulp::Scalar;
                $body
            }
        }
    };
}
use vectorised;

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn run<T>(simd: impl pulp::Simd, body: impl FnOnce() -> T) -> T {
    simd.vectorize(body)
}

/// Vector instructions that this processor can run. The choice changes the speed, and no result.
#[derive(Debug, Clone, Copy)]
pub struct InstructionSet {
    name: &'static str,
    arch: Arch,
}

impl InstructionSet {
    /// All that this processor has, from `portable` to the fastest.
    pub fn available() -> Vec<Self> {
        let sets = [
            ("portable", Some(Arch::Scalar)),
            #[cfg(target_arch = "x86_64")]
            ("avx2", pulp::x86::V3::try_new().map(Arch::V3)),
            #[cfg(target_arch = "x86_64")]
            ("avx512", pulp::x86::V4::try_new().map(Arch::V4)),
        ];
        sets.into_iter().filter_map(|(name, arch)| Some(Self { name, arch: arch? })).collect()
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The one that the environment variable `NETRATE_SIMD` names, or else the fastest.
    pub(crate) fn chosen() -> Result<Self> {
        let (available, wanted) = (Self::available(), env::var("NETRATE_SIMD").unwrap_or_default());
        available.iter().rfind(|set| wanted.is_empty() || set.name == wanted).copied().ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|set| set.name).collect();
            Error::Data(format!("NETRATE_SIMD is `{wanted}`, and this processor has {}", names.join(", ")))
        })
    }
}
