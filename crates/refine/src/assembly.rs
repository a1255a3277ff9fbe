//! From the posteriors of all targets to one network.

use netrate_core::{Dynamics, Edge, Model, Names, Network, NodeId, Result};

use crate::posterior::{Estimate, Posterior};

/// Predictions leave out the edges below this probability.
pub(crate) const NEGLIGIBLE: f64 = 0.01;

/// The answer of the refined method.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Refined {
    /// The edges above the minimum probability, the most probable first, with these columns:
    ///
    /// - `rate`: the most probable rate given that the edge exists, but at least half the median. In a mixture
    ///   it is the sum of `rate_1`, `rate_2` and so on, which come last.
    /// - `probability`: that the edge exists.
    /// - `rate_low` and `rate_high`: the central 95% interval of `rate`.
    /// - `transmissions`: the expected number of infections that the edge caused.
    pub network: Network,
    /// What to predict with: the posterior mean of every rate, in which an absent edge counts as 0, and of
    /// every background hazard. It does not depend on the minimum probability.
    pub dynamics: Dynamics,
}

type Row<'a> = (NodeId, &'a Estimate);

/// Joins `posteriors`, which has one for each node in order.
pub(crate) fn assemble(
    names: &Names,
    model: &Model,
    posteriors: &[Posterior],
    min_probability: f64,
) -> Result<Refined> {
    let above = |least: f64| -> Vec<Row<'_>> {
        let rows = names
            .ids()
            .zip(posteriors)
            .flat_map(|(target, posterior)| posterior.edges.iter().map(move |edge| (target, edge)));
        rows.filter(|(_, edge)| edge.probability > least).collect()
    };
    let kernels = 0..model.kernels().len();

    let mut listed = above(min_probability);
    // Near 1 the order of the probabilities is sampling noise, so the busier edge goes first.
    let rank =
        |edge: &Estimate| [edge.probability.min(0.99) as f32, edge.transmissions as f32].map(f32::to_bits);
    listed.sort_by_key(|(_, edge)| std::cmp::Reverse(rank(edge)));
    let mut network = edges(names, &listed)?
        .with_column("rate", column(&listed, |edge| edge.rate))?
        .with_column("probability", column(&listed, |edge| edge.probability))?
        .with_column("rate_low", column(&listed, |edge| edge.interval[0]))?
        .with_column("rate_high", column(&listed, |edge| edge.interval[1]))?
        .with_column("transmissions", column(&listed, |edge| edge.transmissions))?;
    if kernels.len() > 1 {
        for kernel in kernels.clone() {
            let part = |edge: &Estimate| edge.rate * (edge.means[kernel] / edge.means.iter().sum::<f64>());
            network = network.with_column(&model.rate_column(kernel), column(&listed, part))?;
        }
    }

    let possible = above(NEGLIGIBLE);
    let mut expected = edges(names, &possible)?;
    for kernel in kernels {
        let rates = column(&possible, |edge| edge.probability * edge.means[kernel]);
        expected = expected.with_column(&model.rate_column(kernel), rates)?;
    }
    let background =
        posteriors.iter().filter(|_| model.has_background()).map(|posterior| posterior.background);
    Ok(Refined { network, dynamics: Dynamics::new(expected, model.clone(), background.collect())? })
}

fn edges(names: &Names, rows: &[Row<'_>]) -> Result<Network> {
    Network::new(
        names.clone(),
        rows.iter().map(|&(target, edge)| Edge { source: edge.source, target }).collect(),
    )
}

fn column(rows: &[Row<'_>], value: impl Fn(&Estimate) -> f64) -> Vec<f64> {
    rows.iter().map(|(_, edge)| value(edge)).collect()
}
