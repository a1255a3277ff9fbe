//! The parameters of a kernel, or of a mixture, as a point on a grid that a pattern search moves.

use std::ops::RangeInclusive;

use netrate_core::Model;
use netrate_core::internal::{Family, Role};

use super::time_scales::TimeScales;

/// How far the scales of a mixture start from the one that they replace, in steps.
const SPLIT: i32 = 6;

/// So many kernels of one family, with a step on the grid of each of their parameters.
#[derive(Debug, Clone)]
pub(super) struct Point {
    family: Family,
    kernels: usize,
    steps: Vec<i32>,
    scales: TimeScales,
}

impl Point {
    /// Where the search of `family` may start. The score jumps with a minimum delay, so that has several starts.
    pub(super) fn starts(family: Family, scales: TimeScales) -> Vec<Self> {
        let start = |min_delay: i32| {
            let steps = family.parameters.iter().map(|parameter| match parameter.role {
                Role::TimeScale => scales.typical,
                Role::MinDelay => min_delay,
                Role::Shape { grid, .. } => grid.len() as i32 / 2,
            });
            Self { family, kernels: 1, steps: steps.collect(), scales }
        };
        let highest = (scales.typical - 1).max(scales.shortest);
        let mut starts: Vec<_> =
            (0..=4).map(|index| start(scales.shortest + (highest - scales.shortest) * index / 4)).collect();
        starts.dedup_by(|a, b| a.steps == b.steps);
        starts
    }

    /// Starts for a family that has only a time scale, at every other power of two around the typical one. Between
    /// repeated events no delay has a sure parent, so the right scale may be far from that.
    pub(super) fn starts_on_all_scales(family: Family, scales: TimeScales) -> Vec<Self> {
        let steps = (-3..=7).map(|index| (scales.typical + SPLIT * index).clamp(scales.finest, 0));
        let mut starts: Vec<_> =
            steps.map(|step| Self { family, kernels: 1, steps: vec![step], scales }).collect();
        starts.dedup_by(|a, b| a.steps == b.steps);
        starts
    }

    /// A mixture of one more time scale than this, if a time scale is all that the family has.
    pub(super) fn split(&self) -> Option<Self> {
        let ([parameter], [first, .., last] | [first @ last]) = (self.family.parameters, &self.steps[..])
        else {
            return None;
        };
        let (low, high) = ((first - SPLIT).max(self.scales.finest), (last + SPLIT).min(0));
        let steps = (0..=self.kernels as i32).map(|index| low + (high - low) * index / self.kernels as i32);
        let split = Self { kernels: self.kernels + 1, steps: steps.collect(), ..*self };
        (matches!(parameter.role, Role::TimeScale) && split.is_valid()).then_some(split)
    }

    /// The points that are `stride` steps of time away, or half as many of a shape. They differ along one axis, or
    /// along all the axes of a single kernel, whose parameters can make up for one another.
    pub(super) fn neighbours(&self, stride: i32) -> Vec<Self> {
        let roles: Vec<Role> = self.roles().collect();
        let single = (0..roles.len()).map(|axis| axis..axis + 1);
        let mut neighbours = Vec::new();
        for axes in single.chain((self.kernels == 1 && roles.len() > 1).then_some(0..roles.len())) {
            for sign in [1, -1] {
                let mut next = self.clone();
                for axis in axes.clone() {
                    let stride =
                        if let Role::Shape { .. } = roles[axis] { (stride / 2).max(1) } else { stride };
                    let range = self.range(roles[axis]);
                    next.steps[axis] = (self.steps[axis] + sign * stride).clamp(*range.start(), *range.end());
                }
                neighbours.extend((next.steps != self.steps && next.is_valid()).then_some(next));
            }
        }
        neighbours
    }

    /// The model at this point, with a background.
    pub(super) fn model(&self) -> Option<Model> {
        let value = |(role, &step): (Role, &i32)| match role {
            Role::TimeScale | Role::MinDelay => self.scales.at(step),
            Role::Shape { grid, .. } => grid[step as usize],
        };
        let values: Vec<f64> = self.roles().zip(&self.steps).map(value).collect();
        let kernels = (0..self.kernels)
            .map(|index| self.family.kernel(&values[index * self.family.parameters.len()..]));
        Model::new(kernels, true).ok()
    }

    fn roles(&self) -> impl Iterator<Item = Role> {
        (0..self.kernels).flat_map(|_| self.family.parameters).map(|parameter| parameter.role)
    }

    fn range(&self, role: Role) -> RangeInclusive<i32> {
        if let Role::Shape { grid, .. } = role { 0..=grid.len() as i32 - 1 } else { self.scales.finest..=0 }
    }

    /// The scales of a mixture ascend, and are at least a factor of three apart.
    fn is_valid(&self) -> bool {
        self.kernels == 1 || self.steps.is_sorted_by(|a, b| a + 5 <= *b)
    }
}
