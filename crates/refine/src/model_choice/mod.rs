//! The choice of the kernels, their parameters and the background, by held-out likelihood.
//!
//! Every family of kernels is searched coarsely, and the best two finely. Mixtures of time scales then grow for as
//! long as they gain. During that search all other sources act as one crowd, so that even data without a network
//! lead to sensible scales. The finalists are scored without it, by what their edges explain.
//! The simplest wins among those that are not clearly behind the best.

mod batch;
pub(crate) mod cross_validation;
mod design;
mod folds;
mod repeats;
mod scores;
mod search;
mod time_scales;
mod variational;
mod verdict;

use netrate_core::{Cascades, Kernel, Model, Result};
use serde::{Deserialize, Serialize};

use crate::clock::DrawnTimes;
use crate::exposure::{or_one, total_window};
use crate::job::{Finding, Runner, Task, at_times, run_job};
use crate::learning::neutral_times;
use crate::sampler::estimate::significant;
use crate::target_sample::{sample_targets, target_count, targets_with};
use folds::{FOLDS, has_spread};
use scores::Scores;
use search::Point;
use time_scales::TimeScales;
use verdict::Finalists;

/// Models are tried on about this many events, or on those of [`MIN_TARGETS`] nodes if that is more.
const EVENTS: f64 = 20_000.0;
const MIN_TARGETS: usize = 32;
/// The strides of the coarse search, and of the fine ones.
const STRIDES: (i32, [i32; 2]) = (4, [2, 1]);
/// So many families are searched finely.
const LEADERS: usize = 2;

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
    let mut scores = Scores::new(run, times, targets.into_iter().zip(supports).collect());
    let starts: Vec<_> = if has_repeats {
        vec![Point::starts_on_all_scales(fading.family(), scales)]
    } else {
        Kernel::FAMILIES.iter().map(|&family| Point::starts(family, scales)).collect()
    };
    let finalists = Finalists::new(search(&mut scores, starts)?, &scores);
    Ok(finalists.choose(scores, has_repeats)?.unwrap_or(fallback))
}

/// The best point of each family, from the best of its `starts`, and the mixtures that gain on those.
fn search(scores: &mut Scores<'_, '_>, starts: Vec<Vec<Point>>) -> Result<Vec<Point>> {
    scores.add(starts.iter().flatten().filter_map(Point::model))?;
    let mut points: Vec<Point> = starts.into_iter().filter_map(|all| scores.best(all)).collect();
    scores.climb(&mut points, STRIDES.0)?;
    scores.sort(&mut points);
    let leaders = points.len().min(LEADERS);
    STRIDES.1.iter().try_for_each(|&stride| scores.climb(&mut points[..leaders], stride))?;
    let mixtures = scores.mixtures(&points)?;
    points.extend(mixtures);
    Ok(points)
}
