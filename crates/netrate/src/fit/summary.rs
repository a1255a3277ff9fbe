//! The account of a run, for programs. [`report`](super::report) words it for people.

use netrate_core::{Model, Names, Network, NodeId, Repeats};
use netrate_io::Clock;
use netrate_refine::{Prior, Trial};
use serde::{Deserialize, Serialize};

use crate::data::DataSummary;
use crate::messages::{counted, listed};
use crate::{LeftOut, Method, WindowRule};

/// What was done, on what, and how well. Its JSON leaves out what does not apply to the run.
///
/// It displays as a report of a few lines, without the warnings.
///
/// A list of edges and a saved fit of version 1 know nothing of a run. Their summary has 0 `cascades`, and only
/// its model, `nodes`, `edges`, `time_unit` and `warnings` mean anything.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// The method.
    pub method: Method,
    /// The model's kernels without their parameters, such as `pow`.
    pub model: String,
    /// The model in full, such as `pow:0.5+background`. As a setting, it repeats the run.
    pub full_model: String,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of cascades.
    pub cascades: usize,
    /// The number of events that were used.
    pub events: usize,
    /// The number of edges that are listed, in any period.
    pub edges: usize,
    /// The time that inference took, without reading and writing. For shards it is their sum.
    pub seconds: f64,
    /// What the user should know, one sentence each.
    pub warnings: Vec<String>,
    /// When observation ended.
    pub window: WindowRule,
    /// The events that were not used.
    pub left_out: LeftOut,
    /// The unit of times, and so of rates, if it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<String>,
    /// Which of a node's events in one cascade counted. The JSON has it if all did.
    #[serde(skip_serializing_if = "Repeats::is_first")]
    pub repeats: Repeats,
    /// With repeats: the factor by which each generation of events outnumbers the one before, in the long run. From
    /// 1 on the process explodes. There is none if it is infinite, as it can be under `exp`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branching_ratio: Option<f64>,
    /// For `mle`: the objective, summed over nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub neg_log_likelihood: Option<f64>,
    /// For `mle`: a bound on how far the objective is above its minimum, summed over nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duality_gap: Option<f64>,
    /// For `mle` and `connie`: whether every node's optimum is certified.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub converged: Option<bool>,
    /// The nodes whose optimum is not certified.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub uncertified: Vec<String>,
    /// For the model `auto`: the models that were compared, the best first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub comparison: Vec<Trial>,
    /// For `refined`: the prior that was learnt for each kernel.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub priors: Vec<Prior>,
    /// For `refined`: how many of the listed edges have a `specific` above 0.5.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub specific_edges: Option<usize>,
    /// For `refined`: the share of infections that crowds cause in the model with crowds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crowd_share: Option<f64>,
    /// For `refined` on a coarse clock: the tick within which times were taken as unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tick: Option<f64>,
    /// For `refined`: the standard error of a probability between 0.1 and 0.9, or 0 if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monte_carlo_error: Option<f64>,
    /// The number of periods, if the network may change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub periods: Option<usize>,
    /// For `refined` with periods: the share of the edges that keep one rate throughout.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steady_share: Option<f64>,
    /// For `netinf` and `connie`: the rate that all edges share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha: Option<f64>,
    /// For `connie`: the penalty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rho: Option<f64>,
    /// After [`Fit::validate`](crate::Fit::validate): the score, in nats.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heldout_log_likelihood_per_event: Option<f64>,
    /// After [`Fit::validate`](crate::Fit::validate): the number of events that were scored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heldout_events: Option<usize>,
}

impl Summary {
    pub(crate) fn new(method: Method, model: &Model, network: &Network, data: &DataSummary) -> Self {
        let mut warnings = data.warnings.clone();
        if network.edges().is_empty() {
            warnings.push(format!("no edge was found: {}", why_no_edge(method, model, data)));
        }
        Self {
            method,
            model: model.name(),
            full_model: model.to_string(),
            nodes: network.names().len(),
            cascades: data.cascades,
            events: data.events,
            edges: network.edges().len(),
            warnings,
            window: data.window.clone(),
            left_out: data.left_out,
            time_unit: data.time_unit.clone(),
            ..Self::default()
        }
    }

    pub(super) fn without_run(model: &Model, network: &Network, clock: Clock) -> Self {
        Self {
            model: model.name(),
            full_model: model.to_string(),
            nodes: network.names().len(),
            edges: network.edges().len(),
            time_unit: clock.unit().map(|unit| unit.to_string()),
            ..Self::default()
        }
    }

    /// Records the models that were compared, if the choice was left to the data.
    pub(crate) fn note_choice(&mut self, trials: Option<&[Trial]>) {
        match trials {
            Some([]) => self.warnings.push(format!(
                "the cascades are too few to compare models, so the model is {}",
                self.full_model
            )),
            Some(trials) => self.comparison = trials.to_vec(),
            None => {}
        }
    }

    pub(crate) fn note_uncertified(&mut self, names: &Names, nodes: impl IntoIterator<Item = NodeId>) {
        self.uncertified = nodes.into_iter().map(|node| names.name(node).to_owned()).collect();
        self.converged = Some(self.uncertified.is_empty());
        if !self.uncertified.is_empty() {
            let quoted = self.uncertified.iter().map(|name| format!("`{name}`"));
            let (count, nodes) = (counted(self.uncertified.len(), "node"), listed(quoted));
            self.warnings.push(format!("the edges into {count} are not certified to be optimal: {nodes}"));
        }
    }
}

fn why_no_edge(method: Method, model: &Model, data: &DataSummary) -> String {
    let min_delay = model.kernels().iter().map(|kernel| kernel.min_delay()).fold(f64::INFINITY, f64::min);
    if data.longest_delay == 0.0 {
        "no cascade has events at two different times".into()
    } else if data.longest_delay <= min_delay {
        format!("no delay is above delta, which is {min_delay}; the longest is {}", data.longest_delay)
    } else if method == Method::Refined {
        "none is above the minimum probability".into()
    } else {
        "the cascades support none".into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uncertified_nodes_are_named() {
        let mut summary = Summary::default();
        summary.note_uncertified(&Names::numbered(40), (3..33).map(NodeId));
        assert_eq!((summary.converged, summary.uncertified.len()), (Some(false), 30));
        assert!(
            summary.warnings[0]
                .starts_with("the edges into 30 nodes are not certified to be optimal: `3`, `4`")
        );
        assert!(summary.warnings[0].ends_with("`22` and 10 more"));
    }
}
