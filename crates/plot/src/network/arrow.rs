//! Arrows between plates: each is bent just enough to miss the names and the arrow ends in its way.

use super::geometry::{Plate, Point};

const SAMPLES: u32 = 24;
/// The space between an arrow's tip and its node.
const TIP_GAP: f64 = 1.5;
/// How far the middle of an arrow may move sideways, in steps of [`BEND_STEP`].
const MOST_BEND: i32 = 10;
const BEND_STEP: f64 = 6.0;
/// The length of a dash, and of the gap after it.
const DASH: (f64, f64) = (6.0, 3.5);

/// A curved arrow from the outline of one plate to the outline of another.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Arrow {
    /// The middle of the shaft, from inside the source to the base of the head.
    spine: Vec<Point>,
    tip: Point,
    width: f64,
}

impl Arrow {
    /// A straight arrow.
    pub(super) fn straight(tail: Point, tip: Point, width: f64) -> Self {
        let base = tip - (tip - tail).unit() * head_length(width);
        Self { spine: vec![tail, base], tip, width }
    }

    /// A parabola between the centres, whose middle lies `bend` to the right of the straight line.
    fn bent(source: Plate, target: Plate, bend: f64, width: f64) -> Self {
        let chord = target.centre - source.centre;
        let at = |t: f64| source.centre + chord * t + chord.unit().turned() * (4.0 * bend * t * (1.0 - t));
        let end = first(|t| target.distance(at(t)) < TIP_GAP);
        let tip = at(end);
        let base = end * first(|t| (at(end * t) - tip).length() < head_length(width));
        let spine = (0..=SAMPLES).map(|step| at(base * f64::from(step) / f64::from(SAMPLES))).collect();
        Self { spine, tip, width }
    }

    /// The shaft as a polygon, widened by `rim` on either side.
    pub(super) fn shaft(&self, rim: f64) -> Vec<Point> {
        let rib = |[from, to]: [Point; 2]| (from, (to - from).unit().turned() * (self.width / 2.0 + rim));
        let right = self.segments().map(rib).map(|(middle, across)| middle + across);
        let left = self.segments().rev().map(rib).map(|(middle, across)| middle - across);
        // It ends in a point inside the head, so that no seam shows.
        right.chain([self.head_centre()]).chain(left).collect()
    }

    /// The shaft as the polygons of its dashes, counted from the head.
    pub(super) fn dashes(&self) -> Vec<Vec<Point>> {
        let length: f64 = self.spine.array_windows().map(|&[from, to]| (to - from).length()).sum();
        let starts =
            (0..).map(|index| f64::from(index) * (DASH.0 + DASH.1)).take_while(|&start| start < length);
        let dash = |start: f64| {
            let [from, to] = [start, start + DASH.0].map(|distance| self.behind_head(distance));
            let across = (to - from).unit().turned() * (self.width / 2.0);
            vec![from + across, to + across, to - across, from - across]
        };
        starts.map(dash).collect()
    }

    /// The point of the spine at `distance` from the head, or its start if it is shorter.
    fn behind_head(&self, mut distance: f64) -> Point {
        for &[from, to] in self.spine.array_windows().rev() {
            if distance < (to - from).length() {
                return to + (from - to).unit() * distance;
            }
            distance -= (to - from).length();
        }
        self.spine[0]
    }

    /// The head as a triangle.
    pub(super) fn head(&self) -> Vec<Point> {
        let barb = (self.tip - self.base()).unit().turned() * (2.6 + 0.95 * self.width);
        vec![self.base() + barb, self.tip, self.base() - barb]
    }

    fn segments(&self) -> impl DoubleEndedIterator<Item = [Point; 2]> {
        self.spine.array_windows().copied().chain([[self.base(), self.tip]])
    }

    fn head_centre(&self) -> Point {
        (self.base() + self.tip) * 0.5
    }

    fn base(&self) -> Point {
        self.spine[self.spine.len() - 1]
    }

    /// Whether the shaft passes under `plate`.
    fn hits(&self, plate: Plate) -> bool {
        let plate = plate.grown(self.width / 2.0 + 2.0);
        self.segments().any(|segment| plate.is_hit_by(segment))
    }

