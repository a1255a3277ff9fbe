//! The choice of the kernels, their parameters and the background, by held-out likelihood.
//!
//! Every family of kernels is searched coarsely, and the best two finely. Mixtures of time scales then grow for as
//! long as they gain. During that search all other sources act as one crowd, so that even data without a network
//! lead to sensible scales. The finalists are scored without it, by what their edges explain. The simplest wins
//! among those that are not clearly behind the best.

pub(crate) mod cross_validation;
mod delays;
mod design;
mod repeats;
mod search;
mod time_scales;
mod variational;

use netrate_core::{Cascades, Kernel, Model, NodeId, Result};
use serde::{Deserialize, Serialize};

use crate::HeldOut;
use crate::clock::DrawnTimes;
use crate::exposure::{or_one, total_window};
use crate::job::{Finding, Runner, Task, at_times, run_job};
use crate::learning::neutral_times;
use crate::sampler::estimate::significant;
use crate::target_sample::{sample_targets, target_count, targets_with};
use cross_validation::{Comparison, FOLDS, Support, has_spread};
use search::Point;
use time_scales::TimeScales;

/// Models are tried on about this many events, or on those of [`MIN_TARGETS`] nodes if that is more.
const EVENTS: f64 = 20_000.0;
const MIN_TARGETS: usize = 32;
/// A simpler model is preferred if it is behind by less than two standard errors and less than this per event.
const MAX_CONCESSION: f64 = 0.05;
/// A mixture has at most this many kernels.
const MAX_KERNELS: usize = 3;
/// The strides of the coarse search, and of the fine ones.
const STRIDES: (i32, [i32; 2]) = (4, [2, 1]);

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

/// Chooses a model for cascades on a clock with this `tick`. Returns it with the finalists, the best score first.
///
/// If the cascades are too few to hold any out, none is tried and the model is `exp`, or with repeats `fading`
/// at the mean gap between events, with a background.
pub(crate) fn choose_model(
    cascades: &Cascades,
    tick: Option<f64>,
    run: &mut Runner<'_>,
) -> Result<(Model, Vec<Trial>)> {
    let has_repeats = cascades.repeats().is_all();
    // No hazard is neutral between repeated events, so their times within ticks are left uniform.
    let uniform = tick.filter(|_| has_repeats).map(|tick| DrawnTimes::uniform(cascades, tick, 0));
    let drawn = at_times(cascades, uniform.as_ref())?;
    let foldable = repeats::foldable(&drawn);
    let fading = Kernel::Fading {
        tau: significant(or_one(total_window(cascades) / cascades.event_count() as f64), 2),
    };
    let fallback =
        (Model::new([if has_repeats { fading } else { Kernel::Exponential }], has_repeats)?, Vec::new());
    if has_spread(&foldable).filter(|&has_spread| has_spread).count() < FOLDS {
        return Ok(fallback);
    }
    let scales = TimeScales::new(&foldable, tick);
    let times = match tick {
        Some(tick) if !has_repeats => neutral_times(cascades, tick, run)?,
        _ => uniform,
    };
    let size = targets_with(EVENTS, cascades).max(MIN_TARGETS);
    let (targets, folds) = (sample_targets(cascades, size), (size / target_count(cascades)).clamp(1, FOLDS));
    // Between them, these kernels find the parents of quick infections and of late ones.
    let broad = if has_repeats {
        [2, 17].map(|steps| Kernel::Fading { tau: scales.at(scales.typical + steps) })
    } else {
        [Kernel::Exponential, Kernel::HeavyTailed { tau: scales.at(scales.typical - 3) }]
    };
    let broad = Model::new(broad, true)?;
    let supports =
        run_job(run, Task::Shortlist(broad, folds, times.clone()), &targets, |finding| match finding {
            Finding::Supports(found) if found.len() == folds => Some(found),
            _ => None,
        })?;
    let mut scores = Scores { run, times, targets, supports, has_crowd: true, entries: Vec::new() };

    let starts: Vec<_> = if has_repeats {
        vec![Point::starts_on_all_scales(fading.family(), scales)]
    } else {
        Kernel::FAMILIES.iter().map(|&family| Point::starts(family, scales)).collect()
    };
    scores.add(starts.iter().flatten().filter_map(Point::model))?;
    let mut points: Vec<Point> = starts.into_iter().filter_map(|all| scores.best(all)).collect();
    scores.climb(&mut points, STRIDES.0)?;
    points.sort_by(|a, b| scores.at(b).total_cmp(&scores.at(a)));
    let leaders = points.len().min(2);
    STRIDES.1.iter().try_for_each(|&stride| scores.climb(&mut points[..leaders], stride))?;
    let mixtures = scores.mixtures(&points)?;
    points.extend(mixtures);
    Ok(scores.verdict(points, has_repeats)?.unwrap_or(fallback))
}

/// A model with the score of each target.
struct Entry {
    model: Model,
    scores: Vec<HeldOut>,
    total: HeldOut,
}

impl Entry {
    /// The number of parameters. A further kernel counts as two, since every edge gets another rate.
    fn complexity(&self) -> usize {
        let kernels = self.model.kernels().iter().map(|kernel| kernel.parameters().len() + 2);
        kernels.sum::<usize>() + usize::from(self.model.has_background())
    }

    fn is_level_with(&self, best: &Self) -> bool {
        let gaps =
            best.scores.iter().zip(&self.scores).map(|(best, own)| best.log_likelihood - own.log_likelihood);
        let gap: f64 = gaps.clone().sum();
        let mean = gap / self.scores.len() as f64;
        let error = gaps.map(|gap| (gap - mean) * (gap - mean)).sum::<f64>().sqrt();
        gap <= (2.0 * error).min(MAX_CONCESSION * best.total.events as f64) + 1.0
    }
}

