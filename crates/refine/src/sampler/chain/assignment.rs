//! The move that draws the parent of each infection, given all strengths.

use netrate_core::random::Stream;

use super::Column;
use crate::sampler::gamma::open_unit;

/// The parent of a row that a common cause or the floor explains.
pub(super) const NO_EDGE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Assignments {
    /// By row, the index of its parent's column.
    pub parents: Vec<u32>,
    /// The edges' columns that have had a transmission since the parents were last drawn here.
    pub active: Vec<u32>,
    thresholds: Vec<f64>,
}

impl Assignments {
    pub(super) fn new(rows: usize) -> Self {
        Self { parents: vec![NO_EDGE; rows], ..Self::default() }
    }

    /// Draws all parents, and counts each edge's transmissions. Edges cause what lies between the `common`
    /// intensities and the whole ones.
    pub(super) fn draw(
        &mut self,
        columns: &mut [Column],
        (common, whole): (&[f32], &[f64]),
        stream: &mut Stream,
    ) {
        // A row goes to the last column that it reaches before its intensity passes a uniform threshold.
        self.thresholds.clear();
        let threshold = |(whole, &common): (&f64, &f32)| whole * open_unit(stream) - f64::from(common);
        self.thresholds.extend(whole.iter().zip(common).map(threshold));
        self.parents.fill(NO_EDGE);
        self.active.drain(..).for_each(|index| columns[index as usize].transmissions = 0);
        let (thresholds, parents) = (&mut self.thresholds[..], &mut self.parents[..whole.len()]);
        for (index, column) in (0..).zip(&*columns).filter(|(_, column)| column.is_present()) {
            for (row, entry) in column.entries() {
                let (threshold, parent) = (&mut thresholds[row], &mut parents[row]);
                *parent = std::hint::select_unpredictable(*threshold > 0.0, index, *parent);
                *threshold -= column.strength * entry;
            }
            self.active.push(index);
        }
        for &parent in self.parents.iter().filter(|&&parent| parent != NO_EDGE) {
            columns[parent as usize].transmissions += 1;
        }
        self.active.retain(|&index| {
            columns[index as usize].source().is_some() && columns[index as usize].transmissions > 0
        });
    }

    /// Must be called when the columns get other indices.
    pub(super) fn renumber(&mut self, columns: &[Column]) {
        let is_active = |column: &Column| column.source().is_some() && column.transmissions > 0;
        self.active =
            (0..).zip(columns).filter(|(_, column)| is_active(column)).map(|(index, _)| index).collect();
    }
}
