//! An experiment's folder: its tables, its figures, and `run.json`, which says how they were made.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::config::{Config, Experiment, Kind};
use crate::rows::Rows;
use crate::table::Table;

/// The version of `run.json` and of the tables beside it.
const FORMAT: u32 = 1;
pub(crate) const RECORD: &str = "run.json";
pub(crate) const METRICS: &str = "metrics.csv";
pub(crate) const RELIABILITY: &str = "reliability.csv";
pub(crate) const RANKINGS: &str = "rankings.csv";
pub(crate) const TREES: &str = "trees.csv";
pub(crate) const SEEDS: &str = "seeds.csv";
const TIMINGS: &str = "timings.csv";
pub(crate) const TABLES: [&str; 6] = [METRICS, TIMINGS, RELIABILITY, RANKINGS, TREES, SEEDS];

/// A file's name and content.
pub(crate) type File = (String, Vec<u8>);

/// `run.json`.
#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    format: u32,
    version: String,
    pub(crate) machine: Machine,
    pub(crate) config: Config,
}

/// What a time depends on, and nothing that identifies the machine or its user.
#[derive(Serialize, Deserialize)]
pub(crate) struct Machine {
    os: String,
    arch: String,
    pub(crate) cpu: Option<String>,
    pub(crate) threads: usize,
}

pub(crate) struct Results {
    pub(crate) name: String,
    pub(crate) record: Record,
    /// The bytes of each table's file.
    tables: BTreeMap<&'static str, Vec<u8>>,
}

impl Results {
    pub(crate) fn new(experiment: &Experiment, rows: &Rows, threads: usize) -> Result<Self> {
        let config = experiment.config.clone();
        let mut tables = BTreeMap::from([
            (METRICS, to_csv(&rows.metrics)?),
            (TIMINGS, to_csv(&rows.timings)?),
            (RANKINGS, to_csv(&rows.rankings)?),
            (TREES, to_csv(&rows.trees)?),
            (SEEDS, to_csv(&rows.seeds)?),
        ]);
        if config.figures.iter().any(|figure| figure.kind == Kind::Reliability) {
            tables.insert(RELIABILITY, to_csv(&rows.reliability)?);
        }
        tables.retain(|_, bytes| !bytes.is_empty());
        let machine =
            Machine { os: env::consts::OS.into(), arch: env::consts::ARCH.into(), cpu: cpu(), threads };
        let record = Record { format: FORMAT, version: env!("CARGO_PKG_VERSION").into(), machine, config };
        Ok(Self { name: experiment.name.clone(), record, tables })
    }

    pub(crate) fn load(out: &Path, name: &str) -> Result<Self> {
        let folder = out.join(name);
        let path = folder.join(RECORD);
        ensure!(path.exists(), "there are no saved results in {}; run the config first", folder.display());
        let record = read_record(&path).with_context(|| path.display().to_string())?;
        let mut results = Self { name: name.into(), record, tables: BTreeMap::new() };
        for file in TABLES {
            let path = folder.join(file);
            if file == METRICS || path.exists() {
                results.tables.insert(file, fs::read(&path).with_context(|| path.display().to_string())?);
            }
        }
        Ok(results)
    }

    /// The same tables, under the title, description and figures of `config`.
    pub(crate) fn presented_as(mut self, config: &Config) -> Self {
        self.record.config.title.clone_from(&config.title);
        self.record.config.description.clone_from(&config.description);
        self.record.config.figures.clone_from(&config.figures);
        self
    }

    pub(crate) fn table(&self, file: &str) -> Result<Option<Table>> {
        let table = self.tables.get(file).map(|bytes| Table::from_csv(bytes)).transpose();
        table.with_context(|| format!("{}/{file}", self.name))
    }

    pub(crate) fn set_table(&mut self, file: &'static str, table: &Table) -> Result<()> {
        self.tables.insert(file, table.to_csv()?);
        Ok(())
    }

    pub(crate) fn metrics(&self) -> Result<Table> {
        self.table(METRICS)?.context("there are no metrics")
    }

    /// One row per run: the method's own answer, or else the best point of its curve.
    pub(crate) fn answers(&self) -> Result<Table> {
        self.metrics()?.filter("solution", |solution| ["answer", "best"].contains(&solution))
    }

    /// There are none if every run failed.
    pub(crate) fn timings(&self) -> Result<Option<Table>> {
        self.table(TIMINGS)
    }

    /// A line for each run that failed or was not certified.
    pub(crate) fn failures(&self) -> Result<Vec<String>> {
        let failed = self.metrics()?.filter("status", |status| status != "ok")?;
        let [setting, method, repetition, note] =
            ["setting", "method", "repetition", "note"].map(|column| failed.texts(column));
        let (setting, method, repetition, note) = (setting?, method?, repetition?, note?);
        let line =
            |row| format!("{} {} repetition {}: {}", setting[row], method[row], repetition[row], note[row]);
        Ok((0..failed.len()).map(line).collect::<Vec<String>>())
    }

    /// Replaces the experiment's files with its tables, its record and `pictures`.
    pub(crate) fn save(&self, out: &Path, pictures: &[File]) -> Result<PathBuf> {
        let mut files = pictures.to_vec();
        files.extend(self.tables.iter().map(|(&name, bytes)| (name.to_owned(), bytes.clone())));
        files.push((RECORD.into(), (serde_json::to_string_pretty(&self.record)? + "\n").into()));

        let folder = out.join(&self.name);
        let previous = Self::load(out, &self.name).map_or(Vec::new(), |previous| previous.file_names());
        replace(&folder, &files)?;
        for stale in previous.iter().filter(|name| files.iter().all(|(new, _)| new != *name)) {
            // It may be gone already, and would do no harm if it stayed.
            _ = fs::remove_file(folder.join(stale));
        }
        Ok(folder)
    }

    fn file_names(&self) -> Vec<String> {
        let stems =
            self.record.config.figures.iter().filter_map(|figure| Path::new(&figure.name).file_name());
        let pictures = stems.flat_map(|stem| ["svg", "png"].map(|kind| format!("{}.{kind}", stem.display())));
        pictures.chain(self.tables.keys().map(|&name| name.to_owned())).collect()
    }
}

pub(crate) fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

/// Writes all `files` aside and only then moves them in, so that an interruption leaves the old ones whole.
pub(crate) fn replace(folder: &Path, files: &[File]) -> Result<()> {
    make_folder(folder)?;
    let write = || {
        let staging = tempfile::tempdir_in(folder)?;
        files.iter().try_for_each(|(name, bytes)| fs::write(staging.path().join(name), bytes))?;
        files.iter().try_for_each(|(name, _)| fs::rename(staging.path().join(name), folder.join(name)))
    };
    write().with_context(|| format!("cannot write into {}", folder.display()))
}

fn read_record(path: &Path) -> Result<Record> {
    let record: serde_json::Value = serde_json::from_slice(&fs::read(path)?)?;
    let format = &record["format"];
    ensure!(*format == FORMAT, "its format is {format}, and this version reads only {FORMAT}");
    Ok(serde_json::from_value(record)?)
}

fn to_csv(rows: &[impl Serialize]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| writer.serialize(row))?;
    Ok(writer.into_inner()?)
}

/// The processor's name, where the system tells it in a file.
fn cpu() -> Option<String> {
    let description = fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = description.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().into())
}
