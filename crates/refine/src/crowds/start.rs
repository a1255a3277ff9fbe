//! Where a chain with crowds starts if every event counts.
//!
//! A crowd's column is a sum of its members' columns, so the exact optimum gives it nothing. In a long stream each
//! member then holds dozens of the crowd's events, and a chain, which changes one edge at a time, cannot hand them
//! over. So the crowds first take all that the edges do not claim by a clear margin, and the edges then get the rest.

use netrate_core::Cascades;
use netrate_core::internal::Columns;
use netrate_solver::{NodeFit, Subproblem};

/// An edge claims events while its score is this many standard deviations above its exposure.
const MARGIN: f64 = 2.0;
/// The passes over all columns with that margin, and then over the edges without it.
const PASSES: (usize, usize) = (12, 2);

/// The exact `fit`, or with repeats, crowds and a background the same parents at other rates, some of them 0.
pub(crate) fn starting_point(
    cascades: &Cascades,
    columns: &Columns,
    mut fit: NodeFit,
    subproblem: &mut Subproblem<'_>,
) -> NodeFit {
    let model = columns.model();
    if !(cascades.repeats().is_all() && model.has_crowd() && model.has_background()) || fit.rows == 0 {
        return fit;
    }
    let common = |(exposure, hazards): (f64, &[f64])| Column {
        entries: (0..).zip(hazards.iter().copied()).collect(),
        exposure,
        rate: 0.0,
    };
    let mut common: Vec<_> = subproblem.common().map(common).collect();
    let keys: Vec<_> = fit.parents.iter().map(|parent| (parent.source, parent.kernel)).collect();
    let edges = subproblem.columns(&keys).into_iter();
    let mut edges: Vec<_> =
        edges.map(|(exposure, entries)| Column { entries, exposure, rate: 0.0 }).collect();

    let [background, crowds @ ..] = &mut common[..] else { return fit };
    background.rate = fit.rows as f64 / background.exposure;
    let mut intensities = vec![background.rate; fit.rows];
    for _ in 0..PASSES.0 {
        crowds.iter_mut().for_each(|crowd| crowd.step(0.0, 0.0, &mut intensities));
        edges.iter_mut().for_each(|edge| edge.step(MARGIN, 0.0, &mut intensities));
        // The background keeps every intensity above zero.
        background.step(0.0, background.rate / 2.0, &mut intensities);
    }
    for _ in 0..PASSES.1 {
        edges.iter_mut().for_each(|edge| edge.step(0.0, 0.0, &mut intensities));
    }
    fit.common = common.iter().map(|column| column.rate).collect();
    fit.parents.iter_mut().zip(edges).for_each(|(parent, edge)| parent.rate = edge.rate);
    fit
}

struct Column {
    entries: Vec<(u32, f64)>,
    exposure: f64,
    rate: f64,
}

impl Column {
    /// One Newton step on `exposure / score = 1`, with the exposure raised by the `margin`, to at least `least`.
    fn step(&mut self, margin: f64, least: f64, intensities: &mut [f64]) {
        let quotients = self.entries.iter().map(|&(row, hazard)| hazard / intensities[row as usize]);
        let (score, variance) = quotients.fold((0.0, 0.0), |(sum, squares), q| (sum + q, squares + q * q));
        let step = score * (score / (self.exposure + margin * variance.sqrt()) - 1.0) / variance;
        let change = step.max(least - self.rate);
        if step.is_finite() && change != 0.0 {
            self.rate += change;
            self.entries.iter().for_each(|&(row, hazard)| intensities[row as usize] += change * hazard);
        }
    }
}
