//! From the posteriors of all targets to one network.

use netrate_core::{ChangingNetwork, Dynamics, Edge, Names, Network, NodeId, Result};

use crate::periods::Changes;
use crate::sampler::estimate::{Estimate, significant};
use crate::sampling::{Answer, Sampling, Specific};

/// Predictions leave out the edges below this probability.
pub(crate) const NEGLIGIBLE: f64 = 0.01;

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
            let (listed, expected) = networks(names, sampling, answers, |answer| &answer.edges)?;
            (listed, expected, None)
        }
        Some(Changes { periods, .. }) => {
            let of_period = |period| networks(names, sampling, answers, |answer| &answer.by_period[period]);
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

/// The edges that are listed, and those to predict with, among the `estimates` of each answer.
fn networks<'a>(
    names: &Names,
    sampling: &Sampling,
    answers: &'a [Answer],
    estimates: impl Fn(&'a Answer) -> &'a Vec<Estimate>,
) -> Result<(Network, Network)> {
    let model = sampling.listed.sampler.columns.model();
    let above = |least: f64, chance: fn(&Estimate) -> f64| -> Vec<Row<'_>> {
        let rows = names
            .ids()
            .zip(answers)
            .flat_map(|(target, answer)| estimates(answer).iter().map(move |edge| (target, edge)));
        rows.filter(|(_, edge)| chance(edge) > least).collect()
    };
    let kernels = 0..model.kernels().len();

    let mut listed = above(sampling.min_probability, |edge| edge.probability);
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
            network = network
                .with_column(&model.rate_column(kernel), column(&listed, |edge| edge.parts[kernel]))?;
        }
    }
    if sampling.specific != Specific::Unknown {
        network = network.with_column("specific", column(&listed, |edge| edge.specific))?;
    }

    let possible = above(NEGLIGIBLE, |edge| edge.presence);
    let mut expected = edges(names, &possible)?;
    for kernel in kernels {
        expected = expected
            .with_column(&model.rate_column(kernel), column(&possible, |edge| edge.expected[kernel]))?;
    }
    let expected = expected
        .with_column("probability", column(&possible, |edge| edge.presence))?
        .with_column("shape", column(&possible, |edge| edge.shape))?;
    Ok((network, expected))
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
