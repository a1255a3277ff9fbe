//! The collapsed move that draws one parent for all the infections of an edge at once.
//!
//! If A and B both come before the same three infections, single steps lead from A to B only through the unlikely
//! state in which both are edges. Here the n rows stay together, and go to any silent column that has them all, with
//! the weight `idle_chance · k (k+1) ⋯ (k+n−1) · Π entry`.

use netrate_core::random::Stream;
use rand::RngExt;

use super::{Assignments, Collapsed, Column};

/// An edge with more infections than this is left to the transfers.
const MOST: u32 = 12;

/// Scratch space.
#[derive(Debug, Default)]
pub(super) struct Handover {
    /// The loose rows of one edge.
    rows: Vec<u32>,
    /// The columns that could take them, with their weights.
    heirs: Vec<(u32, f64)>,
    /// By column, the last row that showed an entry of it, and that entry.
    entries: Vec<(u32, f32)>,
    /// By column, whether its rows have had their turn.
    is_done: Vec<bool>,
}

impl Collapsed {
    /// Draws a new parent for the infections of each edge, in the order of their first rows.
    pub(in super::super) fn hand_over(
        &mut self,
        columns: &mut [Column],
        assignments: &mut Assignments,
        stream: &mut Stream,
    ) {
        let mut scratch = std::mem::take(&mut self.handover);
        scratch.is_done.clear();
        scratch.is_done.resize(columns.len(), false);
        scratch.entries.clear();
        scratch.entries.resize(columns.len(), (u32::MAX, 0.0));
        for number in 0..self.rows.len() {
            let old = self.rows[number].parent.column as usize;
            let Some(column) = columns.get(old) else { continue };
            let is_small = (2..=MOST).contains(&column.transmissions);
            if !is_small || std::mem::replace(&mut scratch.is_done[old], true) {
                continue;
            }
            let own = self.layout.places_of(old as u32..old as u32 + 1).iter().map(|place| place.row);
            scratch.rows.clear();
            scratch.rows.extend(own.filter(|&row| self.rows[row as usize].parent.column as usize == old));
            if scratch.rows.len() == column.transmissions as usize {
                self.find_heirs(columns, old, &mut scratch);
                if scratch.heirs.len() > 1 {
                    let new = self.draw_heir(old, &scratch, stream);
                    scratch.is_done[new] = true;
                    if new != old {
                        self.move_rows(columns, assignments, [old, new], &scratch.rows);
                    }
                }
            }
        }
        self.handover = scratch;
    }

    /// Lists the columns that could take the rows of `old`, which is one of them.
    fn find_heirs(
        &self,
        columns: &[Column],
        old: usize,
        Handover { rows, heirs, entries, .. }: &mut Handover,
    ) {
        heirs.clear();
        heirs.extend(
            self.layout
                .entries_of(rows[0] as usize)
                .iter()
                .map(|entry| (entry.column, f64::from(entry.entry))),
        );
        for &row in &rows[1..] {
            self.layout
                .entries_of(row as usize)
                .iter()
                .for_each(|entry| entries[entry.column as usize] = (row, entry.entry));
            // Which of them stay is unpredictable, so this does not branch on it as `retain` would.
            let mut kept = 0;
            for index in 0..heirs.len() {
                let (column, weight) = heirs[index];
                let (last_row, entry) = entries[column as usize];
                heirs[kept] = (column, weight * f64::from(entry));
                kept += usize::from(last_row == row);
            }
            heirs.truncate(kept);
        }
        heirs.retain_mut(|(index, weight)| {
            let column = &columns[*index as usize];
            let is_free = *index as usize == old || column.transmissions == 0;
            if is_free {
                *weight *= (0..rows.len())
                    .fold(column.idle_chance, |product, n| product * (column.shape + n as f64));
            }
            is_free
        });
    }

    /// Draws one of the heirs, and adds all their chances to the fluxes.
    fn draw_heir(
        &mut self,
        old: usize,
        Handover { rows, heirs, .. }: &Handover,
        stream: &mut Stream,
    ) -> usize {
        let total: f64 = heirs.iter().map(|&(_, weight)| weight).sum();
        if !total.is_normal() {
            return old;
        }
        let own = self.source_of(old as u32);
        let is_alone = self.sources[own].transmissions as usize == rows.len();
        let (mut rest, mut new) = (total * stream.random::<f64>(), old);
        for &(column, weight) in heirs {
            let source = self.source_of(column);
            if self.sources[source].transmissions == 0 {
                self.sources[source].flux.births += weight / total;
            }
            if is_alone && source != own {
                self.sources[own].flux.deaths += weight / total;
            }
            new = if rest >= 0.0 { column as usize } else { new };
            rest -= weight;
        }
        new
    }

    fn move_rows(
        &mut self,
        columns: &mut [Column],
        assignments: &mut Assignments,
        [old, new]: [usize; 2],
        rows: &[u32],
    ) {
        let (mut alone, mut born) = (None, None);
        for number in rows.iter().map(|&number| number as usize) {
            let entries = self.layout.entries_of(number);
            self.rows[number].parent =
                entries[entries.partition_point(|entry| (entry.column as usize) < new)];
            assignments.parents[self.layout.rows[number].index as usize] = new as u32;
            born = born.or(self.count(columns, new as u32, 1));
            alone = self.count(columns, old as u32, -1);
        }
        self.follow(alone, born, new as u32, assignments);
    }
}
