//! What all questions share: a network, and the time that cascades have on it.

use netrate_core::{Dynamics, Error, Result};

/// A Monte Carlo estimate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    /// The estimate.
    pub mean: f64,
    /// Its standard error.
    pub error: f64,
}

impl Estimate {
    /// The chance of what happened in `hits` of so many independent `trials`.
    pub(crate) fn share(hits: u64, trials: u64) -> Self {
        let mean = hits as f64 / trials as f64;
        Self { mean, error: (mean * (1.0 - mean) / trials as f64).sqrt() }
    }
}

/// Cascades that pass along the edges of a network for a limited time. Nothing else infects a node.
///
/// If the network has the column `probability`, each edge exists with that chance, and its rates are means in
/// which its absence counts as 0. If it also has `shape`, the rates of an edge that exists are multiplied by one
/// Gamma variable of that shape and of mean 1. Each cascade draws all edges anew.
#[derive(Debug, Clone, Copy)]
pub struct Diffusion<'a> {
    pub(crate) dynamics: &'a Dynamics,
    pub(crate) probabilities: Option<&'a [f64]>,
    pub(crate) shapes: Option<&'a [f64]>,
    pub(crate) within: f64,
    pub(crate) seed: u64,
}

impl<'a> Diffusion<'a> {
    /// Cascades that last for the time `within`, which may be infinite. `seed` is that of all draws.
    pub fn new(dynamics: &'a Dynamics, within: f64, seed: u64) -> Result<Self> {
        if within.is_nan() || within <= 0.0 {
            return Err(Error::setting("within", format!("{within} is not a time above 0")));
        }
        let network = dynamics.network();
        if network.names().is_empty() {
            return Err(Error::Data("the network has no nodes".into()));
        }
        if u32::try_from(network.edges().len()).is_err() {
            return Err(Error::Data(format!("the network has more than {} edges", u32::MAX)));
        }
        let checked = |column: &str, is_valid: fn(f64) -> bool, valid: &str| {
            let values = network.column(column);
            let mut rows = network.edges().iter().zip(values.unwrap_or_default());
            let Some((edge, value)) = rows.find(|(_, value)| !is_valid(**value)) else { return Ok(values) };
            let [source, target] = [edge.source, edge.target].map(|node| network.names().name(node));
            Err(Error::Data(format!("the {column} from `{source}` to `{target}` is {value}, not {valid}")))
        };
        let probabilities = checked("probability", |value| (0.0..=1.0).contains(&value), "between 0 and 1")?;
        let shapes = match probabilities {
            Some(_) => checked("shape", |value| value > 0.0, "above 0")?,
            None => None,
        };
        Ok(Self { dynamics, probabilities, shapes, within, seed })
    }

    /// Whether edges are drawn from a posterior, and are not fixed.
    pub fn has_doubt(&self) -> bool {
        self.probabilities.is_some()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.dynamics.network().names().len()
    }
}
