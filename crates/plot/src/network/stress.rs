//! A first layout, in which distances on the page follow distances in the network.
//!
//! It is stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman, 2018).

use netrate_core::random::Stream;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::geometry::{Point, point};

const ROUNDS: usize = 40;

/// The lengths of the shortest paths, given those of the links (Floyd and Warshall).
pub(super) fn path_lengths(mut lengths: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for via in 0..lengths.len() {
        lengths[via][via] = 0.0;
        let onward = lengths[via].clone();
        for row in &mut lengths {
            let so_far = row[via];
            row.iter_mut().zip(&onward).for_each(|(length, rest)| *length = length.min(so_far + rest));
        }
    }
    lengths
}

/// Positions whose distances come close to the finite distances `wanted`, with the long side across.
pub(super) fn embed(wanted: &[Vec<f64>], stream: &mut Stream) -> Vec<Point> {
    let count = wanted.len();
    let mut pairs: Vec<(usize, usize)> = (0..count).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let longest = wanted.iter().flatten().copied().fold(0.0, f64::max);
    let mut places: Vec<Point> = (0..count).map(|_| point(stream.random(), stream.random())).collect();
    let mut step = longest * longest;
    for _ in 0..ROUNDS {
        pairs.shuffle(stream);
        for &(a, b) in &pairs {
            let shift = shift(places[a] - places[b], wanted[a][b], step);
            places[a] = places[a] - shift;
            places[b] = places[b] + shift;
        }
        step *= 0.8;
    }
    lay_flat(&mut places);
    places
}

/// How far each of two points that are `apart` moves towards the other, so that they come nearer to `distance`.
pub(super) fn shift(apart: Point, distance: f64, step: f64) -> Point {
    let share = (step / (distance * distance)).min(1.0) / 2.0;
    apart.unit() * (share * (apart.length() - distance))
}

/// Centres the points, and turns them so that their principal axis runs across the page.
pub(super) fn lay_flat(places: &mut [Point]) {
    let sum = places.iter().fold(Point::default(), |sum, &place| sum + place);
    let centre = sum * (1.0 / places.len() as f64);
    places.iter_mut().for_each(|place| *place = *place - centre);
    let mut axis = point(1.0, 0.0);
    for _ in 0..ROUNDS {
        axis = places.iter().fold(Point::default(), |sum, &place| sum + place * place.dot(axis)).unit();
    }
    places.iter_mut().for_each(|place| *place = point(place.dot(axis), place.dot(axis.turned())));
}
