//! The exposure that each event gives until the end of its cascade, for kernels too dear to evaluate again.

use netrate_core::{Cascades, Kernel};
use pulp::Simd;

use super::curves::{Curve, with_curve};
use super::lanes::{Lanes, WIDTH};
use super::{InstructionSet, vectorised};

/// `s(end − t_j)` for every event. It takes 8 bytes for each.
#[derive(Debug)]
pub(crate) struct Tails {
    /// Cascade `c` has the values `bounds[c]..bounds[c + 1]`.
    bounds: Vec<usize>,
    values: Vec<f64>,
}

impl Tails {
    pub(crate) fn new(set: InstructionSet, kernel: Kernel, cascades: &Cascades) -> Self {
        let (mut bounds, mut values) = (vec![0], Vec::with_capacity(cascades.event_count() + WIDTH));
        for cascade in cascades.iter() {
            values.extend(cascade.times.iter().map(|time| cascade.end - time));
            bounds.push(values.len());
        }
        values.resize(values.len().next_multiple_of(WIDTH), 0.0);
        with_curve!(kernel, |curve| vectorised!(set, |simd| expose(simd, curve, &mut values)));
        Self { bounds, values }
    }

    #[inline(always)]
    pub(super) fn of(&self, cascade: usize) -> &[f64] {
        &self.values[self.bounds[cascade]..self.bounds[cascade + 1]]
    }
}

#[inline(always)]
fn expose<S: Simd>(simd: S, curve: impl Curve, windows: &mut [f64]) {
    for chunk in windows.as_chunks_mut().0 {
        let window = Lanes::new(simd, *chunk);
        *chunk = window.gate(0.0, curve.exposure(window)).values;
    }
}
