//! Lays out each connected part of a network, and packs the parts onto one page.

use super::geometry::{Plate, Point, point};
use super::{layout, stress};

/// The shape that the page aims at: its width over its height.
const ASPECT: f64 = 1.5;
/// The clear space around each part.
const MARGIN: f64 = 14.0;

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
        taken.push(spot);
        for (&node, plate) in members.iter().zip(arranged) {
            plates[node].centre = plate.centre - frame.centre + spot.centre;
        }
    }
    plates
}

/// The nodes of each connected part in ascending order, the largest part first.
fn parts(neighbours: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut parts: Vec<Vec<usize>> = Vec::new();
    for start in 0..neighbours.len() {
        if !parts.iter().any(|part| part.contains(&start)) {
            let hops = stress::hops_from(start, neighbours);
            parts.push((start..neighbours.len()).filter(|&node| hops[node].is_finite()).collect());
        }
    }
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    parts
}

/// The free place, at the edge of the page or against those `taken`, that enlarges the page least.
fn free_spot(taken: &[Plate], half: Point) -> Plate {
    let ends = || [Point::default()].into_iter().chain(taken.iter().map(|plate| plate.corners()[1]));
    let page = Plate::around(ends()).corners()[1];
    let badness = |spot: &Plate| {
        let end = spot.corners()[1];
        let (width, height) = (page.x.max(end.x), page.y.max(end.y));
        let size = (width * height).sqrt() + 0.3 * (width / ASPECT).max(height);
        size + 1e-3 * (end.y + end.x / 10.0)
    };
    ends()
        .flat_map(|left| ends().map(move |top| Plate { centre: point(left.x, top.y) + half, half }))
        .filter(|spot| taken.iter().all(|plate| plate.gap(*spot) > -1e-6))
        .min_by(|a, b| badness(a).total_cmp(&badness(b)))
        .unwrap_or(Plate { centre: page + half, half })
}
