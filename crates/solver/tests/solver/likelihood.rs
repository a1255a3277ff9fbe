//! The paper's likelihood written out again, with no index and no subtraction.

use netrate_core::{Cascades, Model, NodeId};
use netrate_solver::NodeFit;

use crate::assert_close;

/// One target's problem as full tables. The columns are all nodes for each kernel, and then the background.
pub(crate) struct Tables {
    pub(crate) exposures: Vec<f64>,
    pub(crate) hazards: Vec<Vec<f64>>,
}

impl Tables {
    pub(crate) fn new(cascades: &Cascades, model: &Model, target: NodeId) -> Self {
        let nodes = cascades.names().len();
        let width = nodes * model.kernels().len() + 1;
        let mut tables = Self { exposures: vec![0.0; width], hazards: Vec::new() };
        for cascade in cascades.iter() {
            let infected = cascade.nodes.iter().position(|&node| node == target).map(|at| cascade.times[at]);
            let until = infected.unwrap_or(cascade.end);
            let mut row = vec![0.0; width];
            for (index, kernel) in model.kernels().iter().enumerate() {
                for (node, time) in cascade.nodes.iter().zip(cascade.times) {
                    tables.exposures[index * nodes + node.index()] += kernel.exposure(until - time);
                    row[index * nodes + node.index()] = kernel.hazard(until - time);
                }
            }
            if model.has_background() && until > cascade.start() {
                tables.exposures[width - 1] += until - cascade.start();
                row[width - 1] = 1.0;
            }
            if infected.is_some() && row.iter().any(|&hazard| hazard > 0.0) {
                tables.hazards.push(row);
            }
        }
        tables
    }

    /// The objective and the duality gap of `rates`.
    pub(crate) fn judge(&self, rates: &[f64]) -> (f64, f64) {
        let dot = |row: &[f64]| row.iter().zip(rates).map(|(a, b)| a * b).sum::<f64>();
        let (mut logs, mut scores) = (0.0, vec![0.0; rates.len()]);
        for row in &self.hazards {
            let intensity = dot(row);
            logs += intensity.ln();
            scores.iter_mut().zip(row).for_each(|(score, hazard)| *score += hazard / intensity);
        }
        let largest =
            scores.iter().zip(&self.exposures).map(|(g, b)| g / b).fold(f64::MIN_POSITIVE, f64::max);
        let (linear, rows) = (dot(&self.exposures), self.hazards.len() as f64);
        (linear - logs, linear - rows + rows * largest.ln())
    }
}

/// Checks that each fit's objective is the likelihood's, and that its gap holds for all candidates.
pub(crate) fn assert_optimal(cascades: &Cascades, model: &str, fits: &[NodeFit]) {
    let model: Model = model.parse().unwrap();
    for fit in fits {
        let tables = Tables::new(cascades, &model, fit.target);
        let mut rates = vec![0.0; tables.exposures.len() - 1];
        for parent in &fit.parents {
            let column = parent.kernel * cascades.names().len() + parent.source.index();
            assert!(parent.rate > 0.0);
            assert_close(parent.exposure, tables.exposures[column], 1e-12);
            rates[column] = parent.rate;
        }
        rates.push(fit.common.first().copied().unwrap_or(0.0));
        let ((objective, gap), rows) = (tables.judge(&rates), tables.hazards.len());
        assert_eq!(fit.rows, rows);
        assert!(
            (fit.neg_log_likelihood - objective).abs() <= 1e-10 * rows as f64,
            "{model}: {objective} {fit:?}"
        );
        assert!((fit.duality_gap - gap).abs() <= 1e-11 * rows as f64, "{model}: {gap} {fit:?}");
    }
}
