//! A quick fit of a batch of models to one target, and their held-out scores.
//!
//! It is the sampler's collapsed step with means in place of draws (collapsed variational Bayes): a row is shared
//! among its possible parents by what each has of the *other* rows, so an edge that was seen once earns nothing.
//! The sources that are not on the shortlist may act together, as one crowd.

use super::batch::Batch;
use super::design::{Design, Part, Split};
use super::folds::{Fold, Folds};
use crate::lanes::{Lanes, vectorised};

/// The passes over the rows, and the one after which sources are weighed by the evidence for them.
const PASSES: (usize, usize) = (5, 2);
/// The shape of the prior of a crowd's or the background's rate.
const COMMON_SHAPE: f32 = 0.5;
/// The product of this many numbers of single precision is within the range of double precision.
const FACTORS: usize = 7;

/// A batch of models in one fold.
pub(super) struct Setting<'a> {
    folds: &'a Folds,
    batch: &'a Batch,
    has_crowd: bool,
    /// For each of the fold's windows and then by kernel, the exposure of a target that is never infected.
    full_exposures: Vec<Split<Lanes<f64>>>,
}

impl<'a> Setting<'a> {
    pub(super) fn new(folds: &'a Folds, fold: &Fold, batch: &'a Batch, has_crowd: bool) -> Self {
        let mut full_exposures = Vec::with_capacity(fold.windows.len() * batch.kernels.len());
        vectorised(
            #[inline(always)]
            || {
                for [training, held_out] in &fold.windows {
                    for kernel in &batch.kernels {
                        full_exposures
                            .push([kernel.total_exposure(training), kernel.total_exposure(held_out)]);
                    }
                }
            },
        );
        Self { folds, batch, has_crowd, full_exposures }
    }
}

/// One column. They go by shortlisted source and then by kernel, and the crowd and the background follow.
#[derive(Clone, Copy, Default)]
struct Cause {
    /// The expected transmissions.
    count: Lanes,
    /// One over the prior's and the training exposure.
    pace: Lanes,
    /// The prior's worth of transmissions, were it certain and were it silent.
    shape: Lanes,
    idle: Lanes,
}

impl Cause {
    /// The mean rate, given so many transmissions.
    #[inline(always)]
    fn rate(&self, count: Lanes) -> Lanes {
        // Rounding can leave a count a little below zero.
        let count = count.abs();
        (count + self.shape.min(self.idle + count)) * self.pace
    }
}

/// Scratch space. The entries go by row, and each has a cause, a hazard and a share of the row.
#[derive(Default)]
pub(super) struct QuickFit {
    causes: Vec<Cause>,
    exposures: Vec<Split<Lanes<f64>>>,
    entries: Vec<u32>,
    hazards: Vec<Lanes>,
    shares: Vec<Lanes>,
    ends: Vec<usize>,
}

impl QuickFit {
    /// The log-likelihood of the held-out part of `design` under each model, once fitted to the other part.
    pub(super) fn score(&mut self, design: &Design, setting: &Setting<'_>) -> Lanes<f64> {
        vectorised(
            #[inline(always)]
            || {
                self.load_exposures(design, setting);
                self.load_causes(design, setting);
                self.load_rows(&design.parts[0], design.sources.len(), setting);
                self.share_first();
                for pass in 1..=PASSES.0 {
                    self.share_again();
                    if pass == PASSES.1 {
                        self.weigh_sources(design.sources.len(), setting);
                    }
                }
                self.load_rows(&design.parts[1], design.sources.len(), setting);
                self.log_likelihood(design, setting)
            },
        )
    }

    #[inline(always)]
    fn load_exposures(&mut self, design: &Design, setting: &Setting<'_>) {
        let (Setting { batch, full_exposures, .. }, exposures) = (setting, &mut self.exposures);
        let width = batch.kernels.len();
        exposures.clear();
        for &(source, _) in &design.sources {
            exposures.extend_from_slice(&full_exposures[source * width..][..width]);
        }
        if setting.has_crowd {
            exposures.extend_from_slice(&full_exposures[full_exposures.len() - width..]);
        }
        for (side, part) in design.parts.iter().enumerate() {
            for (index, kernel) in batch.kernels.iter().enumerate() {
                for &(source, window, delay) in &part.cuts {
                    exposures[source as usize * width + index][side] -=
                        kernel.exposure(window) - kernel.exposure(delay);
                }
                if let Some(crowd) = exposures.get_mut(design.sources.len() * width + index) {
                    crowd[side] += kernel.total_exposure(&part.crowd_cuts);
                }
            }
        }
        let ([training, held_out], backgrounds) = (&design.parts, batch.backgrounds.widened());
        exposures.push([backgrounds * training.time_at_risk, backgrounds * held_out.time_at_risk]);
    }

