//! The prior of an edge's profile: a hidden Markov chain over the periods.
//!
//! An edge is either *steady*, with the factor 1 throughout, or it moves between being *off* and some *levels*.
//! At a level, a period's factor is the level times a Gamma variable of mean 1, which fills the gaps between
//! levels. The share of steady edges, the chances to go off and on, and those of each step between levels are
//! learnt. They decide how much one period says about the next.

use std::array::from_fn;
use std::ops::Range;

use libm::{exp, exp2, lgamma, log, log1p};
use netrate_core::random::Stream;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::sampler::gamma::Gamma;

/// The states are steady, off, and the levels from 1/8 to 8, each twice the last.
const STATES: usize = 9;
pub(super) const STEADY: usize = 0;
pub(super) const OFF: usize = 1;
const LEVELS: Range<usize> = 2..STATES;
const UNIT_LEVEL: usize = 5;
/// The shape of the Gamma around a level. Its spread of 29% lets neighbouring levels overlap.
const SHAPE: f64 = 12.0;
/// The steps of EM on one set of traces.
const STEPS: usize = 25;
/// The initial prior weighs as much as this many edges, and as many moves from each state.
const INERTIA: f64 = 2.0;
/// For each level, the chances that all levels share weigh as much as this many of its own moves.
const POOLING: f64 = 20.0;

/// A number for each state.
pub(super) type ByState = [f64; STATES];

/// What one period says about an edge, given the parent of each infection.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    /// The infections that it caused.
    pub transmissions: u32,
    /// The number that its base rate would cause on average.
    pub expected: f64,
}

/// A cell for each period.
pub(crate) type Trace = Vec<Cell>;

impl Cell {
    /// The likelihood of each state over the highest, and the log of that one. It leaves out the base rate to the
    /// power of the transmissions. That of a level is a negative binomial.
    fn likelihoods(self) -> (ByState, f64) {
        let count = f64::from(self.transmissions);
        let rising =
            if count > 0.0 { lgamma(SHAPE + count) - lgamma(SHAPE) - count * log(SHAPE) } else { 0.0 };
        let logs: ByState = from_fn(|state| match state {
            STEADY => -self.expected,
            OFF if count > 0.0 => f64::NEG_INFINITY,
            OFF => 0.0,
            _ => {
                let log_level = doublings(state) * std::f64::consts::LN_2;
                rising + count * log_level - (SHAPE + count) * log1p(level(state) * self.expected / SHAPE)
            }
        });
        let top = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
        (logs.map(|value| exp((value - top).max(-100.0))), top)
    }

    /// The distribution of the factor at the level `state`.
    pub(super) fn factor(self, state: usize) -> Gamma {
        let shape = SHAPE + f64::from(self.transmissions);
        Gamma { shape, mean: shape / (SHAPE / level(state) + self.expected) }
    }
}

fn doublings(state: usize) -> f64 {
    state as f64 - UNIT_LEVEL as f64
}

fn level(state: usize) -> f64 {
    f64::from(1 << state) / f64::from(1 << UNIT_LEVEL)
}

/// The chance of each state in the first period, and of each move.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ProfilePrior {
    first: ByState,
    /// From each state, to each.
    moves: [ByState; STATES],
}

impl ProfilePrior {
    /// Half of the edges are steady. The others tend to stay as they are, and to move little.
    pub(super) fn initial() -> Self {
        let nearness = |a: usize, b: usize| exp2(-1.5 * a.abs_diff(b) as f64);
        let chance = |from: usize, to: usize| match (from, to) {
            (STEADY, STEADY) => 1.0,
            (STEADY, _) | (_, STEADY) => 0.0,
            (OFF, OFF) => 6.0,
            (OFF, _) => nearness(UNIT_LEVEL + 1, to),
            (_, OFF) => 0.25,
            _ => nearness(from, to),
        };
        let first = from_fn(|state| match state {
            STEADY => 3.0,
            OFF => 1.0,
            _ => nearness(UNIT_LEVEL, state),
        });
        Self { first: normalised(first), moves: from_fn(|from| normalised(from_fn(|to| chance(from, to)))) }
    }

