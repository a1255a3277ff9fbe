//! The held-out scores of the models that were tried, and the steps of the search that they guide.

use netrate_core::{Model, NodeId, Result};

use super::STRIDES;
use super::cross_validation::{Cache, Comparison, Support};
use super::search::Point;
use crate::HeldOut;
use crate::clock::DrawnTimes;
use crate::job::{Finding, Runner, Task, run_job};

/// A mixture has at most this many kernels.
const MAX_KERNELS: usize = 3;

/// A model with its held-out scores.
#[derive(Clone)]
pub(super) struct Entry {
    pub model: Model,
    pub by_target: Vec<f64>,
    pub total: HeldOut,
}

/// The models that were scored so far, and the means to score more.
pub(super) struct Scores<'a, 'b> {
    run: &'a mut Runner<'b>,
    times: Option<DrawnTimes>,
    /// By ascending target, and then for each fold that is held out.
    supports: Vec<(NodeId, Vec<Support>)>,
    cache: Cache,
    has_crowd: bool,
    /// Without the crowd, and with it.
    entries: [Vec<Entry>; 2],
}

impl<'a, 'b> Scores<'a, 'b> {
    /// None yet. The `supports` are those at the drawn `times`, if there are any.
    pub(super) fn new(
        run: &'a mut Runner<'b>,
        times: Option<DrawnTimes>,
        supports: Vec<(NodeId, Vec<Support>)>,
    ) -> Self {
        Self { run, times, supports, cache: Cache::default(), has_crowd: true, entries: Default::default() }
    }

    /// Whether the scores are from now on those with the crowd, as they are at first.
    pub(super) fn set_crowd(&mut self, has_crowd: bool) {
        self.has_crowd = has_crowd;
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries[usize::from(self.has_crowd)].iter()
    }

    /// Scores those of `models` that are new, in one job.
    pub(super) fn add(&mut self, models: impl IntoIterator<Item = Model>) -> Result<()> {
        let is_new = |model: &Model| self.entries().all(|entry| entry.model != *model);
        let models: Vec<Model> = models.into_iter().filter(is_new).collect();
        if models.is_empty() {
            return Ok(());
        }
        let (supports, cache) = (self.supports.clone(), self.cache.clone());
        let targets: Vec<NodeId> = supports.iter().map(|&(target, _)| target).collect();
        let comparison = Comparison { models: models.clone(), has_crowd: self.has_crowd, supports, cache };
        let task = Task::Compare(comparison, self.times.clone());
        let found = run_job(self.run, task, &targets, |finding| match finding {
            Finding::Scores(found) if found.len() == models.len() => Some(found),
            _ => None,
        })?;
        for (index, model) in models.into_iter().enumerate() {
            let scores = found.iter().map(|scores| scores[index]);
            let total = scores.clone().fold(HeldOut::default(), HeldOut::plus);
            self.entries[usize::from(self.has_crowd)].push(Entry {
                model,
                by_target: scores.map(|own| own.log_likelihood).collect(),
                total,
            });
        }
        Ok(())
    }

    /// The entry of `model`, unless it has no score. A steep kernel can overflow on extreme times.
    pub(super) fn entry(&self, model: &Model) -> Option<&Entry> {
        self.entries().find(|entry| entry.model == *model && entry.total.per_event().is_finite())
    }

    /// The entries of `models`, the best first.
    pub(super) fn ranked(&self, models: &[Model]) -> Vec<Entry> {
        let mut entries: Vec<_> = models.iter().filter_map(|model| self.entry(model)).cloned().collect();
        entries.sort_by(|a, b| b.total.log_likelihood.total_cmp(&a.total.log_likelihood));
        entries
    }

    pub(super) fn at(&self, point: &Point) -> f64 {
        let entry = point.model().and_then(|model| self.entry(&model));
        entry.map_or(f64::NEG_INFINITY, |entry| entry.total.log_likelihood)
    }

    /// Puts the best of `points` first.
    pub(super) fn sort(&self, points: &mut [Point]) {
        points.sort_by(|a, b| self.at(b).total_cmp(&self.at(a)));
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
    pub(super) fn advance(&mut self, points: &mut [Point], stride: i32) -> Result<bool> {
        let neighbours = points.iter().flat_map(|point| point.neighbours(stride));
        self.add(neighbours.filter_map(|point| point.model()))?;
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
}
