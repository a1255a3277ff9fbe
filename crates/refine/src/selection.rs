//! The choice of a kernel, its parameter and the background, by held-out likelihood.
//!
//! Quick fits find the best parameter of each kind of kernel. The sampler then decides between those finalists.

use std::mem::discriminant;
use std::ops::RangeInclusive;

use netrate_core::{Cascades, Kernel, Model, NodeId, Result};
use serde::{Deserialize, Serialize};

use crate::HeldOut;
use crate::job::{Finding, Job, Runner, Task, unpack};
use crate::ladder::Ladder;
use crate::panel::{panel, targets_with};
use crate::rehearsal::{FOLDS, Rehearsal, dealing_order};

/// One model is tried on about this many events, or on those of [`MIN_TARGETS`] nodes if that is more.
const EVENTS: f64 = 20_000.0;
const MIN_TARGETS: usize = 32;
/// The shapes of `weibull`, by rung. Those of `exp` and `ray` are left to them.
const SHAPES: [f64; 12] = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.25, 1.5, 3.0, 4.0];
/// A simpler model is preferred if it is behind by less than two standard errors and less than this per event.
const MAX_CONCESSION: f64 = 0.05;

/// One model of the comparison.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// The model. Its text names it in full.
    pub model: Model,
    /// Its held-out score in nats, from a quick fit. Only differences between models have a meaning.
    pub log_likelihood_per_event: f64,
    /// Whether it was chosen: the simplest model that is not clearly behind the best.
    pub chosen: bool,
}

/// A kernel with its parameter on a ladder.
struct Family<'a> {
    kernel: &'a dyn Fn(i32) -> Kernel,
    rungs: RangeInclusive<i32>,
    rung: i32,
    /// The step of the first, coarse search.
    stride: i32,
}

/// Chooses a model. Returns it with the finalists, the best score first.
///
/// If the cascades are too few to hold any out, none is tried and the model is `exp`.
pub(crate) fn choose_model(cascades: &Cascades, run: &mut Runner<'_>) -> Result<(Model, Vec<Trial>)> {
    let (spreading, _) = dealing_order(cascades);
    let exponential = Model::new([Kernel::Exponential], false)?;
    if spreading.len() < FOLDS {
        return Ok((exponential, Vec::new()));
    }
    let size = targets_with(EVENTS, cascades).max(MIN_TARGETS);
    let rehearsal = Rehearsal { folds: (size / cascades.names().len()).clamp(1, FOLDS), is_sampled: false };
    let mut contest = Contest { run, targets: panel(cascades, size), rehearsal, entries: Vec::new() };
    contest.score(Kernel::Exponential, true)?;
    if contest.entries.iter().all(|entry| entry.total().events == 0) {
        return Ok((exponential, Vec::new()));
    }

    // The delay from a cascade's start to its next event is the only one whose parent is beyond doubt.
    let first_delay = |&index: &usize| {
        let cascade = cascades.get(index);
        cascade.times.iter().map(|time| time - cascade.start()).find(|&delay| delay > 0.0)
    };
    let mut delays: Vec<f64> = spreading.iter().filter_map(first_delay).collect();
    delays.sort_by(f64::total_cmp);
    let ladder = Ladder::new(cascades);
    let [shortest, typical] = [0, delays.len() / 2].map(|rank| ladder.rung_below(delays[rank]));
    let scaled = |kernel, rung| Family { kernel, rungs: Ladder::BOTTOM..=0, rung, stride: 4 };
    let fading = |rung| Kernel::Fading { tau: ladder.scale(rung) };
    let heavy = |rung| Kernel::HeavyTailed { tau: ladder.scale(rung) };
    let power_law = |rung| Kernel::PowerLaw { delta: ladder.scale(rung) };
    let weibull = |rung| Kernel::Weibull { shape: SHAPES[rung as usize] };
    contest.search([
        scaled(&fading, typical),
        scaled(&heavy, typical),
        scaled(&power_law, shortest),
        Family { kernel: &weibull, rungs: 0..=SHAPES.len() as i32 - 1, rung: 6, stride: 2 },
    ])?;
    contest.hold_final()?;
    Ok(if contest.entries.is_empty() { (exponential, Vec::new()) } else { contest.verdict() })
}

/// A model with the score of each target.
struct Entry {
    model: Model,
    scores: Vec<HeldOut>,
}

impl Entry {
    fn total(&self) -> HeldOut {
        self.scores.iter().copied().fold(HeldOut::default(), HeldOut::plus)
    }

