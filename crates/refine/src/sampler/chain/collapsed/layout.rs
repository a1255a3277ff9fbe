//! Which rows get collapsed steps, and their entries row by row.

use std::ops::Range;

use super::super::Column;

/// An edge of at most this many transmissions comes and goes by collapsed steps.
const FEW: u32 = 8;
/// A row gets steps once it has had this much need of them: the share of its weight that is idle, plus the squares of
/// the shares of such edges. Toggles serve a row that many edges share.
const NEED: f64 = 0.04;

/// One column in one row.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Entry {
    pub column: u32,
    pub entry: f32,
    /// The idle weight of all the columns of its source.
    pub of_source: f32,
    /// The idle weight of the row, up to and with this entry.
    pub so_far: f32,
}

/// Where a column has an entry, and its idle weight there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub row: u32,
    pub position: u32,
    pub idle: f32,
}

/// A row that gets steps.
#[derive(Debug, Clone)]
pub(super) struct LooseRow {
    /// Its index in the chain.
    pub index: u32,
    pub entries: Range<u32>,
    pub idle: f32,
}

#[derive(Debug, Default)]
pub(super) struct Layout {
    /// By row of the chain. That set only grows, so it settles.
    is_loose: Vec<bool>,
    pub rows: Vec<LooseRow>,
    pub entries: Vec<Entry>,
    places: Vec<Place>,
    /// Column `j` has the places `bounds[j]..bounds[j + 1]`.
    bounds: Vec<u32>,
    /// By column, the columns of its source.
    pub siblings: Vec<Range<u32>>,
}

impl Layout {
    pub(super) fn new(rows: usize) -> Self {
        Self { is_loose: vec![false; rows], ..Self::default() }
    }

    /// Adds the rows that need steps now, given the intensities of the `common` causes. Says whether enough of
    /// them wait to be worth a new layout.
    pub(super) fn widen(&mut self, columns: &[Column], common: &[f32]) -> bool {
        if self.is_loose.contains(&false) {
            // By row, its whole weight, its idle one, and the sum of squares.
            let mut sums: Vec<_> = common.iter().map(|&common| [f64::from(common), 0.0, 0.0]).collect();
            for column in columns {
                let (is_idle, is_weak) =
                    (column.transmissions == 0, (1..=FEW).contains(&column.transmissions));
                let strength = column.mean_strength();
                for (row, entry) in column.entries() {
                    let ([whole, idle, squares], weight) = (&mut sums[row], strength * entry);
                    *whole += weight;
                    *idle += f64::from(is_idle) * weight;
                    *squares += f64::from(is_weak) * weight * weight;
                }
            }
            for (is_loose, [whole, idle, squares]) in self.is_loose.iter_mut().zip(sums) {
                *is_loose |= idle * whole + squares > NEED * whole * whole;
            }
        }
        8 * self.is_loose.iter().filter(|&&is_loose| is_loose).count() > 9 * self.rows.len()
    }

    /// Lays out the entries that `columns` have in the loose rows.
    pub(super) fn transpose(&mut self, columns: &[Column]) {
        let mut lengths = vec![0; self.is_loose.len()];
        columns.iter().flat_map(Column::entries).for_each(|(row, _)| lengths[row] += 1);
        self.rows.clear();
        let (mut numbers, mut start) = (vec![u32::MAX; lengths.len()], 0);
        for index in (0..lengths.len()).filter(|&index| self.is_loose[index]) {
            numbers[index] = self.rows.len() as u32;
            self.rows.push(LooseRow { index: index as u32, entries: start..start, idle: 0.0 });
            start += lengths[index];
        }
        self.entries.resize(start as usize, Entry::default());
        self.places.clear();
        self.places.reserve(start as usize);
        (self.bounds, self.siblings) = (vec![0], Vec::with_capacity(columns.len()));
        for siblings in columns.chunk_by(|a, b| a.source() == b.source()) {
            let first = self.siblings.len() as u32;
            for (index, column) in (first..).zip(siblings) {
                self.place(index, column, first, &numbers);
                self.bounds.push(self.places.len() as u32);
                self.siblings.push(first..first + siblings.len() as u32);
            }
        }
    }

    /// Appends the entries of `column` to the rows, which have these `numbers`. Its source's columns begin at `first`.
    fn place(&mut self, index: u32, column: &Column, first: u32, numbers: &[u32]) {
        let weight = (column.idle_chance * column.shape) as f32;
        for &(row, entry) in &column.entries {
            let number = numbers[row as usize];
            let Some(row) = self.rows.get_mut(number as usize) else { continue };
            let (idle, Range { start, end }) = (weight * entry, row.entries.clone());
            let mut of_source = idle;
            if index > first {
                let before = self.entries[start as usize..end as usize].iter_mut().rev();
                for sibling in before.take_while(|other| other.column >= first) {
                    sibling.of_source += idle;
                    of_source = sibling.of_source;
                }
            }
            (row.idle, row.entries.end) = (row.idle + idle, end + 1);
            self.entries[end as usize] = Entry { column: index, entry, of_source, so_far: row.idle };
            self.places.push(Place { row: number, position: end, idle });
        }
    }

    /// The entries of the loose row with this `number`, by column.
    #[inline]
    pub(super) fn entries_of(&self, number: usize) -> &[Entry] {
        let Range { start, end } = self.rows[number].entries;
        &self.entries[start as usize..end as usize]
    }

    /// The places of some consecutive `columns`.
    #[inline]
    pub(super) fn places_of(&self, columns: Range<u32>) -> &[Place] {
        &self.places[self.bounds[columns.start as usize] as usize..self.bounds[columns.end as usize] as usize]
    }
}
