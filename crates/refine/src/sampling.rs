//! The last job: each target's posterior under the listed model, and under the one with crowds.

use netrate_core::{Cascades, Monitor, NodeId, Occurrences, Result, random};
use netrate_solver::Problem;
use serde::{Deserialize, Serialize};

use crate::assembly::NEGLIGIBLE;
use crate::crowds::starting_point;
use crate::job::{Part, at_times};
use crate::learning::Learnt;
use crate::periods::Changes;
use crate::periods::profiles::{Profiles, Record};
use crate::prior::activity::Activity;
use crate::sampler::Sampler;
use crate::sampler::estimate::Estimate;
use crate::sampler::posterior::{DOUBTFUL, Posterior};

/// All that it takes to finish any target.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sampling {
    /// The model whose edges are listed.
    pub listed: Learnt,
    pub specific: Specific,
    pub min_probability: f64,
    pub effort: f64,
    /// With periods, how edges change.
    pub changes: Option<Box<Changes>>,
}

/// Where the column `specific` comes from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Specific {
    /// Nowhere, since the plan is of format 1.
    Unknown,
    /// It is the probability, since the listed model has crowds.
    Same,
    /// It is the probability, since crowds would explain only this small share of the infections.
    Negligible(f64),
    /// From the listed model with crowds added.
    Under(Box<Learnt>),
}

/// What is stored of one target.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Answer {
    pub edges: Vec<Estimate>,
    /// With periods, the edges of each. There are then no others.
    pub by_period: Vec<Vec<Estimate>>,
    /// The mean rate of each common column.
    pub common: Vec<f64>,
    /// In the model with crowds, the infections that they cause, and all that have a cause.
    pub by_crowds: [f64; 2],
    /// The sum of the Monte Carlo variances of the doubtful probabilities, and their number.
    pub doubt: [f64; 2],
}

impl Sampling {
    pub(crate) fn run(
        &self,
        cascades: &Cascades,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Answer>> {
        // Half of the least probability leaves room for rounding.
        let least = self.min_probability.min(NEGLIGIBLE) / 2.0;
        let with_crowds = match &self.specific {
            Specific::Under(learnt) => {
                self.posteriors(learnt, cascades, targets, 5e-5, &Part::new(monitor, false))?
            }
            Specific::Unknown | Specific::Same | Specific::Negligible(_) => Vec::new(),
        };
        let listed =
            self.posteriors(&self.listed, cascades, targets, least, monitor)?.into_iter().enumerate();
        Ok(listed.map(|(index, listed)| answer_by_period(listed, with_crowds.get(index))).collect())
    }

    /// For each target, its posterior over the whole record, and then in each period if there are any.
    fn posteriors(
        &self,
        Learnt { sampler, draws, .. }: &Learnt,
        cascades: &Cascades,
        targets: &[NodeId],
        least: f64,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<Posterior>>> {
        let (activity, count) = (Activity::new(cascades), draws.len().max(1));
        let periods = self.changes.as_ref().map_or(0, |changes| changes.periods.count());
        let mut by_target = vec![vec![Vec::new(); 1 + periods]; targets.len()];
        for index in 0..count {
            let seed = if index == 0 {
                sampler.seed
            } else {
                random::derive_seed(sampler.seed, &format!("draw {index}"))
            };
            let (sampler, cascades) =
                (Sampler { seed, ..sampler.clone() }, at_times(cascades, draws.get(index))?);
            let problem = Problem::with_columns(&cascades, &sampler.columns)?;
            let over_time = self.changes.as_deref().map(|changes| (changes, Occurrences::new(&cascades)));
            let found =
                problem.solve_with(targets, &Part::new(monitor, index + 1 == count), |fit, subproblem| {
                    let fit = starting_point(&cascades, &sampler.columns, fit, subproblem);
                    let (mut chain, effort) =
                        (sampler.chain(&fit, subproblem, &activity), (self.effort, count));
                    let Some((changes, occurrences)) = &over_time else {
                        return vec![Posterior::sample(&sampler, chain, effort, least, |_| {})];
                    };
                    let record = Record { cascades: &cascades, occurrences, changes };
                    let mut profiles =
                        Profiles::settled(record, &sampler, fit.target, subproblem, &mut chain);
                    let whole =
                        Posterior::sample(&sampler, chain, effort, least, |chain| profiles.follow(chain));
                    let by_period = profiles.by_period(&whole, least);
                    [whole].into_iter().chain(by_period).collect()
                })?;
            by_target
                .iter_mut()
                .flatten()
                .zip(found.into_iter().flatten())
                .for_each(|(all, posterior)| all.push(posterior));
        }
        Ok(by_target.into_iter().map(|all| all.into_iter().map(Posterior::pool).collect()).collect())
    }
}

fn answer_by_period(listed: Vec<Posterior>, with_crowds: Option<&Vec<Posterior>>) -> Answer {
    let listed = listed.into_iter().enumerate();
    let mut answers = listed.map(|(index, listed)| answer(listed, with_crowds.map(|all| &all[index])));
    let whole = answers.next().unwrap_or_default();
    let periods: Vec<Answer> = answers.collect();
    if periods.is_empty() {
        return whole;
    }
    let doubt = [0, 1].map(|index| periods.iter().map(|period| period.doubt[index]).sum());
    Answer {
        edges: Vec::new(),
        by_period: periods.into_iter().map(|period| period.edges).collect(),
        doubt,
        ..whole
    }
}

fn answer(listed: Posterior, with_crowds: Option<&Posterior>) -> Answer {
    let by_crowds = with_crowds.unwrap_or(&listed).by_crowds;
    let mut answer = Answer { common: listed.common, by_crowds, ..Answer::default() };
    for edge in listed.edges {
        let (probability, variance) = (edge.probability, edge.variance);
        if DOUBTFUL.contains(&probability) {
            answer.doubt = [answer.doubt[0] + variance, answer.doubt[1] + 1.0];
        }
        let specific = with_crowds.map_or(probability, |Posterior { edges, .. }| {
            edges
                .binary_search_by_key(&edge.source, |other| other.source)
                .map_or(0.0, |at| edges[at].probability)
        });
        answer.edges.push(edge.estimate(specific));
    }
    answer
}
