//! Longer steps for EM, which creeps where most transmissions are in doubt.

use libm::{exp, log1p};

use crate::prior::{Density, Prior};

/// Along each [axis](Trajectory::axes) a step is at most this many times that of EM. It creeps along two of them, and
/// along the others a long step would only multiply noise.
const FACTORS: [f64; 5] = [6.0, 2.0, 2.0, 4.0, 2.0];
/// A step that turns back is noise, and shrinks to this share of EM's.
const TURNED: f64 = 0.7;
/// A lengthened step is at most this long on the log scale.
const LONGEST: f64 = 1.0;
/// How much a move along each [axis](Trajectory::axes) matters to the result.
const WEIGHTS: [f64; 5] = [1.0, 0.5, 0.5, 0.25, 1.0];

/// One prior on its way. The steps along an axis grow while they keep their direction.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trajectory {
    pub prior: Prior,
    pub density: Density,
    factors: [f64; 5],
    /// The last step of EM.
    last: [f64; 5],
}

impl Trajectory {
    pub(super) fn new(prior: Prior, density: Density) -> Self {
        Self { prior, density, factors: [1.0; 5], last: [0.0; 5] }
    }

    /// Moves towards `best`, which is where EM would go, and returns the largest move on the log scale.
    pub(super) fn step(&mut self, best: Prior) -> f64 {
        let (before, best) = (self.axes(self.prior), self.axes(best));
        let mut point = before;
        for (axis, (factor, last)) in self.factors.iter_mut().zip(&mut self.last).enumerate() {
            let step = best[axis] - before[axis];
            // Steps that shrink by the ratio ρ have 1 / (1 − ρ) times their length still to go.
            let ratio = step / std::mem::replace(last, step);
            if ratio.is_finite() {
                *factor = if ratio < 0.0 {
                    TURNED
                } else {
                    (factor.max(1.0) / (1.0 - ratio).max(0.5)).min(FACTORS[axis])
                };
            }
            let limit = LONGEST.max(step.abs());
            point[axis] += (*factor * step).clamp(-limit, limit);
        }
        self.prior = self.prior_at(point);
        let moves = self.axes(self.prior).into_iter().zip(before).zip(WEIGHTS);
        moves.map(|((after, before), weight)| weight * (after - before).abs()).fold(0.0, f64::max)
    }

    /// The data fix the sum of all rates, `π·mean`, and less closely the number of edges that matter, `π·k/(1+k)`.
    /// Those take the places of the mean and of π, so that a step along one axis leaves the others right.
    fn axes(&self, prior: Prior) -> [f64; 5] {
        let [probability, source, target, shape, mean] = prior.coordinates();
        [
            probability - f64::from(self.density != Density::Certain) * log1p(exp(-shape)),
            source,
            target,
            shape,
            probability + mean,
        ]
    }

    fn prior_at(&self, [edges, source, target, shape, total]: [f64; 5]) -> Prior {
        let at = |probability, mean| {
            Prior::from_coordinates([probability, source, target, shape, mean], self.density)
        };
        let probability = edges + log1p(1.0 / at(0.0, 0.0).shape);
        at(probability, total - at(probability, 0.0).coordinates()[0])
    }
}
