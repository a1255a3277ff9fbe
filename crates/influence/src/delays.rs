//! The distribution of each edge's delay, averaged over what is in doubt about the edge.
//!
//! An edge with the rates `a_k` has met the exposure `x = Σ_k a_k s_k(d)` by the delay `d`. If it exists with the
//! probability `p`, and its rates have a Gamma factor of the shape `κ`, then it has fired with the probability
//! `p·(1 − (1 + x/κ)^(−κ))`. A cascade tries an edge only once, so a delay from this average is as good as one
//! from a network that was drawn first.

use libm::{expm1, log1p};
use netrate_core::Kernel;
use netrate_core::random::Stream;
use prefetch_index::prefetch_index;
use rand::RngExt;
use rand_distr::Exp1;

use crate::Diffusion;

/// Whether an edge exists, and how uncertain its rates are. An infinite shape stands for fixed rates.
#[derive(Clone, Copy)]
struct Doubt {
    probability: f64,
    shape: f64,
}

/// The delays of a list of edges.
pub(crate) struct Delays {
    pub(crate) time_limit: f64,
    /// Each kernel, with its exposure `s(T)` at the time limit.
    kernels: Vec<(Kernel, f64)>,
    /// The mean rates if the edge exists, by edge and then by kernel.
    rates: Vec<f64>,
    /// Empty if no edge is in doubt.
    doubts: Vec<Doubt>,
}

impl Delays {
    /// The delays of the network's edges at `indices`, which are numbered from 0 in that order.
    pub(crate) fn new(diffusion: &Diffusion<'_>, indices: impl Iterator<Item = usize>) -> Self {
        let kernels = diffusion.dynamics.model().kernels();
        let columns: Vec<&[f64]> =
            (0..kernels.len()).map(|kernel| diffusion.dynamics.rates(kernel)).collect();
        let (mut rates, mut doubts) = (Vec::new(), Vec::new());
        for index in indices {
            let probability = diffusion.probabilities.map_or(1.0, |column| column[index]);
            rates.extend(columns.iter().map(|column| column[index] / probability.max(f64::MIN_POSITIVE)));
            if diffusion.has_doubt() {
                let shape = diffusion.shapes.map_or(f64::INFINITY, |column| column[index]);
                doubts.push(Doubt { probability, shape });
            }
        }
        let kernels = kernels.iter().map(|&kernel| (kernel, exposure(kernel, diffusion.within)));
        Self { time_limit: diffusion.within, kernels: kernels.collect(), rates, doubts }
    }

    /// Whether every edge that fires within the time limit has done so by `delay`, to the last bit.
    pub(crate) fn are_over_by(&self, delay: f64) -> bool {
        self.kernels.iter().all(|&(kernel, at_limit)| exposure(kernel, delay) == at_limit)
    }

    #[inline]
    pub(crate) fn prefetch(&self, edge: usize) {
        prefetch_index(&self.rates, edge * self.kernels.len());
    }

    /// Minus the log of the chance that `edge` stays silent until the time limit.
    pub(crate) fn cumulative_hazard(&self, edge: usize) -> f64 {
        let exposure: f64 = self.terms(edge).map(|(_, rate, at_limit)| rate * at_limit).sum();
        let Some(&Doubt { probability, shape }) = self.doubts.get(edge) else { return exposure };
        let if_present = if shape.is_finite() { shape * log1p(exposure / shape) } else { exposure };
        -log1p(probability * expm1(-if_present))
    }

    /// The delay of `edge`, given a draw of `Exp(1)` that fell below its [`Self::cumulative_hazard`].
    #[inline]
    pub(crate) fn delay(&self, edge: usize, draw: f64, stream: &mut Stream) -> f64 {
        let (exposure, shape) = match self.doubts.get(edge) {
            Some(&Doubt { probability, shape }) => {
                let if_present = -log1p((expm1(-draw) / probability).max(-1.0));
                (exposure_to_fire(if_present, shape, shape), shape)
            }
            None => (draw, f64::INFINITY),
        };
        match self.kernels[..] {
            [(kernel, _)] => kernel.delay_at(exposure / self.rates[edge]),
            _ => self.race(edge, exposure, shape, stream),
        }
    }

    /// The earliest delay among the kernels of a mixture.
    ///
    /// Their exposures up to the time limit are laid end to end, and the first firing is at `next` on that line.
    /// The kernels share the Gamma factor, so each firing updates it before the search goes on in the next kernel.
    fn race(&self, edge: usize, mut next: f64, mut shape: f64, stream: &mut Stream) -> f64 {
        let (mut earliest, mut inverse_scale) = (f64::INFINITY, shape);
        for (kernel, rate, at_limit) in self.terms(edge) {
            let length = rate * at_limit;
            inverse_scale += next.min(length);
            if next < length {
                earliest = earliest.min(kernel.delay_at(next / rate));
                shape += 1.0;
                next = exposure_to_fire(stream.sample(Exp1), shape, inverse_scale);
            } else {
                next -= length;
            }
        }
        earliest
    }

    /// The kernels under which `edge` can fire in time, each with its rate and its exposure at the time limit.
    fn terms(&self, edge: usize) -> impl Iterator<Item = (Kernel, f64, f64)> {
        let terms = self.kernels.iter().zip(&self.rates[edge * self.kernels.len()..]);
        terms
            .map(|(&(kernel, at_limit), &rate)| (kernel, rate, at_limit))
            .filter(|&(_, rate, at_limit)| rate > 0.0 && at_limit > 0.0)
    }
}

/// Turns a `draw` of `Exp(1)` into the exposure at which an edge with a Gamma factor fires: a Lomax variable.
fn exposure_to_fire(draw: f64, shape: f64, inverse_scale: f64) -> f64 {
    if shape.is_finite() { inverse_scale * expm1(draw / shape) } else { draw }
}

/// [`Kernel::exposure`], also at an infinite delay. If it is bounded, it rises to 1.
fn exposure(kernel: Kernel, delay: f64) -> f64 {
    let at_infinity = if kernel.delay_at(2.0).is_infinite() { 1.0 } else { f64::INFINITY };
    Some(kernel.exposure(delay)).filter(|value| delay.is_finite() && !value.is_nan()).unwrap_or(at_infinity)
}
