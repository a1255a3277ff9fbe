//! What some targets say about the prior of one kernel, and the prior that they favour.
//!
//! Once every infection is assigned to a parent, a pair is only a count n of transmissions and an exposure b.
//! With the rate integrated out, its likelihood is `π Γ(k+n)/Γ(k) r^k/(r+b)^(k+n)`, plus `1 − π` if n = 0.
//! Every pair with exposure counts, whether or not it is a candidate or on a shortlist.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use libm::{exp, lgamma, log};
use serde::{Deserialize, Serialize};

use super::activity::Activities;
use super::{Density, Prior};

/// Exposures are shared between the two nearest points of a logarithmic grid, with this many per factor e.
const GRID: f64 = 8.0;
/// The ends of the grid: exposures from e^-20 to e^50 units.
const PLACES: (i32, i32) = (-160, 400);

/// All that the prior sees of a pair, besides its transmissions.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pair {
    /// The exposure, in the kernel's own unit.
    pub exposure: f64,
    pub activity: Activities,
}

/// How often a chain saw one pair transmit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Transmissions {
    /// The index of its prior.
    pub prior: usize,
    pub pair: Pair,
    /// Numbers of transmissions from 1 on, each with its share of the states.
    pub counts: Vec<(u32, f64)>,
}

/// Expected numbers of pairs.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Evidence {
    /// The pairs that did not transmit, by activity and by point of the grid.
    silent: BTreeMap<Activities, Histogram>,
    /// The others, by activity.
    by_activity: BTreeMap<Activities, f64>,
    /// The others and their transmissions, by point of the grid.
    by_exposure: BTreeMap<i32, (f64, f64)>,
    /// The others, by their number of transmissions.
    by_count: BTreeMap<u32, f64>,
}

/// A weight for each of some consecutive points of the grid.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Histogram {
    first: i32,
    weights: VecDeque<f64>,
}

impl Histogram {
    fn add(&mut self, place: i32, weight: f64) {
        if self.weights.is_empty() {
            self.first = place;
        }
        (place..self.first).for_each(|_| self.weights.push_front(0.0));
        self.first = self.first.min(place);
        let index = (place - self.first) as usize;
        self.weights.resize(self.weights.len().max(index + 1), 0.0);
        self.weights[index] += weight;
    }

    fn iter(&self) -> impl Iterator<Item = (i32, f64)> {
        (self.first..).zip(self.weights.iter().copied()).filter(|&(_, weight)| weight != 0.0)
    }
}

impl Pair {
    /// Its two points of the grid, with its share of each.
    fn places(self) -> [(i32, f64); 2] {
        let place = (GRID * self.exposure.max(0.0).ln()).clamp(PLACES.0.into(), PLACES.1.into());
        let below = place.floor();
        [(below as i32, 1.0 - (place - below)), (below as i32 + 1, place - below)]
    }
}

impl Evidence {
    /// Counts `weight` more silent pairs, which may be negative.
    pub(crate) fn add_silent(&mut self, pair: Pair, weight: f64) {
        let histogram = self.silent.entry(pair.activity).or_default();
        pair.places().into_iter().for_each(|(place, share)| histogram.add(place, weight * share));
    }

    /// Turns a silent pair into one that transmitted, as far as it did.
    pub(crate) fn add_transmissions(&mut self, Transmissions { pair, counts, .. }: &Transmissions) {
        let (mut weight, mut mean) = (0.0, 0.0);
        for &(count, share) in counts {
            *self.by_count.entry(count).or_default() += share;
            (weight, mean) = (weight + share, mean + share * f64::from(count));
        }
        self.add_silent(*pair, -weight);
        *self.by_activity.entry(pair.activity).or_default() += weight;
        for (place, share) in pair.places() {
            let (pairs, transmissions) = self.by_exposure.entry(place).or_default();
            (*pairs, *transmissions) = (*pairs + weight * share, *transmissions + mean * share);
        }
    }

    /// Adds the silent pairs of `other` so many `times`, with `shift` added to the activity of their targets.
    pub(crate) fn merge_silent(&mut self, other: &Self, shift: i8, times: f64) {
        for (&[source, target], pairs) in &other.silent {
            let histogram = self.silent.entry([source, target + shift]).or_default();
            pairs.iter().for_each(|(place, weight)| histogram.add(place, times * weight));
        }
    }

    /// The most probable prior, in the unit of the exposures. A target has so many possible `sources`.
    ///
    /// Where the data are silent, weak hyperpriors decide: one edge per node whatever its activity, a shape of
    /// 2, and a mean rate of 1.
    pub(crate) fn best_prior(&self, start: Prior, sources: f64, density: Density) -> Prior {
        let sources = (density != Density::Certain).then_some(sources);
        let prior_at = |point| Prior::from_coordinates(point, density);
        let objective = |point| {
            let prior = prior_at(point);
            let degree = sources.map_or(1.0, |sources| sources * prior.edge_probability);
            let scores = [
                prior.source_exponent / 0.5,
                prior.target_exponent / 0.5,
                log(prior.shape / 2.0) / 1.5,
                log(prior.mean_rate) / 3.0,
            ];
            self.log_likelihood(&prior) + log(degree)
                - degree
                - scores.iter().map(|z| z * z / 2.0).sum::<f64>()
        };
        let axes = if sources.is_some() { 0..5 } else { 3..5 };
        prior_at(climb(start.coordinates(), axes, objective))
    }

    /// The expected numbers of pairs that transmitted, and of their transmissions.
    pub(crate) fn totals(&self) -> (f64, f64) {
        self.by_exposure.values().fold((0.0, 0.0), |sums, (pairs, count)| (sums.0 + pairs, sums.1 + count))
    }

    fn log_likelihood(&self, prior: &Prior) -> f64 {
        let exposure = |place: i32| exp(f64::from(place) / GRID);
        // For each point of the grid, the log of an edge's chance to be silent, and its chance not to be.
        let mut silences = [None; (PLACES.1 - PLACES.0 + 2) as usize];
        let mut sum = 0.0;
        for (&activity, pairs) in &self.silent {
            let probability = prior.at(activity).edge_probability;
            for (place, weight) in pairs.iter() {
                let (silence, chance) = *silences[(place - PLACES.0) as usize].get_or_insert_with(|| {
                    let silence = prior.log_silence(exposure(place));
                    (silence, -libm::expm1(silence))
                });
                sum += weight * if probability < 1.0 { log_of_rest(probability * chance) } else { silence };
            }
        }
        for (&activity, weight) in &self.by_activity {
            sum += weight * log(prior.at(activity).edge_probability);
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

/// `ln(1 − chance)`. Most chances are small enough for a short series.
#[inline]
fn log_of_rest(chance: f64) -> f64 {
    let series = -chance * (1.0 + chance * (0.5 + chance * (1.0 / 3.0 + chance * (0.25 + chance * 0.2))));
    if chance < 0.1 { series } else { log(1.0 - chance) }
}

/// Compass search for a maximum along some `axes`. It moves on a lattice, so rounding errors in `objective` do not reach it.
fn climb(mut point: [f64; 5], axes: Range<usize>, objective: impl Fn([f64; 5]) -> f64) -> [f64; 5] {
    let (mut best, mut step) = (objective(point), 0.5);
    while step > 0.01 {
        let mut has_moved = false;
        for (axis, sign) in axes.clone().flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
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
