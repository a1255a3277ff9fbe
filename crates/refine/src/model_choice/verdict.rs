//! The choice among the models that the search ended with.

use netrate_core::{Model, Result};

use super::Trial;
use super::scores::{Entry, Scores};
use super::search::Point;

/// A simpler model is preferred if it is behind by less than two standard errors and less than this per event.
const MAX_CONCESSION: f64 = 0.05;
/// A kernel that is this far behind per event with the crowd cannot be chosen. Without the crowd it might win
/// merely because it is too wrong to fit any noise.
const MAX_MISFIT: f64 = 0.25;

/// What the search found, by its scores with the crowd.
pub(super) struct Finalists {
    /// Those that may be chosen, the best first.
    eligible: Vec<Point>,
    misfits: Vec<Point>,
}

impl Finalists {
    pub(super) fn new(mut points: Vec<Point>, scores: &Scores<'_, '_>) -> Self {
        scores.sort(&mut points);
        let per_event = |point: &Point| {
            let entry = point.model().and_then(|model| scores.entry(&model));
            entry.map_or(f64::NEG_INFINITY, |entry| entry.total.per_event())
        };
        let least = per_event(&points[0]) - MAX_MISFIT;
        let (eligible, misfits) = points.into_iter().partition(|point| per_event(point) >= least);
        Self { eligible, misfits }
    }

    /// Scores them by what their edges explain, without the crowd, and chooses the simplest that is
    /// level with the best. There is none if no model has a score.
    ///
    /// A stream of repeated events that does not explode would die out without one, so it `needs_background`.
    pub(super) fn choose(
        mut self,
        mut scores: Scores<'_, '_>,
        needs_background: bool,
    ) -> Result<Option<(Model, Vec<Trial>)>> {
        let best_with_crowd = self.eligible[0].model();
        scores.set_crowd(false);
        scores.add(self.eligible.iter().chain(&self.misfits).filter_map(Point::model))?;
        // The leader may take one more step by this measure.
        scores.sort(&mut self.eligible);
        scores.advance(&mut self.eligible[..1], 1)?;
        let mut models: Vec<Model> = self.eligible.iter().filter_map(Point::model).collect();
        if !needs_background {
            let leaders = leaders(scores.ranked(&models));
            models.extend(leaders.iter().filter_map(|entry| without_background(&entry.model)));
            scores.add(models.clone())?;
        }

        let leaders = leaders(scores.ranked(&models));
        let Some(simplest) = leaders.iter().min_by_key(|entry| complexity(&entry.model)) else {
            return Ok(None);
        };
        let is_close = |bare: &&Entry| simplest.total.per_event() - bare.total.per_event() <= MAX_CONCESSION;
        let bare =
            without_background(&simplest.model).filter(|bare| !needs_background && *bare != simplest.model);
        let bare = bare.and_then(|bare| scores.entry(&bare)).filter(is_close).cloned();
        // The misfits are listed for comparison, unless they seem to be ahead.
        let least = bare.as_ref().unwrap_or(simplest).total.log_likelihood;
        models.extend(self.misfits.iter().filter(|point| scores.at(point) < least).filter_map(Point::model));
        let ranked = scores.ranked(&models);

        let chosen = match bare.zip(best_with_crowd) {
            Some((bare, best)) if is_background_idle(&mut scores, &best)? => bare.model,
            _ => simplest.model.clone(),
        };
        let trial = |Entry { model, total, .. }| Trial {
            log_likelihood_per_event: total.per_event(),
            chosen: model == chosen,
            model,
        };
        let trials = ranked.into_iter().map(trial).collect();
        Ok(Some((chosen, trials)))
    }
}

/// Whether `model` has no use for its background beside the crowd. A background then only stands in for edges that
/// the training cascades did not show.
fn is_background_idle(scores: &mut Scores<'_, '_>, model: &Model) -> Result<bool> {
    let Some(bare) = without_background(model) else { return Ok(false) };
    scores.set_crowd(true);
    scores.add([bare.clone()])?;
    Ok(scores.entry(&bare).zip(scores.entry(model)).is_some_and(|(bare, full)| is_level(bare, full)))
}

/// Those of the `ranked` entries that are level with the first.
fn leaders(ranked: Vec<Entry>) -> Vec<Entry> {
    ranked.iter().filter(|entry| is_level(entry, &ranked[0])).cloned().collect()
}

fn is_level(entry: &Entry, best: &Entry) -> bool {
    let gaps = best.by_target.iter().zip(&entry.by_target).map(|(best, own)| best - own);
    let gap: f64 = gaps.clone().sum();
    let mean = gap / entry.by_target.len() as f64;
    let error = gaps.map(|gap| (gap - mean) * (gap - mean)).sum::<f64>().sqrt();
    gap <= (2.0 * error).min(MAX_CONCESSION * best.total.events as f64) + 1.0
}

/// The number of parameters. A further kernel counts as two, since every edge gets another rate.
fn complexity(model: &Model) -> usize {
    let kernels = model.kernels().iter().map(|kernel| kernel.parameters().len() + 2);
    kernels.sum::<usize>() + usize::from(model.has_background())
}

fn without_background(model: &Model) -> Option<Model> {
    Model::new(model.kernels().to_vec(), false).ok()
}
