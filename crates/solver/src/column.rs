//! One candidate's hazards and its exact exposure, from the cascades that it is in.

use netrate_core::{Infections, NodeId};

use crate::repeats::SourceSums;
use crate::simd::WIDTH;
use crate::target::{Risk, Target};

/// A source with this many times the target's infections is searched for each of them, and not read whole.
const HUB: usize = 32;

/// The last column that was built.
#[derive(Debug, Default)]
pub(crate) struct Column {
    /// The rows in which the hazard is above zero, ascending.
    pub(crate) rows: Vec<u32>,
    pub(crate) hazards: Vec<f64>,
    pub(crate) exposure: f64,
    sums: SourceSums,
}

impl Column {
    /// About how many entries [`build`](Self::build) reads.
    pub(crate) fn cost(target: &Target<'_>, source: NodeId) -> usize {
        let events = target.problem.occurrences.of(source).times.len();
        if target.problem.sequences.is_some() {
            events + target.rows
        } else {
            events.min(HUB * target.places.len())
        }
    }

    pub(crate) fn build(&mut self, target: &Target<'_>, source: NodeId, kernel: usize) {
        if let Some(sequences) = &target.problem.sequences {
            self.sums.hazards(sequences, target, (source, kernel), &mut self.hazards);
            self.rows.clear();
            self.rows.extend(0..target.rows as u32);
            self.exposure = target.problem.full_exposures[kernel][source.index()];
            return self.drop_zeros();
        }
        let infections = target.problem.occurrences.of(source);
        let is_hub = infections.times.len() > HUB * target.places.len();
        if !(is_hub
            && self.search(target, infections, kernel, target.problem.full_exposures[kernel][source.index()]))
        {
            self.read(target, infections, kernel);
        }
        self.drop_zeros();
    }

    /// Each row with its hazard.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (u32, f64)> {
        self.rows.iter().copied().zip(self.hazards.iter().copied())
    }

    /// The common column at `index`.
    pub(crate) fn build_common(&mut self, target: &Target<'_>, index: usize) {
        self.rows.clear();
        self.rows.extend(0..target.rows as u32);
        self.hazards.clone_from(&target.common.hazards[index]);
        self.exposure = target.common.exposures[index];
        self.drop_zeros();
    }

    /// Sums the exposure over all the source's infections, so nothing cancels.
    fn read(&mut self, target: &Target<'_>, source: Infections<'_>, kernel: usize) {
        self.rows.resize(source.times.len(), 0);
        self.hazards.resize(source.times.len(), 0.0);
        let (entries, risk_in) = (self.rows.iter_mut().zip(&mut self.hazards), target.risks.finder());
        for ((row, delay), (&cascade, time)) in entries.zip(source.cascades.iter().zip(source.times)) {
            let risk = risk_in(cascade);
            (*row, *delay) = (risk.row, risk.until - time);
        }
        self.exposure = self.evaluate(target, kernel);
    }

    /// Visits the shared cascades only, and corrects the `full` exposure by them. Fails if they hold most of it.
    fn search(&mut self, target: &Target<'_>, source: Infections<'_>, kernel: usize, full: f64) -> bool {
        let shared = target.places.iter().filter_map(|place| {
            source.cascades.binary_search(&place.cascade).ok().map(|index| (place, source.times[index]))
        });
        let shared: Vec<_> = shared.collect();
        self.hazards.clear();
        self.hazards
            .extend(shared.iter().map(|(place, time)| target.problem.ends[place.cascade as usize] - time));
        let elsewhere = full - self.evaluate(target, kernel);
        self.rows.clear();
        self.rows.extend(shared.iter().map(|(place, _)| target.risks.finder()(place.cascade).row));
        self.hazards.clear();
        self.hazards.extend(shared.iter().map(|(place, time)| place.time - time));
        self.exposure = elsewhere + self.evaluate(target, kernel);
        elsewhere >= full / 2.0
    }

    /// Turns the delays in `hazards` into hazards, and returns their exposure.
    fn evaluate(&mut self, target: &Target<'_>, kernel: usize) -> f64 {
        self.hazards.resize(self.hazards.len().next_multiple_of(WIDTH), 0.0);
        target.problem.simd.hazards(target.problem.kernels()[kernel], &mut self.hazards)
    }

    fn drop_zeros(&mut self) {
        let (rows, mut kept) = (self.rows.as_mut_slice(), 0);
        let hazards = &mut self.hazards[..rows.len()];
        // Which entries stay is unpredictable, so this does not branch on it as `retain` would.
        for index in 0..rows.len() {
            let (row, hazard) = (rows[index], hazards[index]);
            (rows[kept], hazards[kept]) = (row, hazard);
            kept += usize::from((row != Risk::NO_ROW) & (hazard > 0.0));
        }
        self.rows.truncate(kept);
        self.hazards.truncate(kept);
    }
}
