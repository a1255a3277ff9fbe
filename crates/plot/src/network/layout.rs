//! Where the nodes of one connected part go.
//!
//! The best of a few stress layouts is annealed, one node at a time, against what makes a picture hard to
//! read: links under names, crossings, and links too close in angle to tell apart. Names never overlap.

use netrate_core::random::{self, Stream};
use rand::RngExt;

use super::geometry::{Plate, Point, cross, point};
use super::stress;

const STARTS: u64 = 6;
/// How many moves of a node are tried in all, and at most for each node.
const MOVES: usize = 100_000;
const MOST_SWEEPS: usize = 2_000;
/// The least space between two names, and between two that an arrow joins.
const GAP: f64 = 12.0;
const ARROW_GAP: f64 = 38.0;
/// Names are wider than tall, so a step across the page counts for less than a step down.
const STRETCH: f64 = 1.35;
// What each flaw costs, in units of stress.
const UNDER_NAME: f64 = 2.0;
const CROSSING: f64 = 0.5;
const NARROW_ANGLE: f64 = 1.0;
/// The cosine from which two links of a node count as close.
const NARROW: f64 = 0.9;

/// Places plates of the given half sizes. `neighbours` is symmetric, and connects them all.
pub(super) fn arrange(halves: &[Point], neighbours: &[Vec<usize>]) -> Vec<Plate> {
    let part = Part::new(halves, neighbours);
    let total = |plates: &[Plate]| (0..plates.len()).map(|node| part.cost(plates, node)).sum::<f64>();
    let start = |index| part.first_layout(halves, &mut random::stream(0, "layout", index));
    let starts = (0..STARTS).map(start).map(|plates| (total(&plates), plates));
    let mut plates = starts.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default();
    // A lone pair is best as it stands, side by side.
    if plates.len() > 2 {
        part.anneal(&mut plates, &mut random::stream(0, "annealing", 0));
    }
    plates
}

struct Part<'a> {
    neighbours: &'a [Vec<usize>],
    links: Vec<[usize; 2]>,
    /// The distance that each pair of nodes should have.
    wanted: Vec<Vec<f64>>,
    link_length: f64,
}

impl<'a> Part<'a> {
    fn new(halves: &[Point], neighbours: &'a [Vec<usize>]) -> Self {
        let count = halves.len();
        let from = |a: usize| neighbours[a].iter().filter(move |&&b| a < b).map(move |&b| [a, b]);
        let links: Vec<[usize; 2]> = (0..count).flat_map(from).collect();
        let mean_size = halves.iter().map(|half| half.x + half.y).sum::<f64>() / count as f64;
        let link_length = ARROW_GAP + mean_size;
        // Links between busy nodes are longer, which makes room where the picture is dense.
        let mut lengths = vec![vec![f64::INFINITY; count]; count];
        for &[a, b] in &links {
            let degrees = (neighbours[a].len() * neighbours[b].len()) as f64;
            lengths[a][b] = link_length * (0.75 + 0.11 * degrees.sqrt());
            lengths[b][a] = lengths[a][b];
        }
        let wanted = stress::path_lengths(lengths);
        Self { neighbours, links, wanted, link_length }
    }

    /// By how much `node` and `other` are too close. It is at most zero if they are not.
    fn intrusion(&self, plates: &[Plate], node: usize, other: usize) -> f64 {
        let is_linked = self.neighbours[node].contains(&other);
        (if is_linked { ARROW_GAP } else { GAP }) - plates[node].gap(plates[other])
    }

    /// A stress layout with its plates pushed apart. It swells meanwhile, so that the pushing ends.
    fn first_layout(&self, halves: &[Point], stream: &mut Stream) -> Vec<Plate> {
        let plate = |(place, &half): (Point, _)| Plate { centre: point(place.x * STRETCH, place.y), half };
        let mut plates: Vec<Plate> =
            stress::embed(&self.wanted, stream).into_iter().zip(halves).map(plate).collect();
        loop {
            let mut is_clear = true;
            for (a, b) in (0..plates.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let intrusion = self.intrusion(&plates, a, b);
                if intrusion > 0.0 {
                    let shift = (plates[a].centre - plates[b].centre).unit() * (intrusion / 2.0 + 1.0);
                    plates[a].centre = plates[a].centre + shift;
                    plates[b].centre = plates[b].centre - shift;
                    is_clear = false;
                }
            }
            if is_clear {
                return plates;
            }
            plates.iter_mut().for_each(|plate| plate.centre = plate.centre * 1.002);
        }
    }

    fn anneal(&self, plates: &mut [Plate], stream: &mut Stream) {
        let sweeps = MOST_SWEEPS.min(MOVES / plates.len());
        for sweep in 0..sweeps {
            let heat = 1.0 - sweep as f64 / sweeps as f64;
            for node in 0..plates.len() {
                let reach = self.link_length * (0.1 + 3.0 * heat * stream.random::<f64>());
                let step = point(stream.random_range(-1.0..1.0), stream.random_range(-1.0..1.0)) * reach;
                let most_cost = self.cost(plates, node) + heat * heat * stream.random::<f64>();
                let before = plates[node];
                plates[node].centre = before.centre + step;
                let intrudes = |other| other != node && self.intrusion(plates, node, other) > 0.0;
                if (0..plates.len()).any(intrudes) || self.cost(plates, node) > most_cost {
                    plates[node] = before;
                }
            }
        }
    }

    /// All costs that depend on where `node` is.
    fn cost(&self, plates: &[Plate], node: usize) -> f64 {
        let here = plates[node].centre;
        let others = || (0..plates.len()).filter(|&other| other != node);
        let strain = |other: usize| {
            let apart = plates[other].centre - here;
            (point(apart.x / STRETCH, apart.y).length() / self.wanted[node][other] - 1.0).powi(2)
        };
        let segment = |link: [usize; 2]| link.map(|end| plates[end].centre);
        let hits = |link: [usize; 2], name: usize| plates[name].grown(GAP / 2.0).is_hit_by(segment(link));
        let foreign = || self.links.iter().copied().filter(|link| !link.contains(&node));

        let mut under_names = foreign().filter(|&link| hits(link, node)).count();
        let (mut crossings, mut narrowness) = (0, 0.0);
        for &next in &self.neighbours[node] {
            let link = [node, next];
            under_names += others().filter(|&other| other != next && hits(link, other)).count();
            crossings += foreign().filter(|&other| cross(segment(link), segment(other))).count();
            // An angle at `node` is met from both of its links.
            narrowness += self.narrowness(plates, node, next) / 2.0 + self.narrowness(plates, next, node);
        }
        others().map(strain).sum::<f64>()
            + UNDER_NAME * under_names as f64
            + CROSSING * crossings as f64
            + NARROW_ANGLE * narrowness
    }

    /// How closely the other links of `hub` follow the one to `next`: up to 1 for each.
    fn narrowness(&self, plates: &[Plate], hub: usize, next: usize) -> f64 {
        let direction = |to: usize| (plates[to].centre - plates[hub].centre).unit();
        let along = direction(next);
        let closeness = |&other: &usize| ((direction(other).dot(along) - NARROW) / (1.0 - NARROW)).max(0.0);
        self.neighbours[hub].iter().filter(|&&other| other != next).map(closeness).sum()
    }
}
