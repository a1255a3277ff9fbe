//! What some targets say about the prior of one kernel, and the prior that they favour.
//!
//! Once every infection is assigned to a parent, a pair is only a count n of transmissions and an exposure b.
//! With the rate integrated out, its likelihood is `π Γ(k+n)/Γ(k) r^k/(r+b)^(k+n)`, plus `1 − π` if n = 0.
//! Every pair with exposure counts, whether or not it is a candidate or on a shortlist.

use std::collections::BTreeMap;

use libm::{exp, lgamma, log};
use serde::{Deserialize, Serialize};

use crate::Prior;

/// Exposures are shared between the two nearest points of a logarithmic grid, with this many per factor e.
const GRID: f64 = 8.0;
/// The range of the shape. Towards 0, "many edges, nearly all idle" cannot be told from "few edges".
const SHAPES: (f64, f64) = (1.0, 400.0);
/// A pair about which nothing is known must stay less likely an edge than not.
const MAX_EDGE_PROBABILITY: f64 = 1.0 / 3.0;

/// The pairs of one exposure.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Bin {
    pairs: f64,
    transmitting: f64,
    transmissions: f64,
}

/// Expected numbers of pairs, by exposure and by transmissions. Exposures are in the kernel's own unit.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Evidence {
    by_exposure: BTreeMap<i32, Bin>,
    by_transmissions: BTreeMap<u32, f64>,
}

impl Evidence {
    /// Counts `weight` more pairs, which may be negative.
    pub(crate) fn add_pairs(&mut self, exposure: f64, weight: f64) {
        self.spread(exposure, |bin, share| bin.pairs += weight * share);
    }

    /// Notes that `weight` of the counted pairs made `count` transmissions, at least one.
    pub(crate) fn add_transmissions(&mut self, exposure: f64, count: u32, weight: f64) {
        *self.by_transmissions.entry(count).or_default() += weight;
        self.spread(exposure, |bin, share| {
            bin.transmitting += weight * share;
            bin.transmissions += weight * share * f64::from(count);
        });
    }

    fn spread(&mut self, exposure: f64, mut add: impl FnMut(&mut Bin, f64)) {
        let place = (GRID * log(exposure.max(0.0))).clamp(-20.0 * GRID, 50.0 * GRID);
        let below = place.floor();
        add(self.by_exposure.entry(below as i32).or_default(), 1.0 - (place - below));
        add(self.by_exposure.entry(below as i32 + 1).or_default(), place - below);
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        for (&place, bin) in &other.by_exposure {
            let sum = self.by_exposure.entry(place).or_default();
            sum.pairs += bin.pairs;
            sum.transmitting += bin.transmitting;
            sum.transmissions += bin.transmissions;
        }
        for (&count, weight) in &other.by_transmissions {
            *self.by_transmissions.entry(count).or_default() += weight;
        }
    }

    /// The most probable prior, in the unit of the exposures. A background has no `nodes`, and keeps π = 1.
    ///
    /// Where the data are silent, weak hyperpriors decide: one edge per node, a shape of 2, a mean rate of 1.
    pub(crate) fn best_prior(&self, start: Prior, nodes: Option<usize>) -> Prior {
        let prior_at = |[probability, shape, mean]: [f64; 3]| Prior {
            edge_probability: nodes.map_or(1.0, |_| exp(probability).min(MAX_EDGE_PROBABILITY)),
            shape: exp(shape).clamp(SHAPES.0, SHAPES.1),
            mean_rate: exp(mean),
        };
        let objective = |point: [f64; 3]| {
            let prior = prior_at(point);
            let degree = nodes.map_or(1.0, |nodes| nodes as f64 * prior.edge_probability);
            let (shape, mean) = (log(prior.shape / 2.0), point[2]);
            self.log_likelihood(&prior) + log(degree) - degree - shape * shape / 4.0 - mean * mean / 18.0
        };
        prior_at(climb([start.edge_probability, start.shape, start.mean_rate].map(log), objective))
    }

    fn log_likelihood(&self, prior: &Prior) -> f64 {
        let (probability, log_gamma) = (prior.edge_probability, lgamma(prior.shape));
        let of_count =
            |(&count, weight): (&u32, &f64)| weight * (lgamma(prior.shape + f64::from(count)) - log_gamma);
        let of_bin = |(&place, bin): (&i32, &Bin)| {
            let exposure = exp(f64::from(place) / GRID);
            let silence = prior.log_silence(exposure);
            let of_silent =
                if probability < 1.0 { log(1.0 - probability + probability * exp(silence)) } else { silence };
            (bin.pairs - bin.transmitting) * of_silent + bin.transmitting * (log(probability) + silence)
                - bin.transmissions * log(prior.exposure() + exposure)
        };
        self.by_transmissions.iter().map(of_count).sum::<f64>()
            + self.by_exposure.iter().map(of_bin).sum::<f64>()
    }
}

/// Compass search for a maximum. It moves on a lattice, so rounding errors in `objective` do not reach it.
fn climb(mut point: [f64; 3], objective: impl Fn([f64; 3]) -> f64) -> [f64; 3] {
    let (mut best, mut step) = (objective(point), 1.0);
    while step > 0.01 {
        let before = best;
        for (axis, sign) in [0, 1, 2].into_iter().flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut next = point;
            next[axis] += sign * step;
            let value = objective(next);
            if value > best + 1e-6 {
                (point, best) = (next, value);
            }
        }
        if best.total_cmp(&before).is_eq() {
            step /= 2.0;
        }
    }
    point
}