/// The models that were scored so far, and the means to score more.
struct Scores<'a, 'b> {
    run: &'a mut Runner<'b>,
    times: Option<DrawnTimes>,
    targets: Vec<NodeId>,
    supports: Vec<Vec<Support>>,
    has_crowd: bool,
    entries: Vec<Entry>,
}

impl Scores<'_, '_> {
    /// Scores those of `models` that are new, in one job.
    fn add(&mut self, models: impl Iterator<Item = Model>) -> Result<()> {
        let models: Vec<Model> =
            models.filter(|model| self.entries.iter().all(|entry| entry.model != *model)).collect();
        if models.is_empty() {
            return Ok(());
        }
        let supports = self.targets.iter().copied().zip(self.supports.iter().cloned()).collect();
        let task = Task::Compare(
            Comparison { models: models.clone(), has_crowd: self.has_crowd, supports },
            self.times.clone(),
        );
        let by_target = run_job(self.run, task, &self.targets, |finding| match finding {
            Finding::Scores(found) if found.len() == models.len() => Some(found),
            _ => None,
        })?;
        for (index, model) in models.into_iter().enumerate() {
            let scores: Vec<HeldOut> = by_target.iter().map(|scores| scores[index]).collect();
            let total = scores.iter().copied().fold(HeldOut::default(), HeldOut::plus);
            self.entries.push(Entry { model, scores, total });
        }
        Ok(())
    }

    /// The entry of `model`, unless it has no score. A steep kernel can overflow on extreme times.
    fn entry(&self, model: Option<Model>) -> Option<&Entry> {
        self.entries
            .iter()
            .find(|entry| Some(&entry.model) == model.as_ref() && entry.total.per_event().is_finite())
    }

    fn at(&self, point: &Point) -> f64 {
        self.entry(point.model()).map_or(f64::NEG_INFINITY, |entry| entry.total.log_likelihood)
    }

    fn best(&self, points: Vec<Point>) -> Option<Point> {
        points.into_iter().max_by(|a, b| self.at(a).total_cmp(&self.at(b)))
    }

    /// Moves each of `points` to its best neighbour for as long as that is better.
    fn climb(&mut self, points: &mut [Point], stride: i32) -> Result<()> {
        while self.advance(points, stride)? {}
        Ok(())
    }

    /// Moves each of `points` to its best neighbour if that is better, and says whether any moved.
    fn advance(&mut self, points: &mut [Point], stride: i32) -> Result<bool> {
        let all = points.iter().flat_map(|point| point.neighbours(stride).into_iter().chain([point.clone()]));
        self.add(all.filter_map(|point| point.model()))?;
        let mut has_moved = false;
        for point in points {
            if let Some(best) =
                self.best(point.neighbours(stride)).filter(|best| self.at(best) > self.at(point) + 0.5)
            {
                (*point, has_moved) = (best, true);
            }
        }
        Ok(has_moved)
    }

    /// The mixtures that are better than the same family with one kernel less, starting from `singles`.
    fn mixtures(&mut self, singles: &[Point]) -> Result<Vec<Point>> {
        let (mut last, mut points) = (singles.to_vec(), Vec::new());
        for _ in 1..MAX_KERNELS {
            let splits: Vec<_> =
                last.iter().filter_map(|point| Some((self.at(point), point.split()?))).collect();
            self.add(splits.iter().filter_map(|(_, split)| split.model()))?;
            last = splits
                .into_iter()
                .filter(|(before, split)| self.at(split) > *before)
                .map(|(_, split)| split)
                .collect();
            self.climb(&mut last, STRIDES.0)?;
            points.extend(last.iter().cloned());
        }
        Ok(points)
    }

    /// Scores `points` again without the crowd, and the leaders also without a background, and chooses.
    ///
    /// A stream of repeated events that does not explode would die out without one, so it `needs_background`.
    fn verdict(
        mut self,
        mut points: Vec<Point>,
        needs_background: bool,
    ) -> Result<Option<(Model, Vec<Trial>)>> {
        (self.has_crowd, self.entries) = (false, Vec::new());
        self.add(points.iter().filter_map(Point::model))?;
        // The leader may take one more step by this measure.
        points.sort_by(|a, b| self.at(b).total_cmp(&self.at(a)));
        self.advance(&mut points[..1], 1)?;
        let mut models: Vec<Model> = points.iter().filter_map(Point::model).collect();
        let ranked = self.ranked(&models);
        let leaders = ranked.iter().filter(|entry| !needs_background && entry.is_level_with(ranked[0]));
        models.extend(
            leaders
                .filter_map(|entry| Model::new(entry.model.kernels().to_vec(), false).ok())
                .collect::<Vec<_>>(),
        );
        self.add(models.iter().cloned())?;

        let ranked = self.ranked(&models);
        let level = ranked.iter().filter(|entry| entry.is_level_with(ranked[0]));
        Ok(level.min_by_key(|entry| entry.complexity()).map(|chosen| {
            let trial = |entry: &&Entry| Trial {
                model: entry.model.clone(),
                log_likelihood_per_event: entry.total.per_event(),
                chosen: entry.model == chosen.model,
            };
            (chosen.model.clone(), ranked.iter().map(trial).collect())
        }))
    }

    /// The entries of `models`, the best first.
    fn ranked(&self, models: &[Model]) -> Vec<&Entry> {
        let mut entries: Vec<_> = models.iter().filter_map(|model| self.entry(Some(model.clone()))).collect();
        entries.sort_by(|a, b| b.total.log_likelihood.total_cmp(&a.total.log_likelihood));
        entries
    }
}