    #[inline(always)]
    fn load_causes(&mut self, design: &Design, Setting { folds, batch, .. }: &Setting<'_>) {
        let (width, rows) = (batch.kernels.len(), design.parts[0].ends.len() as f32);
        self.causes.clear();
        for (index, [training, _]) in self.exposures.iter().enumerate() {
            let (share, exposure) = (1.0 / width as f32, training.narrowed().at_least(0.0));
            self.causes.push(if let Some(&(_, start)) = design.sources.get(index / width) {
                let pace = Lanes::all(1.0) / (exposure + 1.0);
                let (count, idle) = (share * (0.1 + start), pace * (share * folds.edge_probability));
                Cause { count: Lanes::all(count), pace, shape: Lanes::all(share), idle }
            } else {
                let is_crowd = index + 1 < self.exposures.len();
                let (share, wait) =
                    if is_crowd { (share, folds.nodes) } else { (1.0, folds.mean_wait as f32) };
                let (pace, shape) =
                    (Lanes::all(1.0) / (exposure + COMMON_SHAPE * wait), Lanes::all(COMMON_SHAPE * share));
                Cause { count: Lanes::all(0.5 * share * rows), pace, shape, idle: shape }
            });
        }
    }

    #[inline(always)]
    fn load_rows(&mut self, part: &Part, sources: usize, Setting { batch, has_crowd, .. }: &Setting<'_>) {
        let (width, background) = (batch.kernels.len(), self.causes.len() - 1);
        let crowds = &batch.kernels[..if *has_crowd { width } else { 0 }];
        let size = part.parents.len() * width + part.ends.len() * (crowds.len() + 1);
        if self.entries.len() < size {
            self.entries.resize(size, 0);
            self.hazards.resize(size, Lanes::default());
            self.shares.resize(size, Lanes::default());
        }
        let (entries, hazards) = (&mut self.entries[..size], &mut self.hazards[..size]);
        let (mut start, mut next) = ((0, 0), 0);
        self.ends.clear();
        for (row, &end) in part.ends.iter().enumerate() {
            for (index, &(source, bin)) in (start.0..).zip(&part.parents[start.0..end.0]) {
                for (cause, kernel) in (source * width as u32..).zip(&batch.kernels) {
                    entries[next] = cause;
                    hazards[next] =
                        weighed(kernel.hazard(bin), part.latest_parents.get(index), &kernel.sums.own);
                    next += 1;
                }
            }
            for (cause, kernel) in ((sources * width) as u32..).zip(crowds) {
                let hazard = kernel.total_hazard(&part.crowd[start.1..end.1]);
                entries[next] = cause;
                hazards[next] = weighed(hazard, part.latest_of_crowd.get(row), &kernel.sums.everyone);
                next += 1;
            }
            (entries[next], hazards[next]) = (background as u32, batch.backgrounds);
            (start, next) = (end, next + 1);
            self.ends.push(next);
        }
    }

    /// Shares the rows by the transmissions that the causes start from.
    #[inline(always)]
    fn share_first(&mut self) {
        let Self { causes, entries, hazards, shares, ends, .. } = self;
        let rates: Vec<Lanes> = causes.iter().map(|cause| cause.count * cause.pace).collect();
        causes.iter_mut().for_each(|cause| cause.count = Lanes::all(0.0));
        for row in rows(ends) {
            let (entries, shares, mut total) = (&entries[row.clone()], &mut shares[row.clone()], TINY);
            for ((&cause, &hazard), share) in entries.iter().zip(&hazards[row]).zip(&mut *shares) {
                *share = hazard * rates[cause as usize];
                total += *share;
            }
            let scale = Lanes::all(1.0) / total;
            for (&cause, share) in entries.iter().zip(shares) {
                *share *= scale;
                causes[cause as usize].count += *share;
            }
        }
    }

