//! Takes every method through every repetition of every setting.
//!
//! Runs follow one another, each on all threads, so that their times mean something.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};
use netrate::random::derive_seed;

use crate::config::{Config, Experiment};
use crate::measure::Trial;
use crate::progress::Progress;
use crate::results::Results;
use crate::rows::{Bin, Labels, Metrics, Place, Run, Status, Timing, round};
use crate::setting::{DataFolders, Setting};

#[derive(Default)]
pub(crate) struct Rows {
    pub(crate) metrics: Vec<(Labels, Run, Metrics)>,
    pub(crate) timings: Vec<(Labels, Run, Timing)>,
    pub(crate) reliability: Vec<(Place, Bin)>,
}

pub(crate) fn run(experiment: &Experiment, data: &DataFolders) -> Result<Results> {
    let Experiment { name, config, settings } = experiment;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(config.threads.unwrap_or(0)).build()?;
    let mut rows = Rows::default();
    let total = settings.len() * config.repetitions;
    let trials =
        settings.iter().flat_map(|setting| (1..=config.repetitions).map(move |count| (setting, count)));
    for (number, (setting, repetition)) in (1..).zip(trials) {
        let label = format!("{name} {number}/{total} {}:", setting.labels.setting);
        let outcomes = pool.install(|| rows.add(config, setting, repetition, data, &Progress::new(&label)));
        eprintln!("{label} {}", outcomes.join(", "));
    }
    Results::new(experiment, &rows, pool.current_num_threads())
}

impl Rows {
    /// Adds the rows of one repetition, and says how each method fared.
    fn add(
        &mut self,
        config: &Config,
        setting: &Setting,
        repetition: usize,
        data: &DataFolders,
        monitor: &Progress,
    ) -> Vec<String> {
        let seed = derive_seed(config.seed, &format!("repetition {repetition}"));
        let sample = attempt(|| setting.sample(seed, data, monitor));
        let mut labels = setting.labels.clone();
        if let Ok(sample) = &sample {
            labels.nodes.get_or_insert(sample.cascades.names().len());
            labels.cascades.get_or_insert(sample.cascades.len());
        }
        let add_method = |&method| {
            let run = Run { method, repetition };
            let measured = sample.as_ref().map_err(|error| anyhow!("{error:#}")).and_then(|sample| {
                let trial = Trial { config, setting, sample, seed, monitor };
                Ok((&sample.cascades, attempt(|| trial.measure(method))?))
            });
            match measured {
                Ok((cascades, measurement)) => {
                    let seconds = measurement.seconds;
                    let seconds_per_node = (1e9 * seconds / cascades.names().len() as f64).round() / 1e9;
                    let (events, pairs) = (cascades.event_count(), cascades.pair_count());
                    let timing = Timing { events, pairs, seconds: round(seconds), seconds_per_node };
                    self.timings.push((labels.clone(), run, timing));
                    self.metrics
                        .extend(measurement.metrics.into_iter().map(|row| (labels.clone(), run, row)));
                    let place = Place { setting: labels.setting.clone(), repetition };
                    self.reliability.extend(measurement.bins.into_iter().map(|bin| (place.clone(), bin)));
                    format!("{method} {seconds:.2} s")
                }
                Err(error) => {
                    let row =
                        Metrics { status: Status::Failed, note: format!("{error:#}"), ..Metrics::default() };
                    self.metrics.push((labels.clone(), run, row));
                    format!("{method} failed")
                }
            }
        };
        config.methods.iter().map(add_method).collect()
    }
}

/// Turns a panic into an error, so that one broken run does not cost the others.
fn attempt<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(anyhow!("it panicked")))
}
