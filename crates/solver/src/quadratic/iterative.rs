//! Coordinate descent and conjugate gradients, for sparse working sets. No Hessian is stored, so a node may
//! have any number of parents.

use super::direct::dot;
use super::{NEGLIGIBLE, Quadratic};
use crate::sparse;

const MAX_ROUNDS: usize = 50;
/// Coordinate sweeps per round. They find the bounds that hold, and solve a well-conditioned problem alone.
const SWEEPS: usize = 4;
const MAX_CONJUGATE_STEPS: usize = 200;

/// One column, with its entries times their rows' weights.
#[derive(Debug, Clone, Copy)]
struct Variable {
    start: usize,
    end: usize,
    /// The gradient at no step.
    slope: f64,
    /// The lowest step.
    bound: f64,
    /// The weight of `½ d²`, which keeps the step finite where columns are dependent.
    damping: f64,
    /// One over the second derivative.
    flatness: f64,
}

#[derive(Debug, Default)]
struct Model {
    variables: Vec<Variable>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl Model {
    fn dot(&self, variable: &Variable, by_row: &[f64]) -> f64 {
        sparse::dot(
            &self.rows[variable.start..variable.end],
            &self.values[variable.start..variable.end],
            by_row,
        )
    }

    fn add_to(&self, variable: &Variable, factor: f64, by_row: &mut [f64]) {
        let entries = variable.start..variable.end;
        sparse::add_scaled(&self.rows[entries.clone()], &self.values[entries], factor, by_row);
    }

    fn gradient(&self, variable: &Variable, step: f64, change: &[f64]) -> f64 {
        variable.slope + variable.damping * step + self.dot(variable, change)
    }
}

/// One free variable's part in the conjugate gradients.
#[derive(Debug, Clone, Copy)]
struct Conjugate {
    index: usize,
    /// Minus the gradient, at first and now.
    descent: f64,
    residual: f64,
    direction: f64,
    /// The Hessian times the direction.
    product: f64,
    total: f64,
}

#[derive(Debug, Default)]
pub(super) struct Descent {
    model: Model,
    /// By row, the relative change of the intensity under the current step.
    change: Vec<f64>,
    scratch: Vec<f64>,
    free: Vec<Conjugate>,
}

impl Descent {
    pub(super) fn solve(&mut self, quadratic: &Quadratic<'_>, step: &mut [f64]) {
        self.load(quadratic);
        let tolerance = (quadratic.violation * quadratic.violation.sqrt().min(0.1)).max(NEGLIGIBLE);
        for _ in 0..MAX_ROUNDS {
            if (0..SWEEPS).any(|_| self.sweep(step) <= tolerance) {
                return;
            }
            self.conjugate_gradients(step, tolerance / 2.0);
            self.search_projected(step);
        }
    }

    fn load(&mut self, quadratic: &Quadratic<'_>) {
        let &Quadratic { matrix, columns, weights, shares, ratios, violation } = quadratic;
        let Model { variables, rows, values } = &mut self.model;
        variables.clear();
        rows.clear();
        values.clear();
        for &j in columns {
            let (start, (own_rows, own_values)) = (rows.len(), matrix.entries(j));
            rows.extend_from_slice(own_rows);
            values.extend(own_rows.iter().zip(own_values).map(|(&row, value)| value * weights[row as usize]));
            let curvature = dot(&values[start..], &values[start..]);
            let damping = curvature * 0.01 * violation.min(1.0);
            let (slope, bound, flatness) = (1.0 - ratios[j], -shares[j], 1.0 / (curvature + damping));
            variables.push(Variable { start, end: rows.len(), slope, bound, damping, flatness });
        }
        self.change.clear();
        self.change.resize(weights.len(), 0.0);
        self.scratch.resize(weights.len(), 0.0);
    }

    /// Minimises along each variable in turn, and returns the steepest gradient that moved one.
    fn sweep(&mut self, step: &mut [f64]) -> f64 {
        let mut steepest = 0.0_f64;
        for (variable, step) in self.model.variables.iter().zip(step) {
            let gradient = self.model.gradient(variable, *step, &self.change);
            let next = (*step - gradient * variable.flatness).max(variable.bound);
            if next != *step {
                self.model.add_to(variable, next - *step, &mut self.change);
                (*step, steepest) = (next, steepest.max(gradient.abs()));
            }
        }
        steepest
    }

    /// Finds the move that minimises over the variables that are off their bounds, as if they had none.
    fn conjugate_gradients(&mut self, step: &[f64], tolerance: f64) {
        let Self { model, change, scratch, free } = self;
        free.clear();
        for (index, variable) in model.variables.iter().enumerate().filter(|&(i, v)| step[i] > v.bound) {
            let descent = -model.gradient(variable, step[index], change);
            free.push(Conjugate {
                index,
                descent,
                residual: descent,
                direction: 0.0,
                product: 0.0,
                total: 0.0,
            });
        }
        let mut last_norm = f64::INFINITY;
        for _ in 0..MAX_CONJUGATE_STEPS {
            if free.iter().all(|part| part.residual.abs() <= tolerance) {
                return;
            }
            let scaled = |part: &Conjugate| part.residual * model.variables[part.index].flatness;
            let norm: f64 = free.iter().map(|part| part.residual * scaled(part)).sum();
            scratch.fill(0.0);
            for part in &mut *free {
                part.direction = scaled(part) + norm / last_norm * part.direction;
                model.add_to(&model.variables[part.index], part.direction, scratch);
            }
            for part in &mut *free {
                let variable = &model.variables[part.index];
                part.product = model.dot(variable, scratch) + variable.damping * part.direction;
            }
            let length = norm / free.iter().map(|part| part.direction * part.product).sum::<f64>();
            for part in &mut *free {
                part.total += length * part.direction;
                part.residual -= length * part.product;
            }
            last_norm = norm;
        }
    }

    /// Takes the longest of a few fractions of that move, cut off at the bounds, that lowers the model.
    fn search_projected(&mut self, step: &mut [f64]) {
        let Self { model, change, scratch, free } = self;
        for length in std::iter::successors(Some(1.0), |length| Some(length / 3.0)).take(30) {
            let next = |part: &Conjugate, step: &[f64]| {
                (step[part.index] + length * part.total).max(model.variables[part.index].bound)
            };
            scratch.fill(0.0);
            let mut rise = 0.0;
            for part in &*free {
                let (variable, amount) = (&model.variables[part.index], next(part, step) - step[part.index]);
                model.add_to(variable, amount, scratch);
                rise += amount * (0.5 * variable.damping * amount - part.descent);
            }
            if rise + 0.5 * scratch.iter().map(|value| value * value).sum::<f64>() <= 0.0 {
                free.iter().for_each(|part| step[part.index] = next(part, step));
                change.iter_mut().zip(&*scratch).for_each(|(change, more)| *change += more);
                return;
            }
        }
    }
}
