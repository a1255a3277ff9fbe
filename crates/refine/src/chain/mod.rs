//! A Markov chain over the parents of one target and their rates.
//!
//! A rate `a` is held as its *strength* `y = (r + b)·a`, about the number of transmissions that it accounts
//! for, so that nothing here has a unit. The posterior is then proportional to
//!
//! `Π_present odds_j · Gamma(y_j; k, 1) × Π_rows u_c`, with the intensities `u_c = Σ_j y_j h_cj / (r + b_j)`,
//!
//! where `odds_j` are those of an edge that never transmitted. Three moves leave it invariant: [`toggle`]
//! adds or removes one parent, [`transfer`] moves strength between two that are alike, and
//! [`Chain::reassign`] draws each infection's parent and then all strengths. A move that is hardly ever
//! taken is tried only now and then, which is where the speed comes from. Where data are scarce, [`reheating`]
//! leads from one explanation to another.

mod reheating;
mod toggle;
mod transfer;

use netrate_core::NodeId;
use netrate_core::random::Stream;

use crate::Prior;
use crate::gamma::{Gamma, open_unit};
use transfer::Pair;

/// Every row has this much intensity of its own, relative to its best parent at the start. It keeps
/// logarithms finite, and is far too little to explain an infection that has a plausible parent.
const FLOOR: f64 = 1e-10;
/// Every move is tried at least once in this many sweeps.
pub(crate) const MAX_PERIOD: u32 = 16;

/// A possible parent under one kernel, or the background.
#[derive(Debug)]
pub(crate) struct Column {
    /// The parent, or none for the background.
    pub source: Option<NodeId>,
    /// The index of the column's prior.
    pub kernel: usize,
    /// The exposure b.
    pub exposure: f64,
    /// `r + b`, which turns a rate into a strength.
    pub scale: f64,
    /// The prior's shape k.
    pub shape: f64,
    /// The strength, which is zero while the edge is absent.
    pub strength: f64,
    /// The infections that are assigned to it.
    pub transmissions: u32,
    /// The chance that it is present given all else, and the sweeps that this stands for, if just toggled.
    pub toggled: Option<(f64, f64)>,
    /// The strength that it is expected to have when present.
    pub guess: f64,
    /// `ln(odds / Γ(k))`.
    log_weight: f64,
    /// The intensity that it gives to each of its rows, per unit of strength.
    entries: Vec<(u32, f64)>,
    presence: Average,
    /// The highest chance of being present that it ever had.
    peak: f64,
    period: u32,
}

impl Column {
    /// A column with these `hazards` in its rows, which starts at `rate`.
    pub(crate) fn new(
        (source, kernel): (Option<NodeId>, usize),
        prior: &Prior,
        exposure: f64,
        rate: f64,
        hazards: impl IntoIterator<Item = (usize, f64)>,
    ) -> Self {
        let scale = prior.exposure() + exposure;
        let strength = if rate > 0.0 || source.is_none() { prior.shape + rate * exposure } else { 0.0 };
        Self {
            source,
            kernel,
            exposure,
            scale,
            shape: prior.shape,
            strength,
            transmissions: 0,
            toggled: None,
            guess: strength.max(prior.shape + 1.0),
            log_weight: prior.log_odds(exposure) - libm::lgamma(prior.shape),
            entries: hazards.into_iter().map(|(row, hazard)| (row as u32, hazard / scale)).collect(),
            presence: Average::default(),
            peak: 0.0,
            period: 1,
        }
    }

    pub(crate) fn is_present(&self) -> bool {
        self.strength > 0.0
    }

    /// Given the assignments, its rate has a Gamma distribution of this shape and the inverse scale `r + b`.
    pub(crate) fn rate_shape(&self) -> f64 {
        if self.is_present() { self.shape + f64::from(self.transmissions) } else { 0.0 }
    }

    /// The log of the column's own factor of the posterior, at `strength`.
    fn log_factor(&self, strength: f64) -> f64 {
        if strength > 0.0 {
            self.log_weight + (self.shape - 1.0) * libm::log(strength) - strength
        } else {
            0.0
        }
    }

