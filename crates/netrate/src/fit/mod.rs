//! The answer of every method.

mod checks;
mod edge_list;
#[cfg(feature = "plot")]
mod page;
#[cfg(feature = "plot")]
mod picture;
mod repeats;
mod report;
mod saved;
mod scoring;
mod summary;
mod trust;

use netrate_checks::Checks;
use netrate_core::{Cascades, ChangingNetwork, Dynamics, Error, Network, Result};
use netrate_io::{Clock, Edges};

#[cfg(feature = "plot")]
pub use self::picture::{Picture, PictureFormat};
pub use self::scoring::{score_edges, score_warnings};
pub use self::summary::Summary;
use crate::data::DataSummary;
use crate::messages::counted;

/// An inferred network, and an account of the run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The edges, with the columns of the method:
    ///
    /// | method | columns | order |
    /// |---|---|---|
    /// | `refined` | `rate`, `probability`, `rate_low`, `rate_high`, `transmissions`, `specific` | the most probable first |
    /// | `mle` | `rate` | by source and target |
    /// | `netinf` | `gain` | as chosen |
    /// | `connie` | `probability` | by source and target |
    ///
    /// A mixture adds `rate_1`, `rate_2` and so on, one for each kernel, whose sum is `rate`. They stand
    /// before `specific`.
    ///
    /// With periods it is the [mean](ChangingNetwork::mean) of the network that [changes](Self::changing).
    pub network: Network,
    /// What was done, on what, and how well.
    pub summary: Summary,
    changing: Option<ChangingNetwork>,
    dynamics: Option<Dynamics>,
    clock: Clock,
    checks: Option<Checks>,
}

impl Fit {
    pub(crate) fn new(
        network: Network,
        summary: Summary,
        dynamics: Option<Dynamics>,
        data: &DataSummary,
    ) -> Self {
        let mut fit = Self { network, summary, changing: None, dynamics, clock: data.clock(), checks: None }
            .under(data.repeats);
        fit.warn_of_explosion();
        fit
    }

    /// The same fit, which lists these edges over time.
    pub(crate) fn listing(mut self, changing: Option<ChangingNetwork>) -> Self {
        self.summary.periods = changing.as_ref().map(|changing| changing.periods().count());
        Self { changing, ..self }
    }

    /// With periods, a row for each edge and period in which it is listed: the method's columns, `from` and `to`.
    pub fn changing(&self) -> Option<&ChangingNetwork> {
        self.changing.as_ref()
    }

    /// The listed edges, as a file of them would be read.
    pub fn edges(&self) -> Edges {
        Edges::new(self.network.clone(), self.changing.clone())
    }

    /// What the times of the fitted cascades meant. Rates are per one of its unit.
    pub fn clock(&self) -> Clock {
        self.clock
    }

    /// What to simulate, forecast and trace infections with. NetInf and ConNIe have no rates, and so none.
    ///
    /// For `refined` its rates are posterior means over all plausible edges, the unlisted ones too.
    pub fn dynamics(&self) -> Result<&Dynamics> {
        self.dynamics.as_ref().ok_or_else(|| {
            Error::setting(
                "method",
                format!("{} estimates no rates; use refined or mle", self.summary.method),
            )
        })
    }

    /// Scores `unseen` cascades, and puts the score into the summary. `training` is what was fitted.
    ///
    /// The score is their log-likelihood per event that has an earlier one. To keep it finite, each node's
    /// background hazard is at least 0.5 over its time at risk in `training`.
    pub fn validate(&mut self, training: &Cascades, unseen: &Cascades) -> Result<f64> {
        let score = netrate_refine::held_out(self.dynamics()?, training, unseen)?;
        self.summary.heldout_log_likelihood_per_event = Some(score.per_event());
        self.summary.heldout_events = Some(score.events);
        if score.unknown_nodes > 0 {
            let nodes = counted(score.unknown_nodes, "node");
            self.summary
                .warnings
                .push(format!("the held-out cascades have {nodes} unknown to the fit, scored without edges"));
        }
        Ok(score.per_event())
    }
}
