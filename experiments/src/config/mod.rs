//! The TOML file that describes an experiment. docs/experiments.md lists its keys.

mod figure;
mod methods;
mod observed;
mod simulated;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use netrate::Method;
use serde::{Deserialize, Serialize};

pub(crate) use self::figure::{Figure, Kind, Measure, Variable};
use self::methods::{Connie, NetInf, Refined};
use self::observed::Observed;
use self::simulated::Simulated;
use crate::seeding::Seeding;
use crate::setting::Setting;

const MAX_REPETITIONS: usize = 10_000;
const MAX_THREADS: usize = 1024;

/// A config as written, with its defaults filled in.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Config {
    pub(crate) title: String,
    pub(crate) description: String,
    pub(crate) seed: u64,
    pub(crate) repetitions: usize,
    pub(crate) threads: Option<usize>,
    /// How far a metric may move under `--check`.
    pub(crate) tolerance: f64,
    /// Where the results go without `--out`, if not into `results`.
    pub(crate) out: Option<PathBuf>,
    pub(crate) methods: Vec<Method>,
    /// Whether each method's ranking of all pairs is scored, beside counting and chance.
    pub(crate) average_precision: bool,
    /// An edge of `mle`, of `refined` or of the truth counts only while its rate is above this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) min_rate: Option<f64>,
    /// The seeds to choose on each method's network, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) seeding: Option<Seeding>,
    pub(crate) netinf: NetInf,
    pub(crate) connie: Connie,
    pub(crate) refined: Refined,
    simulated: Vec<Simulated>,
    observed: Vec<Observed>,
    #[serde(rename = "figure")]
    pub(crate) figures: Vec<Figure>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            title: String::new(),
            description: String::new(),
            seed: 0,
            repetitions: 1,
            threads: None,
            tolerance: 0.002,
            out: None,
            methods: Vec::new(),
            average_precision: false,
            min_rate: None,
            seeding: None,
            netinf: NetInf::default(),
            connie: Connie::default(),
            refined: Refined::default(),
            simulated: Vec::new(),
            observed: Vec::new(),
            figures: Vec::new(),
        }
    }
}

/// A config that has been checked, and the settings that it expands into.
pub(crate) struct Experiment {
    /// The file's name without its extension.
    pub(crate) name: String,
    pub(crate) config: Config,
    pub(crate) settings: Vec<Setting>,
}

impl Experiment {
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let mut config: Config = toml::from_str(&fs::read_to_string(path)?)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        ensure!(!name.starts_with('.'), "its name, which names the folder of its results, starts with a dot");
        if config.title.is_empty() {
            config.title.clone_from(&name);
        }
        for figure in config.figures.iter_mut().filter(|figure| figure.name.is_empty()) {
            figure.name.clone_from(&name);
        }
        config.check_ranges()?;
        let settings = config.expand()?;
        for figure in &config.figures {
            figure.check(&config, &settings).with_context(|| format!("the figure `{}`", figure.name))?;
        }
        Ok(Self { name, config, settings })
    }
}

impl Config {
    fn check_ranges(&self) -> Result<()> {
        check_count("repetitions", self.repetitions, MAX_REPETITIONS)?;
        check_count("threads", self.threads.unwrap_or(1), MAX_THREADS)?;
        check_count("points", self.netinf.points, methods::MAX_POINTS)?;
        let tolerance = self.tolerance;
        ensure!(
            (0.0..1.0).contains(&tolerance),
            "invalid tolerance: {tolerance} is not at least 0 and below 1"
        );
        ensure!(!self.methods.is_empty(), "invalid methods: name some of mle, netinf, connie and refined");
        check_distinct("methods", self.methods.iter().map(|method| method.name()))?;
        check_distinct("figure name", self.figures.iter().map(|figure| figure.name.as_str()))
    }

    fn expand(&self) -> Result<Vec<Setting>> {
        let mut settings = simulated::expand(&self.simulated, self.seed)?;
        for observed in &self.observed {
            settings.push(observed.setting().with_context(|| format!("the setting `{}`", observed.name))?);
        }
        ensure!(!settings.is_empty(), "it has no [[simulated]] and no [[observed]] table");
        check_distinct("setting name", settings.iter().map(|setting| setting.labels.setting.as_str()))?;
        for setting in &settings {
            self.check_methods(setting)
                .with_context(|| format!("the setting `{}`", setting.labels.setting))?;
        }
        Ok(settings)
    }
}

fn check_count(key: &str, count: usize, most: usize) -> Result<()> {
    ensure!((1..=most).contains(&count), "invalid {key}: {count} is not between 1 and {most}");
    Ok(())
}

fn check_distinct<T: PartialEq + std::fmt::Display>(
    key: &str,
    values: impl Iterator<Item = T>,
) -> Result<()> {
    let mut seen = Vec::new();
    for value in values {
        ensure!(!seen.contains(&value), "invalid {key}: `{value}` stands twice");
        seen.push(value);
    }
    Ok(())
}
