//! A Markov chain over the parents of one target and their rates.
//!
//! A rate `a` is held as its *strength* `y = (r + b)·a`, about the number of transmissions that it accounts
//! for, so that nothing here has a unit. The posterior is then proportional to
//!
//! `Π_present odds_j · Gamma(y_j; k, 1) × Π_rows u_c`, with the intensities `u_c = Σ_j y_j h_cj / (r + b_j)`,
//!
//! where `odds_j` are those of an edge that never transmitted. Four moves leave it invariant: [`toggle`] adds or
//! removes one parent, [`transfer`] moves strength between two that are alike, [`assignment`] draws each
//! infection's parent, and [`collapsed`] draws those of weak edges again. A sweep ends with new strengths. A move
//! that is hardly ever taken is tried only now and then, which is where the speed comes from.

mod assignment;
mod collapsed;
mod column;
mod common;
mod log_product;
mod reweigh;
mod toggle;
mod transfer;

use netrate_core::internal::Origin;
use netrate_core::random::Stream;

use assignment::Assignments;
use collapsed::Collapsed;
use column::DOMINANT;
pub(crate) use column::{Average, Column, ColumnPrior};
use common::Common;
use log_product::log_product;
pub(crate) use reweigh::Reweighed;
use transfer::Pair;

/// Every row has this much intensity of its own, relative to its best parent at the start. It keeps
/// logarithms finite, and is far too little to explain an infection that has a plausible parent.
const FLOOR: f64 = 1e-10;
/// An entry is left out if it would add less than this share to what the floor and the common causes give its row.
const FAINT: f64 = 1e-4;
/// Every move is tried at least once in this many sweeps.
pub(crate) const MAX_PERIOD: u32 = 8;
/// A move is tried in every sweep if it is taken with this chance, and less often in proportion.
const LIVELY: f64 = 0.08;
/// A sweep takes about this many collapsed steps, in at least one pass over their rows and at most the second number.
const STEPS: (usize, usize) = (384, 6);
/// A sweep that only forgets the start takes at most this many.
const BRIEF: usize = 2;

/// A column with its hazard in each of its rows.
pub(crate) type WithHazards = (Column, Vec<(u32, f64)>);

/// The state of the chain.
pub(crate) struct Chain {
    /// The common columns, and then the others by source and by kernel.
    columns: Vec<Column>,
    common: Common,
    pairs: Vec<Pair>,
    /// What each row's entries were divided by.
    row_scales: Vec<f64>,
    intensities: Vec<f64>,
    assignments: Assignments,
    collapsed: Collapsed,
    /// A number per row, which is zero between moves.
    by_row: Vec<f64>,
    /// A number per entry, for one move.
    by_entry: Vec<f64>,
    sweeps: u32,
    stream: Stream,
}

impl Chain {
    /// A chain of `common` columns with their hazards in all `rows`, and of `edges`, unless a row has no cause.
    pub(crate) fn new(
        rows: usize,
        common: Vec<(Column, &[f64])>,
        edges: Vec<WithHazards>,
        stream: Stream,
    ) -> Option<Self> {
        let (columns, hazards): (Vec<_>, Vec<_>) = common.into_iter().unzip();
        let mut row_scales = vec![0.0_f64; rows];
        for (column, hazards) in columns.iter().zip(&hazards) {
            let pace = 1.0 / column.scale;
            row_scales.iter_mut().zip(*hazards).for_each(|(scale, hazard)| *scale = scale.max(hazard * pace));
        }
        for (column, hazards) in &edges {
            let pace = 1.0 / column.scale;
            hazards.iter().for_each(|&(row, hazard)| {
                row_scales[row as usize] = row_scales[row as usize].max(hazard * pace)
            });
        }
        if row_scales.contains(&0.0) {
            return None;
        }
        let mut chain = Self {
            common: Common::new(&columns, &hazards, &row_scales),
            columns,
            pairs: Vec::new(),
            row_scales,
            intensities: vec![FLOOR; rows],
            assignments: Assignments::new(rows),
            collapsed: Collapsed::new(rows),
            by_row: vec![0.0; rows],
            by_entry: Vec::new(),
            sweeps: 0,
            stream,
        };
        chain.common.refresh(&chain.columns);
        chain.extend(edges);
        Some(chain)
    }

    /// Adds the columns of `edges`, and chooses anew which are alike.
    pub(crate) fn extend(&mut self, edges: Vec<WithHazards>) {
        let paces: Vec<f64> = self.row_scales.iter().map(|scale| 1.0 / scale).collect();
        self.columns.reserve(edges.len());
        for (mut column, hazards) in edges {
            let (pace, least) = (1.0 / column.scale, FAINT / column.guess);
            let entries = hazards.iter().map(|&(row, hazard)| (row, hazard * pace * paces[row as usize]));
            let entries = entries
                .filter(|&(row, entry)| entry > least * f64::from(self.common.intensities[row as usize]));
            column.entries.reserve_exact(hazards.len());
            column.entries.extend(entries.map(|(row, entry)| (row, entry.min(1.0 / FLOOR) as f32)));
            self.columns.push(column);
        }
        if !self.columns.is_sorted_by_key(|column| column.origin) {
            self.columns.sort_by_cached_key(|column| column.origin);
        }
        self.refresh();
        self.assignments.renumber(&self.columns);
        self.collapsed.forget_columns();
        self.pairs.clear();
        self.find_pairs();
    }

    /// Adds the pairs of columns that are alike, given those that are present now. They only grow, and so settle.
    pub(crate) fn find_pairs(&mut self) {
        self.pairs.extend(transfer::pairs(&self.columns, &self.intensities));
        self.pairs.sort_by_key(|pair| pair.columns);
        self.pairs.dedup_by_key(|pair| pair.columns);
    }

