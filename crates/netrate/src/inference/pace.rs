//! Tells a [`Monitor`] early that a run will be long.
//!
//! The estimate rests on no constant of the methods. It takes the time per target in the current stage, and counts the
//! targets that the stage has left. A stage on a sample of the targets is followed by one on all, so those count too.

use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use netrate_core::{Cascades, Error, LongRun, Monitor, Result};

use super::CheckedSettings;

/// A run is long if it has this many seconds to go, unless the variable gives another number.
const LONG_SECONDS: f64 = 60.0;
const VARIABLE: &str = "NETRATE_LONG_RUN";
/// A pace is trusted once the run, and the stage, have gone on for these shares of a long time.
const SETTLED: (f64, f64) = (0.1, 0.05);
/// It speaks again if the whole time is off by this factor, and has by then run this many times as long.
const REVISION: f64 = 2.0;
/// Among this many nodes the choice of the model is a small part of a run.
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

/// What would shorten a run with `settings` on `cascades`, which may be one that `can_be_spread` over machines.
pub(crate) fn remedies(settings: &CheckedSettings, cascades: &Cascades, can_be_spread: bool) -> Vec<String> {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    let (refined, is_auto) = match settings {
        CheckedSettings::Refined(refined) => (Some(refined), refined.model.is_none()),
        CheckedSettings::Mle(model) => (None, model.is_none()),
        CheckedSettings::NetInf(_) | CheckedSettings::Connie(..) => (None, false),
    };
    let remedies = [
        (rayon::current_num_threads() < cores, "use all cores with --threads"),
        (refined.is_some(), "take --method mle"),
        (refined.is_some_and(|refined| refined.can_sample_less(cascades)), "take --effort 0.25"),
        (is_auto && cascades.names().len() < MANY_NODES, "name a model with --model"),
        (true, "keep fewer events with --top-nodes or --horizon"),
        (can_be_spread, "spread it over machines with --shard"),
    ];
    remedies.into_iter().filter(|&(helps, _)| helps).map(|(_, remedy)| remedy.into()).collect()
}

#[cfg(test)]
mod tests {
    use netrate_core::Window;
    use netrate_refine::Tick;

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

    /// Whether a default run on so many `nodes` is told of `flag`, once its settings have had a `change`.
    fn is_named(flag: &str, nodes: usize, change: impl Fn(&mut netrate_refine::Settings)) -> bool {
        let rows = (0..nodes).map(|node| ((node / 2).to_string(), node.to_string(), (node % 2) as f64));
        let cascades = Cascades::from_events(rows, Window::Horizon(10.0)).unwrap();
        let mut settings = netrate_refine::Settings::default();
        change(&mut settings);
        remedies(&CheckedSettings::Refined(settings), &cascades, true).iter().any(|text| text.contains(flag))
    }

    #[test]
    fn a_large_network_is_not_told_to_take_flags_that_would_save_it_nothing() {
        for flag in ["--effort", "--model"] {
            assert!(is_named(flag, 500, |_| {}) && !is_named(flag, 20_000, |_| {}), "{flag}");
        }
        assert!(is_named("--method mle", 20_000, |_| {}));
        assert!(!is_named("--effort", 500, |settings| settings.effort = 0.25));
    }

    #[test]
    fn less_effort_helps_a_large_network_with_a_coarse_clock_or_a_raised_effort() {
        assert!(is_named("--effort", 20_000, |settings| settings.tick = Tick::Given(1.0)));
        assert!(is_named("--effort", 20_000, |settings| settings.effort = 4.0));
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