    /// The prior that `traces` favour, by Baum and Welch's EM from this one.
    pub(super) fn fitted<'a>(mut self, traces: impl Iterator<Item = &'a Trace>) -> Self {
        let (likelihoods, initial): (Vec<_>, _) =
            (traces.map(|trace| likelihoods(trace)).collect(), Self::initial());
        for _ in 0..STEPS {
            let weigh = |chances: ByState| chances.map(|chance| INERTIA * chance);
            let (mut first, mut moves) = (weigh(initial.first), initial.moves.map(weigh));
            for likelihoods in &likelihoods {
                let paths = Paths::of_likelihoods(&self, likelihoods.clone());
                add(&mut first, paths.chances(|from, flows| add(&mut moves[from], flows))[0]);
            }
            let shared = alike_at_all_levels(moves);
            LEVELS.for_each(|from| add(&mut moves[from], shared[from].map(|chance| POOLING * chance)));
            self = Self { first: normalised(first), moves: moves.map(normalised) };
        }
        self
    }

    /// The share of the edges that are steady.
    pub(crate) fn steady_share(&self) -> f64 {
        self.first[STEADY]
    }
}

/// The most likely chances of moves, given their `counts`, if a step is as likely from one level as from another.
/// Only the product of a base rate and a level shows in the data, so it takes many edges to tell levels apart.
fn alike_at_all_levels(counts: [ByState; STATES]) -> [ByState; STATES] {
    let totals = counts.map(|counts| counts[LEVELS].iter().sum::<f64>());
    let ends: f64 = LEVELS.map(|from| counts[from][OFF]).sum();
    let ending = ends / (ends + totals[LEVELS].iter().sum::<f64>());
    // Steps past the first or the last level are impossible, which iterative scaling allows for.
    let mut steps = [1.0; 2 * STATES];
    let from_level = |steps: &[f64], from: usize| {
        normalised(from_fn(|to| if LEVELS.contains(&to) { steps[STATES + to - from] } else { 0.0 }))
    };
    for _ in 0..4 {
        let mut sums = [[f64::MIN_POSITIVE; 2]; 2 * STATES];
        for (from, chances) in LEVELS.map(|from| (from, from_level(&steps, from))) {
            for to in LEVELS {
                let [seen, expected] = &mut sums[STATES + to - from];
                (*seen, *expected) = (*seen + counts[from][to], *expected + totals[from] * chances[to]);
            }
        }
        steps.iter_mut().zip(sums).for_each(|(step, [seen, expected])| *step *= seen / expected);
    }
    from_fn(|from| match from {
        STEADY | OFF => normalised(counts[from]),
        _ => {
            let mut chances = from_level(&steps, from).map(|chance| (1.0 - ending) * chance);
            chances[OFF] = ending;
            chances
        }
    })
}

/// The likelihoods of each period, and the log of the factor that they lack between them.
fn likelihoods(trace: &[Cell]) -> (Vec<ByState>, f64) {
    let (likelihoods, tops): (_, Vec<f64>) = trace.iter().map(|cell| cell.likelihoods()).unzip();
    (likelihoods, tops.iter().sum())
}

/// The posterior of one edge's path through the states.
pub(super) struct Paths<'a> {
    prior: &'a ProfilePrior,
    /// For each period and state, the likelihood of that period and all later ones, up to a factor.
    ahead: Vec<ByState>,
    /// The log of the factor that the first of them lacks.
    log_scale: f64,
}

impl<'a> Paths<'a> {
    pub(super) fn new(prior: &'a ProfilePrior, trace: &[Cell]) -> Self {
        Self::of_likelihoods(prior, likelihoods(trace))
    }

    fn of_likelihoods(prior: &'a ProfilePrior, (mut ahead, mut log_scale): (Vec<ByState>, f64)) -> Self {
        for period in (1..ahead.len()).rev() {
            let later = prior.moves.map(|moves| times(moves, ahead[period]).iter().sum());
            let weights = times(ahead[period - 1], later);
            log_scale += log(weights.iter().sum());
            // The floor keeps a state alive for the periods that are still to be read.
            ahead[period - 1] = normalised(weights).map(|value| value.max(1e-200));
        }
        Self { prior, ahead, log_scale }
    }

