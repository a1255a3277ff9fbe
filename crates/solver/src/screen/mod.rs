//! Four ways to prove that the candidates outside the working set are no edges.
//!
//! | screen | what it visits | where it is the cheapest |
//! |---|---|---|
//! | [`Recent`] | the last few events before each row | long cascades with rarely seen nodes |
//! | [`Scan`] | a 16-bit time for each node and shared cascade | cascades that hold many of the nodes |
//! | [`Sketch`] | every event of the shared cascades, with sums that nodes share | large, sparse networks |
//! | [`Pricing`] | the same, with exact sums | everywhere else |

mod grid;
mod pricing;
mod recent;
mod scan;
mod sketch;

pub(crate) use grid::Grid;
use netrate_core::NodeId;
pub use pricing::Candidate;
pub(crate) use pricing::Pricing;
pub(crate) use recent::Recent;
pub(crate) use scan::Scan;
pub(crate) use sketch::Sketch;

use crate::target::Target;

/// No screen is asked for suspects with a lower limit than this.
pub(crate) const LEAST_LIMIT: f64 = 0.6;

/// A source, and the index of one of the model's kernels.
pub(crate) type Cause = (NodeId, usize);

/// Upper bounds on the ratios of the candidates of the target that was loaded last.
pub(crate) trait Screen {
    /// A promising cause of the infection at `row`.
    fn guess(&self, target: &Target<'_>, row: usize) -> Option<Cause>;

    /// Computes the bounds, for one weight per row.
    fn price(&mut self, target: &Target<'_>, weights: &[f64]);

    /// The time of [`price`](Self::price), in visits to an event.
    fn cost(&self, target: &Target<'_>) -> usize;

    /// Reports every allowed cause whose bound is above `limit`, with that bound. Each report returns the limit
    /// from then on, which never falls.
    fn suspects(&self, target: &Target<'_>, limit: f64, report: impl FnMut(Cause, f64) -> f64);
}

/// Of the events shortly before `row`, the one whose node is seen the least without the target.
///
/// `overlap` says how much of a cause's full exposure falls in the target's cascades.
fn closest_companion(target: &Target<'_>, row: usize, overlap: impl Fn(Cause) -> f64) -> Option<Cause> {
    /// How many events are looked at.
    const EVENTS: usize = 32;
    let (problem, place) = (target.problem, target.places[row]);
    let (cascade, (nodes, times)) =
        (problem.cascades.get(place.cascade as usize), place.before(problem.cascades));
    let mut best = None;
    for (index, kernel) in problem.kernels().iter().enumerate() {
        // As if every node had one more cascade without the target, which holds back the rare ones.
        let (doubt, min_delay) = (kernel.exposure(cascade.end - cascade.start()), kernel.min_delay());
        let events = nodes.iter().zip(times).rev().filter(|(source, _)| target.allowed.contains(**source));
        for (&source, time) in events.take(EVENTS) {
            let merit = overlap((source, index)) / (problem.full_exposures[index][source.index()] + doubt);
            if place.time - time > min_delay && best.is_none_or(|(top, _)| merit > top) {
                best = Some((merit, (source, index)));
            }
        }
    }
    best.map(|(_, cause)| cause)
}
