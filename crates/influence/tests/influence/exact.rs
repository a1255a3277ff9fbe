//! Each node's exact chance of being reached, on networks that are small enough to go through all cases.

use netrate_core::{Dynamics, Edge, NodeId};

fn bit(node: NodeId) -> usize {
    1 << node.0
}

/// The chances by node, from the chances of all sets of infected nodes.
fn by_node(by_set: &[f64]) -> Vec<f64> {
    let with = |node: u32| by_set.iter().enumerate().filter(move |(set, _)| set >> node & 1 == 1);
    (0..by_set.len().ilog2()).map(|node| with(node).map(|(_, chance)| chance).sum()).collect()
}

fn leaves(edge: &Edge, set: usize) -> bool {
    set & bit(edge.source) != 0 && set & bit(edge.target) == 0
}

/// Under `exp` the infected set is a Markov chain. Uniformisation gives its distribution at the time `within`.
pub(crate) fn under_exp(dynamics: &Dynamics, seeds: &[NodeId], within: f64) -> Vec<f64> {
    let (network, rates) = (dynamics.network(), dynamics.rates(0));
    let (total, mut by_set) = (rates.iter().sum::<f64>(), vec![0.0; 1 << network.names().len()]);
    let (mut state, mut weight) = (by_set.clone(), (-total * within).exp());
    state[seeds.iter().fold(0, |set, &seed| set | bit(seed))] = 1.0;
    for jumps in 1..70 {
        by_set.iter_mut().zip(&state).for_each(|(sum, chance)| *sum += weight * chance);
        weight *= total * within / f64::from(jumps);
        for set in (0..state.len()).rev() {
            let before = state[set];
            if before > 0.0 {
                for (edge, rate) in network.edges().iter().zip(rates).filter(|(edge, _)| leaves(edge, set)) {
                    state[set] -= before * rate / total;
                    state[set | bit(edge.target)] += before * rate / total;
                }
            }
        }
    }
    assert!((by_set.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    by_node(&by_set)
}

/// Under a bounded kernel and without a time limit, an edge transmits with the chance `1 − exp(−rate)`.
pub(crate) fn in_the_end(dynamics: &Dynamics, seeds: &[NodeId]) -> Vec<f64> {
    let (network, rates) = (dynamics.network(), dynamics.rates(0));
    let mut by_set = vec![0.0; 1 << network.names().len()];
    for live in 0..1usize << rates.len() {
        let is_live = |index: usize| live >> index & 1 == 1;
        let mut set = seeds.iter().fold(0, |set, &seed| set | bit(seed));
        while let Some(index) =
            (0..rates.len()).find(|&index| is_live(index) && leaves(&network.edges()[index], set))
        {
            set |= bit(network.edges()[index].target);
        }
        let chance =
            |(index, rate): (usize, &f64)| if is_live(index) { 1.0 - (-rate).exp() } else { (-rate).exp() };
        by_set[set] += rates.iter().enumerate().map(chance).product::<f64>();
    }
    by_node(&by_set)
}

/// The chance that two independent delays, each with the distribution function `fired`, add up to at most `within`.
pub(crate) fn two_steps(fired: impl Fn(f64) -> f64, within: f64) -> f64 {
    let at = |step: f64| within * step / 4000.0;
    (0..4000)
        .map(f64::from)
        .map(|step| (fired(at(step + 1.0)) - fired(at(step))) * fired(within - at(step + 0.5)))
        .sum()
}