    /// How much `other` covers this arrow's head, from 0 to 1.
    fn covered_by(&self, other: &Self) -> f64 {
        let room = 5.0 + self.width + other.width / 2.0;
        let distances = other.segments().map(|segment| self.head_centre().distance_to(segment));
        1.0 - distances.fold(room, f64::min) / room
    }
}

fn head_length(width: f64) -> f64 {
    7.5 + 1.7 * width
}

/// The least `t` from 0 to 1 at which `holds`, which stays true from there on.
fn first(holds: impl Fn(f64) -> bool) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = (low + high) / 2.0;
        if holds(middle) { (low, middle) } else { (middle, high) }
    };
    (0..16).fold((0.0, 1.0), halve).1
}

/// An arrow for each `([source, target], width)`. Earlier ones get the straighter ways.
pub(super) fn route(plates: &[Plate], edges: &[([usize; 2], f64)]) -> Vec<Arrow> {
    let mut routed: Vec<(f64, Arrow)> = Vec::new();
    for &([source, target], width) in edges {
        // Opposite arrows each keep to their own right, so their bends add up to the space between them.
        let opposite = edges.iter().position(|edge| edge.0 == [target, source]);
        let least = opposite.map_or(f64::NEG_INFINITY, |opposite| {
            let space = 10.0 + width + edges[opposite].1;
            routed.get(opposite).map_or(space / 2.0, |(bend, _)| space - bend)
        });
        let length = (plates[target].centre - plates[source].centre).length();
        let cost = |(bend, arrow): &(f64, Arrow)| {
            let others = (0..plates.len()).filter(|&node| node != source && node != target);
            let hits = others.filter(|&node| arrow.hits(plates[node])).count();
            let crowding: f64 =
                routed.iter().map(|(_, other)| arrow.covered_by(other) + other.covered_by(arrow)).sum();
            4.0 * hits as f64 + 1.5 * crowding + 5.0 * bend.abs() / length
        };
        let candidate = |bend: f64| (bend, Arrow::bent(plates[source], plates[target], bend, width));
        let bends = (-MOST_BEND..=MOST_BEND).map(|step| (f64::from(step) * BEND_STEP).max(least));
        let candidates = bends.map(candidate).map(|candidate| (cost(&candidate), candidate));
        let best = candidates.min_by(|a, b| a.0.total_cmp(&b.0));
        routed.extend(best.map(|(_, candidate)| candidate));
    }
    routed.into_iter().map(|(_, arrow)| arrow).collect()
}

#[cfg(test)]
mod tests {
    use netrate_core::random;
    use rand::RngExt;

    use super::super::geometry::point;
    use super::super::packing;
    use super::*;

    #[test]
    fn names_never_overlap_and_arrows_end_at_their_targets() {
        for (nodes, edge_count) in [(2, 2), (8, 56), (30, 20), (40, 70)] {
            let mut stream = random::stream(0, "test", nodes as u64);
            let halves: Vec<_> = (0..nodes).map(|_| point(stream.random_range(12.0..70.0), 12.0)).collect();
            let mut edges = Vec::new();
            while edges.len() < edge_count {
                let ends = [stream.random_range(0..nodes), stream.random_range(0..nodes)];
                if ends[0] != ends[1] && !edges.contains(&(ends, 3.0)) {
                    edges.push((ends, 3.0));
                }
            }
            let plates = packing::place(&halves, edges.iter().map(|edge| edge.0));
            assert!((0..nodes).all(|a| (0..a).all(|b| plates[a].gap(plates[b]) > 10.0)));
            for (arrow, ([source, target], _)) in route(&plates, &edges).iter().zip(&edges) {
                assert!((plates[*target].distance(arrow.tip) - TIP_GAP).abs() < 0.1);
                assert!(plates[*source].distance(arrow.base()) > 10.0);
            }
        }
    }

    #[test]
    fn an_arrow_goes_round_a_name_and_keeps_clear_of_its_opposite() {
        let plates = [0.0, 150.0, 300.0].map(|x| Plate { centre: point(x, 0.0), half: point(30.0, 12.0) });
        let arrows = route(&plates, &[([0, 2], 2.0), ([0, 1], 5.0), ([1, 0], 5.0)]);
        assert!(!arrows[0].hits(plates[1]));
        assert!((arrows[1].base().y - arrows[2].base().y).abs() > 12.0);
    }
}