    /// Shares each row in turn anew, by the transmissions in the others.
    #[inline(always)]
    fn share_again(&mut self) {
        let Self { causes, entries, hazards, shares, ends, .. } = self;
        // A row has each cause once at most.
        let (mut weights, causes) = (vec![Lanes::all(0.0); causes.len()], &mut causes[..]);
        for row in rows(ends) {
            let (entries, shares, mut total) = (&entries[row.clone()], &mut shares[row.clone()], TINY);
            for (((&cause, &hazard), &share), weight) in
                entries.iter().zip(&hazards[row]).zip(&*shares).zip(&mut weights)
            {
                let cause = &causes[cause as usize];
                *weight = hazard * cause.rate(cause.count - share);
                total += *weight;
            }
            let scale = Lanes::all(1.0) / total;
            for ((&cause, share), &weight) in entries.iter().zip(shares).zip(&weights) {
                let (count, new) = (&mut causes[cause as usize].count, weight * scale);
                (*count, *share) = (*count - *share + new, new);
            }
        }
    }

    /// Multiplies each source's rates by the chance that it is an edge. The shortlist was chosen on these very
    /// rows, so without this a model would be judged by how little noise it can fit.
    #[inline(always)]
    fn weigh_sources(&mut self, sources: usize, Setting { folds, batch, .. }: &Setting<'_>) {
        let (width, mut odds) = (batch.kernels.len(), vec![Lanes::all(1.0); sources * batch.kernels.len()]);
        let (mut index, end) = (0, self.ends.last().copied().unwrap_or(0));
        while index < end {
            let Some(odds) = odds.get_mut(self.entries[index] as usize) else {
                index += 1;
                continue;
            };
            let mut share = Lanes::all(0.0);
            for &part in &self.shares[index..index + width] {
                share += part;
            }
            // Without a source, a row of which it has the share r is (1 − r)·e^r times as likely, net of exposure.
            let r = share.at_least(1e-9);
            let growth = (((r * (1.0 / 24.0) + 1.0 / 6.0) * r + 0.5) * r + 1.0) * r + 1.0;
            *odds = (*odds * (Lanes::all(1.0) - r).at_least(1e-6) * growth).at_least(1e-20);
            index += width;
        }
        for (causes, odds) in self.causes.chunks_mut(width).zip(odds.chunks(width)) {
            let chance = Lanes::all(folds.edge_probability) / (odds[0] + folds.edge_probability);
            for cause in causes {
                cause.pace *= chance;
            }
        }
    }

    /// Of the rows that are loaded, and the held-out exposures.
    #[inline(always)]
    fn log_likelihood(&self, design: &Design, Setting { folds, batch, .. }: &Setting<'_>) -> Lanes<f64> {
        let floor = (Lanes::all(1.0) - batch.backgrounds) * design.floor as f32;
        let mut sum = Lanes::all(-(self.ends.len() as f64) * libm::log(folds.longest));
        sum -= floor.widened() * design.parts[1].time_at_risk;
        let mut rates = Vec::with_capacity(self.causes.len());
        for (cause, &[_, exposure]) in self.causes.iter().zip(&self.exposures) {
            let rate = cause.rate(cause.count);
            rates.push(rate);
            sum -= rate.widened() * exposure;
        }
        let mut product = Lanes::all(1.0);
        for (count, row) in (1..).zip(rows(&self.ends)) {
            let mut intensity = floor;
            for (&cause, &hazard) in self.entries[row.clone()].iter().zip(&self.hazards[row]) {
                intensity += hazard * rates[cause as usize];
            }
            product *= intensity.widened();
            if count % FACTORS == 0 || count == self.ends.len() {
                sum += Lanes(std::mem::replace(&mut product, Lanes::all(1.0)).0.map(libm::log));
            }
        }
        sum
    }
}

/// Keeps the total of a row without any cause above zero.
const TINY: Lanes = Lanes::all(f32::MIN_POSITIVE);

/// The `hazard` of a listed event, times the events that it stands for if it is the `latest` of repeated ones.
#[inline(always)]
fn weighed(hazard: Lanes, latest: Option<&u32>, sums: &[Lanes]) -> Lanes {
    if let Some(&event) = latest { hazard * sums[event as usize] } else { hazard }
}

/// The consecutive ranges that have these `ends`.
#[inline(always)]
fn rows(ends: &[usize]) -> impl Iterator<Item = std::ops::Range<usize>> {
    ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
}
