//! Runs the experiment that a TOML file describes, and writes its tables and figures.
//!
//! A [`config`] expands into [`setting`]s. [`run`] has every method [`measure`]d on each, which gives [`rows`].
//! Those are saved as [`results`], from which alone the [`figures`] and the [`report`] are made.

mod check;
mod config;
mod figures;
mod measure;
mod progress;
mod report;
mod results;
mod rows;
mod run;
mod setting;
mod table;

use std::env;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::config::Experiment;
use crate::results::Results;
use crate::setting::{DataAbsent, DataFolders};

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
    /// Keep the results of NAME.toml in DIR/NAME
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Look for data files in DIR; may be repeated [default: $NETRATE_DATA, then data]
    #[arg(long, value_name = "DIR")]
    data: Vec<PathBuf>,
    /// Recompute, compare with the saved metrics, and write nothing
    #[arg(long, conflicts_with = "plot_only")]
    check: bool,
    /// Draw the figures again from the saved tables
    #[arg(long)]
    plot_only: bool,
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
        let name = &experiment.name;
        ensure!(experiments.iter().all(|other| other.name != *name), "two configs have the name `{name}`");
        if !arguments.plot_only || !arguments.out.join(name).exists() {
            experiment.settings.iter().try_for_each(|setting| setting.find_files(&data))?;
        }
        if arguments.check || arguments.plot_only {
            Results::load(&arguments.out, name)?;
        } else {
            results::make_folder(&arguments.out)?;
        }
        experiments.push(experiment);
    }
    experiments.iter().map(|experiment| conduct(experiment, arguments, &data)).sum()
}

fn conduct(experiment: &Experiment, arguments: &Arguments, data: &DataFolders) -> Result<usize> {
    let Experiment { name, config, .. } = experiment;
    let results = if arguments.plot_only {
        Results::load(&arguments.out, name)?.presented_as(config)
    } else {
        run::run(experiment, data)?
    };
    let mut faults = if arguments.plot_only { Vec::new() } else { results.failures()? };
    if arguments.check {
        faults.extend(check::compare(&Results::load(&arguments.out, name)?, &results, config.tolerance)?);
        if faults.is_empty() {
            eprintln!("{name}: all {} rows agree with the saved ones", results.metrics()?.len());
        }
    } else {
        let folder = results.save(&arguments.out)?;
        report::write(&arguments.out)?;
        eprintln!("\n{}\n{name}: wrote {}", report::answers(&results)?, folder.display());
    }
    for fault in &faults {
        eprintln!("error: {name}: {fault}");
    }
    Ok(faults.len())
}