    fn set_strength(&mut self, strength: f64, intensities: &mut [f64]) {
        let change = strength - std::mem::replace(&mut self.strength, strength);
        for &(row, entry) in &self.entries {
            let intensity = &mut intensities[row as usize];
            *intensity = (*intensity + change * entry).max(FLOOR);
        }
    }
}

/// A weighted mean.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Average {
    sum: f64,
    pub weight: f64,
}

impl Average {
    pub(crate) fn add(&mut self, value: f64, weight: f64) {
        self.sum += value * weight;
        self.weight += weight;
    }

    pub(crate) fn mean(&self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }
}

/// The state of the chain.
pub(crate) struct Chain {
    /// By source and then by kernel, after the background.
    columns: Vec<Column>,
    pairs: Vec<Pair>,
    /// What each row's entries were divided by.
    row_scales: Vec<f64>,
    intensities: Vec<f64>,
    /// The part of each intensity that no column gives.
    floors: Vec<f64>,
    /// The mean intensity of each row from parents that infect nowhere else. It is empty until the first heating.
    lone: Vec<f64>,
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
            floors: vec![FLOOR; rows],
            lone: Vec::new(),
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
        self.columns.sort_by_key(|column| (column.source, column.kernel));
        self.refresh();
        self.pairs = transfer::pairs(&self.columns, self.intensities.len());
    }

    pub(crate) fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub(crate) fn has(&self, source: NodeId, kernel: usize) -> bool {
        self.columns
            .binary_search_by_key(&(Some(source), kernel), |column| (column.source, column.kernel))
            .is_ok()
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
            let Column { source, period, .. } = self.columns[index];
            self.columns[index].toggled =
                (source.is_some() && is_due(index, period)).then(|| (self.toggle(index), f64::from(period)));
        }
        self.reassign();
    }

    /// Sets how often each move is tried, from how often it could be taken so far.
    pub(crate) fn adapt(&mut self) {
        let period =
            |chance: f64| ((0.1 / chance).clamp(1.0, f64::from(MAX_PERIOD)) as u32).next_power_of_two();
        for column in &mut self.columns {
            column.period = column.presence.mean().map_or(1, |mean| period(mean.min(1.0 - mean).max(0.0)));
        }
        for pair in &mut self.pairs {
            pair.period = pair.acceptance.mean().map_or(1, period);
        }
    }

    /// Draws the parent of every row given the strengths, and then the strengths given the parents.
    fn reassign(&mut self) {
        // A row goes to the column at which the running sum of its intensity passes a uniform threshold.
        for (threshold, intensity) in self.by_row.iter_mut().zip(&self.intensities) {
            *threshold = intensity * open_unit(&mut self.stream);
        }
        for column in &mut self.columns {
            column.transmissions = 0;
            if column.is_present() {
                for &(row, entry) in &column.entries {
                    let before = self.by_row[row as usize];
                    let after = before - column.strength * entry;
                    self.by_row[row as usize] = after;
                    column.transmissions += u32::from((before > 0.0) & (after <= 0.0));
                }
                column.strength = Gamma::standard(column.rate_shape()).draw(&mut self.stream);
            }
        }
        self.by_row.fill(0.0);
        self.refresh();
    }

    /// Sums the intensities from scratch, which also clears the rounding errors of the moves.
    fn refresh(&mut self) {
        self.intensities.copy_from_slice(&self.floors);
        for column in self.columns.iter().filter(|column| column.is_present()) {
            for &(row, entry) in &column.entries {
                self.intensities[row as usize] += column.strength * entry;
            }
        }
    }
}

/// `Σ ln factor(value)` at the price of one logarithm, for factors within 1e±37.
fn log_product(values: &[f64], factor: impl Fn(f64) -> f64) -> f64 {
    let (mut product, mut exponent) = (1.0, 0i64);
    for chunk in values.chunks(8) {
        let (fraction, shift) =
            libm::frexp(product * chunk.iter().map(|&value| factor(value)).product::<f64>());
        (product, exponent) = (fraction, exponent + i64::from(shift));
    }
    libm::log(product) + exponent as f64 * std::f64::consts::LN_2
}
