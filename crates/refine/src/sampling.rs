//! The last job: each target's posterior under the listed model, and under the one with crowds.

use foldhash::HashMap;
use netrate_core::{Cascades, Monitor, NodeId, Occurrences, Result, random};
use netrate_solver::Problem;
use serde::{Deserialize, Serialize};

use crate::answer::{Answer, NEGLIGIBLE};
use crate::job::{Passes, at_times};
use crate::learning::Learnt;
use crate::periods::Changes;
use crate::periods::profiles::{Profiles, Record};
use crate::prior::activity::Activity;
use crate::sampler::Sampler;
use crate::sampler::effort::Effort;
use crate::sampler::posterior::Posterior;
use crate::sampler::shortlist::Shortlist;
use crate::sampler::start::Start;

/// On a coarse clock, a target's posteriors wait for those of the last draw of the times. They take far more room
/// than its answer, so only this many targets are sampled at once.
const BATCH: usize = 1 << 16;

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
        let batch = if self.tick().is_some() { BATCH } else { usize::MAX };
        for batch in targets.chunks(batch) {
            answers.extend(self.answers(cascades, batch, &monitor)?);
        }
        Ok(answers)
    }

    fn answers(&self, cascades: &Cascades, targets: &[NodeId], monitor: &dyn Monitor) -> Result<Vec<Answer>> {
        // Half of the least probability leaves room for rounding.
        let least = self.min_probability.min(NEGLIGIBLE) / 2.0;
        let pass = Pass { sampling: self, cascades, targets, monitor };
        let answer = |posteriors: &[Posterior]| Answer::new(posteriors, self.min_probability);
        match &self.specific {
            Specific::Under(learnt) => {
                let found = pass.run(&self.listed, Vec::new(), least, |_, posteriors| {
                    (answer(posteriors), Start::before_crowds(&posteriors[0]))
                })?;
                let (mut answers, starts): (Vec<_>, _) = found.into_iter().unzip();
                let crowds =
                    pass.run(learnt, starts, 5e-5, |index, found| answers[index].with_crowds(found))?;
                answers.iter_mut().zip(crowds).for_each(|(answer, crowds)| answer.allow_for(crowds));
                Ok(answers)
            }
            Specific::After(learnt) => {
                let starts =
                    pass.run(learnt, Vec::new(), least, |_, found| Start::before_crowds(&found[0]))?;
                pass.run(&self.listed, starts, least, |_, posteriors| answer(posteriors))
            }
            Specific::Unknown | Specific::Same | Specific::Negligible(_) => {
                pass.run(&self.listed, Vec::new(), least, |_, posteriors| answer(posteriors))
            }
        }
    }
}

/// The chains of some targets under one model.
struct Pass<'a> {
    sampling: &'a Sampling,
    cascades: &'a Cascades,
    targets: &'a [NodeId],
    monitor: &'a dyn Monitor,
}

/// What a target's chain leaves after one draw of the times.
enum Drawn<T> {
    /// Its posteriors, and where the next chain starts.
    Earlier(Box<(Vec<Posterior>, Start)>),
    Last(T),
}

impl Pass<'_> {
    /// What `keep` makes of each target's index and its posteriors: over the whole record, and then in each period if
    /// there are any. They have the edges above the `least` probability. The chains begin at the `starts`, if there
    /// are any, and go on from one draw of the times to the next.
    fn run<T: Send>(
        &self,
        Learnt { sampler, draws, .. }: &Learnt,
        mut starts: Vec<Start>,
        least: f64,
        keep: impl Fn(usize, &[Posterior]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let &Self { sampling, targets, monitor, .. } = self;
        let (activity, count) = (Activity::new(self.cascades), draws.len().max(1));
        let effort = Effort::new(sampling.effort, count, self.cascades.names().len());
        let indices: HashMap<NodeId, usize> = targets.iter().copied().zip(0..).collect();
        // By draw, by target and then by period.
        let (mut earlier, mut kept) = (Vec::<Vec<Vec<Posterior>>>::new(), Vec::new());
        for draw in 0..count {
            let seed = if draw == 0 {
                sampler.seed
            } else {
                random::derive_seed(sampler.seed, &format!("draw {draw}"))
            };
            let (sampler, cascades) =
                (Sampler { seed, ..sampler.clone() }, at_times(self.cascades, draws.get(draw))?);
            let problem = Problem::with_columns(&cascades, &sampler.columns)?;
            let over_time = sampling.changes.as_deref().map(|changes| (changes, Occurrences::new(&cascades)));
            let found = problem.open_with(targets, monitor, |subproblem| {
                let index = indices[&subproblem.target()];
                let mut shortlist = Shortlist::new(&sampler, &activity, subproblem);
                let mut chain = shortlist.chain(&cascades, starts.get(index), monitor)?;
                let mut posteriors = if let Some((changes, occurrences)) = &over_time {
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
                if draw + 1 < count {
                    let weights: Vec<f64> = chain.inverse_intensities().collect();
                    return Ok(Drawn::Earlier(Box::new((
                        posteriors,
                        shortlist.next_start(&chain, &weights),
                    ))));
                }
                for (period, last) in posteriors.iter_mut().enumerate().filter(|_| count > 1) {
                    let all: Vec<_> =
                        earlier.iter().map(|draw| &draw[index][period]).chain([&*last]).collect();
                    *last = Posterior::pool(&all);
                }
                Ok(Drawn::Last(keep(index, &posteriors)))
            })?;
            let mut unfinished = Vec::new();
            for drawn in found {
                match drawn {
                    Drawn::Earlier(found) => unfinished.push(*found),
                    Drawn::Last(found) => kept.push(found),
                }
            }
            let posteriors;
            (posteriors, starts) = unfinished.into_iter().unzip();
            earlier.push(posteriors);
        }
        Ok(kept)
    }
}
