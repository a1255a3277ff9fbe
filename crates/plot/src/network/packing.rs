//! Lays out each connected part of a network, and packs the parts onto one page.

use super::geometry::{Plate, Point, point};
use super::layout;

/// The shape that the page aims at: its width over its height.
const ASPECT: f64 = 1.5;
/// The clear space around each part.
const MARGIN: f64 = 12.0;
/// The distance between the places that are tried for a part.
const STEP: f64 = 8.0;

/// Places plates of the given half sizes, so that none overlap and linked ones are near each other.
pub(super) fn place(halves: &[Point], links: impl Iterator<Item = [usize; 2]>) -> Vec<Plate> {
    let mut neighbours = vec![Vec::new(); halves.len()];
    for [a, b] in links {
        if !neighbours[a].contains(&b) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
    }
    let mut plates: Vec<Plate> =
        halves.iter().map(|&half| Plate { centre: Point::default(), half }).collect();
    let mut taken = Vec::new();
    for members in parts(&neighbours) {
        let renumber = |node: &usize| members.partition_point(|member| member < node);
        let inside: Vec<Vec<usize>> =
            members.iter().map(|&node| neighbours[node].iter().map(renumber).collect()).collect();
        let arranged =
            layout::arrange(&members.iter().map(|&node| halves[node]).collect::<Vec<_>>(), &inside);
        let frame = Plate::around(arranged.iter().flat_map(|plate| plate.corners())).grown(MARGIN);
        let spot = free_spot(&taken, frame.half);
        for (&node, plate) in members.iter().zip(arranged) {
            plates[node].centre = plate.centre - frame.centre + spot.centre;
        }
        // Only the surroundings of the links are taken, so small parts can fill the bays of a large one.
        for &node in &members {
            let with = |&other: &usize| [plates[node].corners(), plates[other].corners()].concat();
            taken.extend(
                neighbours[node].iter().chain([&node]).map(|end| Plate::around(with(end)).grown(MARGIN)),
            );
        }
    }
    plates
}

/// The nodes of each connected part in ascending order, the largest part first.
pub(super) fn parts(neighbours: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut is_seen = vec![false; neighbours.len()];
    let mut parts = Vec::new();
    for start in 0..neighbours.len() {
        let (mut part, mut waiting) = (Vec::new(), vec![start]);
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[node], true) {
                part.push(node);
                waiting.extend(&neighbours[node]);
            }
        }
        part.sort_unstable();
        parts.extend((!part.is_empty()).then_some(part));
    }
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    parts
}

/// The place clear of those `taken` that enlarges the page least, and of those the first in reading order.
fn free_spot(taken: &[Plate], half: Point) -> Plate {
    let page = Plate::around(taken.iter().map(|plate| plate.corners()[1])).corners()[1];
    let size_with = |spot: Plate| {
        let end = spot.corners()[1];
        let (width, height) = (page.x.max(end.x), page.y.max(end.y));
        (width * height).sqrt() + (width / ASPECT).max(height)
    };
    let steps = |length: f64| (0..=(length / STEP).ceil() as u32).map(|step| f64::from(step) * STEP);
    let mut best = Plate { centre: page + half, half };
    for corner in steps(page.y).flat_map(|top| steps(page.x).map(move |left| point(left, top))) {
        let spot = Plate { centre: corner + half, half };
        if size_with(spot) < size_with(best) && taken.iter().all(|plate| plate.gap(spot) >= 0.0) {
            best = spot;
        }
    }
    best
}
