//! Up to eight models that are fitted together, one in each lane, and their kernels as tables over binned delays.
//!
//! The fit runs in single precision, so nothing here has a unit. Time is counted in longest windows, and exposure
//! in the mean exposure that one event gives.

use netrate_core::{Kernel, Model};

use super::folds::Folds;
use super::repeats::Sums;
use crate::bins::{BINS, Piece};
use crate::exposure::or_one;
use crate::lanes::{Lanes, WIDTH};

/// A hazard above zero is kept between these, where its products with rates are still normal numbers.
const HAZARDS: (f64, f64) = (1e-14, 1e18);

/// Bins with the number of delays in each.
pub(super) type Histogram = Vec<(u16, f32)>;

/// Models that have the same number of kernels.
pub(super) struct Batch {
    /// For each lane in use, the index of its model.
    pub models: Vec<usize>,
    pub kernels: Vec<Table>,
    /// 1 for a model with a background, and otherwise 0.
    pub backgrounds: Lanes,
}

impl Batch {
    /// The indices of `models`, dealt into as few batches as can be.
    pub(super) fn deal(models: &[Model]) -> Vec<Vec<usize>> {
        let size = |&index: &usize| models[index].kernels().len();
        let mut indices: Vec<usize> = (0..models.len()).collect();
        indices.sort_by_key(size);
        let alike = indices.chunk_by(|a, b| size(a) == size(b));
        alike.flat_map(|alike| alike.chunks(WIDTH)).map(<[usize]>::to_vec).collect()
    }

    /// The batch of those of `all` models that have the indices `models`.
    pub(super) fn new(all: &[Model], models: Vec<usize>, folds: &Folds) -> Self {
        let own: Vec<&Model> = models.iter().map(|&index| &all[index]).collect();
        let table = |index: usize| {
            Table::new(&own.iter().map(|model| model.kernels()[index]).collect::<Vec<_>>(), folds)
        };
        Self {
            kernels: (0..own[0].kernels().len()).map(table).collect(),
            backgrounds: Lanes::from_fn(|lane| own.get(lane).is_none_or(|own| own.has_background()).into()),
            models,
        }
    }
}

/// One kernel of each model, by bin.
pub(super) struct Table {
    hazards: Vec<Lanes>,
    /// These have double precision, since a target's exposure is what it leaves of a much larger sum.
    exposures: Vec<Lanes<f64>>,
    pub sums: Sums,
}

impl Table {
    fn new(kernels: &[Kernel], folds: &Folds) -> Self {
        let (mut hazards, mut exposures) = (vec![Lanes::all(0.0); BINS], vec![Lanes::all(0.0); BINS]);
        for (lane, &kernel) in kernels.iter().enumerate() {
            let pieces = folds.bins.tabulate(kernel, folds.shortest);
            let windows = folds.windows.iter();
            let mean = windows.map(|&(bin, share)| pieces[usize::from(bin)].exposure * f64::from(share));
            let scale = 1.0 / or_one(mean.sum());
            for (bin, &Piece { hazard, exposure, .. }) in pieces.iter().enumerate() {
                let least = if exposure > 0.0 { HAZARDS.0 } else { 0.0 };
                hazards[bin].0[lane] = (hazard * scale * folds.longest).clamp(least, HAZARDS.1) as f32;
                exposures[bin].0[lane] = exposure * scale;
            }
        }
        let sums = folds.stretches.as_ref().map_or_else(Sums::default, |all| Sums::new(all, kernels));
        Self { hazards, exposures, sums }
    }

    #[inline(always)]
    pub(super) fn hazard(&self, bin: u16) -> Lanes {
        self.hazards[usize::from(bin)]
    }

    #[inline(always)]
    pub(super) fn exposure(&self, bin: u16) -> Lanes<f64> {
        self.exposures[usize::from(bin)]
    }

    #[inline(always)]
    pub(super) fn total_hazard(&self, delays: &[(u16, f32)]) -> Lanes {
        let mut total = Lanes::all(0.0);
        for &(bin, count) in delays {
            total += self.hazard(bin) * count;
        }
        total
    }

    #[inline(always)]
    pub(super) fn total_exposure(&self, delays: &[(u16, f32)]) -> Lanes<f64> {
        let mut total = Lanes::all(0.0);
        for &(bin, count) in delays {
            total += self.exposure(bin) * f64::from(count);
        }
        total
    }
}
