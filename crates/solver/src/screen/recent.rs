//! Rules out all but a few recent events before each row, once and for all, without a visit to the others.
//!
//! No ratio is above 1 at the optimum, so `w_c h_cj ≤ b_j` for each weight `w_c = 1 / u_c` and each column. Every
//! column thus puts a *ceiling* on the weights of its rows, and a rarely seen node just before a row a low one.
//!
//! A candidate can be an edge only if its events' *gains* `w_c h(d) − s(d)` in the target's cascades pay for its
//! exposure in the others. Under every kernel `s(d) / h(d)` grows with the delay, so no event gains anything
//! beyond the delay at which that reaches the ceiling. That is at the latest at a node that is seen only once.
//!
//! The columns that set the ceilings always stay. If the largest ratio of those that stay is `m ≥ 1`, no weight is
//! above `m` times its ceiling, and so no other ratio is above `m` either: the certificate holds for all.

use netrate_core::NodeId;

use super::{Cause, Screen};
use crate::target::{Risk, Target};

/// What one event costs here, in visits of [`Pricing`](super::Pricing).
const VISITS_PER_EVENT: usize = 12;
/// With fewer events than this to spend on each row, the search is not begun.
const LEAST_EVENTS: usize = 4;
/// Most rows need fewer events than this, if the search works at all.
const USUAL_EVENTS: usize = 32;
/// More than the relative rounding error of a sum of exposures.
const ROUNDING: f64 = 1e-9;

/// An event before a row, under one kernel.
#[derive(Debug, Clone, Copy)]
struct Pair {
    cause: Cause,
    hazard: f64,
    exposure: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Recent {
    /// By row, the edge that sets the lowest ceiling, unless a common column does.
    causes: Vec<Option<Cause>>,
    /// The candidates that are not ruled out.
    survivors: Vec<Cause>,
    /// The most that each event can gain, if that is above zero.
    gains: Vec<(Cause, f64)>,
    pairs: Vec<Pair>,
}

impl Recent {
    /// Finds the candidates of `target` that may be edges, or gives up after the time of so many `visits`.
    pub(crate) fn load(&mut self, target: &Target<'_>, visits: usize) -> Option<()> {
        let per_row = visits / VISITS_PER_EVENT / target.rows;
        if per_row < LEAST_EVENTS || target.problem.sequences.is_some() {
            return None;
        }
        // A search that takes long seldom ends at all.
        let per_row = per_row.min(USUAL_EVENTS + per_row / 4);
        self.causes.clear();
        self.gains.clear();
        // Each row adds its part to the budget, so a hopeless search ends early.
        let mut budget = per_row * target.rows.isqrt();
        for row in 0..target.rows {
            budget += per_row;
            self.search(target, row, &mut budget)?;
        }

        self.gains.sort_by_key(|&(cause, _)| cause);
        self.survivors.clear();
        for gains in self.gains.chunk_by(|a, b| a.0 == b.0) {
            if pays(target, gains[0].0, gains.iter().map(|(_, gain)| gain).sum()) {
                self.survivors.push(gains[0].0);
            }
        }
        Some(())
    }

    /// Walks back from `row` and lowers its ceiling, until no earlier event can gain.
    fn search(&mut self, target: &Target<'_>, row: usize, budget: &mut usize) -> Option<()> {
        let (problem, place) = (target.problem, target.places[row]);
        let ((nodes, times), end) = (place.before(problem.cascades), problem.ends[place.cascade as usize]);
        let (mut ceiling, mut lowest) = (target.common.ceiling(row), None);
        self.pairs.clear();
        for (index, kernel) in problem.kernels().iter().enumerate() {
            let (min_delay, mut reach) = (kernel.min_delay(), times.len());
            if min_delay > 0.0 {
                reach = times.partition_point(|time| place.time - time > min_delay);
            }
            for (&source, time) in nodes[..reach].iter().zip(&times[..reach]).rev() {
                *budget = budget.checked_sub(1)?;
                let (hazard, exposure) =
                    (kernel.hazard(place.time - time), kernel.exposure(place.time - time));
                if exposure / hazard >= ceiling {
                    break;
                }
                if !target.allowed.contains(source) {
                    continue;
                }
                let mut most = exposure;
                if problem.occurrences.of(source).times.len() > 1 {
                    let full = problem.full_exposures[index][source.index()];
                    most += full * (1.0 + ROUNDING) - kernel.exposure(end - time);
                }
                if most / hazard < ceiling {
                    (ceiling, lowest) = (most / hazard, Some((source, index)));
                }
                self.pairs.push(Pair { cause: (source, index), hazard, exposure });
            }
        }
        let gains = self.pairs.iter().map(|pair| (pair.cause, ceiling * pair.hazard - pair.exposure));
        self.gains.extend(gains.filter(|&(_, gain)| gain > 0.0));
        self.gains.extend(lowest.map(|cause| (cause, f64::INFINITY)));
        self.causes.push(lowest);
        ceiling.is_normal().then_some(())
    }
}

/// Whether `gain` is more than the exposure of a source in the cascades without the target.
fn pays(target: &Target<'_>, (source, kernel): (NodeId, usize), mut gain: f64) -> bool {
    if gain >= target.problem.full_exposures[kernel][source.index()] {
        return true;
    }
    let (infections, kernel) = (target.problem.occurrences.of(source), target.problem.kernels()[kernel]);
    infections.cascades.iter().zip(infections.times).all(|(&cascade, time)| {
        let risk = target.risks.finder()(cascade);
        if risk.row == Risk::NO_ROW {
            gain -= kernel.exposure(risk.until - time);
        }
        gain > 0.0
    })
}

impl Screen for Recent {
    fn guess(&self, _: &Target<'_>, row: usize) -> Option<Cause> {
        self.causes[row]
    }

    /// The survivors hold for any weights.
    fn price(&mut self, _: &Target<'_>, _: &[f64]) {}

    fn cost(&self, _: &Target<'_>) -> usize {
        0
    }

    fn suspects(&self, _: &Target<'_>, _: f64, mut report: impl FnMut(Cause, f64) -> f64) {
        for &cause in &self.survivors {
            if report(cause, f64::INFINITY) == f64::INFINITY {
                break;
            }
        }
    }
}