    pub(crate) fn rows(&self) -> usize {
        self.intensities.len()
    }

    /// About what a sweep costs, in visits to an entry.
    pub(crate) fn size(&self) -> usize {
        let of_column = |column: &Column| {
            let entries = column.entries.len();
            3 + (entries + 40) / column.period as usize + if column.is_present() { entries + 10 } else { 0 }
        };
        let steps = self.collapsed.rows().max(STEPS.0).min(STEPS.1 * self.collapsed.rows());
        self.columns.iter().map(of_column).sum::<usize>()
            + 6 * steps
            + self.rows() * (1 + self.common.len() / 4)
    }

    pub(crate) fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The columns, with all that the moves have added to their fluxes.
    pub(crate) fn measured_columns(&mut self) -> &mut [Column] {
        self.collapsed.take_fluxes(&mut self.columns);
        &mut self.columns
    }

    pub(crate) fn has(&self, origin: Origin) -> bool {
        self.columns.binary_search_by_key(&origin, |column| column.origin).is_ok()
    }

    /// The number of edges that explain only a few infections, and one of those nearly alone.
    pub(crate) fn weak_edges(&self) -> usize {
        let active = self.assignments.active.iter().map(|&index| &self.columns[index as usize]);
        active
            .filter(|column| column.is_weak() && column.dominated_rows(&self.intensities).next().is_some())
            .count()
    }

    /// `1 / u_c` for the rows that slow edges dominate between them, and 0 for the others, unless there is no such row.
    pub(crate) fn rows_of_slow_edges(&self) -> Option<Vec<f64>> {
        let mut slow = self.columns.iter().filter(|column| column.is_slow()).peekable();
        let mut weights = slow.peek().map(|_| vec![0.0; self.rows()])?;
        for column in slow {
            column.entries().for_each(|(row, entry)| weights[row] += column.strength * entry);
        }
        for ((weight, intensity), inverse) in
            weights.iter_mut().zip(&self.intensities).zip(self.inverse_intensities())
        {
            *weight = if *weight > DOMINANT * intensity { inverse } else { 0.0 };
        }
        weights.iter().any(|&weight| weight > 0.0).then_some(weights)
    }

    /// `1 / u_c` for every row, in the unit of the data.
    pub(crate) fn inverse_intensities(&self) -> impl Iterator<Item = f64> {
        self.intensities.iter().zip(&self.row_scales).map(|(intensity, scale)| 1.0 / (intensity * scale))
    }

    /// Makes every move that is due, but only a few passes of collapsed steps.
    pub(crate) fn sweep_briefly(&mut self) {
        self.sweep_passing(BRIEF, |_, _| {});
    }

    /// Makes every move that is due, and shows `observe` some of the states on the way: the columns, with the edges'
    /// transmissions, and the indices of at least those edges that have any.
    pub(crate) fn sweep(&mut self, observe: impl FnMut(&[Column], &[u32])) {
        self.sweep_passing(STEPS.1, observe);
    }

    fn sweep_passing(&mut self, most: usize, mut observe: impl FnMut(&[Column], &[u32])) {
        self.sweeps += 1;
        let sweep = self.sweeps;
        let is_due = |index: usize, period: u32| (sweep + index as u32) & (period - 1) == 0;
        for index in 0..self.pairs.len() {
            if is_due(index, self.pairs[index].period) {
                self.transfer(index);
            }
        }
        for index in self.common.len()..self.columns.len() {
            if is_due(index, self.columns[index].period) {
                self.toggle(index);
            }
        }
        let Self { columns, common, assignments, collapsed, stream, .. } = self;
        assignments.draw(columns, (&common.intensities, &self.intensities), stream);
        observe(columns, &assignments.active);
        if let Some(passes) = (STEPS.0).checked_div(collapsed.rows()) {
            collapsed.resume(columns, assignments, &common.intensities);
            for pass in 1..=passes.clamp(1, most) {
                collapsed.pass(columns, assignments, stream);
                if pass % 4 == 1 {
                    collapsed.hand_over(columns, assignments, stream);
                }
                // States that are only a pass apart are too alike to be worth a look each.
                if pass % 2 == 0 {
                    observe(columns, &assignments.active);
                }
            }
        }
        common.assign(columns, &assignments.parents, stream);
        columns.iter_mut().for_each(|column| column.draw_strength(stream));
        common.refresh(columns);
        self.refresh();
    }

    /// Sets the periods, and gives collapsed steps to the rows that need them.
    pub(crate) fn adapt(&mut self) {
        self.set_periods();
        self.collapsed.adapt(&mut self.columns, &self.common.intensities);
    }

    /// Sets how often each move is tried, from how often it could be taken so far.
    pub(crate) fn set_periods(&mut self) {
        let period =
            |chance: f64| ((LIVELY / chance).clamp(1.0, f64::from(MAX_PERIOD)) as u32).next_power_of_two();
        for column in &mut self.columns {
            column.period = column.activity.mean().map_or(1, |mean| period(mean.min(1.0 - mean).max(0.0)));
        }
        for pair in &mut self.pairs {
            pair.period = pair.acceptance.mean().map_or(1, period);
        }
    }

    /// Sums the intensities from scratch, which also clears the rounding errors of the moves.
    fn refresh(&mut self) {
        self.intensities
            .iter_mut()
            .zip(&self.common.intensities)
            .for_each(|(sum, &common)| *sum = common.into());
        for column in self.columns.iter().filter(|column| column.is_present()) {
            column.entries().for_each(|(row, entry)| self.intensities[row] += column.strength * entry);
        }
    }
}
