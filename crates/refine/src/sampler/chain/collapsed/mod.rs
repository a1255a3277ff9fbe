//! The move that draws parents again, with the strengths of all edges integrated out.
//!
//! Where data are scarce, three infections may be explained by one parent or by three, and given the strengths every
//! path between those explanations leads through unlikely states. In collapsed Gibbs sampling a parent can appear
//! or vanish with a single row. A column with n other transmissions takes a row with the weight `(k + n)·entry`, and
//! one without any with the *idle* weight `idle_chance·k·entry`. The sum of the idle weights never changes, so a
//! step visits only the few columns that are *listed* because they transmit. The common causes keep their strengths.
//!
//! The steps also measure each source's [`Flux`].

mod handover;
mod layout;

use std::mem;

use netrate_core::random::Stream;
use rand::RngExt;

use super::Column;
use super::assignment::{Assignments, NO_EDGE};
use crate::sampler::flux::Flux;
use handover::Handover;
use layout::{Entry, Layout};

/// The parent of a row that no edge explains.
const OUTSIDE: Entry = Entry { column: NO_EDGE, entry: 0.0, of_source: 0.0, so_far: 0.0 };

/// The state of a loose row.
#[derive(Debug, Clone, Copy, Default)]
struct Row {
    /// The entries of the listed columns end here.
    listed: u32,
    common: f32,
    parent: Entry,
}

/// The state of a source.
#[derive(Debug, Clone, Copy, Default)]
struct Source {
    transmissions: u32,
    is_active: bool,
    flux: Flux,
}

#[derive(Debug, Default)]
pub(super) struct Collapsed {
    layout: Layout,
    rows: Vec<Row>,
    /// The entries of the listed columns, at the same bounds as all entries.
    listed: Vec<Entry>,
    /// By column, whether it is listed, and its weight beyond the idle one.
    is_listed: Vec<bool>,
    weights: Vec<f32>,
    /// By the index of its first column.
    sources: Vec<Source>,
    /// By row, the sum of one over its whole weight, for all steps since the fluxes were last taken.
    inverse_sums: Vec<f64>,
    /// The number of those steps.
    steps: f64,
    /// The running sum of the listed weights of one row.
    sums: Vec<f32>,
    handover: Handover,
}

impl Collapsed {
    /// None of a chain's so many `rows` gets steps at first.
    pub(super) fn new(rows: usize) -> Self {
        Self { layout: Layout::new(rows), ..Self::default() }
    }

    /// The number of rows that get steps.
    pub(super) fn rows(&self) -> usize {
        self.layout.rows.len()
    }

    /// Suspends the steps until the next [`adapt`](Self::adapt), since the columns have changed.
    pub(super) fn forget_columns(&mut self) {
        self.layout.rows.clear();
        self.sources.clear();
    }

    /// Gives steps to more rows if they need them, given the intensities of the `common` causes.
    pub(super) fn adapt(&mut self, columns: &mut [Column], common: &[f32]) {
        if !self.layout.widen(columns, common) {
            return;
        }
        self.take_fluxes(columns);
        self.layout.transpose(columns);
        self.rows.resize(self.rows(), Row::default());
        self.listed.resize(self.layout.entries.len(), Entry::default());
        self.is_listed.resize(columns.len(), false);
        self.weights.resize(columns.len(), 0.0);
        self.sums.resize(columns.len(), 0.0);
        self.sources = vec![Source::default(); columns.len()];
        (self.inverse_sums, self.steps) = (vec![0.0; self.rows()], 0.0);
    }

    /// Takes over from the move that has drawn all `assignments`.
    pub(super) fn resume(&mut self, columns: &[Column], assignments: &Assignments, common: &[f32]) {
        for (row, loose) in self.rows.iter_mut().zip(&self.layout.rows) {
            *row = Row { listed: loose.entries.start, common: common[loose.index as usize], parent: OUTSIDE };
        }
        self.is_listed.fill(false);
        self.sources.iter_mut().for_each(|source| source.transmissions = 0);
        for &index in &assignments.active {
            let (column, source) = (&columns[index as usize], self.source_of(index));
            self.sources[source].transmissions += column.transmissions;
            self.weights[index as usize] = excess(column);
            self.list(index, &assignments.parents);
        }
        for source in 0..self.sources.len() {
            if self.sources[source].is_active != (self.sources[source].transmissions > 0) {
                self.switch(source);
            }
        }
    }