    /// The log-likelihood of the trace with all paths summed out, less the terms that [`Cell::likelihoods`] leaves out.
    pub(super) fn log_likelihood(&self) -> f64 {
        self.log_scale + log(times(self.prior.first, self.ahead[0]).iter().sum())
    }

    /// The chance of each state in each period. `visit` gets each state with the chances of all moves from it.
    pub(super) fn chances(&self, mut visit: impl FnMut(usize, ByState)) -> Vec<ByState> {
        let mut chances = vec![normalised(times(self.prior.first, self.ahead[0]))];
        for (period, &ahead) in self.ahead[1..].iter().enumerate() {
            let mut next = ByState::default();
            for (from, &chance) in chances[period].iter().enumerate().filter(|(_, chance)| **chance > 1e-9) {
                let flows = normalised(times(self.prior.moves[from], ahead)).map(|share| chance * share);
                add(&mut next, flows);
                visit(from, flows);
            }
            chances.push(next);
        }
        chances
    }

    /// Draws a path, and the factor of each period of `trace`.
    pub(super) fn draw(&self, trace: &[Cell], stream: &mut Stream) -> Vec<f64> {
        let mut chances = self.prior.first;
        let factor = |(cell, &ahead): (&Cell, &ByState)| {
            let (weights, mut mark) = (normalised(times(chances, ahead)), stream.random::<f64>());
            let is_reached = |weight: &f64| {
                mark -= weight;
                mark < 0.0
            };
            let state = weights.iter().position(is_reached).unwrap_or(STATES - 1);
            chances = self.prior.moves[state];
            match state {
                STEADY => 1.0,
                OFF => 0.0,
                _ => cell.factor(state).draw(stream),
            }
        };
        trace.iter().zip(&self.ahead).map(factor).collect()
    }
}

fn times(a: ByState, b: ByState) -> ByState {
    from_fn(|state| a[state] * b[state])
}

fn add(sums: &mut ByState, terms: ByState) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

fn normalised(weights: ByState) -> ByState {
    let share = 1.0 / weights.iter().sum::<f64>();
    weights.map(|weight| weight * share)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trace(cells: &[(u32, f64)]) -> Trace {
        cells.iter().map(|&(transmissions, expected)| Cell { transmissions, expected }).collect()
    }

    #[test]
    fn chances_and_draws_match_the_sum_over_all_paths() {
        let (prior, trace) = (ProfilePrior::initial(), trace(&[(3, 1.5), (0, 2.0), (0, 0.3)]));
        let ((likelihoods, log_scale), mut middle) = (likelihoods(&trace), ByState::default());
        for [a, b, c] in (0..STATES.pow(3)).map(|path| [path / 81, path / 9 % 9, path % 9]) {
            let chance = prior.first[a] * prior.moves[a][b] * prior.moves[b][c];
            middle[b] += chance * likelihoods[0][a] * likelihoods[1][b] * likelihoods[2][c];
        }
        let (exact, paths) = (normalised(middle), Paths::new(&prior, &trace));
        assert!((paths.log_likelihood() - log_scale - log(middle.iter().sum())).abs() < 1e-12);
        let found = paths.chances(|_, _| {})[1];
        assert!((0..STATES).all(|state| (found[state] - exact[state]).abs() < 1e-8), "{found:?}");

        let mut stream = netrate_core::random::stream(1, "test", 0);
        let mean = (0..20_000).map(|_| paths.draw(&trace, &mut stream)[1]).sum::<f64>() / 20_000.0;
        let levels: f64 = LEVELS.map(|state| exact[state] * trace[1].factor(state).mean).sum();
        assert!((mean - exact[STEADY] - levels).abs() < 0.015, "{mean}");
    }

    #[test]
    fn the_share_of_steady_edges_is_learnt() {
        let (steady, square) = (trace(&[(20, 20.0); 6]), trace(&[(40, 20.0), (0, 20.0)].repeat(3)));
        let traces = [vec![steady; 40], vec![square; 160]].concat();
        let share = ProfilePrior::initial().fitted(traces.iter()).steady_share();
        assert!((share - 0.2).abs() < 0.02, "{share}");
    }
}
