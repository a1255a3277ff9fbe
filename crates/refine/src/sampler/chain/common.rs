//! The common causes of a chain. They have an entry in every row, so they are held apart from the edges, and densely.

use netrate_core::random::Stream;
use rand::RngExt;

use super::assignment::NO_EDGE;
use super::{Column, FLOOR};

/// Smaller entries and strengths are of no account, and their products would be slow subnormal numbers.
const TINY: f32 = 1e-18;

#[derive(Debug)]
pub(super) struct Common {
    /// By column and then by row.
    entries: Vec<Vec<f32>>,
    /// By row, the intensity that no edge gives: theirs, and the floor.
    pub intensities: Vec<f32>,
    marks: Vec<f32>,
}

impl Common {
    /// For `columns` with these `hazards`, in rows that have these `scales`.
    pub(super) fn new(columns: &[Column], hazards: &[&[f64]], scales: &[f64]) -> Self {
        let entries = columns.iter().zip(hazards).map(|(column, hazards)| {
            let entries =
                hazards.iter().zip(scales).map(|(hazard, scale)| (hazard / column.scale / scale) as f32);
            entries.map(|entry| if entry < TINY { 0.0 } else { entry }).collect()
        });
        Self { entries: entries.collect(), intensities: vec![0.0; scales.len()], marks: Vec::new() }
    }

    /// The number of their columns, which come first.
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Sums the intensities at the present strengths.
    pub(super) fn refresh(&mut self, columns: &[Column]) {
        self.intensities.fill(FLOOR as f32);
        for (entries, column) in self.entries.iter().zip(columns) {
            let strength = (column.strength as f32).max(TINY);
            self.intensities.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += strength * entry);
        }
    }

    /// Draws the cause of each row that has no edge among its `parents`, and counts each column's transmissions.
    pub(super) fn assign(&mut self, columns: &mut [Column], parents: &[u32], stream: &mut Stream) {
        if let [_] = self.entries[..] {
            let is_caused = |&(&parent, &entry): &(&u32, &f32)| parent == NO_EDGE && entry > 0.0;
            columns[0].transmissions = parents.iter().zip(&self.entries[0]).filter(is_caused).count() as u32;
        } else if !self.entries.is_empty() {
            // A row goes to the column at which its intensity passes a uniform mark.
            self.marks.clear();
            self.marks.extend(parents.iter().zip(&self.intensities).map(|(&parent, intensity)| {
                f32::from(parent == NO_EDGE) * intensity * (1.0 - stream.random::<f32>())
            }));
            let mut left = self.marks.iter().filter(|&&mark| mark > 0.0).count() as u32;
            for (entries, column) in self.entries.iter().zip(columns) {
                let (strength, before) = ((column.strength as f32).max(TINY), std::mem::take(&mut left));
                for (mark, entry) in self.marks.iter_mut().zip(entries) {
                    *mark -= strength * entry;
                    left += u32::from(*mark > 0.0);
                }
                column.transmissions = before - left;
            }
        }
    }
}
