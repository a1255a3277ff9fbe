//! Infections by a common cause, which reaches all nodes at once.

use netrate_core::internal::CommonCause;
use netrate_core::random::Stream;
use netrate_core::{Dynamics, Kernel, NodeId};
use rand::RngExt;

use crate::outbreak::exponential;

/// One common column, with the rates of all nodes.
pub(crate) struct Pressure {
    pub(crate) cause: CommonCause,
    pub(crate) kernel: Kernel,
    rates: Vec<f64>,
    /// The running sum of the rates.
    sums: Vec<f64>,
}

impl Pressure {
    /// One for each common column of `dynamics`.
    pub(crate) fn all(dynamics: &Dynamics) -> Vec<Self> {
        let of_column = |(index, cause)| {
            let nodes = dynamics.network().names().ids();
            let rates: Vec<f64> = nodes.map(|node| dynamics.common_rates(node)[index]).collect();
            let sums = rates.iter().scan(0.0, |sum, rate| {
                *sum += rate;
                Some(*sum)
            });
            let kernel = match cause {
                CommonCause::Background => Kernel::Exponential,
                CommonCause::Crowd { kernel, .. } => dynamics.model().kernels()[kernel],
            };
            Self { cause, kernel, sums: sums.collect(), rates }
        };
        dynamics.columns().common().enumerate().map(of_column).collect()
    }

    /// The sum of the rates of all nodes.
    pub(crate) fn total(&self) -> f64 {
        self.sums.last().copied().unwrap_or(0.0)
    }

    /// Draws a node in proportion to its rate.
    pub(crate) fn choose(&self, stream: &mut Stream) -> NodeId {
        let mark = self.total() * (1.0 - stream.random::<f64>());
        NodeId(self.sums.partition_point(|&sum| sum < mark) as u32)
    }

    /// Draws whom an impulse of this `weight` at the time `origin` infects between `now` and `until`.
    ///
    /// It draws one Poisson process for all nodes if its arrivals are fewer than they, and else one per node.
    pub(crate) fn draw(
        &self,
        weight: f64,
        [origin, now, until]: [f64; 3],
        stream: &mut Stream,
        mut infect: impl FnMut(NodeId, f64),
    ) {
        let survived = self.kernel.exposure(now - origin);
        let time_at = |exposure: f64| origin + self.kernel.delay_at(survived + exposure);
        let (total, span) = (self.total(), self.kernel.exposure(until - origin) - survived);
        if weight * total * span >= self.sums.len() as f64 {
            for (node, rate) in (0..).map(NodeId).zip(&self.rates) {
                infect(node, time_at(exponential(stream) / (weight * rate)));
            }
        } else if weight * total > 0.0 {
            let mut exposure = exponential(stream) / (weight * total);
            while exposure <= span {
                infect(self.choose(stream), time_at(exposure));
                exposure += exponential(stream) / (weight * total);
            }
        }
    }
}
