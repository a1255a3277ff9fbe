//! A quick fit of one model to one target, and its held-out score.
//!
//! It is the sampler's collapsed step with means in place of draws (collapsed variational Bayes): a row is shared
//! among its possible parents by what each has of the *other* rows, so an edge that was seen once earns nothing.
//! The sources that are not on the shortlist may act together, as one crowd.

use std::ops::Range;

use super::delays::KernelTable;
use super::design::{Design, Rows};
use super::repeats::Sums;
use crate::HeldOut;

/// The passes over the rows, and the one after which sources are weighed by the evidence for them.
const PASSES: (usize, usize) = (5, 2);
/// The shape of the prior of a crowd's or the background's rate.
const COMMON_SHAPE: f64 = 0.5;

/// One kernel, with what it gives all targets alike.
pub(super) struct Tabulated {
    pub table: KernelTable,
    /// The mean exposure that one event gives.
    pub unit: f64,
    pub sums: Sums,
}

/// What a model is fitted with, besides its kernels.
#[derive(Clone, Copy)]
pub(super) struct Assumptions {
    pub has_background: bool,
    pub has_crowd: bool,
    pub edge_probability: f64,
    pub nodes: f64,
    /// The time at risk in which a node has one event on average.
    pub mean_wait: f64,
    /// The hazard that keeps the score of a model without a background finite.
    pub floor: f64,
}

/// One column. They go by shortlisted source and then by kernel, and the crowd and the background follow.
struct Cause {
    /// The expected transmissions.
    count: f64,
    /// One over the prior's and the training exposure.
    pace: f64,
    /// The prior's worth of transmissions, were it certain and were it silent.
    shape: f64,
    idle: f64,
    held_out_exposure: f64,
}

impl Cause {
    /// The mean rate, given its transmissions.
    #[inline]
    fn rate(&self) -> f64 {
        (self.count + self.shape.min(self.idle + self.count)) * self.pace
    }
}

/// Scratch space: the hazards by row, with their causes and their shares of the row.
#[derive(Default)]
pub(super) struct QuickFit {
    causes: Vec<Cause>,
    entries: Vec<(u32, f64)>,
    ends: Vec<usize>,
    shares: Vec<f64>,
}

impl QuickFit {
    /// `start` has the transmissions that each shortlisted source starts from.
    pub(super) fn score(
        &mut self,
        design: &Design,
        start: &[f32],
        kernels: &[Tabulated],
        assumed: Assumptions,
    ) -> HeldOut {
        self.load_causes(design, start, kernels, assumed);
        self.load_rows(&design.rows[0], start.len(), kernels, assumed);
        self.share_first();
        for pass in 1..=PASSES.0 {
            self.share_again();
            if pass == PASSES.1 {
                self.weigh_sources(start.len(), kernels.len(), assumed.edge_probability);
            }
        }

        self.load_rows(&design.rows[1], start.len(), kernels, assumed);
        let rates: Vec<f64> = self.causes.iter().map(Cause::rate).collect();
        let floor = if assumed.has_background { 0.0 } else { assumed.floor };
        let exposures = rates.iter().zip(&self.causes).map(|(rate, cause)| rate * cause.held_out_exposure);
        let mut log_likelihood = -exposures.sum::<f64>() - floor * design.time_at_risk[1];
        for row in ranges(&self.ends) {
            let hazards = self.entries[row].iter().map(|&(cause, hazard)| rates[cause as usize] * hazard);
            log_likelihood += libm::log(floor + hazards.sum::<f64>());
        }
        HeldOut { log_likelihood, events: self.ends.len(), unknown_nodes: 0 }
    }

    fn load_causes(&mut self, design: &Design, start: &[f32], kernels: &[Tabulated], assumed: Assumptions) {
        let (share, rows) = (1.0 / kernels.len() as f64, design.rows[0].parent_ends.len() as f64);
        let common = |share: f64, wait: f64, [training, held_out]: [f64; 2]| Cause {
            count: 0.5 * share * rows,
            pace: 1.0 / (COMMON_SHAPE * wait + training),
            shape: COMMON_SHAPE * share,
            idle: COMMON_SHAPE * share,
            held_out_exposure: held_out,
        };
        self.causes.clear();
        for (delays, &start) in design.exposures.iter().zip(start) {
            self.causes.extend(kernels.iter().map(|Tabulated { table, unit, .. }| {
                let pace = 1.0 / (unit + table.total_exposure(&delays[0]));
                Cause {
                    count: share * (0.1 + f64::from(start)),
                    pace,
                    shape: share,
                    idle: share * assumed.edge_probability * unit * pace,
                    held_out_exposure: table.total_exposure(&delays[1]),
                }
            }));
        }
        for Tabulated { table, unit, .. } in kernels.iter().filter(|_| assumed.has_crowd) {
            let exposures = design.crowd_exposures.each_ref().map(|delays| table.total_exposure(delays));
            self.causes.push(common(share, unit * assumed.nodes, exposures));
        }
        self.causes
            .extend(assumed.has_background.then(|| common(1.0, assumed.mean_wait, design.time_at_risk)));
    }

