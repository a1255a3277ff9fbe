//! The first step of a sharded run.

use netrate_core::{Error, Monitor, NodeId, Result};
use netrate_refine::Tick;
use serde::{Deserialize, Serialize};

use crate::inference::{CheckedSettings, Estimator, Paced, Round, remedies};
use crate::{Dataset, Settings};

pub(super) const KIND: &str = "plan";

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
        let (cascades, clock) = (&dataset.cascades, dataset.clock);
        let (checked, periods) =
            (settings.checked_with(cascades, clock)?, settings.periods_of(cascades, clock)?);
        let monitor = Paced::new(monitor, 0, remedies(&checked, cascades, false))?;
        let run = &mut |round: &Round, targets: &[NodeId]| round.run(cascades, targets, &monitor);
        let estimator = Estimator::new(cascades, checked, periods, run)?;
        Ok(Self { data: cascades.fingerprint(), settings: describe(settings, dataset)?, estimator })
    }

    /// The plan of the file `name`, unless it was made for other data or settings.
    pub(super) fn made_for(self, name: &str, dataset: &Dataset, settings: &Settings) -> Result<Self> {
        match self.difference(dataset.cascades.fingerprint(), &describe(settings, dataset)?) {
            Some(difference) => Err(Error::Data(format!("{name}: the plan was made {difference}"))),
            None => Ok(self),
        }
    }

    /// Fails if the plan was made for other data.
    pub(super) fn check_data(&self, dataset: &Dataset) -> Result<()> {
        let difference = self.difference(dataset.cascades.fingerprint(), &self.settings);
        difference.map_or(Ok(()), |difference| Err(Error::Data(format!("the plan was made {difference}"))))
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
