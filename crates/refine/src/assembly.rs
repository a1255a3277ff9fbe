//! From the posteriors of all targets to one network.

use std::cmp::Reverse;

use netrate_core::{ChangingNetwork, Dynamics, Edge, Names, Network, NodeId, Result};

use crate::answer::{Answer, Edges};
use crate::periods::Changes;
use crate::sampler::estimate::{Estimate, significant};
use crate::sampling::{Sampling, Specific};

/// The answer of the refined method.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Refined {
    /// The edges above the minimum probability, the most probable first, with these columns:
    ///
    /// - `rate`: the most probable rate given that the edge exists, but at least half the median. In a mixture
    ///   it is the sum of `rate_1`, `rate_2` and so on, which come after `transmissions`.
    /// - `probability`: that the edge exists.
    /// - `rate_low` and `rate_high`: the central 95% interval of `rate`.
    /// - `transmissions`: the expected number of infections that the edge caused.
    /// - `specific`: the probability once crowds are allowed for.
    ///
    /// With periods it is the [mean](ChangingNetwork::mean) of `changing`.
    pub network: Network,
    /// With periods, such edges for each of them.
    pub changing: Option<ChangingNetwork>,
    /// What to predict with: the posterior mean of every rate, in which an absent edge counts as 0, and of
    /// every common cause. It does not depend on the minimum probability. Its network also has each edge's
    /// `probability`, and the `shape` of the Gamma that its rate has if it exists.
    pub dynamics: Dynamics,
    /// The share of infections that crowds cause in the model with crowds.
    pub crowd_share: Option<f64>,
    /// The root mean square of the standard errors of the probabilities between 0.1 and 0.9, or 0 if there is none.
    pub monte_carlo_error: Option<f64>,
}

type Row<'a> = (NodeId, &'a Estimate);

/// Joins `answers`, which has one for each node in order.
pub(crate) fn assemble(names: &Names, sampling: &Sampling, answers: &[Answer]) -> Result<Refined> {
    let (columns, is_current) = (&sampling.listed.sampler.columns, sampling.specific != Specific::Unknown);
    let (network, expected, changing) = match sampling.changes.as_deref() {
        None => {
            let (listed, expected) = networks(names, sampling, answers, 0)?;
            (listed, expected, None)
        }
        Some(Changes { periods, .. }) => {
            let of_period = |period| networks(names, sampling, answers, period);
            let (listed, expected): (Vec<_>, Vec<_>) =
                (0..periods.count()).map(of_period).collect::<Result<_>>()?;
            let listed = ChangingNetwork::from_periods(periods, &listed)?;
            let expected = ChangingNetwork::from_periods(periods, &expected)?;
            (listed.mean(), expected.mean(), Some((listed, expected)))
        }
    };
    let (changing, expected_by_period) = changing.unzip();
    let common = answers.iter().flat_map(|answer| answer.common.iter().copied()).collect();
    let ratio = |of: fn(&Answer) -> [f64; 2]| {
        let [part, whole] = [0, 1].map(|index| answers.iter().map(|answer| of(answer)[index]).sum::<f64>());
        is_current.then(|| part / whole.max(1.0))
    };
    let crowd_share = if let Specific::Negligible(share) = sampling.specific {
        Some(share)
    } else {
        ratio(|answer| answer.by_crowds)
    };
    let dynamics = Dynamics::with_columns(expected, columns.clone(), common)?.with_tick(sampling.tick())?;
    Ok(Refined {
        network,
        changing,
        dynamics: expected_by_period.into_iter().try_fold(dynamics, Dynamics::over_time)?,
        crowd_share: crowd_share.map(|share| significant(share, 2)),
        monte_carlo_error: ratio(|answer| answer.doubt).map(|variance| significant(variance.sqrt(), 2)),
    })
}

/// The edges of `period` that are listed, and those to predict with.
fn networks(
    names: &Names,
    sampling: &Sampling,
    answers: &[Answer],
    period: usize,
) -> Result<(Network, Network)> {
    let by_target: Vec<&Edges> = answers.iter().map(|answer| &answer.edges[period]).collect();
    Ok((listed(names, sampling, &by_target)?, expected(names, sampling, &by_target)?))
}

fn listed(names: &Names, sampling: &Sampling, by_target: &[&Edges]) -> Result<Network> {
    let model = sampling.listed.sampler.columns.model();
    let rows = names.ids().zip(by_target);
    let mut rows: Vec<Row<'_>> =
        rows.flat_map(|(target, edges)| edges.listed.iter().map(move |edge| (target, edge))).collect();
    // Near 1 the order of the probabilities is sampling noise, so the busier edge goes first.
    let rank =
        |edge: &Estimate| [edge.probability.min(0.99) as f32, edge.transmissions as f32].map(f32::to_bits);
    rows.sort_by_cached_key(|(_, edge)| Reverse(rank(edge)));
    let column = |value: &dyn Fn(&Estimate) -> f64| rows.iter().map(|(_, edge)| value(edge)).collect();
    let edges = rows.iter().map(|&(target, edge)| Edge { source: edge.source, target });
    let mut network = Network::new(names.clone(), edges.collect())?
        .with_column("rate", column(&|edge| edge.rate))?
        .with_column("probability", column(&|edge| edge.probability))?
        .with_column("rate_low", column(&|edge| edge.interval[0]))?
        .with_column("rate_high", column(&|edge| edge.interval[1]))?
        .with_column("transmissions", column(&|edge| edge.transmissions))?;
    if model.kernels().len() > 1 {
        for kernel in 0..model.kernels().len() {
            network = network.with_column(&model.rate_column(kernel), column(&|edge| edge.parts[kernel]))?;
        }
    }
    if sampling.specific != Specific::Unknown {
        network = network.with_column("specific", column(&|edge| edge.specific))?;
    }
    Ok(network)
}

fn expected(names: &Names, sampling: &Sampling, by_target: &[&Edges]) -> Result<Network> {
    let model = sampling.listed.sampler.columns.model();
    let count = by_target.iter().map(|edges| edges.sources.len()).sum();
    let mut edges = Vec::with_capacity(count);
    for (target, Edges { sources, .. }) in names.ids().zip(by_target) {
        edges.extend(sources.iter().map(|&source| Edge { source, target }));
    }
    let (mut network, kernels) = (Network::new(names.clone(), edges)?, model.kernels().len());
    let rates = (0..kernels).map(|kernel| model.rate_column(kernel));
    for (index, name) in rates.chain(["probability".into(), "shape".into()]).enumerate() {
        let mut column = Vec::with_capacity(count);
        column
            .extend(by_target.iter().flat_map(|edges| edges.values.iter().skip(index).step_by(kernels + 2)));
        network = network.with_column(&name, column)?;
    }
    Ok(network)
}
