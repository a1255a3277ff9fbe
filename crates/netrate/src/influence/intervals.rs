//! The doubt about rates in a list of edges, recovered from the intervals that `refined` prints.

use std::borrow::Cow;

use netrate_core::{Dynamics, Error, Model, Result};

/// The 97.5% quantile of the standard normal distribution.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// `dynamics` with a `shape` and mean rates for each edge, if it has `rate_low` and `rate_high` in their place.
pub(super) fn with_shapes(dynamics: &Dynamics) -> Result<Cow<'_, Dynamics>> {
    let (network, model) = (dynamics.network(), dynamics.model());
    let columns = ["probability", "rate_low", "rate_high", "shape"].map(|name| network.column(name));
    let [Some(_), Some(lows), Some(highs), None] = columns else { return Ok(Cow::Borrowed(dynamics)) };
    let mut shapes = Vec::new();
    for ((edge, &low), &high) in network.edges().iter().zip(lows).zip(highs) {
        if !(0.0 <= low && low <= high && high.is_finite()) {
            let [source, target] = [edge.source, edge.target].map(|node| network.names().name(node));
            return Err(Error::Data(format!(
                "the rate from `{source}` to `{target}` is said to lie between {low} and {high}, which is no \
                 interval of rates"
            )));
        }
        shapes.push(shape_of(low, high));
    }
    let mut network = network.clone();
    for kernel in 0..model.kernels().len() {
        let means =
            dynamics.rates(kernel).iter().zip(&shapes).map(|(rate, &shape)| rate / listed_share(shape));
        network = network.with_column(&model.rate_column(kernel), means.collect())?;
    }
    let edges_alone = Model::new(model.kernels().iter().copied(), false)?;
    Dynamics::new(network.with_column("shape", shapes)?, edges_alone, Vec::new()).map(Cow::Owned)
}

/// The shape κ of a Gamma with this central 95% interval.
///
/// By Wilson and Hilferty, its quantiles are `mean·(1 − w² ± z·w)³` with `w = 1/(3√κ)`. Their ratio gives a
/// quadratic equation for `w`.
fn shape_of(low: f64, high: f64) -> f64 {
    if low == high {
        return f64::INFINITY;
    }
    let width = (high.cbrt() - low.cbrt()) / (high.cbrt() + low.cbrt()) / NORMAL_QUANTILE;
    let w = 2.0 * width / (1.0 + (1.0 + 4.0 * width * width).sqrt());
    1.0 / (9.0 * w * w)
}

/// A listed `rate` as a share of the mean. It is the mode, but at least half the median.
fn listed_share(shape: f64) -> f64 {
    let median = (1.0 - 1.0 / (9.0 * shape)).powi(3);
    (1.0 - 1.0 / shape).max(median / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chi_squared_table_gives_back_its_shapes() {
        for (shape, low, high, tolerance) in
            [(1.0, 0.050_636, 7.377_8, 0.15), (5.0, 3.247_0, 20.483, 0.01), (50.0, 74.222, 129.56, 0.001)]
        {
            assert!(
                (shape_of(low, high) / shape - 1.0).abs() < tolerance,
                "{shape}: {}",
                shape_of(low, high)
            );
        }
    }
}
