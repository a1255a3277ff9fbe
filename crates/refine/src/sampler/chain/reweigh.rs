//! Columns whose hazards and exposure change while the chain runs, as those of an edge with a profile do.

use super::{Chain, Column};

/// What the column at `index` becomes.
pub(crate) struct Reweighed {
    pub index: usize,
    /// The factor by which its rate changes.
    pub change: f64,
    pub exposure: f64,
    /// In the units of [`Column::hazards`].
    pub hazards: Vec<(u32, f64)>,
}

impl Column {
    /// Its rate.
    pub(crate) fn rate(&self) -> f64 {
        self.strength / self.scale
    }

    /// Its hazard in each of its rows, in a unit of the row's own.
    pub(crate) fn hazards(&self) -> impl Iterator<Item = (u32, f64)> {
        self.entries.iter().map(|&(row, entry)| (row, f64::from(entry) * self.scale))
    }
}

impl Chain {
    /// Whether the last sweep assigned `row` to the column at `index`.
    pub(crate) fn is_parent(&self, index: usize, row: u32) -> bool {
        self.assignments.parents[row as usize] as usize == index
    }

    /// Gives some columns other rates, exposures and hazards. They keep their priors.
    pub(crate) fn reweigh(&mut self, columns: Vec<Reweighed>) {
        self.collapsed.take_fluxes(&mut self.columns);
        for Reweighed { index, change, exposure, hazards } in columns {
            let column = &mut self.columns[index];
            column.set_exposure(exposure);
            column.strength *= change;
            column.entries =
                hazards.into_iter().map(|(row, hazard)| (row, (hazard / column.scale) as f32)).collect();
        }
        self.refresh();
        self.collapsed.forget_columns();
        self.collapsed.adapt(&mut self.columns, &self.common.intensities);
    }
}
