//! The tables `[netinf]`, `[connie]` and `[refined]`, and the settings that they give each method.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use netrate::{Method, Model, Settings};
use serde::{Deserialize, Serialize};

use super::{Config, check_distinct};
use crate::setting::Setting;

pub(super) const MAX_POINTS: usize = 100_000;

/// The rate that a baseline gives all edges.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged, expecting = "a number, or one for each model as in { exp = 0.5, pow = 1.0 }")]
enum Alpha {
    Fixed(f64),
    ByModel(BTreeMap<String, f64>),
}

impl Alpha {
    fn of(&self, model: &Model) -> Result<f64> {
        let rates = match self {
            Self::Fixed(rate) => return Ok(*rate),
            Self::ByModel(rates) => rates,
        };
        if let Some(name) = rates.keys().find(|name| !["exp", "pow", "ray"].contains(&name.as_str())) {
            bail!("invalid alpha: `{name}` is none of exp, pow and ray");
        }
        let name = model.name();
        rates.get(&name).copied().with_context(|| format!("invalid alpha: it has no rate for `{name}`"))
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct NetInf {
    alpha: Option<Alpha>,
    /// The largest k. Without it NetInf goes on until no edge gains anything.
    edges: Option<usize>,
    /// At most this many values of k are kept of its curve, beside the best and the last.
    pub(crate) points: usize,
}

impl Default for NetInf {
    fn default() -> Self {
        Self { alpha: None, edges: None, points: 100 }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Connie {
    alpha: Option<Alpha>,
    rho: Vec<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Refined {
    /// The model to fit, such as `auto`, if not the setting's.
    model: Option<String>,
    /// Less probable edges are in neither the ranking nor the reliability table.
    min_probability: f64,
    /// Whether to keep the curve of the edges ranked by probability, beside the answer.
    pub(crate) ranking: bool,
}

impl Default for Refined {
    fn default() -> Self {
        Self { model: None, min_probability: 0.01, ranking: false }
    }
}

impl Config {
    /// What `method` is told about `setting`.
    pub(crate) fn settings(&self, method: Method, setting: &Setting, seed: u64) -> Result<Settings> {
        let model = &setting.labels.model;
        let alpha = |alpha: &Option<Alpha>| alpha.as_ref().map(|alpha| alpha.of(model)).transpose();
        let mut settings = Settings::new(method);
        settings.model = Some(model.to_string());
        settings.seed = seed;
        settings.periods = setting.periods.map(|length| length.to_string());
        match method {
            Method::NetInf => {
                (settings.alpha, settings.edges) = (alpha(&self.netinf.alpha)?, self.netinf.edges)
            }
            Method::Connie => settings.alpha = alpha(&self.connie.alpha)?,
            Method::Refined => {
                settings.model = setting
                    .refined_model
                    .as_ref()
                    .or(self.refined.model.as_ref())
                    .cloned()
                    .or(settings.model);
                settings.specific = setting.specific;
                // Periods have no ranking and no reliability table, so only the answer is listed.
                settings.min_probability = setting.periods.is_none().then_some(self.refined.min_probability);
            }
            _ => {}
        }
        Ok(settings)
    }

    /// The penalties of ConNIe's sweep on `setting`.
    pub(crate) fn rhos<'a>(&'a self, setting: &'a Setting) -> &'a [f64] {
        setting.rho.as_deref().unwrap_or(&self.connie.rho)
    }

    pub(super) fn check_methods(&self, setting: &Setting) -> Result<()> {
        let floor = self.refined.min_probability;
        ensure!((0.0..=0.5).contains(&floor), "invalid min_probability: {floor} is not between 0 and 0.5");
        self.seeding.map(|seeding| seeding.check(&self.methods, setting)).transpose()?;
        for &method in &self.methods {
            let mut settings = self.settings(method, setting, self.seed)?;
            if method == Method::Connie {
                let rhos = self.rhos(setting);
                ensure!(
                    !rhos.is_empty(),
                    "invalid rho: ConNIe needs a list of penalties, such as [0, 1e3, 1e4]"
                );
                check_distinct("rho", rhos.iter())?;
                for &rho in rhos {
                    settings.rho = Some(rho);
                    settings.check()?;
                }
            }
            settings.check()?;
        }
        Ok(())
    }
}