    fn load_rows(&mut self, rows: &Rows, sources: usize, kernels: &[Tabulated], assumed: Assumptions) {
        self.entries.clear();
        self.ends.clear();
        let width = kernels.len() as u32;
        for (parents, crowd) in ranges(&rows.parent_ends).zip(ranges(&rows.crowd_ends)) {
            for (index, &(source, bin)) in parents.clone().zip(&rows.parents[parents]) {
                let latest = rows.latest_parents.get(index);
                let hazard = |kernel: &Tabulated| kernel.table.hazard(bin) * weight(latest, &kernel.sums.own);
                self.entries.extend((source * width..).zip(kernels.iter().map(hazard)));
            }
            let latest = rows.latest_of_crowd.get(crowd.start);
            let crowds = kernels.iter().filter(|_| assumed.has_crowd).map(|kernel| {
                kernel.table.total_hazard(&rows.crowd[crowd.clone()]) * weight(latest, &kernel.sums.everyone)
            });
            self.entries
                .extend((sources as u32 * width..).zip(crowds.chain(assumed.has_background.then_some(1.0))));
            self.ends.push(self.entries.len());
        }
    }

    /// Shares the rows by the transmissions that the causes start from.
    fn share_first(&mut self) {
        let Self { causes, entries, ends, shares } = self;
        shares.clear();
        shares.extend(
            entries
                .iter()
                .map(|&(cause, hazard)| hazard * causes[cause as usize].count * causes[cause as usize].pace),
        );
        causes.iter_mut().for_each(|cause| cause.count = 0.0);
        ranges(ends).for_each(|row| give(causes, &entries[row.clone()], &mut shares[row]));
    }

    /// Takes back each row in turn, and shares it anew.
    fn share_again(&mut self) {
        for row in ranges(&self.ends) {
            let (entries, shares) = (&self.entries[row.clone()], &mut self.shares[row]);
            for (&(cause, hazard), share) in entries.iter().zip(&mut *shares) {
                let cause = &mut self.causes[cause as usize];
                cause.count = (cause.count - *share).max(0.0);
                *share = hazard * cause.rate();
            }
            give(&mut self.causes, entries, shares);
        }
    }

    /// Multiplies each source's rates by the chance that it is an edge. The shortlist was chosen on these very
    /// rows, so without this a model would be judged by how little noise it can fit.
    fn weigh_sources(&mut self, sources: usize, kernels: usize, edge_probability: f64) {
        let mut gains = vec![0.0; sources];
        for row in ranges(&self.ends) {
            for (entries, shares) in
                self.entries[row.clone()].chunks(kernels).zip(self.shares[row].chunks(kernels))
            {
                // Without a source, a row of which it has the share r loses −ln(1 − r) − r, net of exposure.
                let share: f64 = shares.iter().sum();
                if let Some(gain) = gains.get_mut(entries[0].0 as usize / kernels) {
                    *gain += if share < 0.2 {
                        share * share * (0.5 + share / 3.0)
                    } else {
                        -libm::log(1.000_001 - share) - share
                    };
                }
            }
        }
        for (causes, gain) in self.causes.chunks_mut(kernels).zip(gains) {
            let chance = 1.0 / (1.0 + libm::exp(-gain) / edge_probability);
            causes.iter_mut().for_each(|cause| cause.pace *= chance);
        }
    }
}

/// How many events a listed one stands for: 1, unless it is the `latest` of repeated ones.
#[inline]
fn weight(latest: Option<&u32>, sums: &[f32]) -> f64 {
    latest.map_or(1.0, |&event| sums[event as usize].into())
}

/// Scales the `shares` of one row so that they add up to 1, and counts them.
fn give(causes: &mut [Cause], entries: &[(u32, f64)], shares: &mut [f64]) {
    let scale = 1.0 / (f64::MIN_POSITIVE + shares.iter().sum::<f64>());
    for (&(cause, _), share) in entries.iter().zip(shares) {
        *share *= scale;
        causes[cause as usize].count += *share;
    }
}

/// The consecutive ranges that have these `ends`.
fn ranges(ends: &[usize]) -> impl Iterator<Item = Range<usize>> {
    ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
}
