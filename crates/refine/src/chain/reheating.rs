//! The way out of local optima: letting infections go without a parent for a few sweeps.
//!
//! Where data are scarce, three infections may be explained by one parent or by three, and every path from one
//! explanation to the other leads through very unlikely states. Reheating gives each row the intensity that
//! parents seen only there would give it on average, with their identities summed out. Such parents then drop
//! out, and one that explains several rows competes with them all at once. The extra intensity is taken away
//! again step by step, and only later sweeps are averaged.

use super::{Chain, FLOOR, transfer};

/// The multiples of the extra intensity for the first heating, which has to undo the maximum-likelihood start.
const FIRST: &[f64] = &[100.0, 30.0, 10.0, 3.0, 1.0, 0.3, 0.1, 0.03];
/// The same for every later one.
const AGAIN: &[f64] = &[1.0, 0.3, 0.1, 0.03];
/// An edge is weak if it has at most this many infections.
const WEAK: u32 = 4;
/// A column stays on the shortlist if it ever had this chance in the first heating, or is among the best few.
const PROMISE: f64 = 0.003;
const FEW: usize = 16;

impl Chain {
    /// The number of edges that explain only a few infections.
    pub(crate) fn weak_edges(&self) -> usize {
        let is_weak =
            |column: &&super::Column| column.source.is_some() && (1..=WEAK).contains(&column.transmissions);
        self.columns.iter().filter(is_weak).count()
    }

    /// Heats the chain for the first time, and drops the columns that showed no promise even then.
    pub(crate) fn anneal(&mut self) {
        self.lone = vec![0.0; self.floors.len()];
        for column in self.columns.iter_mut().filter(|column| column.source.is_some()) {
            let log_odds = column.log_weight + libm::lgamma(column.shape);
            let mean_strength = column.shape / (1.0 + libm::exp(-log_odds));
            column.entries.iter().for_each(|&(row, entry)| self.lone[row as usize] += mean_strength * entry);
        }
        self.cool(FIRST);
        let mut peaks: Vec<f64> = self.columns.iter().map(|column| column.peak).collect();
        peaks.sort_by(|a, b| b.total_cmp(a));
        let least = peaks.get(FEW).map_or(0.0, |peak| peak.min(PROMISE));
        self.columns.retain(|column| column.is_present() || column.peak >= least);
        self.settle();
    }

    /// Heats the chain again, if it was annealed.
    pub(crate) fn reheat(&mut self) {
        if !self.lone.is_empty() {
            self.cool(AGAIN);
            self.settle();
        }
    }

    fn cool(&mut self, heats: &[f64]) {
        self.pairs.clear();
        self.columns.iter_mut().for_each(|column| column.period = 1);
        for heat in heats.iter().chain([&0.0]) {
            self.floors.iter_mut().zip(&self.lone).for_each(|(floor, lone)| *floor = FLOOR + heat * lone);
            self.refresh();
            self.sweep();
        }
    }

    /// Rows without a parent took the first that came, so transfers must mix them before averaging goes on.
    fn settle(&mut self) {
        self.pairs = transfer::pairs(&self.columns, self.floors.len());
        (0..3).for_each(|_| self.sweep());
        self.adapt();
    }
}
