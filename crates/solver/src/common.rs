//! The common columns of a target: those of the background and of crowds.

use netrate_core::Cascades;
use netrate_core::internal::{Columns, CommonCause};
use rayon::prelude::*;

use crate::Problem;
use crate::crowds::Crowds;
use crate::simd::{Place, Sums, WIDTH};

/// What all targets share of the common columns.
#[derive(Debug)]
pub(crate) struct CommonTotals {
    count: usize,
    /// By cascade and then by column, the exposure of a target that the cascade never infects.
    by_cascade: Vec<f64>,
    /// By column, the sum of those.
    full: Vec<f64>,
    /// [`WIDTH`] groups at a time.
    crowds: Vec<Crowds>,
}

impl CommonTotals {
    pub(crate) fn new(cascades: &Cascades, columns: &Columns) -> Self {
        let count = columns.common_count();
        let indices = (0..if count > 0 { cascades.len() } else { 0 }).into_par_iter();
        let by_cascade: Vec<f64> = (indices.map(|index| cascades.get(index)))
            .flat_map_iter(|cascade| columns.common_exposures(cascade, cascade.end))
            .collect();
        let full = (0..count).map(|column| by_cascade.iter().skip(column).step_by(count).sum()).collect();
        let crowds = (0..columns.groups()).step_by(WIDTH).map(|first| Crowds::new(cascades, columns, first));
        Self { count, by_cascade, full, crowds: crowds.collect() }
    }
}

/// The common columns of the loaded target.
#[derive(Debug, Default)]
pub(crate) struct CommonColumns {
    /// By column and then by row.
    pub(crate) hazards: Vec<Vec<f64>>,
    /// By column.
    pub(crate) exposures: Vec<f64>,
    /// By column, the hazards of the last infection that was added.
    last: Vec<f64>,
}

impl CommonColumns {
    /// Starts a target that is infected in the ascending `cascades`, with its exposure in all others.
    pub(crate) fn reset(&mut self, problem: &Problem<'_>, cascades: &[u32]) {
        let CommonTotals { count, by_cascade, full, .. } = &problem.common;
        self.hazards.resize(*count, Vec::new());
        self.hazards.iter_mut().for_each(Vec::clear);
        let elsewhere = |(column, &full): (usize, &f64)| {
            let of = |cascade: u32| by_cascade[cascade as usize * count + column];
            let inside: f64 = cascades.iter().copied().map(of).sum();
            if inside <= full / 2.0 {
                return full - inside;
            }
            // The difference would lose digits.
            let mut own = cascades.iter().peekable();
            (0..problem.ends.len() as u32).filter(|cascade| own.next_if_eq(&cascade).is_none()).map(of).sum()
        };
        self.exposures.clear();
        self.exposures.extend(full.iter().enumerate().map(elsewhere));
    }

    /// Adds the exposures until the infection at `place`, and says whether any column could have caused it.
    pub(crate) fn add(&mut self, problem: &Problem<'_>, place: Place) -> bool {
        let Problem { cascades, columns, simd, common, .. } = problem;
        let mut crowds = [Sums::default(); 2];
        self.last.clear();
        for (cause, total) in columns.common().zip(&mut self.exposures) {
            let (hazard, exposure) = match cause {
                CommonCause::Background => {
                    let age = place.time - cascades.get(place.cascade as usize).start();
                    (f64::from(age > 0.0), age)
                }
                CommonCause::Crowd { kernel, group } => {
                    if group % WIDTH == 0 {
                        crowds = common.crowds[group / WIDTH].at(
                            *simd,
                            columns.kernels()[kernel],
                            cascades,
                            place,
                        );
                    }
                    crowds.map(|sums| sums.0[group % WIDTH]).into()
                }
            };
            *total += exposure;
            self.last.push(hazard);
        }
        self.last.iter().any(|&hazard| hazard > 0.0)
    }

    /// The most that `1 / u` can be at `row` if no common column has a ratio above 1.
    pub(crate) fn ceiling(&self, row: usize) -> f64 {
        let ceilings =
            self.exposures.iter().zip(&self.hazards).map(|(exposure, hazards)| exposure / hazards[row]);
        ceilings.fold(f64::INFINITY, f64::min)
    }

    /// Makes a row of the last infection.
    pub(crate) fn keep(&mut self) {
        self.hazards.iter_mut().zip(&self.last).for_each(|(column, &hazard)| column.push(hazard));
    }
}
