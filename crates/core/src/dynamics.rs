//! A network together with its model: all that it takes to draw a cascade or to judge one.

use crate::{Error, Model, Network, NodeId, Result};

/// A [`Network`] that has valid rates for every kernel of a [`Model`], and a background hazard per node.
#[derive(Debug, Clone, PartialEq)]
pub struct Dynamics {
    network: Network,
    model: Model,
    background: Vec<f64>,
}

impl Dynamics {
    /// Checks that `network` has each [`Model::rate_column`], with finite values of at least 0.
    ///
    /// `background` has one hazard per node if the model has a background, and is empty otherwise.
    pub fn new(network: Network, model: Model, background: Vec<f64>) -> Result<Self> {
        let names = network.names();
        let is_invalid = |rate: &f64| !(rate.is_finite() && *rate >= 0.0);
        for column in (0..model.kernels().len()).map(|index| model.rate_column(index)) {
            let missing = || Error::Data(format!("the model `{model}` needs a `{column}` for every edge"));
            let rates = network.column(&column).ok_or_else(missing)?;
            if let Some((edge, rate)) = network.edges().iter().zip(rates).find(|(_, rate)| is_invalid(rate)) {
                let (source, target) = (names.name(edge.source), names.name(edge.target));
                return Err(Error::Data(format!(
                    "the {column} from `{source}` to `{target}` is {rate}, not a finite number of at least 0"
                )));
            }
        }
        let needed = if model.has_background() { names.len() } else { 0 };
        if background.len() != needed {
            let reason =
                format!("the model `{model}` takes {needed} background rates, not {}", background.len());
            return Err(Error::setting("background", reason));
        }
        if let Some(rate) = background.iter().find(|rate| is_invalid(rate)) {
            return Err(Error::setting("background", format!("{rate} is not a finite number of at least 0")));
        }
        Ok(Self { network, model, background })
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Every edge's rate under the model's kernel at `index`.
    pub fn rates(&self, index: usize) -> &[f64] {
        self.network.column(&self.model.rate_column(index)).unwrap_or_default()
    }

    /// The background hazard of `node`, which is zero in a model without one.
    pub fn background(&self, node: NodeId) -> f64 {
        self.background.get(node.index()).copied().unwrap_or(0.0)
    }
}
