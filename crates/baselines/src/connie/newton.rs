//! A damped Newton step on the working set.
//!
//! With `r_c` the odds against infection `c` and `J_cj = w_cj·(1 − A_j)/(1 − w_cj·A_j)`, the gradient is
//! `n_j + ρ·exp(y_j) − Σ_c r_c·J_cj`, and the Hessian is `SᵀS + diag(Σ_c r_c·J_cj·(1 − J_cj) + ρ·exp(y_j))`
//! for `S_cj = J_cj·√(r_c·(1 + r_c))`.

use super::member::{Member, explain_all, odds};
use super::quadratic::{Quadratic, Variable};
use crate::columns::Entry;

/// The share of the decrease that the gradient promises which a step must achieve.
const SUFFICIENT_DECREASE: f64 = 1e-4;

/// The rounding error of the objective, per infection.
const ROUNDING: f64 = 1e-14;

/// Keeps the model strictly convex where other parents make all of a member's infections certain.
const MIN_CURVATURE: f64 = 1e-9;

const MAX_HALVINGS: i32 = 40;

/// The quadratic model at the present point, and space for trial points.
#[derive(Default)]
pub(super) struct Newton {
    model: Quadratic,
    /// Per row, `r` and `√(r·(1 + r))`.
    row_factors: Vec<(f64, f64)>,
    trial_chances: Vec<f64>,
}

impl Newton {
    /// Builds the model, and returns the members' worst derivative as a fraction of its positive terms.
    pub(super) fn linearise(&mut self, members: &[Member<'_>], chances: &[f64], rho: f64) -> f64 {
        self.row_factors.clear();
        self.row_factors.extend(chances.iter().map(|&chance| (odds(chance), (1.0 - chance).sqrt() / chance)));
        self.model.clear(chances.len());
        let mut error = 0.0_f64;
        for member in members.iter().filter(|member| member.strength.is_finite()) {
            let escape = libm::exp(-member.strength);
            let column = self.model.push_column(member.weights);
            let [pull, bend, squares] =
                differentiate(column, member.probability(), escape, &self.row_factors);
            let (penalty, cost) = (rho / escape, member.misses + rho / escape);
            let (gradient, ridge) = (cost - pull, bend + penalty + MIN_CURVATURE * cost);
            self.model.push_variable(Variable {
                gradient,
                ridge,
                diagonal: squares + ridge,
                room: member.strength,
            });
            // In this order a NaN is the largest error, and so cannot pass for a solution.
            error = std::cmp::max_by(error, (gradient / cost).abs(), f64::total_cmp);
        }
        error
    }

    /// Moves `members` toward the model's minimum and updates `chances`. Returns false if no step helps.
    pub(super) fn step(
        &mut self,
        members: &mut [Member<'_>],
        chances: &mut Vec<f64>,
        rho: f64,
        error: f64,
    ) -> bool {
        let (direction, slope) = self.model.minimise(error.clamp(1e-3, 0.1));
        let start = members.to_vec();
        self.trial_chances.resize(chances.len(), 0.0);
        for length in (0..MAX_HALVINGS).map(|halvings| libm::scalbn(1.0, -halvings)) {
            let mut change = 0.0;
            let moving = members.iter_mut().zip(&start).filter(|(_, start)| start.strength.is_finite());
            for ((member, start), shift) in moving.zip(direction.iter().map(|full| length * full)) {
                member.strength = (start.strength + shift).max(0.0);
                change += member.misses * shift + rho * libm::exp(start.strength) * libm::expm1(shift);
            }
            explain_all(members, &mut self.trial_chances);
            change -= ln_ratio(&self.trial_chances, chances);
            if change <= SUFFICIENT_DECREASE * length * slope + ROUNDING * chances.len() as f64 {
                std::mem::swap(chances, &mut self.trial_chances);
                return true;
            }
        }
        members.copy_from_slice(&start);
        false
    }
}

/// Turns a `column` of weights into one of `S`, where `escape` is `1 − A`. Returns `Σ r·J`, `Σ r·J·(1 − J)` and `Σ S²`.
#[inline(never)]
fn differentiate(
    column: &mut [Entry],
    probability: f64,
    escape: f64,
    row_factors: &[(f64, f64)],
) -> [f64; 3] {
    let (mut pull, mut bend, mut squares) = (0.0, 0.0, 0.0);
    for entry in column {
        let (odds, root) = row_factors[entry.row as usize];
        let slope = entry.value * escape / (1.0 - entry.value * probability);
        entry.value = root * slope;
        pull += odds * slope;
        bend += odds * slope * (1.0 - slope);
        squares += entry.value * entry.value;
    }
    [pull, bend, squares]
}

/// `Σ ln(new/old)`, with a logarithm only when the running product nears the limits of its range.
fn ln_ratio(new: &[f64], old: &[f64]) -> f64 {
    let (mut sum, mut product) = (0.0, 1.0);
    for (new, old) in new.iter().zip(old) {
        product *= new / old;
        if !(1e-100..1e100).contains(&product) {
            sum += libm::log(std::mem::replace(&mut product, 1.0));
        }
    }
    sum + libm::log(product)
}
