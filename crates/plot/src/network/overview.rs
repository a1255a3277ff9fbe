//! A layout of thousands of nodes as dots, for a picture that can be zoomed.
//!
//! It minimises stress as [`stress`] does, but each round pulls the nodes only towards their neighbours and towards
//! a fresh sample of pivots. So time grows with the number of edges, and not with all pairs of nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use netrate_core::random::{self, Stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::geometry::{Plate, Point, point};
use super::{packing, stress};

const ROUNDS: usize = 40;
const PIVOTS: usize = 50;
/// So many of each node's strongest links are short, and the others long. That opens up a dense network.
const SHORT_LINKS: usize = 2;
const SHORT: u32 = 1;
const LONG: u32 = 3;
/// The least distance between two dots.
const CLEARANCE: f64 = 0.6;
/// The width of the whole over its height.
const ASPECT: f64 = 1.5;

/// `[x, y]` for so many `nodes`, around the origin, where a strong link is about 1 long. `links` has the strongest first.
pub fn overview(nodes: usize, links: &[[usize; 2]]) -> Vec<[f64; 2]> {
    let (mut neighbours, mut lengths) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    for &[a, b] in links {
        if a != b && !neighbours[a].contains(&b) {
            let length =
                if neighbours[a].len().min(neighbours[b].len()) < SHORT_LINKS { SHORT } else { LONG };
            for (from, to) in [(a, b), (b, a)] {
                neighbours[from].push(to);
                lengths[from].push(length);
            }
        }
    }
    let (parts, mut stream) = (packing::parts(&neighbours), random::stream(0, "overview", 0));
    let arrange = |members: &Vec<usize>| {
        let renumber = |node: &usize| members.partition_point(|member| member < node);
        let inside =
            |&node: &usize| neighbours[node].iter().map(renumber).zip(lengths[node].clone()).collect();
        embed(&members.iter().map(inside).collect::<Vec<_>>(), &mut stream)
    };
    let mut layouts: Vec<Vec<Point>> = parts.iter().map(arrange).collect();
    shelve(&mut layouts);

    let centre = Plate::around(layouts.iter().flatten().copied()).centre;
    let mut places = vec![[0.0; 2]; nodes];
    for (&node, place) in parts.iter().flatten().zip(layouts.iter().flatten()) {
        places[node] = [place.x - centre.x, place.y - centre.y];
    }
    places
}

/// Lays out one connected part, given each node's neighbours with the lengths of their links.
fn embed(links: &[Vec<(usize, u32)>], stream: &mut Stream) -> Vec<Point> {
    let mut places: Vec<Point> = links.iter().map(|_| point(stream.random(), stream.random())).collect();
    let mut nodes: Vec<usize> = (0..links.len()).collect();
    let longest = f64::from(path_lengths(links, 0).into_iter().max().unwrap_or(0));
    let (mut step, pivots) = (4.0 * longest * longest, PIVOTS.min(links.len()));
    let cooling = libm::pow(0.02 / step, 1.0 / ROUNDS as f64);
    for _ in 0..ROUNDS {
        nodes.shuffle(stream);
        for (turn, &pivot) in nodes[..pivots].iter().enumerate() {
            // A pivot stands for all the nodes that were not drawn, and so pulls harder.
            let weight = step * links.len() as f64 / pivots as f64;
            for (node, distance) in
                path_lengths(links, pivot).into_iter().enumerate().filter(|path| path.1 > SHORT)
            {
                places[node] =
                    places[node] - stress::shift(places[node] - places[pivot], distance.into(), weight);
            }
            for &node in nodes[turn..].iter().step_by(pivots) {
                for &(other, _) in links[node].iter().filter(|link| link.1 == SHORT) {
                    places[node] =
                        places[node] - stress::shift(places[node] - places[other], SHORT.into(), 4.0 * step);
                }
            }
        }
        step *= cooling;
    }
    stress::lay_flat(&mut places);
    widen(&mut places);
    separate(&mut places);
    places
}

/// The length of the shortest path from `start` to each node (Dijkstra).
fn path_lengths(links: &[Vec<(usize, u32)>], start: usize) -> Vec<u32> {
    let (mut lengths, mut queue) = (vec![u32::MAX; links.len()], BinaryHeap::from([Reverse((0, start))]));
    lengths[start] = 0;
    while let Some(Reverse((so_far, node))) = queue.pop() {
        for &(next, length) in &links[node] {
            if so_far + length < lengths[next] {
                lengths[next] = so_far + length;
                queue.push(Reverse((lengths[next], next)));
            }
        }
    }
    lengths
}

/// Stretches a round layout to the shape of the page, and until it has room for all its dots.
fn widen(places: &mut [Point]) {
    let half = Plate::around(places.iter().copied()).grown(CLEARANCE).half;
    let stretch = (ASPECT * half.y / half.x).max(1.0);
    let swell = (places.len() as f64 * CLEARANCE * CLEARANCE / (stretch * half.x * half.y)).sqrt().max(1.0);
    places.iter_mut().for_each(|place| *place = point(place.x * stretch, place.y) * swell);
}

/// Pushes close dots apart. Sorted from left to right, each meets only the few that follow it.
fn separate(places: &mut [Point]) {
    let mut order: Vec<usize> = (0..places.len()).collect();
    for _ in 0..ROUNDS {
        order.sort_by(|&a, &b| places[a].x.total_cmp(&places[b].x));
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                let apart = places[b] - places[a];
                if apart.x > CLEARANCE {
                    break;
                }
                if apart.length() < CLEARANCE {
                    let shift = stress::shift(apart, CLEARANCE, f64::INFINITY);
                    (places[a], places[b]) = (places[a] + shift, places[b] - shift);
                }
            }
        }
    }
}

/// Moves the layouts into rows, like books onto shelves.
fn shelve(layouts: &mut [Vec<Point>]) {
    let frames: Vec<Plate> =
        layouts.iter().map(|places| Plate::around(places.iter().copied()).grown(CLEARANCE)).collect();
    let area: f64 = frames.iter().map(|frame| 4.0 * frame.half.x * frame.half.y).sum();
    let width = frames.iter().map(|frame| 2.0 * frame.half.x).fold((area * ASPECT).sqrt(), f64::max);
    let (mut corner, mut bottom) = (Point::default(), 0.0_f64);
    for (places, frame) in layouts.iter_mut().zip(frames) {
        if corner.x + 2.0 * frame.half.x > width {
            corner = point(0.0, bottom);
        }
        places.iter_mut().for_each(|place| *place = *place - frame.corners()[0] + corner);
        bottom = bottom.max(corner.y + 2.0 * frame.half.y);
        corner.x += 2.0 * frame.half.x;
    }
}
