//! The quadratic model of a Newton step: minimise `gᵀd + dᵀ(SᵀS + diag(ridge))d/2` over `d ≥ −room`.
//!
//! Conjugate gradients need only products with the sparse `S`, so a hub's many parents cost no square table.

use crate::columns::{Entry, dot};

/// The most products with the Hessian for one step. Stopping early still gives a direction of descent.
const MAX_PRODUCTS: usize = 200;

#[derive(Debug, Clone, Copy)]
pub(super) struct Variable {
    pub(super) gradient: f64,
    pub(super) ridge: f64,
    /// The Hessian's diagonal entry, which preconditions.
    pub(super) diagonal: f64,
    /// How far the variable can fall.
    pub(super) room: f64,
}

#[derive(Default)]
pub(super) struct Quadratic {
    variables: Vec<Variable>,
    /// The columns of `S`, one after another.
    entries: Vec<Entry>,
    ends: Vec<usize>,
    /// `S` times a vector.
    image: Vec<f64>,
}

impl Quadratic {
    pub(super) fn clear(&mut self, rows: usize) {
        self.variables.clear();
        self.entries.clear();
        self.ends.clear();
        self.image.resize(rows, 0.0);
    }

    /// Adds a column, and returns it so that its values can be set.
    pub(super) fn push_column(&mut self, pattern: &[Entry]) -> &mut [Entry] {
        let start = self.entries.len();
        self.entries.extend_from_slice(pattern);
        &mut self.entries[start..]
    }

    /// Adds the variable of the column that was pushed last.
    pub(super) fn push_variable(&mut self, variable: Variable) {
        self.variables.push(variable);
        self.ends.push(self.entries.len());
    }

    /// A step `d` that shrinks the residual to the fraction `precision`, and its slope `gᵀd`.
    ///
    /// A variable that reaches its bound stays there, and the iteration starts again on the others.
    pub(super) fn minimise(&mut self, precision: f64) -> (Vec<f64>, f64) {
        let size = self.variables.len();
        let mut residual: Vec<f64> = self.variables.iter().map(|variable| -variable.gradient).collect();
        let (mut step, mut direction, mut product) = (vec![0.0; size], vec![0.0; size], vec![0.0; size]);
        let mut free: Vec<usize> = (0..size).collect();
        let (mut goal, mut last_norm) = (None, f64::INFINITY);
        for _ in 0..MAX_PRODUCTS {
            let scaled = |j: usize| residual[j] / self.variables[j].diagonal;
            let norm: f64 = free.iter().map(|&j| residual[j] * scaled(j)).sum();
            if norm <= *goal.get_or_insert(precision * precision * norm) {
                break;
            }
            free.iter().for_each(|&j| direction[j] = scaled(j) + norm / last_norm * direction[j]);
            last_norm = norm;
            self.multiply(&free, &direction, &mut product);
            let ideal = norm / free.iter().map(|&j| direction[j] * product[j]).sum::<f64>();
            let reach = |j: usize| (self.variables[j].room + step[j]) / -direction[j];
            let blocker = (free.iter().filter(|&&j| direction[j] < 0.0).map(|&j| (j, reach(j))))
                .filter(|&(_, length)| length < ideal)
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let length = blocker.map_or(ideal, |(_, length)| length);
            for &j in &free {
                step[j] += length * direction[j];
                residual[j] -= length * product[j];
            }
            if let Some((blocked, _)) = blocker {
                step[blocked] = -self.variables[blocked].room;
                free.retain(|&j| j != blocked);
                last_norm = f64::INFINITY;
            }
        }
        let slope = self.variables.iter().zip(&step).map(|(variable, step)| variable.gradient * step).sum();
        (step, slope)
    }

    /// Sets `product` to the Hessian times `vector`, among the `free` variables.
    fn multiply(&mut self, free: &[usize], vector: &[f64], product: &mut [f64]) {
        let column =
            |j: usize| &self.entries[j.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[j]];
        let image = self.image.as_mut_slice();
        image.fill(0.0);
        for &j in free {
            let factor = vector[j];
            column(j).iter().for_each(|entry| image[entry.row as usize] += entry.value * factor);
        }
        for &j in free {
            product[j] = dot(column(j), image) + self.variables[j].ridge * vector[j];
        }
    }
}
