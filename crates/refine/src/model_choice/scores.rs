//! The held-out scores of the models that were tried, and the steps that compare them.

use netrate_core::{Model, NodeId, Result};

use super::cross_validation::{Comparison, Support};
use super::search::Point;
use super::{STRIDES, Trial};
use crate::HeldOut;
use crate::clock::DrawnTimes;
use crate::job::{Finding, Runner, Task, run_job};

/// A simpler model is preferred if it is behind by less than two standard errors and less than this per event.
const MAX_CONCESSION: f64 = 0.05;
/// A kernel that is this far behind per event with the crowd cannot be chosen. Without the crowd it might win
/// merely because it is too wrong to fit any noise.
const MAX_MISFIT: f64 = 0.25;
/// A mixture has at most this many kernels.
const MAX_KERNELS: usize = 3;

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
pub(super) struct Scores<'a, 'b> {
    run: &'a mut Runner<'b>,
    times: Option<DrawnTimes>,
    targets: Vec<NodeId>,
    supports: Vec<Vec<Support>>,
    has_crowd: bool,
    entries: Vec<Entry>,
}

impl<'a, 'b> Scores<'a, 'b> {
    /// None yet. The `supports` are those of the `targets`, at the drawn `times` if there are any.
    pub(super) fn new(
        run: &'a mut Runner<'b>,
        times: Option<DrawnTimes>,
        targets: Vec<NodeId>,
        supports: Vec<Vec<Support>>,
    ) -> Self {
        Self { run, times, targets, supports, has_crowd: true, entries: Vec::new() }
    }

    /// Scores those of `models` that are new, in one job.
    pub(super) fn add(&mut self, models: impl Iterator<Item = Model>) -> Result<()> {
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

    pub(super) fn at(&self, point: &Point) -> f64 {
        self.entry(point.model()).map_or(f64::NEG_INFINITY, |entry| entry.total.log_likelihood)
    }

    pub(super) fn best(&self, points: Vec<Point>) -> Option<Point> {
        points.into_iter().max_by(|a, b| self.at(a).total_cmp(&self.at(b)))
    }

    /// Moves each of `points` to its best neighbour for as long as that is better.
    pub(super) fn climb(&mut self, points: &mut [Point], stride: i32) -> Result<()> {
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
    pub(super) fn mixtures(&mut self, singles: &[Point]) -> Result<Vec<Point>> {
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
    pub(super) fn verdict(
        mut self,
        mut points: Vec<Point>,
        needs_background: bool,
    ) -> Result<Option<(Model, Vec<Trial>)>> {
        let per_event = |point: &Point| {
            self.entry(point.model()).map_or(f64::NEG_INFINITY, |entry| entry.total.per_event())
        };
        let least = points.iter().map(per_event).fold(f64::NEG_INFINITY, f64::max) - MAX_MISFIT;
        let misfits: Vec<Point>;
        (points, misfits) = points.into_iter().partition(|point| per_event(point) >= least);
        let is_stand_in = !needs_background && self.is_background_idle(&points)?;
        (self.has_crowd, self.entries) = (false, Vec::new());
        self.add(points.iter().chain(&misfits).filter_map(Point::model))?;
        // The leader may take one more step by this measure.
        points.sort_by(|a, b| self.at(b).total_cmp(&self.at(a)));
        self.advance(&mut points[..1], 1)?;
        let mut models: Vec<Model> = points.iter().filter_map(Point::model).collect();
        let ranked = self.ranked(&models);
        let leaders = ranked.iter().filter(|entry| !needs_background && entry.is_level_with(ranked[0]));
        models.extend(leaders.filter_map(|entry| without_background(&entry.model)).collect::<Vec<_>>());
        self.add(models.iter().cloned())?;

        let ranked = self.ranked(&models);
        let level = ranked.iter().filter(|entry| entry.is_level_with(ranked[0]));
        Ok(level.min_by_key(|entry| entry.complexity()).map(|simplest| {
            let is_close =
                |bare: &&Entry| simplest.total.per_event() - bare.total.per_event() <= MAX_CONCESSION;
            let chosen = self
                .entry(without_background(&simplest.model))
                .filter(|_| is_stand_in)
                .filter(is_close)
                .unwrap_or(simplest);
            // The misfits are listed for comparison, unless they seem to be ahead.
            let behind = misfits.iter().filter(|point| self.at(point) < chosen.total.log_likelihood);
            let ranked = self
                .ranked(&models.iter().cloned().chain(behind.filter_map(Point::model)).collect::<Vec<_>>());
            let trial = |entry: &&Entry| Trial {
                model: entry.model.clone(),
                log_likelihood_per_event: entry.total.per_event(),
                chosen: entry.model == chosen.model,
            };
            (chosen.model.clone(), ranked.iter().map(trial).collect())
        }))
    }

    /// Whether the best of `points` has no use for a background beside the crowd. A background then only stands in
    /// for edges that the training cascades did not show.
    fn is_background_idle(&mut self, points: &[Point]) -> Result<bool> {
        let best = self.best(points.to_vec()).and_then(|point| point.model());
        let bare = best.as_ref().and_then(without_background);
        self.add(bare.iter().cloned())?;
        Ok(self.entry(bare).zip(self.entry(best)).is_some_and(|(bare, best)| bare.is_level_with(best)))
    }

    /// The entries of `models`, the best first.
    fn ranked(&self, models: &[Model]) -> Vec<&Entry> {
        let mut entries: Vec<_> = models.iter().filter_map(|model| self.entry(Some(model.clone()))).collect();
        entries.sort_by(|a, b| b.total.log_likelihood.total_cmp(&a.total.log_likelihood));
        entries
    }
}

fn without_background(model: &Model) -> Option<Model> {
    Model::new(model.kernels().to_vec(), false).ok()
}
