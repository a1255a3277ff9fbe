//! Takes every method through every repetition of every setting.
//!
//! Runs follow one another, each on all threads, so that their times mean something.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};
use netrate::Method;
use netrate::random::derive_seed;

use crate::config::{Config, Experiment};
use crate::data::DataFolders;
use crate::measure::Repetition;
use crate::progress::Progress;
use crate::ranking;
use crate::results::Results;
use crate::rows::{Metrics, Place, Rows, Run, Status, Timing, round};
use crate::seeding::Seeder;
use crate::setting::Setting;

/// Runs `methods`, which are all or some of the experiment's.
pub(crate) fn run(experiment: &Experiment, methods: &[Method], data: &DataFolders) -> Result<Results> {
    let Experiment { name, config, settings } = experiment;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(config.threads.unwrap_or(0)).build()?;
    let mut runner = Runner { config, methods, data, rows: Rows::default() };
    let total = settings.len() * config.repetitions;
    let repetitions =
        settings.iter().flat_map(|setting| (1..=config.repetitions).map(move |count| (setting, count)));
    for (number, (setting, repetition)) in (1..).zip(repetitions) {
        let label = format!("{name} {number}/{total} {}:", setting.labels.setting);
        let outcomes = pool.install(|| runner.add(setting, repetition, &Progress::new(&label)));
        eprintln!("{label} {}", outcomes.join(", "));
    }
    Results::new(experiment, &runner.rows, pool.current_num_threads())
}

struct Runner<'a> {
    config: &'a Config,
    methods: &'a [Method],
    data: &'a DataFolders,
    rows: Rows,
}

impl Runner<'_> {
    /// Adds the rows of one repetition, and says how each method fared.
    fn add(&mut self, setting: &Setting, repetition: usize, monitor: &Progress) -> Vec<String> {
        let (config, rows) = (self.config, &mut self.rows);
        let seed = derive_seed(config.seed, &format!("repetition {repetition}"));
        let prepared = attempt(|| {
            let sample = setting.sample(seed, self.data, monitor)?;
            let seeder = |seeding| Seeder::new(seeding, setting, &sample, repetition, seed, monitor);
            Ok((config.seeding.map(seeder).transpose()?, sample))
        });
        let mut labels = setting.labels.clone();
        if let Ok((_, sample)) = &prepared {
            labels.nodes.get_or_insert(sample.cascades.names().len());
            labels.cascades.get_or_insert(sample.cascades.len());
        }
        let place = || Place { setting: labels.setting.clone(), repetition };
        let add_method = |&method| {
            let run = Run { method, repetition };
            let measured =
                prepared.as_ref().map_err(|error| anyhow!("{error:#}")).and_then(|(seeder, sample)| {
                    let shared =
                        Repetition { config, setting, sample, seeder: seeder.as_ref(), seed, monitor };
                    Ok((&sample.cascades, attempt(|| shared.measure(method))?))
                });
            match measured {
                Ok((cascades, measurement)) => {
                    let seconds = measurement.seconds;
                    let seconds_per_node = (1e9 * seconds / cascades.names().len() as f64).round() / 1e9;
                    let (events, pairs) = (cascades.event_count(), cascades.pair_count());
                    let timing = Timing { events, pairs, seconds: round(seconds), seconds_per_node };
                    rows.timings.push((labels.clone(), run, timing));
                    rows.metrics
                        .extend(measurement.metrics.into_iter().map(|row| (labels.clone(), run, row)));
                    rows.reliability.extend(measurement.bins.into_iter().map(|bin| (place(), bin)));
                    rows.rankings.extend(measurement.ranked.map(|row| (place(), row)));
                    rows.trees.extend(measurement.traced.map(|row| (place(), row)));
                    rows.seeds.extend(measurement.seeded.map(|row| (labels.clone(), row)));
                    format!("{method} {seconds:.2} s")
                }
                Err(error) => {
                    let row =
                        Metrics { status: Status::Failed, note: format!("{error:#}"), ..Metrics::default() };
                    rows.metrics.push((labels.clone(), run, row));
                    format!("{method} failed")
                }
            }
        };
        let outcomes = self.methods.iter().map(add_method).collect();
        if let Ok((seeder, sample)) = &prepared {
            rows.seeds.extend(
                seeder.iter().flat_map(|seeder| &seeder.yardsticks).map(|&row| (labels.clone(), row)),
            );
            if let Some(truth) = sample.truth.as_ref().filter(|_| config.average_precision) {
                rows.rankings.extend(ranking::yardsticks(&sample.cascades, truth).map(|row| (place(), row)));
            }
            rows.trees.extend(sample.parents.as_ref().map(|parents| (place(), parents.previous())));
        }
        outcomes
    }
}

/// Turns a panic into an error, so that one broken run does not cost the others.
fn attempt<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(anyhow!("it panicked")))
}