    fn parameters(&self) -> usize {
        usize::from(self.model.kernels()[0].parameter().is_some()) + usize::from(self.model.has_background())
    }

    fn is_level_with(&self, best: &Self) -> bool {
        let gaps =
            best.scores.iter().zip(&self.scores).map(|(best, own)| best.log_likelihood - own.log_likelihood);
        let gap: f64 = gaps.clone().sum();
        let mean = gap / self.scores.len() as f64;
        let error = gaps.map(|gap| (gap - mean) * (gap - mean)).sum::<f64>().sqrt();
        gap <= (2.0 * error).min(MAX_CONCESSION * best.total().events as f64) + 1.0
    }
}

struct Contest<'a, 'b> {
    run: &'a mut Runner<'b>,
    targets: Vec<NodeId>,
    rehearsal: Rehearsal,
    entries: Vec<Entry>,
}

impl Contest<'_, '_> {
    /// The held-out log-likelihood of a model, which is fitted only once.
    fn score(&mut self, kernel: Kernel, background: bool) -> Result<f64> {
        let model = Model::new([kernel], background)?;
        if let Some(entry) = self.entries.iter().find(|entry| entry.model == model) {
            return Ok(entry.total().log_likelihood);
        }
        let outcomes = (self.run)(&Job(Task::Rehearse(model.clone(), self.rehearsal)), &self.targets)?;
        let scores = unpack(outcomes, &self.targets, |finding| match finding {
            Finding::Score(score) => Some(score),
            _ => None,
        })?;
        let entry = Entry { model, scores };
        let score = entry.total().log_likelihood;
        // A steep kernel can overflow on extreme times. It is then out of the contest.
        if !score.is_finite() {
            return Ok(f64::NEG_INFINITY);
        }
        self.entries.push(entry);
        Ok(score)
    }

    /// Searches every family coarsely and the two best finely, with a background.
    fn search(&mut self, families: [Family<'_>; 4]) -> Result<()> {
        self.score(Kernel::Rayleigh, true)?;
        let mut ranked = Vec::new();
        for mut family in families {
            let stride = family.stride;
            ranked.push((self.climb(&mut family, stride)?, family));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, family) in &mut ranked[..2] {
            self.climb(family, 2)?;
            self.climb(family, 1)?;
        }
        Ok(())
    }

    /// Replaces all entries by sampled fits: the best kernel of each kind, and the leaders without a background too.
    fn hold_final(&mut self) -> Result<()> {
        self.rank();
        let mut kernels: Vec<Kernel> = Vec::new();
        for kernel in self.entries.drain(..).map(|entry| entry.model.kernels()[0]) {
            if kernels.iter().all(|other| discriminant(other) != discriminant(&kernel)) {
                kernels.push(kernel);
            }
        }
        self.rehearsal.is_sampled = true;
        for &kernel in &kernels {
            self.score(kernel, true)?;
        }
        self.rank();
        let leaders: Vec<Kernel> = (self.entries.iter())
            .filter(|entry| entry.is_level_with(&self.entries[0]))
            .map(|entry| entry.model.kernels()[0])
            .collect();
        leaders.into_iter().try_for_each(|kernel| self.score(kernel, false).map(drop))
    }

    /// Puts the best entry first.
    fn rank(&mut self) {
        self.entries.sort_by(|a, b| b.total().log_likelihood.total_cmp(&a.total().log_likelihood));
    }

    /// Moves the family by `stride` rungs at a time while its score rises, and returns the last score.
    fn climb(&mut self, family: &mut Family<'_>, stride: i32) -> Result<f64> {
        let mut best = self.score((family.kernel)(family.rung), true)?;
        for step in [stride, -stride] {
            while family.rungs.contains(&(family.rung + step)) {
                let score = self.score((family.kernel)(family.rung + step), true)?;
                if score <= best + 0.1 {
                    break;
                }
                (best, family.rung) = (score, family.rung + step);
            }
        }
        Ok(best)
    }

    fn verdict(mut self) -> (Model, Vec<Trial>) {
        self.rank();
        let best = &self.entries[0];
        let level = self.entries.iter().filter(|entry| entry.is_level_with(best));
        let chosen = &level.min_by_key(|entry| entry.parameters()).unwrap_or(best).model;
        let trial = |entry: &Entry| Trial {
            model: entry.model.clone(),
            log_likelihood_per_event: entry.total().per_event(),
            chosen: entry.model == *chosen,
        };
        (chosen.clone(), self.entries.iter().map(trial).collect())
    }
}
