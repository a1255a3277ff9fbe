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

/// All that the prior sees of a pair, besides its transmissions.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pair {
    /// The exposure, in the kernel's own unit.
    pub exposure: f64,
    pub activity: i8,
}

/// Expected numbers of pairs.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Evidence {
    /// The pairs that did not transmit, by point of the grid and by activity.
    silent: BTreeMap<i32, BTreeMap<i8, f64>>,
    /// The others, by activity.
    by_activity: BTreeMap<i8, f64>,
    /// The others and their transmissions, by point of the grid.
    by_exposure: BTreeMap<i32, (f64, f64)>,
    /// The others, by their number of transmissions.
    by_count: BTreeMap<u32, f64>,
}

impl Pair {
    /// Its two points of the grid, with its share of each.
    fn places(self) -> [(i32, f64); 2] {
        let place = (GRID * log(self.exposure.max(0.0))).clamp(-20.0 * GRID, 50.0 * GRID);
        let below = place.floor();
        [(below as i32, 1.0 - (place - below)), (below as i32 + 1, place - below)]
    }
}

impl Evidence {
    /// Counts `weight` more silent pairs, which may be negative.
    pub(crate) fn add_silent(&mut self, pair: Pair, weight: f64) {
        for (place, share) in pair.places() {
            *self.silent.entry(place).or_default().entry(pair.activity).or_default() += weight * share;
        }
    }

    /// Turns `weight` of a silent pair into one that made `count` transmissions.
    pub(crate) fn add_transmissions(&mut self, pair: Pair, count: u32, weight: f64) {
        self.add_silent(pair, -weight);
        *self.by_activity.entry(pair.activity).or_default() += weight;
        *self.by_count.entry(count).or_default() += weight;
        for (place, share) in pair.places() {
            let (pairs, transmissions) = self.by_exposure.entry(place).or_default();
            *pairs += weight * share;
            *transmissions += weight * share * f64::from(count);
        }
    }

    /// Adds the silent pairs of `other` so many `times`, with `activity` added to theirs.
    pub(crate) fn merge_silent(&mut self, other: &Self, activity: i8, times: f64) {
        for (&place, pairs) in &other.silent {
            let sums = self.silent.entry(place).or_default();
            pairs.iter().for_each(|(own, weight)| *sums.entry(own + activity).or_default() += times * weight);
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.merge_silent(other, 0, 1.0);
        other
            .by_activity
            .iter()
            .for_each(|(&key, weight)| *self.by_activity.entry(key).or_default() += weight);
        other.by_count.iter().for_each(|(&key, weight)| *self.by_count.entry(key).or_default() += weight);
        for (&place, (pairs, transmissions)) in &other.by_exposure {
            let sums = self.by_exposure.entry(place).or_default();
            *sums = (sums.0 + pairs, sums.1 + transmissions);
        }
    }

    /// The most probable prior, in the unit of the exposures. A background has no `nodes`, and keeps π = 1.
    ///
    /// Where the data are silent, weak hyperpriors decide: one edge per node whatever its activity, a shape of
    /// 2, and a mean rate of 1.
    pub(crate) fn best_prior(&self, start: Prior, nodes: Option<usize>) -> Prior {
        let prior_at = |[probability, activity_exponent, shape, mean]: [f64; 4]| Prior {
            edge_probability: nodes.map_or(1.0, |_| exp(probability).min(Prior::MAX_EDGE_PROBABILITY)),
            activity_exponent,
            shape: exp(shape).clamp(SHAPES.0, SHAPES.1),
            mean_rate: exp(mean),
        };
        let objective = |point| {
            let prior = prior_at(point);
            let degree = nodes.map_or(1.0, |nodes| nodes as f64 * prior.edge_probability);
            let scores =
                [prior.activity_exponent / 0.5, log(prior.shape / 2.0) / 1.5, log(prior.mean_rate) / 3.0];
            self.log_likelihood(&prior) + log(degree)
                - degree
                - scores.iter().map(|z| z * z / 2.0).sum::<f64>()
        };
        let Prior { edge_probability, activity_exponent, shape, mean_rate } = start;
        prior_at(climb([log(edge_probability), activity_exponent, log(shape), log(mean_rate)], objective))
    }

    fn log_likelihood(&self, prior: &Prior) -> f64 {
        let exposure = |place: i32| exp(f64::from(place) / GRID);
        let mut probabilities = [None; 256];
        let mut probability = |activity: i8| {
            *probabilities[usize::from(activity as u8)]
                .get_or_insert_with(|| prior.at(activity).edge_probability)
        };
        let mut sum = 0.0;
        for (&place, pairs) in &self.silent {
            let silence = prior.log_silence(exposure(place));
            let chance = -libm::expm1(silence);
            for (&activity, weight) in pairs {
                let probability = probability(activity);
                sum += weight * if probability < 1.0 { log(1.0 - probability * chance) } else { silence };
            }
        }
        for (&activity, weight) in &self.by_activity {
            sum += weight * log(probability(activity));
        }
        for (&place, (pairs, transmissions)) in &self.by_exposure {
            let exposure = exposure(place);
            sum += pairs * prior.log_silence(exposure) - transmissions * log(prior.exposure() + exposure);
        }
        let log_gamma = lgamma(prior.shape);
        for (&count, weight) in &self.by_count {
            sum += weight * (lgamma(prior.shape + f64::from(count)) - log_gamma);
        }
        sum
    }
}

/// Compass search for a maximum. It moves on a lattice, so rounding errors in `objective` do not reach it.
fn climb(mut point: [f64; 4], objective: impl Fn([f64; 4]) -> f64) -> [f64; 4] {
    let (mut best, mut step) = (objective(point), 0.5);
    while step > 0.01 {
        let mut has_moved = false;
        for (axis, sign) in (0..point.len()).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut next = point;
            next[axis] += sign * step;
            let value = objective(next);
            if value > best + 1e-4 {
                (point, best, has_moved) = (next, value, true);
            }
        }
        if !has_moved {
            step /= 2.0;
        }
    }
    point
}
