//! One target's convex program, solved on a working set: the candidates whose probability is above zero.
//!
//! The variables are `y_j = −ln(1 − A_j) ≥ 0`. With the chance `γ_c = 1 − Π_j (1 − w_cj·A_j)` of each infection,
//! the objective is `−Σ_c ln γ_c + Σ_j (n_j·y_j + ρ·exp(y_j))`. Newton steps move the members and drop those
//! that reach zero. Pricing admits the candidates that would lower the objective, or proves that there is none.

use netrate_core::{Monitor, Result};

use super::member::{Member, UNEXPLAINED, explain_all, odds};
use super::newton::Newton;
use crate::columns::{Columns, Entry, dot};

/// The relative error that the optimality condition allows.
const TOLERANCE: f64 = 1e-6;

/// The relative error at which pricing starts. Precision is wasted while candidates still enter.
const ROUGH: f64 = 0.1;

/// A fit that needs more rounds than this is reported as uncertified.
const MAX_ROUNDS: usize = 500;

/// `Σ_c w_c·odds_c`, and the sum of the squares of its terms.
#[inline(never)]
fn pull_and_squares(weights: &[Entry], chances: &[f64]) -> (f64, f64) {
    let terms = weights.iter().map(|entry| entry.value * odds(chances[entry.row as usize]));
    terms.fold((0.0, 0.0), |(sum, squares), term| (sum + term, squares + term * term))
}

/// A column that may be given a probability.
struct Candidate {
    column: usize,
    /// An upper bound on `Σ_c w_cj·odds_c` at the odds of the last pricing.
    pull: f64,
}

/// The program and its latest solution, from which the next one starts.
pub(super) struct Program<'a> {
    columns: &'a Columns<'a>,
    misses: &'a [f64],
    rho: f64,
    members: Vec<Member<'a>>,
    outsiders: Vec<Candidate>,
    chances: Vec<f64>,
    priced_odds: Vec<f64>,
}

impl<'a> Program<'a> {
    /// The program over all `columns` of weights, with all probabilities at zero.
    pub(super) fn new(columns: &'a Columns<'a>, misses: &'a [f64]) -> Self {
        let outsiders = (0..misses.len()).map(|column| Candidate { column, pull: f64::INFINITY }).collect();
        let (chances, priced_odds) = (vec![UNEXPLAINED; columns.rows()], vec![1.0; columns.rows()]);
        Self { columns, misses, rho: 0.0, members: Vec::new(), outsiders, chances, priced_odds }
    }

    /// The program over only those members whose probability `survives`.
    pub(super) fn restricted_to(&self, survives: impl Fn(f64) -> bool) -> Self {
        let members = self.members.iter().filter(|member| survives(member.probability())).copied().collect();
        let (chances, priced_odds) = (self.chances.clone(), self.priced_odds.clone());
        Self { members, outsiders: Vec::new(), chances, priced_odds, ..*self }
    }

    /// The columns with a probability above zero, and that probability.
    pub(super) fn support(&self) -> impl Iterator<Item = (usize, f64)> {
        self.members.iter().map(|member| (member.column, member.probability()))
    }

    /// Minimises under the penalty `rho`, which is no larger than the last one. Returns whether all candidates
    /// meet the optimality condition.
    pub(super) fn solve(&mut self, rho: f64, monitor: &dyn Monitor) -> Result<bool> {
        self.change_penalty(rho);
        let mut newton = Newton::default();
        let mut goal = ROUGH;
        for _ in 0..MAX_ROUNDS {
            monitor.step(0)?;
            let error = newton.linearise(&self.members, &self.chances, rho);
            if error <= goal {
                match self.admit() {
                    Some(violation) => {
                        goal = (0.1 * violation).clamp(TOLERANCE, ROUGH);
                        continue;
                    }
                    None if error <= TOLERANCE => return Ok(true),
                    None => goal = TOLERANCE,
                }
            }
            if !newton.step(&mut self.members, &mut self.chances, rho, error) {
                return Ok(false);
            }
            let dropped = self.members.extract_if(.., |member| member.strength == 0.0);
            self.outsiders
                .extend(dropped.map(|member| Candidate { column: member.column, pull: f64::INFINITY }));
        }
        Ok(false)
    }

    /// Moves each member so that it explains as many infections under `rho` as it did before.
    fn change_penalty(&mut self, rho: f64) {
        for member in self.members.iter_mut().filter(|member| member.strength.is_finite()) {
            // With z = A/(1 − A), it explains t = z·(n + ρ·(1 + z)) infections.
            let (ratio, cost) = (libm::expm1(member.strength), member.misses + rho);
            let explained = ratio * (member.misses + self.rho * (1.0 + ratio));
            member.strength =
                libm::log1p(2.0 * explained / (cost + (cost * cost + 4.0 * rho * explained).sqrt()));
        }
        self.rho = rho;
        explain_all(&self.members, &mut self.chances);
    }

    /// Prices the outsiders and admits violators, the worst first. Returns the worst relative violation, if any.
    fn admit(&mut self) -> Option<f64> {
        let mut violators = self.price();
        violators.sort_by(|a, b| b.0.total_cmp(&a.0));
        let worst = violators.first().map(|(ratio, _)| ratio - 1.0);
        for (_, candidate) in violators {
            match self.entrant(candidate.column) {
                Some(member) => {
                    member.explain(&mut self.chances);
                    self.members.push(member);
                }
                None => self.outsiders.push(candidate),
            }
        }
        worst
    }

    /// Takes out the outsiders whose pull exceeds their cost `n_j + ρ`, each with the ratio of the two.
    ///
    /// No pull has grown by more than the odds have, so most columns need not be read.
    fn price(&mut self) -> Vec<(f64, Candidate)> {
        let mut growth = 0.0_f64;
        for (priced, &chance) in self.priced_odds.iter_mut().zip(&self.chances) {
            growth = growth.max(odds(chance) / *priced);
            *priced = odds(chance);
        }
        let cost = |candidate: &Candidate| self.misses[candidate.column] + self.rho;
        let is_settled = |candidate: &Candidate| candidate.pull <= cost(candidate) * (1.0 + TOLERANCE);
        let violators = self.outsiders.extract_if(.., |candidate| {
            candidate.pull *= growth;
            if !is_settled(candidate) {
                candidate.pull = dot(self.columns.get(candidate.column), &self.priced_odds);
            }
            !is_settled(candidate)
        });
        violators.map(|candidate| (candidate.pull / cost(&candidate), candidate)).collect()
    }

    /// The member that `column` becomes, if it still violates the condition beside those admitted before it.
    ///
    /// It starts one Newton step from `A = 0` on `1/pull(A) = 1/cost(A)`. That step never overshoots, and is
    /// nearly exact where the plain one would only double a tiny probability.
    fn entrant(&self, column: usize) -> Option<Member<'a>> {
        let (weights, misses) = (self.columns.get(column), self.misses[column]);
        let cost = misses + self.rho;
        if cost == 0.0 {
            return Some(Member { column, weights, misses, strength: f64::INFINITY });
        }
        let (pull, squares) = pull_and_squares(weights, &self.chances);
        let probability = (1.0 - cost / pull) / (cost * (squares / pull / pull) + 1.0 + self.rho / cost);
        let strength = -libm::log1p(-probability);
        (pull > cost * (1.0 + TOLERANCE)).then_some(Member { column, weights, misses, strength })
    }
}
