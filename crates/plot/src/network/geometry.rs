//! Points, the plates that carry names, and the segments between them.

use std::ops::{Add, Mul, Sub};

/// A position or a displacement in pixels, with `y` downward.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(super) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The same direction with length 1, or rightward if there is no direction.
    pub(super) fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * (1.0 / length) } else { point(1.0, 0.0) }
    }

    /// The distance to the nearest point of a segment.
    pub(super) fn distance_to(self, [from, to]: [Self; 2]) -> f64 {
        let (along, offset) = (to - from, self - from);
        (offset - along * (offset.dot(along) / along.dot(along)).clamp(0.0, 1.0)).length()
    }

    /// A quarter turn clockwise.
    pub(super) fn turned(self) -> Self {
        point(-self.y, self.x)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

/// An upright rectangle. As a node it is drawn with rounded corners.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Plate {
    pub(super) centre: Point,
    /// Half of the width and half of the height.
    pub(super) half: Point,
}

impl Plate {
    /// The radius of a node's corners.
    pub(super) const CORNER: f64 = 11.0;

    /// The smallest rectangle around `points`.
    pub(super) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or_default();
        let (low, high) = points.fold((first, first), |(low, high), next| {
            (point(low.x.min(next.x), low.y.min(next.y)), point(high.x.max(next.x), high.y.max(next.y)))
        });
        Self { centre: (low + high) * 0.5, half: (high - low) * 0.5 }
    }

    /// The top left and the bottom right corner.
    pub(super) fn corners(self) -> [Point; 2] {
        [self.centre - self.half, self.centre + self.half]
    }

    pub(super) fn grown(self, margin: f64) -> Self {
        Self { half: self.half + point(margin, margin), ..self }
    }

    /// The clear space between the two, across or down, whichever is more. It is negative if they overlap.
    pub(super) fn gap(self, other: Self) -> f64 {
        let (apart, reach) = (self.centre - other.centre, self.half + other.half);
        (apart.x.abs() - reach.x).max(apart.y.abs() - reach.y)
    }

    /// How far `place` is outside the rounded outline. It is negative inside.
    pub(super) fn distance(self, place: Point) -> f64 {
        let from_centre = place - self.centre;
        let beyond = |offset: f64, half: f64| (offset.abs() - half + Self::CORNER).max(0.0);
        point(beyond(from_centre.x, self.half.x), beyond(from_centre.y, self.half.y)).length() - Self::CORNER
    }

    /// Whether the segment touches the rectangle: none of the three separating axes parts them.
    pub(super) fn is_hit_by(self, [from, to]: [Point; 2]) -> bool {
        let (middle, reach) = ((from + to) * 0.5 - self.centre, (to - from) * 0.5);
        (middle.x.abs() <= self.half.x + reach.x.abs())
            & (middle.y.abs() <= self.half.y + reach.y.abs())
            & (middle.dot(reach.turned()).abs() <= self.half.x * reach.y.abs() + self.half.y * reach.x.abs())
    }

    /// The rounded outline as a polygon, moved outward by `rim`.
    pub(super) fn outline(self, rim: f64) -> Vec<Point> {
        const STEPS: u8 = 8;
        let mut outline = Vec::new();
        let mut axis = point(1.0, 0.0);
        for _ in 0..4 {
            let (corner, inner) = (axis + axis.turned(), self.grown(-Self::CORNER).half);
            let pivot = self.centre + point(corner.x * inner.x, corner.y * inner.y);
            let direction = |step| (axis * f64::from(STEPS - step) + axis.turned() * f64::from(step)).unit();
            outline.extend((0..=STEPS).map(|step| pivot + direction(step) * (Self::CORNER + rim)));
            axis = axis.turned();
        }
        outline
    }
}

/// Whether two segments cross. Those that only share an end do not.
pub(super) fn cross(first: [Point; 2], second: [Point; 2]) -> bool {
    let straddles = |[from, to]: [Point; 2], [one, other]: [Point; 2]| {
        let normal = (to - from).turned();
        normal.dot(one - from) * normal.dot(other - from) < -1e-6
    };
    straddles(first, second) & straddles(second, first)
}
