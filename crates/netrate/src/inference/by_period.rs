//! `mle` with a rate for each period, and the warning of a static fit that needs periods.

use netrate_core::internal::{Columns, SplitSources};
use netrate_core::{Cascades, Monitor, NodeId, Periods, Result, Span};
use netrate_io::{Clock, TimeUnit};
use netrate_solver::{NodeFit, Parent, Problem};

use crate::Fit;

/// A drifting record is best cut into about this many periods at first.
const SUGGESTED: f64 = 10.0;
/// The lengths to suggest where times have a unit.
const NAMED_LENGTHS: &str = "1s 10s 1min 10min 1h 6h 1d 1w 1mo 3mo 1y 2y 5y 10y 20y 50y 100y";

/// From the first event of `cascades` to the last.
pub(crate) fn record_of(cascades: &Cascades) -> Span {
    let ends = cascades.iter().map(|cascade| (cascade.start(), cascade.times[cascade.times.len() - 1]));
    let (from, to) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
    Span { from, to }
}

/// Solves `targets` with a column for each source, kernel and period. A parent's `kernel` then counts the kernels
/// of all periods in turn.
pub(super) fn solve(
    cascades: &Cascades,
    columns: &Columns,
    periods: &Periods,
    targets: &[NodeId],
    monitor: &dyn Monitor,
) -> Result<Vec<NodeFit>> {
    let split = SplitSources::new(cascades, periods);
    let mut fits =
        Problem::with_columns(&split.cascades, &split.columns(columns))?.solve(targets, monitor)?;
    for parent in fits.iter_mut().flat_map(|fit| &mut fit.parents) {
        let (source, period) = split.origin(parent.source);
        (parent.source, parent.kernel) = (source, period * columns.kernels().len() + parent.kernel);
    }
    Ok(fits)
}

/// What the result of [`solve`] has in one `period`, for a model of so many `kernels`.
pub(super) fn in_period(fits: &[NodeFit], period: usize, kernels: usize) -> Vec<NodeFit> {
    let own = |fit: &NodeFit| {
        let parents = fit.parents.iter().filter(|parent| parent.kernel / kernels == period);
        let parents = parents.map(|&parent| Parent { kernel: parent.kernel % kernels, ..parent }).collect();
        NodeFit { parents, common: fit.common.clone(), ..*fit }
    };
    fits.iter().map(own).collect()
}

impl Fit {
    /// Warns if the edges of this static fit clearly change over the time of its `cascades`.
    pub(super) fn note_drift(&mut self, cascades: &Cascades) {
        if let Some(size) = netrate_refine::drift(&self.network, cascades) {
            self.summary.warnings.push(format!(
                "the network drifts: the chance that a node follows another varies by about {:.0}% over time, which a \
                 static fit averages away and may take for a fading kernel; to follow it, add --periods {}",
                100.0 * size,
                round_length(record_of(cascades).length() / SUGGESTED, self.clock()),
            ));
        }
    }
}

/// A round length of time near `length`, as `--periods` takes it.
fn round_length(length: f64, clock: Clock) -> String {
    let distance = |other: f64| (other / length).ln().abs();
    let power = length.log10().floor();
    let numbers = [1, 2, 5, 10].iter().filter_map(|digit| format!("{digit}e{power}").parse::<f64>().ok());
    let lengths: Vec<String> =
        if clock.unit().is_some_and(|unit| unit.convert(length, TimeUnit::Second) >= 1.0) {
            NAMED_LENGTHS.split(' ').map(String::from).collect()
        } else {
            numbers.map(|round| round.to_string()).collect()
        };
    let measured = lengths.into_iter().filter_map(|text| Some((distance(clock.duration(&text).ok()?), text)));
    measured.min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(|| length.to_string(), |(_, text)| text)
}
