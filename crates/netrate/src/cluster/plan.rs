//! The first step of a sharded run.

use netrate_core::{Error, Monitor, Result};
use netrate_refine::Tick;
use serde::{Deserialize, Serialize};

use super::envelope;
use super::format1::PlanV1;
use crate::inference::CheckedSettings;
use crate::inference::Estimator;
use crate::{Dataset, Settings};

const KIND: &str = "plan";

/// What all shards of a run share: the model, the groups of crowds, and for `refined` the prior and the times within ticks.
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
        let estimator = Estimator::new(cascades, settings, dataset.clock, &mut |round, targets| {
            round.run(cascades, targets, monitor)
        })?;
        Ok(Self { data: cascades.fingerprint(), settings: describe(settings, dataset)?, estimator })
    }

    /// The plan as a file's content.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        envelope::seal(KIND, self)
    }

    /// Reads the file `name`, and refuses a plan that was made for other data or settings.
    pub fn from_bytes(name: &str, bytes: &[u8], dataset: &Dataset, settings: &Settings) -> Result<Self> {
        let plan = envelope::open_stored::<PlanV1, Self>(KIND, name, bytes)?;
        match plan.difference(dataset.cascades.fingerprint(), &describe(settings, dataset)?) {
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
            Some("from other cascades, or with another window, other known pairs or another --repeats".into())
        } else {
            (self.settings != settings)
                .then(|| format!("with other settings ({}, not {settings})", self.settings))
        }
    }
}

/// Settings that give the same result, such as `pow` and `pow:1`, have the same description.
///
/// A setting that came after format 1 is left out at its default, so that a plan of that format still matches.
fn describe(settings: &Settings, dataset: &Dataset) -> Result<String> {
    let (model, rest) = match settings.checked_with(&dataset.cascades, dataset.clock)? {
        CheckedSettings::Refined(refined) => {
            let mut rest = format!(" min_probability={} seed={}", refined.min_probability, refined.seed);
            rest.extend(refined.specific.then_some(" specific"));
            rest.extend(match refined.tick {
                Tick::Detect => None,
                Tick::Exact => Some(" tick=none".into()),
                Tick::Given(tick) => Some(format!(" tick={tick}")),
            });
            rest.extend((refined.effort != 1.0).then(|| format!(" effort={}", refined.effort)));
            (refined.model, rest)
        }
        CheckedSettings::Mle(model) => (model, String::new()),
        CheckedSettings::NetInf(_) | CheckedSettings::Connie(..) => (None, String::new()),
    };
    let model = model.map_or_else(|| "auto".into(), String::from);
    let periods =
        settings.periods.as_ref().map(|length| format!(" periods={}", length.trim())).unwrap_or_default();
    Ok(format!("method={} model={model}{rest}{periods}", settings.method))
}
