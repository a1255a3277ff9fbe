//! A Markov chain over the parents of one target and their rates.
//!
//! A rate `a` is held as its *strength* `y = (r + b)·a`, about the number of transmissions that it accounts
//! for, so that nothing here has a unit. The posterior is then proportional to
//!
//! `Π_present odds_j · Gamma(y_j; k, 1) × Π_rows u_c`, with the intensities `u_c = Σ_j y_j h_cj / (r + b_j)`,
//!
//! where `odds_j` are those of an edge that never transmitted. Three moves leave it invariant: [`toggle`]
//! adds or removes one parent, [`transfer`] moves strength between two that are alike, and [`assignment`] draws
//! each infection's parent and then all strengths. A move that is hardly ever taken is tried only now and then,
//! which is where the speed comes from.

mod assignment;
mod column;
mod reweigh;
mod toggle;
mod transfer;

use netrate_core::internal::Origin;
use netrate_core::random::Stream;

use assignment::Assignments;
pub(crate) use column::{Average, Column};
pub(crate) use reweigh::Reweighed;
use transfer::Pair;

/// Every row has this much intensity of its own, relative to its best parent at the start. It keeps
/// logarithms finite, and is far too little to explain an infection that has a plausible parent.
const FLOOR: f64 = 1e-10;
/// Every move is tried at least once in this many sweeps.
pub(crate) const MAX_PERIOD: u32 = 16;

/// The state of the chain.
pub(crate) struct Chain {
    /// The common columns, and then the others by source and by kernel.
    columns: Vec<Column>,
    pairs: Vec<Pair>,
    /// What each row's entries were divided by.
    row_scales: Vec<f64>,
    intensities: Vec<f64>,
    assignments: Assignments,
    /// A number per row, which is zero between moves.
    by_row: Vec<f64>,
    /// A number per entry, for one move.
    by_entry: Vec<f64>,
    sweeps: u32,
    stream: Stream,
}

impl Chain {
    /// A chain whose `columns` are present and cover all `rows`.
    pub(crate) fn new(rows: usize, columns: Vec<Column>, stream: Stream) -> Self {
        let mut row_scales = vec![f64::MIN_POSITIVE; rows];
        for &(row, entry) in columns.iter().flat_map(|column| &column.entries) {
            row_scales[row as usize] = entry.max(row_scales[row as usize]);
        }
        let mut chain = Self {
            columns: Vec::new(),
            pairs: Vec::new(),
            row_scales,
            intensities: vec![FLOOR; rows],
            assignments: Assignments::new(rows),
            by_row: vec![0.0; rows],
            by_entry: Vec::new(),
            sweeps: 0,
            stream,
        };
        chain.extend(columns);
        chain
    }

    /// Adds `columns`, and chooses anew which are alike.
    pub(crate) fn extend(&mut self, columns: Vec<Column>) {
        for mut column in columns {
            for (row, entry) in &mut column.entries {
                *entry = (*entry / self.row_scales[*row as usize]).min(1.0 / FLOOR);
            }
            self.columns.push(column);
        }
        self.columns.sort_by_key(|column| column.origin);
        self.refresh();
        self.assignments.forget_columns();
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
        self.columns.iter().map(|column| column.entries.len() + 20).sum()
    }

    pub(crate) fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The columns, so that their averages can be taken.
    pub(crate) fn columns_mut(&mut self) -> &mut [Column] {
        &mut self.columns
    }

    pub(crate) fn has(&self, origin: Origin) -> bool {
        self.columns.binary_search_by_key(&origin, |column| column.origin).is_ok()
    }

    /// The number of edges that explain only a few infections, and one of those nearly alone.
    pub(crate) fn weak_edges(&self) -> usize {
        self.columns
            .iter()
            .filter(|column| column.is_weak() && column.dominated_rows(&self.intensities).next().is_some())
            .count()
    }

    /// `1 / u_c` for every row, in the unit of the data.
    pub(crate) fn inverse_intensities(&self) -> impl Iterator<Item = f64> {
        self.intensities.iter().zip(&self.row_scales).map(|(intensity, scale)| 1.0 / (intensity * scale))
    }

    /// Makes every move that is due.
    pub(crate) fn sweep(&mut self) {
        self.sweeps += 1;
        let sweep = self.sweeps;
        let is_due = |index: usize, period: u32| (sweep + index as u32) & (period - 1) == 0;
        for index in 0..self.pairs.len() {
            if is_due(index, self.pairs[index].period) {
                self.transfer(index);
            }
        }
        for index in 0..self.columns.len() {
            if self.columns[index].source().is_some() && is_due(index, self.columns[index].period) {
                self.toggle(index);
            }
        }
        self.assignments.draw(&mut self.columns, &self.intensities, &mut self.stream);
        self.columns.iter_mut().for_each(|column| column.draw_strength(&mut self.stream));
        self.refresh();
    }

    /// Sets how often each move is tried, from how often it could be taken so far.
    pub(crate) fn adapt(&mut self) {
        let period =
            |chance: f64| ((0.15 / chance).clamp(1.0, f64::from(MAX_PERIOD)) as u32).next_power_of_two();
        for column in &mut self.columns {
            // A weak edge can come and go with a collapsed step, however certain its toggles have been so far.
            column.period = column
                .activity
                .mean()
                .filter(|_| !column.is_weak())
                .map_or(1, |mean| period(mean.min(1.0 - mean).max(0.0)));
        }
        for pair in &mut self.pairs {
            pair.period = pair.acceptance.mean().map_or(1, period);
        }
        self.assignments.adapt(&self.columns, &self.intensities);
    }

    /// Sums the intensities from scratch, which also clears the rounding errors of the moves.
    fn refresh(&mut self) {
        self.intensities.fill(FLOOR);
        for column in self.columns.iter().filter(|column| column.is_present()) {
            for &(row, entry) in &column.entries {
                self.intensities[row as usize] += column.strength * entry;
            }
        }
    }
}

/// `Σ ln factor(value)` at the price of one logarithm, for factors within 1e±37.
#[inline]
fn log_product(values: &[f64], factor: impl Fn(f64) -> f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let (mut product, mut exponent) = (1.0, 0);
    let (runs, rest) = values.as_chunks::<8>();
    for run in runs {
        let [a, b, c, d, e, f, g, h] = run.map(&factor);
        let bits = (product * (((a * e) * (c * g)) * ((b * f) * (d * h)))).to_bits();
        exponent += (bits >> 52) as i64 - 1023;
        product = f64::from_bits(bits & !EXPONENT | 1.0_f64.to_bits());
    }
    let product = rest.iter().fold(product, |product, &value| product * factor(value));
    libm::log(product) + exponent as f64 * std::f64::consts::LN_2
}
