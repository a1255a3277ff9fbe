//! Tells a [`Monitor`] early that a run will be long.
//!
//! The estimate rests on no constant of the methods. It takes the time per target in the current stage, and counts the
//! targets that the stage has left. A stage on a sample of the targets is followed by one on all, so those count too.

use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use netrate_core::{Error, LongRun, Monitor, Result};

use crate::{Method, Settings};

/// A run is long if it has this many seconds to go, unless the variable gives another number.
const LONG_SECONDS: f64 = 60.0;
const VARIABLE: &str = "NETRATE_LONG_RUN";
/// A pace is trusted once the run, and the stage, have gone on for these shares of a long time.
const SETTLED: (f64, f64) = (0.1, 0.05);
/// It speaks again if the whole time is off by this factor, and has by then run this many times as long.
const REVISION: f64 = 2.0;
/// Among this many nodes most chains are as short as they can be, and the choice of the model is a small part of a run.
const MANY_NODES: usize = 10_000;

/// Passes all on to a monitor, and watches the pace.
pub(crate) struct Paced<'a> {
    monitor: &'a dyn Monitor,
    remedies: Vec<String>,
    start: Instant,
    pace: Mutex<Pace>,
}

impl<'a> Paced<'a> {
    /// For a run whose last stage has so many `targets`.
    pub(crate) fn new(monitor: &'a dyn Monitor, targets: usize, remedies: Vec<String>) -> Result<Self> {
        let given = std::env::var(VARIABLE).ok().filter(|text| !text.is_empty()).map(|text| {
            let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
            seconds.ok_or_else(|| {
                Error::Data(format!("{VARIABLE} is `{text}`, and must be a number of seconds"))
            })
        });
        let pace =
            Pace { long: given.unwrap_or(Ok(LONG_SECONDS))?, targets: targets as u64, ..Pace::default() };
        Ok(Self { monitor, remedies, start: Instant::now(), pace: Mutex::new(pace) })
    }

    fn pace(&self) -> MutexGuard<'_, Pace> {
        self.pace.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for Paced<'_> {
    fn begin(&self, stage: &str, total: u64) {
        self.pace().stage = Stage { name: stage.into(), total, ..Stage::default() };
        self.monitor.begin(stage, total);
    }

    fn advance(&self, steps: u64) {
        self.monitor.advance(steps);
        if steps == 0 {
            return;
        }
        let mut pace = self.pace();
        if let Some(seconds) = pace.advance(steps, self.start.elapsed().as_secs_f64()) {
            let (stage, remaining) = (pace.stage.name.clone(), Duration::try_from_secs_f64(seconds));
            drop(pace);
            self.long_run(&LongRun::new(stage, remaining.unwrap_or(Duration::MAX), self.remedies.clone()));
        }
    }

    fn long_run(&self, notice: &LongRun) {
        self.monitor.long_run(notice);
    }

    fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled()
    }
}

/// Times are seconds since the start of the run.
#[derive(Default)]
struct Pace {
    long: f64,
    targets: u64,
    stage: Stage,
    /// The time of the last notice, and the end that it foresaw.
    said: Option<(f64, f64)>,
}

#[derive(Default)]
struct Stage {
    name: String,
    total: u64,
    done: u64,
    /// The time of the first steps, and their number. The pace is measured from there, without the stage's set-up.
    first: Option<(f64, u64)>,
}

impl Pace {
    /// Counts `steps` at the time `now`, and returns the seconds that are left if it is time to say so.
    fn advance(&mut self, steps: u64, now: f64) -> Option<f64> {
        let stage = &mut self.stage;
        stage.done += steps;
        let (since, before) = *stage.first.get_or_insert((now, stage.done));
        if stage.done == before || now < SETTLED.0 * self.long || now - since < SETTLED.1 * self.long {
            return None;
        }
        let later = if stage.total < self.targets { self.targets } else { 0 };
        let left = (stage.total.saturating_sub(stage.done) + later) as f64 * (now - since)
            / (stage.done - before) as f64;
        let is_news = self.said.map_or(left > self.long, |(then, end)| {
            now >= REVISION * then && !(end / REVISION..=end * REVISION).contains(&(now + left)) && left > 0.0
        });
        is_news.then(|| {
            self.said = Some((now, now + left));
            left
        })
    }
}

/// What would shorten a run with `settings` on so many `nodes`, which may be one that `can_be_spread` over machines.
pub(crate) fn remedies(settings: &Settings, nodes: usize, can_be_spread: bool) -> Vec<String> {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    let is_refined = settings.method == Method::Refined;
    let is_auto = settings.model.as_deref().map_or(is_refined, |model| model == "auto");
    let can_sample_less = is_refined && settings.effort.is_none_or(|effort| effort > 0.25);
    let remedies = [
        (rayon::current_num_threads() < cores, "use all cores with --threads"),
        (is_refined, "take --method mle"),
        (can_sample_less && nodes < MANY_NODES, "take --effort 0.25"),
        (is_auto && nodes < MANY_NODES, "name a model with --model"),
        (true, "keep fewer events with --top-nodes or --horizon"),
        (can_be_spread, "spread it over machines with --shard"),
    ];
    remedies.into_iter().filter(|&(helps, _)| helps).map(|(_, remedy)| remedy.into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The time and the estimate of each notice, for stages of so many steps, each of so many seconds.
    fn notices(stages: &[(u64, f64)]) -> Vec<(f64, f64)> {
        let mut pace = Pace { long: LONG_SECONDS, targets: 1000, ..Pace::default() };
        let (mut now, mut notices) = (0.0, Vec::new());
        for &(total, seconds) in stages {
            pace.stage = Stage { total, ..Stage::default() };
            for _ in 0..total {
                now += seconds;
                notices.extend(pace.advance(1, now).map(|left| (now, left)));
            }
        }
        notices
    }

    #[test]
    fn a_large_network_is_not_told_to_take_flags_that_would_save_it_nothing() {
        let names = |flag: &str, nodes: usize| {
            remedies(&Settings::default(), nodes, true).iter().any(|remedy| remedy.contains(flag))
        };
        for flag in ["--effort", "--model"] {
            assert!(names(flag, 500) && !names(flag, 500_000), "{flag}");
        }
        assert!(names("--method mle", 500_000));
    }

    #[test]
    fn a_short_run_says_nothing() {
        assert_eq!(notices(&[(100, 0.05), (1000, 0.05)]), []);
    }

    #[test]
    fn a_long_run_says_so_early_and_once() {
        assert_eq!(notices(&[(1000, 0.5)]), [(6.0, 494.0)]);
    }

    #[test]
    fn a_stage_on_a_sample_foresees_the_one_on_all_targets() {
        assert_eq!(notices(&[(20, 0.5), (1000, 0.5)]), [(6.0, 504.0)]);
    }

    #[test]
    fn an_estimate_that_was_far_off_is_revised() {
        assert_eq!(notices(&[(20, 0.5), (1000, 4.0)]), [(6.0, 504.0), (18.0, 3992.0)]);
    }
}
