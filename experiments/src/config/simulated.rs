//! A `[[simulated]]` table: one setting for every combination of the values that it lists.

use anyhow::{Context, Result, ensure};
use netrate::generators::{ForestFire, Rates};
use netrate::simulator::Simulation;
use netrate::{Error, EventLog, Model, Repeats};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize};

use super::check_count;
use crate::rows::Labels;
use crate::setting::{Generator, Setting, Source, Topology};

/// One value, or a list of values to try in turn.
#[derive(Debug, Clone, Serialize)]
struct Sweep<T>(Vec<T>);

// By hand, because an untagged enum would swallow the reason why a value is wrong.
impl<'de, T: DeserializeOwned> Deserialize<'de> for Sweep<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let values = match toml::Value::deserialize(deserializer)? {
            toml::Value::Array(values) if values.is_empty() => {
                return Err(D::Error::custom("the list is empty"));
            }
            toml::Value::Array(values) => values,
            value => vec![value],
        };
        let read = |value: toml::Value| value.try_into().map_err(|error| D::Error::custom(error.message()));
        values.into_iter().map(read).collect::<Result<_, _>>().map(Self)
    }
}

/// The defaults are the paper's.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Simulated {
    /// Stands for the network in the settings' names.
    name: Option<String>,
    network: Sweep<String>,
    nodes: Sweep<usize>,
    /// By default twice the nodes.
    edges: Option<usize>,
    forward: Option<f64>,
    backward: Option<f64>,
    model: Sweep<String>,
    rates: Option<Sweep<Rates>>,
    /// Every node's hazard of infection from outside, in a model with a background.
    background: Option<f64>,
    cascades: Sweep<usize>,
    horizon: Sweep<f64>,
    min_cascade_size: usize,
    #[serde(skip_serializing_if = "Repeats::is_first")]
    repeats: Repeats,
    /// ConNIe's penalties, if not those of `[connie]`.
    rho: Option<Vec<f64>>,
    /// The model that `refined` fits, if not that of `[refined]`.
    refined_model: Option<String>,
    /// The rates change from the time 0 to this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    duration: Option<f64>,
    /// The length of the periods to fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    periods: Option<f64>,
}

impl Default for Simulated {
    fn default() -> Self {
        Self {
            name: None,
            network: Sweep(vec!["hierarchical".into()]),
            nodes: Sweep(vec![1024]),
            edges: None,
            forward: None,
            backward: None,
            model: Sweep(vec!["exp".into()]),
            rates: None,
            background: None,
            cascades: Sweep(vec![5000]),
            horizon: Sweep(vec![10.0]),
            min_cascade_size: 1,
            repeats: Repeats::First,
            rho: None,
            refined_model: None,
            duration: None,
            periods: None,
        }
    }
}

/// The settings of all `tables`. A name such as `random/exp/horizon=5` ends with the values that a table sweeps.
pub(super) fn expand(tables: &[Simulated], seed: u64) -> Result<Vec<Setting>> {
    let mut settings = Vec::new();
    for table in tables {
        for index in 0..table.lengths().iter().product() {
            let place = || format!("a [[simulated]] table of `{}`", table.network.0.join("`, `"));
            settings.push(table.setting(index, seed).with_context(place)?);
        }
    }
    Ok(settings)
}

impl Simulated {
    fn lengths(&self) -> [usize; 6] {
        let rates = self.rates.as_ref().map_or(1, |rates| rates.0.len());
        let Self { network, model, nodes, cascades, horizon, .. } = self;
        [network.0.len(), model.0.len(), rates, nodes.0.len(), cascades.0.len(), horizon.0.len()]
    }

    /// The combination numbered `index`, in which the last key of [`Self::lengths`] changes fastest.
    fn setting(&self, index: usize, seed: u64) -> Result<Setting> {
        let lengths = self.lengths();
        let choice = |key: usize| index / lengths[key + 1..].iter().product::<usize>() % lengths[key];
        let network = &self.network.0[choice(0)];
        let model_text = &self.model.0[choice(1)];
        let model: Model = model_text.parse()?;
        let rates = self.rates.as_ref().map_or(Rates::of_paper(&model), |rates| rates.0[choice(2)]);
        let nodes = self.nodes.0[choice(3)];
        let cascades = self.cascades.0[choice(4)];
        let horizon = Error::check_positive("horizon", self.horizon.0[choice(5)])?;
        check_count("cascades", cascades, EventLog::MAX_EVENTS)?;
        check_count("min_cascade_size", self.min_cascade_size, nodes.max(1))?;
        ensure!(
            self.background.is_some() == model.has_background(),
            "invalid background: a model such as `exp+background` needs it, and no other takes it"
        );

        let mut simulation = Simulation::new(cascades, horizon, seed);
        simulation.min_cascade_size = self.min_cascade_size;
        let generator = Generator {
            topology: self.topology(network, nodes)?,
            rates,
            background: self.background.map(|rate| Error::check_positive("background", rate)).transpose()?,
            simulation,
            duration: self.duration.map(|time| Error::check_positive("duration", time)).transpose()?,
            repeats: self.repeats,
        };
        // The generators alone know which sizes they can give.
        generator.dynamics(&model, seed)?;

        let network = self.name.as_ref().unwrap_or(network);
        let swept = [
            rates.to_string(),
            format!("nodes={nodes}"),
            format!("cascades={cascades}"),
            format!("T={horizon}"),
        ];
        let swept = swept.into_iter().zip(&lengths[2..]).filter(|(_, length)| **length > 1);
        let fitted = self.refined_model.as_ref().map(|model| format!("fitted={model}"));
        let parts = swept.map(|(part, _)| part).chain(fitted);
        let labels = Labels {
            setting: parts.fold(format!("{network}/{model_text}"), |name, part| format!("{name}/{part}")),
            network: network.clone(),
            model,
            rates: Some(rates),
            nodes: Some(nodes),
            cascades: Some(cascades),
            horizon: Some(horizon),
        };
        Ok(Setting {
            labels,
            source: Source::Simulated(generator),
            rho: self.rho.clone(),
            specific: false,
            refined_model: self.refined_model.clone(),
            periods: self.periods,
        })
    }

    fn topology(&self, network: &str, nodes: usize) -> Result<Topology> {
        let edges = self.edges.unwrap_or(nodes.saturating_mul(2));
        if network == "forest-fire" {
            let mut fire = ForestFire::new(nodes);
            fire.edges = Some(edges);
            fire.forward = self.forward.unwrap_or(fire.forward);
            fire.backward = self.backward.unwrap_or(fire.backward);
            return Ok(Topology::ForestFire(fire));
        }
        ensure!(
            self.forward.or(self.backward).is_none(),
            "`forward` and `backward` go with forest-fire only"
        );
        let initiator =
            network.parse().context("invalid network: it is forest-fire or a Kronecker initiator")?;
        Ok(Topology::Kronecker { initiator, nodes, edges })
    }
}
