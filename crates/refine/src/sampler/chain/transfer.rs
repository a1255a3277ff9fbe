//! The move that shifts strength between two columns that are alike.
//!
//! Where either of two candidates explains the same infections, toggles would have to pass through the
//! unlikely states "both" or "neither". This Metropolis–Hastings move keeps their total strength, and proposes
//! to give it to the one, to the other, or to both in random shares: uniform ones, unless a shape below 1
//! favours lopsided ones.

use rand::RngExt;

use super::{Average, Chain, Column, FLOOR, log_product};
use crate::sampler::gamma::Gamma;

/// How many partners a column may have.
const PARTNERS: usize = 2;
/// Collapsed steps serve an edge of at most this many infections more cheaply. It gets partners only if it is among
/// the second number of the busiest.
const FEW: (u32, usize) = (6, 8);
/// A pair is left alone while its total strength, which the move keeps, is below this.
const IDLE: f64 = 0.5;

/// Two columns that could stand in for each other.
#[derive(Debug)]
pub(super) struct Pair {
    pub columns: [usize; 2],
    pub acceptance: Average,
    pub period: u32,
}

/// Pairs each column with the present ones whose rows it could best take over.
pub(super) fn pairs(columns: &[Column], intensities: &[f64]) -> Vec<Pair> {
    let edges = || columns.iter().enumerate().filter(|(_, column)| column.source().is_some());
    // A row's owner is the edge that dominates it.
    let mut owners: Vec<Option<(usize, f64)>> = vec![None; intensities.len()];
    let mut owned = vec![0.0; columns.len()];
    let mut counts: Vec<u32> =
        edges().map(|(_, column)| column.transmissions).filter(|&count| count > 1).collect();
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let few = counts.get(FEW.1).map_or(1, |&count| count.min(FEW.0));
    for (index, column) in edges().filter(|(_, column)| column.transmissions > few) {
        for (row, entry) in column.dominated_rows(intensities) {
            owners[row] = Some((index, entry));
            owned[index] += 1.0;
        }
    }

    let mut found = Vec::new();
    if owners.iter().all(Option::is_none) {
        return Vec::new();
    }
    // A hub has thousands of owners, so each column visits only those that it meets.
    let (mut covered, mut met) = (vec![0.0; columns.len()], Vec::new());
    for (index, column) in edges() {
        met.drain(..).for_each(|owner: usize| covered[owner] = 0.0);
        for (row, entry) in column.entries() {
            if let Some((owner, held)) = owners[row] {
                if covered[owner] == 0.0 {
                    met.push(owner);
                }
                covered[owner] += (entry / held).min(1.0);
            }
        }
        met.sort_unstable();
        met.dedup();
        let could_replace =
            |owner: usize| owned[owner] - covered[owner] < (3.0 + 0.1 * owned[owner]).min(0.7 * owned[owner]);
        let mut partners: Vec<usize> = (met.iter().copied())
            .filter(|&owner| owner != index && covered[owner] > 0.01 && owned[owner] > 1.0)
            .filter(|&owner| column.transmissions > 0 || could_replace(owner))
            .collect();
        // Single precision makes ties of what differs only by rounding.
        let likeness = |owner: usize| (covered[owner] * covered[owner] / owned[owner]) as f32;
        partners.sort_by(|&a, &b| likeness(b).total_cmp(&likeness(a)));
        found.extend(partners.iter().take(PARTNERS).map(|&owner| [index.min(owner), index.max(owner)]));
    }
    found.sort_unstable();
    found.dedup();
    found.into_iter().map(|columns| Pair { columns, acceptance: Average::default(), period: 1 }).collect()
}

impl Chain {
    /// Proposes a new division of the strength of the pair at `index`.
    pub(super) fn transfer(&mut self, index: usize) {
        let pair = &mut self.pairs[index];
        let columns = pair.columns.map(|index| &self.columns[index]);
        let before = columns.map(|column| column.strength);
        let total = before[0] + before[1];
        if total < IDLE {
            return;
        }
        let shapes = columns.map(|column| column.shape.min(1.0));
        let parts = match self.stream.random_range(0..3) {
            0 => [0.0, 1.0],
            1 => [1.0, 0.0],
            _ => shapes.map(|shape| Gamma::standard(shape).draw(&mut self.stream)),
        };
        let after = parts.map(|part| total * (part / (parts[0] + parts[1])));
        if after == before {
            return;
        }

        for side in 0..2 {
            for (row, entry) in columns[side].entries() {
                self.by_row[row] += (after[side] - before[side]) * entry;
            }
        }
        // A row of both columns counts once, because its change is taken out.
        self.by_entry.clear();
        for column in columns {
            self.by_entry.extend(column.entries.iter().map(|&(row, _)| {
                let intensity = self.intensities[row as usize];
                (intensity + std::mem::take(&mut self.by_row[row as usize])).max(FLOOR) / intensity
            }));
        }
        // Two strengths are a total and a share, and that change of variables has the Jacobian `total`.
        let log_factor = |[first, second]: [f64; 2]| {
            let mut sum = columns[0].log_factor(first) + columns[1].log_factor(second);
            if first > 0.0 && second > 0.0 {
                sum += total.ln() - log_beta_density(shapes, [first / total, second / total]);
            }
            sum
        };
        let log_ratio = log_product(&self.by_entry, |ratio| ratio) + log_factor(after) - log_factor(before);
        let chance = log_ratio.min(0.0).exp();
        pair.acceptance.add(chance, 1.0);
        if self.stream.random::<f64>() < chance {
            // The column that gains goes first, so that no intensity drops to the floor on the way.
            let gaining = usize::from(after[1] > before[1]);
            for side in [gaining, 1 - gaining] {
                self.columns[pair.columns[side]].set_strength(after[side], &mut self.intensities);
            }
        }
    }
}

/// The log density of a Beta distribution at two `shares` that add up to 1.
fn log_beta_density([a, b]: [f64; 2], shares: [f64; 2]) -> f64 {
    if [a, b] == [1.0; 2] {
        return 0.0;
    }
    let scale = libm::lgamma(a + b) - libm::lgamma(a) - libm::lgamma(b);
    scale + (a - 1.0) * shares[0].ln() + (b - 1.0) * shares[1].ln()
}
