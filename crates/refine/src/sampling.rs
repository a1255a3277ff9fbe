//! The last job: each target's posterior under the listed model, and under the one with crowds.

use std::collections::HashMap;

use netrate_core::{Cascades, Monitor, NodeId, Occurrences, Result, random};
use netrate_solver::Problem;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::assembly::NEGLIGIBLE;
use crate::job::{Passes, at_times};
use crate::learning::Learnt;
use crate::periods::Changes;
use crate::periods::profiles::{Profiles, Record};
use crate::prior::activity::Activity;
use crate::sampler::Sampler;
use crate::sampler::effort::{DOUBTFUL, Effort};
use crate::sampler::estimate::Estimate;
use crate::sampler::posterior::Posterior;
use crate::sampler::shortlist::Shortlist;
use crate::sampler::start::Start;

/// The posteriors of this many targets are held at once. They take far more room than their answers.
const BATCH: usize = 1 << 18;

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
    /// It is the probability, since the listed model has crowds. Its chains start where those of this model without
    /// them end, so that they give what [`Under`](Self::Under) would.
    After(Box<Learnt>),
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
    /// The tick within which times are taken as unknown.
    pub(crate) fn tick(&self) -> Option<f64> {
        self.listed.draws.first().map(|times| times.tick)
    }

    pub(crate) fn run(
        &self,
        cascades: &Cascades,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Answer>> {
        let other = if let Specific::Under(learnt) | Specific::After(learnt) = &self.specific {
            Some(&**learnt)
        } else {
            None
        };
        let passes = other.into_iter().chain([&self.listed]).map(|learnt| learnt.draws.len().max(1));
        let (monitor, mut answers) = (Passes::new(monitor, passes.sum()), Vec::with_capacity(targets.len()));
        for batch in targets.chunks(BATCH) {
            answers.extend(self.answers(cascades, batch, &monitor)?);
        }
        Ok(answers)
    }

    fn answers(&self, cascades: &Cascades, targets: &[NodeId], monitor: &dyn Monitor) -> Result<Vec<Answer>> {
        // Half of the least probability leaves room for rounding.
        let least = self.min_probability.min(NEGLIGIBLE) / 2.0;
        let without = |learnt| self.posteriors(learnt, cascades, (targets, Vec::new()), least, monitor);
        let with = |learnt, without: &[Vec<Posterior>], least| {
            let starts = without.iter().map(|all| Start::before_crowds(&all[0])).collect();
            self.posteriors(learnt, cascades, (targets, starts), least, monitor)
        };
        let (listed, with_crowds) = match &self.specific {
            Specific::Under(learnt) => {
                let listed = without(&self.listed)?;
                let with_crowds = with(learnt, &listed, 5e-5)?;
                (listed, with_crowds)
            }
            Specific::After(learnt) => (with(&self.listed, &without(learnt)?, least)?, Vec::new()),
            Specific::Unknown | Specific::Same | Specific::Negligible(_) => {
                (without(&self.listed)?, Vec::new())
            }
        };
        let listed = listed.into_par_iter().enumerate();
        Ok(listed
            .map(|(index, listed)| answer_by_period(listed, with_crowds.get(index), self.min_probability))
            .collect())
    }

    /// For each target, its posterior over the whole record, and then in each period if there are any. The chains
    /// begin at the `starts`, if there are any, and go on from one draw of the times to the next.
    fn posteriors(
        &self,
        Learnt { sampler, draws, .. }: &Learnt,
        cascades: &Cascades,
        (targets, starts): (&[NodeId], Vec<Start>),
        least: f64,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<Posterior>>> {
        let (activity, count) = (Activity::new(cascades), draws.len().max(1));
        let periods = self.changes.as_ref().map_or(0, |changes| changes.periods.count());
        let mut by_target = vec![vec![Vec::new(); 1 + periods]; targets.len()];
        let effort = Effort::new(self.effort, count, cascades.names().len());
        let mut starts: HashMap<NodeId, Start> = targets.iter().copied().zip(starts).collect();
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
            let is_last = index + 1 == count;
            let found = problem.open_with(targets, monitor, |subproblem| {
                let start = starts.get(&subproblem.target());
                let mut shortlist = Shortlist::new(&sampler, &activity, subproblem);
                let mut chain = shortlist.chain(&cascades, start, monitor)?;
                let posteriors = if let Some((changes, occurrences)) = &over_time {
                    let record = Record { cascades: &cascades, occurrences, changes };
                    let mut profiles = Profiles::settled(record, &sampler, shortlist.subproblem, &mut chain);
                    let whole = Posterior::sample(&sampler, &mut chain, effort, least, |chain| {
                        profiles.follow(chain)
                    });
                    let by_period = profiles.by_period(&whole, least);
                    [whole].into_iter().chain(by_period).collect()
                } else {
                    vec![Posterior::sample(&sampler, &mut chain, effort, least, |_| {})]
                };
                let weights: Vec<f64> = chain.inverse_intensities().collect();
                Ok((posteriors, (!is_last).then(|| shortlist.next_start(&chain, &weights))))
            })?;
            starts.clear();
            for ((all, &target), (posteriors, next)) in by_target.iter_mut().zip(targets).zip(found) {
                all.iter_mut().zip(posteriors).for_each(|(all, posterior)| all.push(posterior));
                starts.extend(next.map(|start| (target, start)));
            }
        }
        Ok(by_target.into_iter().map(|all| all.into_iter().map(Posterior::pool).collect()).collect())
    }
}

fn answer_by_period(
    listed: Vec<Posterior>,
    with_crowds: Option<&Vec<Posterior>>,
    min_probability: f64,
) -> Answer {
    let listed = listed.into_iter().enumerate();
    let mut answers =
        listed.map(|(index, listed)| answer(listed, with_crowds.map(|all| &all[index]), min_probability));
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

fn answer(listed: Posterior, with_crowds: Option<&Posterior>, min_probability: f64) -> Answer {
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
        let estimate = edge.estimate(specific, min_probability);
        answer.edges.extend(estimate.is_of_use(min_probability).then_some(estimate));
    }
    answer.edges.shrink_to_fit();
    answer
}
