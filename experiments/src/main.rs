//! Runs the experiment that a TOML file describes, and writes its tables and figures.
//!
//! A [`config`] expands into [`setting`]s. [`run`] has every method [`measure`]d on each, which gives [`rows`].
//! Those are saved as [`results`], from which alone the [`figures`] and the [`report`] are made.

mod changing;
mod check;
mod config;
mod data;
mod figures;
mod measure;
mod parents;
mod progress;
mod ranking;
mod report;
mod rerun;
mod results;
mod rows;
mod run;
mod seeding;
mod setting;
mod table;

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use netrate::Method;

use crate::config::Experiment;
use crate::data::{DataAbsent, DataFolders};
use crate::results::Results;

/// Runs the experiment that each TOML file describes, and writes its tables and figures.
#[derive(Parser)]
#[command(
    version,
    after_help = "Example:\n  cargo run -p experiments -- configs/fig1.toml\n\n\
    Exit status: 0 done; 1 a run failed or a metric moved; 2 bad usage or a bad config; 3 data is absent."
)]
struct Arguments {
    /// The experiments, such as configs/fig1.toml
    #[arg(value_name = "CONFIG", required = true)]
    configs: Vec<PathBuf>,
    /// Keep the results of NAME.toml in DIR/NAME [default: the config's `out`, or else results]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Look for data files in DIR; may be repeated [default: $NETRATE_DATA, then data]
    #[arg(long, value_name = "DIR")]
    data: Vec<PathBuf>,
    /// Recompute, compare with the saved metrics, and write nothing
    #[arg(long, conflicts_with = "plot_only")]
    check: bool,
    /// Draw the figures again from the saved tables
    #[arg(long)]
    plot_only: bool,
    /// Run only this method, and keep the saved rows of the others; may be repeated
    #[arg(long, value_name = "METHOD", conflicts_with = "plot_only")]
    only: Vec<Method>,
}

impl Arguments {
    fn out<'a>(&'a self, experiment: &'a Experiment) -> &'a Path {
        self.out.as_deref().or(experiment.config.out.as_deref()).unwrap_or(Path::new("results"))
    }
}

fn main() -> ExitCode {
    match execute(&Arguments::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(if error.is::<DataAbsent>() { 3 } else { 2 })
        }
    }
}

/// Returns the number of runs that failed and of rows that moved.
fn execute(arguments: &Arguments) -> Result<usize> {
    let data = DataFolders::new(&arguments.data, env::var_os("NETRATE_DATA"));
    let mut experiments: Vec<Experiment> = Vec::new();
    // Whatever can be refused is refused before the first, perhaps long, run.
    for path in &arguments.configs {
        let experiment = Experiment::load(path).with_context(|| path.display().to_string())?;
        let (name, out) = (&experiment.name, arguments.out(&experiment));
        ensure!(experiments.iter().all(|other| other.name != *name), "two configs have the name `{name}`");
        if !arguments.plot_only || !out.join(name).exists() {
            experiment.settings.iter().try_for_each(|setting| setting.find_files(&data))?;
        }
        if !arguments.only.is_empty() {
            rerun::check(&experiment.config, &arguments.only, &Results::load(out, name)?)?;
        } else if arguments.check || arguments.plot_only {
            Results::load(out, name)?;
        } else {
            results::make_folder(out)?;
        }
        experiments.push(experiment);
    }
    experiments.iter().map(|experiment| conduct(experiment, arguments, &data)).sum()
}

fn conduct(experiment: &Experiment, arguments: &Arguments, data: &DataFolders) -> Result<usize> {
    let Experiment { name, config, .. } = experiment;
    let (out, only) = (arguments.out(experiment), &arguments.only);
    let results = if arguments.plot_only {
        Results::load(out, name)?.presented_as(config)
    } else if only.is_empty() {
        run::run(experiment, &config.methods, data)?
    } else {
        let methods: Vec<Method> =
            config.methods.iter().copied().filter(|method| only.contains(method)).collect();
        rerun::complete(run::run(experiment, &methods, data)?, experiment, only, &Results::load(out, name)?)?
    };
    let mut faults = if arguments.plot_only { Vec::new() } else { results.failures()? };
    if arguments.check {
        faults.extend(check::compare(&Results::load(out, name)?, &results, config.tolerance)?);
        if faults.is_empty() {
            eprintln!("{name}: all {} rows agree with the saved ones", results.metrics()?.len());
        }
    } else {
        // The tables are saved even if drawing fails.
        let pictures = figures::draw(&results);
        let folder = results.save(out, pictures.as_deref().unwrap_or_default())?;
        pictures?;
        report::write(out)?;
        eprintln!("\n{}\n{name}: wrote {}", report::tables(&results)?, folder.display());
    }
    for fault in &faults {
        eprintln!("error: {name}: {fault}");
    }
    Ok(faults.len())
}