    /// Draws the parent of each loose row in turn.
    pub(super) fn pass(
        &mut self,
        columns: &mut [Column],
        assignments: &mut Assignments,
        stream: &mut Stream,
    ) {
        for number in 0..self.rows.len() {
            let (Row { listed, common, parent: old }, loose) =
                (self.rows[number], self.layout.rows[number].clone());
            // The source of the old parent, if this row is its only transmission.
            let alone = self.count(columns, old.column, -1);
            let (listed, mut sum) = (&self.listed[loose.entries.start as usize..listed as usize], common);
            for (so_far, entry) in self.sums.iter_mut().zip(listed) {
                sum += self.weights[entry.column as usize] * entry.entry;
                *so_far = sum;
            }
            let inverse = f64::from(1.0 / (sum + loose.idle));
            self.inverse_sums[number] += inverse;
            self.steps += 1.0;

            let mark = (sum + loose.idle) * stream.random::<f32>();
            let new = if mark < common {
                OUTSIDE
            } else if mark < sum {
                listed[self.sums[..listed.len()].iter().filter(|&&so_far| so_far <= mark).count()]
            } else {
                let entries = self.layout.entries_of(number);
                *entries.get(entries.partition_point(|entry| entry.so_far <= mark - sum)).unwrap_or(&old)
            };
            (self.rows[number].parent, assignments.parents[loose.index as usize]) = (new, new.column);
            let born = self.count(columns, new.column, 1);
            if let Some(source) = alone {
                self.sources[source].flux.deaths += 1.0 - f64::from(old.of_source) * inverse;
            }
            self.follow(alone, born, new.column, assignments);
        }
    }

    #[inline]
    fn source_of(&self, column: u32) -> usize {
        self.layout.siblings[column as usize].start as usize
    }

    /// Adds `change` to the transmissions of the column at `index`. Gives its source if that had or has none.
    #[inline]
    fn count(&mut self, columns: &mut [Column], index: u32, change: i32) -> Option<usize> {
        let (column, source) = (columns.get_mut(index as usize)?, self.source_of(index));
        column.transmissions = column.transmissions.wrapping_add_signed(change);
        self.weights[index as usize] = excess(column);
        let transmissions = &mut self.sources[source].transmissions;
        *transmissions = transmissions.wrapping_add_signed(change);
        (*transmissions == u32::from(change > 0)).then_some(source)
    }

    /// Keeps the books after a move to `column`, which may have left one source `alone` and seen one `born`.
    #[inline]
    fn follow(
        &mut self,
        alone: Option<usize>,
        born: Option<usize>,
        column: u32,
        assignments: &mut Assignments,
    ) {
        if alone != born {
            alone.into_iter().chain(born).for_each(|source| self.switch(source));
        }
        if self.is_listed.get(column as usize) == Some(&false) {
            self.list(column, &assignments.parents);
            assignments.active.push(column);
        }
    }

    /// Makes the steps visit the column at `index`. It stays listed until the next [`resume`](Self::resume).
    fn list(&mut self, index: u32, parents: &[u32]) {
        self.is_listed[index as usize] = true;
        for place in self.layout.places_of(index..index + 1) {
            let (row, entry) =
                (&mut self.rows[place.row as usize], self.layout.entries[place.position as usize]);
            self.listed[row.listed as usize] = entry;
            row.listed += 1;
            let is_parent = parents[self.layout.rows[place.row as usize].index as usize] == index;
            row.parent = std::hint::select_unpredictable(is_parent, entry, row.parent);
        }
    }

    /// Notes that `source` starts or ceases to transmit.
    fn switch(&mut self, source: usize) {
        // The births that it could have expected by now, had it been silent all along.
        let places = self.layout.places_of(self.layout.siblings[source].clone()).iter();
        let births: f64 =
            places.map(|place| f64::from(place.idle) * self.inverse_sums[place.row as usize]).sum();
        let Source { is_active, flux, .. } = &mut self.sources[source];
        *is_active = !*is_active;
        let sign = if *is_active { 1.0 } else { -1.0 };
        flux.births += sign * births;
        flux.silent_steps += sign * self.steps;
    }

    /// Hands the flux of each source to its first column, and starts to measure anew.
    pub(super) fn take_fluxes(&mut self, columns: &mut [Column]) {
        for (index, column) in columns.iter_mut().enumerate().take(self.sources.len()) {
            if self.steps > 0.0 && self.source_of(index as u32) == index {
                if !self.sources[index].is_active {
                    // This ends its stretch of silence. The next one begins at step 0, which takes no note.
                    self.switch(index);
                    self.sources[index].is_active = false;
                }
                let flux = mem::take(&mut self.sources[index].flux);
                column.flux += Flux { active_steps: self.steps - flux.silent_steps, ..flux };
            }
        }
        self.inverse_sums.fill(0.0);
        self.steps = 0.0;
    }
}

/// The weight of `column` beyond its idle one.
#[inline]
fn excess(column: &Column) -> f32 {
    let excess = column.shape * (1.0 - column.idle_chance) + f64::from(column.transmissions);
    f32::from(column.transmissions > 0) * excess as f32
}
