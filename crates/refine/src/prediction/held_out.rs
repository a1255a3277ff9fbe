//! The likelihood of cascades that a fit has not seen.

use netrate_core::internal::Columns;
use netrate_core::{Cascades, Dynamics, Error, NodeId, Occurrences, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::history::decays_for;
use super::links::{Link, links_into};
use super::repeats;
use crate::exposure::{times_at_risk, total_window};

/// How well a fit predicts unseen cascades.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeldOut {
    /// The log-likelihood of the cascades, given their first events. It depends on the unit of time.
    pub log_likelihood: f64,
    /// The number of events that have a strictly earlier one in their cascade.
    pub events: usize,
    /// The number of nodes that are infected in the cascades and unknown to the fit.
    pub unknown_nodes: usize,
}

impl HeldOut {
    /// The held-out score, in nats per event.
    pub fn per_event(&self) -> f64 {
        self.log_likelihood / self.events as f64
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            log_likelihood: self.log_likelihood + other.log_likelihood,
            events: self.events + other.events,
            unknown_nodes: self.unknown_nodes + other.unknown_nodes,
        }
    }
}

/// Scores `unseen` under `dynamics`, which were fitted to `training` by any method.
///
/// To keep the score finite, each node's background hazard is at least 0.5 over its time at risk in
/// `training`. Nodes are matched by name. One that only `unseen` has was at risk throughout, and has no edges.
/// It is an error if no event of `unseen` has an earlier one.
pub fn held_out(dynamics: &Dynamics, training: &Cascades, unseen: &Cascades) -> Result<HeldOut> {
    dynamics.check_repeats(unseen)?;
    if total_window(training) <= 0.0 {
        return Err(Error::Data(
            "nothing can be scored: the training cascades were observed for no time".into(),
        ));
    }
    let score = match decays_for(unseen, dynamics.model())? {
        Some(decays) => repeats::held_out(dynamics, unseen, 0.5 / total_window(training), &decays),
        None => of_first_events(dynamics, training, unseen),
    };
    let empty = "there is nothing to score: no held-out event has an earlier one in its cascade";
    if score.events > 0 { Ok(score) } else { Err(Error::Data(empty.into())) }
}

fn of_first_events(dynamics: &Dynamics, training: &Cascades, unseen: &Cascades) -> HeldOut {
    let (fitted, names) = (dynamics.network().names(), unseen.names());
    let scorer = Scorer::new(dynamics.columns().renumbered(&names.translate(fitted)), training, unseen);
    let links = links_into(dynamics, names);
    let (trained_ids, unseen_ids) = (fitted.translate(training.names()), fitted.translate(names));
    let score_known = |node: NodeId| {
        let least = scorer.least_background(trained_ids[node.index()]);
        let floor = (least - dynamics.background(node)).max(0.0);
        scorer.score(unseen_ids[node.index()], &links[node.index()], dynamics.common_rates(node), floor)
    };
    let known: Vec<HeldOut> = fitted.ids().collect::<Vec<_>>().into_par_iter().map(score_known).collect();
    let unknown = (names.ids().zip(names.translate(fitted)))
        .filter(|&(node, known)| known.is_none() && !scorer.occurrences.of(node).times.is_empty())
        .map(|(node, _)| {
            let least = scorer.least_background(training.names().find(names.name(node)));
            HeldOut { unknown_nodes: 1, ..scorer.score(Some(node), &[], &[], least) }
        });
    known.into_iter().chain(unknown).fold(HeldOut::default(), HeldOut::plus)
}

/// Scores unseen cascades, one target at a time.
struct Scorer<'a> {
    unseen: &'a Cascades,
    columns: Columns,
    /// By cascade and then by common column, the exposure of a node that the cascade does not infect.
    common_exposures: Vec<Vec<f64>>,
    /// The sums of those over all cascades.
    common_totals: Vec<f64>,
    occurrences: Occurrences,
    unseen_risk: Risk,
    training_risk: Risk,
}

/// Times at risk: of each node, and of one that the cascades do not have.
struct Risk(Vec<f64>, f64);

impl Risk {
    fn new(cascades: &Cascades) -> Self {
        Self(times_at_risk(cascades), total_window(cascades))
    }

    fn of(&self, node: Option<NodeId>) -> f64 {
        node.map_or(self.1, |node| self.0[node.index()])
    }
}

impl<'a> Scorer<'a> {
    fn new(columns: Columns, training: &Cascades, unseen: &'a Cascades) -> Self {
        let common_exposures: Vec<_> =
            unseen.iter().map(|cascade| columns.common_exposures(cascade, cascade.end)).collect();
        let total = |column: usize| common_exposures.iter().map(|exposures| exposures[column]).sum();
        Self {
            unseen,
            common_totals: (0..columns.common_count()).map(total).collect(),
            common_exposures,
            columns,
            occurrences: Occurrences::new(unseen),
            unseen_risk: Risk::new(unseen),
            training_risk: Risk::new(training),
        }
    }

    /// The floor of the background of a training node. One that was never at risk counts as unknown.
    fn least_background(&self, node: Option<NodeId>) -> f64 {
        0.5 / self.training_risk.of(node.filter(|_| self.training_risk.of(node) > 0.0))
    }

    /// The terms of the log-likelihood that belong to `target`, which the unseen cascades need not have.
    /// `floor` is a constant hazard on top of those of its links and its `common` rates.
    fn score(&self, target: Option<NodeId>, links: &[Link], common: &[f64], floor: f64) -> HeldOut {
        let infections = target.map(|target| self.occurrences.of(target));
        let (cascades, times) = infections.map_or((&[][..], &[][..]), |own| (own.cascades, own.times));
        let mut intensities = vec![floor; times.len()];
        let mut log_likelihood = -floor * self.unseen_risk.of(target);
        let weigh = |values: &[f64]| common.iter().zip(values).map(|(rate, value)| rate * value).sum::<f64>();
        log_likelihood -= weigh(&self.common_totals);
        for ((&index, &time), intensity) in cascades.iter().zip(times).zip(&mut intensities) {
            let cascade = self.unseen.get(index as usize);
            *intensity += weigh(&self.columns.common_hazards(cascade, time));
            log_likelihood += weigh(&self.common_exposures[index as usize])
                - weigh(&self.columns.common_exposures(cascade, time));
        }
        for link in links {
            let kernel = self.columns.kernels()[link.kernel];
            let parent = self.occurrences.of(link.source);
            for (cascade, time) in
                parent.cascades.iter().zip(parent.times).filter(|(_, time)| link.span.contains(**time))
            {
                let row = cascades.binary_search(cascade).ok();
                let delay =
                    row.map_or_else(|| self.unseen.get(*cascade as usize).end, |row| times[row]) - time;
                log_likelihood -= link.rate * kernel.exposure(delay);
                if let Some(row) = row {
                    intensities[row] += link.rate * kernel.hazard(delay);
                }
            }
        }
        let mut events = 0;
        for ((&cascade, &time), intensity) in cascades.iter().zip(times).zip(intensities) {
            if time > self.unseen.get(cascade as usize).start() {
                log_likelihood += libm::log(intensity);
                events += 1;
            }
        }
        HeldOut { log_likelihood, events, unknown_nodes: 0 }
    }
}
