//! The first step of a sharded run.

use netrate_core::{Error, Monitor, Result};
use serde::{Deserialize, Serialize};

use super::envelope;
use crate::inference::CheckedSettings;
use crate::inference::Estimator;
use crate::{Dataset, Settings};

const KIND: &str = "plan";

/// What all shards of a run share: the model, and for `refined` its prior.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The fingerprint of the cascades.
    pub(super) data: u128,
    /// The settings that decide the result, with their defaults filled in.
    pub(super) settings: String,
    pub(super) estimator: Estimator,
}

impl Plan {
    /// Runs the global steps. They take no time for `mle` with a given model.
    pub fn new(dataset: &Dataset, settings: &Settings, monitor: &dyn Monitor) -> Result<Self> {
        let cascades = &dataset.cascades;
        let estimator =
            Estimator::new(cascades, settings, &mut |round, targets| round.run(cascades, targets, monitor))?;
        Ok(Self { data: cascades.fingerprint(), settings: describe(settings)?, estimator })
    }

    /// The plan as a file's content.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        envelope::seal(KIND, self)
    }

    /// Reads the file `name`, and refuses a plan that was made for other data or settings.
    pub fn from_bytes(name: &str, bytes: &[u8], dataset: &Dataset, settings: &Settings) -> Result<Self> {
        let plan: Self = envelope::open(KIND, name, bytes)?;
        match plan.difference(dataset.cascades.fingerprint(), &describe(settings)?) {
            Some(difference) => Err(Error::Data(format!("{name}: the plan was made {difference}"))),
            None => Ok(plan),
        }
    }

    /// The model in full, given or chosen.
    pub fn model(&self) -> &netrate_core::Model {
        self.estimator.model()
    }

    /// How the plan's origin differs from `data` and `settings`, in words that follow "made".
    pub(super) fn difference(&self, data: u128, settings: &str) -> Option<String> {
        if self.data != data {
            Some("from other cascades, or with another window".into())
        } else {
            (self.settings != settings)
                .then(|| format!("with other settings ({}, not {settings})", self.settings))
        }
    }
}

/// Settings that give the same result, such as `pow` and `pow:1`, have the same description.
fn describe(settings: &Settings) -> Result<String> {
    let (model, rest) = match settings.checked()? {
        CheckedSettings::Refined(refined) => {
            (refined.model, format!(" min_probability={} seed={}", refined.min_probability, refined.seed))
        }
        CheckedSettings::Mle(model) => (model, String::new()),
        CheckedSettings::NetInf(_) | CheckedSettings::Connie(..) => (None, String::new()),
    };
    let model = model.map_or_else(|| "auto".into(), String::from);
    Ok(format!("method={} model={model}{rest}", settings.method))
}
