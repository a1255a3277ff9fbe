//! The move that draws the parent of each infection.
//!
//! Every row is first assigned given the strengths. Where data are scarce that is not enough: three infections
//! may be explained by one parent or by three, and every path from one explanation to the other leads through
//! unlikely states. So the rows of weak edges are then drawn again several times, with all strengths and all idle
//! edges integrated out (collapsed Gibbs sampling). A parent can appear or vanish with a single row, and a step
//! costs one multiplication per possible parent.

use netrate_core::random::Stream;

use super::{Column, FLOOR};
use crate::sampler::gamma::open_unit;

/// The parent of a row that only its floor explains.
const NO_COLUMN: u32 = u32::MAX;
/// A sweep's collapsed steps visit about this many entries, and each row at most the second number of times.
const BUDGET: (usize, usize) = (2048, 8);

#[derive(Debug, Default)]
pub(super) struct Assignments {
    /// By row, the index of its parent's column.
    parents: Vec<u32>,
    thresholds: Vec<f64>,
    /// By row, whether a weak edge has ever dominated it.
    was_weak: Vec<bool>,
    /// The rows that get collapsed steps, and the position of the next one.
    loose: Vec<u32>,
    next: usize,
    /// The entries by row, with their columns: row `c` has `bounds[c]..bounds[c + 1]`. Built when first needed.
    bounds: Vec<usize>,
    entries: Vec<(u32, f64)>,
    /// By column, its mean strength given its transmissions.
    means: Vec<f64>,
}

impl Assignments {
    pub(super) fn new(rows: usize) -> Self {
        Self { parents: vec![NO_COLUMN; rows], was_weak: vec![false; rows], ..Self::default() }
    }

    /// The index of the column that `row` is assigned to.
    pub(super) fn parent(&self, row: u32) -> usize {
        self.parents[row as usize] as usize
    }

    /// Suspends the collapsed steps until the next [`adapt`](Self::adapt), since the columns have changed.
    pub(super) fn forget_columns(&mut self) {
        self.bounds.clear();
        self.loose.clear();
    }

    /// Gives collapsed steps to every row that a weak edge has dominated. That set only grows, so it settles.
    pub(super) fn adapt(&mut self, columns: &[Column], intensities: &[f64]) {
        for column in columns.iter().filter(|column| column.is_weak()) {
            column.dominated_rows(intensities).for_each(|(row, _)| self.was_weak[row] = true);
        }
        self.loose.clear();
        self.loose.extend((0..).zip(&self.was_weak).filter(|(_, was_weak)| **was_weak).map(|(row, _)| row));
        if self.bounds.is_empty() && !self.loose.is_empty() {
            self.transpose(columns);
        }
    }

    /// Draws all parents, and counts each column's transmissions.
    pub(super) fn draw(&mut self, columns: &mut [Column], intensities: &[f64], stream: &mut Stream) {
        // A row goes to the last column that it reaches before its intensity passes a uniform threshold.
        self.thresholds.clear();
        self.thresholds.extend(intensities.iter().map(|intensity| intensity * open_unit(stream) - FLOOR));
        self.parents.fill(NO_COLUMN);
        for (index, column) in (0..).zip(columns.iter_mut()) {
            column.transmissions = 0;
            if !column.is_present() {
                continue;
            }
            for &(row, entry) in &column.entries {
                let (threshold, parent) =
                    (&mut self.thresholds[row as usize], &mut self.parents[row as usize]);
                *parent = std::hint::select_unpredictable(*threshold > 0.0, index, *parent);
                *threshold -= column.strength * entry;
            }
        }
        for &parent in self.parents.iter().filter(|&&parent| parent != NO_COLUMN) {
            columns[parent as usize].transmissions += 1;
        }
        if !self.loose.is_empty() {
            self.draw_collapsed(columns, stream);
        }
    }

    fn draw_collapsed(&mut self, columns: &mut [Column], stream: &mut Stream) {
        let mean = |column: &Column| match column.transmissions {
            0 => column.idle_chance * column.shape,
            count => column.shape + f64::from(count),
        };
        self.means.clear();
        self.means.extend(columns.iter().map(mean));
        let mut visited = 0;
        for _ in 0..BUDGET.1 * self.loose.len() {
            self.next = if self.next + 1 < self.loose.len() { self.next + 1 } else { 0 };
            let row = self.loose[self.next] as usize;
            let entries = &self.entries[self.bounds[row]..self.bounds[row + 1]];
            if let Some(column) = columns.get_mut(self.parents[row] as usize) {
                column.transmissions -= 1;
                self.means[self.parents[row] as usize] = mean(column);
            }
            let mut total = FLOOR;
            self.thresholds.clear();
            self.thresholds.extend(entries.iter().map(|&(column, entry)| {
                let before = total;
                total += self.means[column as usize] * entry;
                before
            }));
            let mark = total * open_unit(stream);
            let position = self.thresholds.partition_point(|&before| before < mark).checked_sub(1);
            self.parents[row] = position.map_or(NO_COLUMN, |position| entries[position].0);
            if let Some(column) = columns.get_mut(self.parents[row] as usize) {
                column.transmissions += 1;
                self.means[self.parents[row] as usize] = mean(column);
            }
            visited += entries.len();
            if visited > BUDGET.0 {
                break;
            }
        }
    }

    fn transpose(&mut self, columns: &[Column]) {
        // While filling, `bounds[row + 1]` is the row's next free place; it ends as the row's upper bound.
        self.bounds.resize(self.parents.len() + 2, 0);
        columns
            .iter()
            .flat_map(|column| &column.entries)
            .for_each(|&(row, _)| self.bounds[row as usize + 2] += 1);
        for row in 2..self.bounds.len() {
            self.bounds[row] += self.bounds[row - 1];
        }
        self.entries.resize(self.bounds[self.parents.len() + 1], (0, 0.0));
        for (index, column) in (0..).zip(columns) {
            for &(row, entry) in &column.entries {
                let place = &mut self.bounds[row as usize + 1];
                self.entries[*place] = (index, entry);
                *place += 1;
            }
        }
    }
}
