//! A list of edges as a fit, so that it can be simulated, traced and forecast like an inferred one.

use netrate_core::{ChangingNetwork, Dynamics, Error, Kernel, Model, Network, Result};
use netrate_io::Clock;

use crate::{Fit, Summary};

impl Fit {
    /// The fit that has the edges of `network`, with rates that belong to `model`. The default model is `exp`.
    ///
    /// `background` has each node's hazard of infection from outside the network, or is empty. If it is given,
    /// the model gets a background. The summary describes no run, and has the warnings.
    ///
    /// The rate of an edge with a `probability` holds only if the edge exists, so predictions use
    /// `rate × probability`.
    pub fn from_edges(network: Network, model: Option<Model>, background: Vec<f64>) -> Result<Self> {
        let is_guess = model.is_none() && network.column("probability").is_some();
        let mut model = model.map_or_else(|| Model::new([Kernel::Exponential], false), Ok)?;
        if model.has_background() && background.is_empty() {
            let reason = "a list of edges holds no background; give its rate, or use a saved fit";
            return Err(Error::setting("background", reason));
        }
        if !model.has_background() && !background.is_empty() {
            model = format!("{model}+background").parse()?;
        }
        let clock = Clock::default();
        let mut summary = Summary::without_run(&model, &network, clock);
        summary.warnings.extend(is_guess.then(|| {
            "the edges are taken to have the model exp; if they were inferred with another, give --model, or \
             use a saved fit"
                .into()
        }));
        let mut products = expected_rates(&network, &model).into_iter();
        let expected =
            products.try_fold(network.clone(), |edges, (name, rates)| edges.with_column(&name, rates))?;
        let dynamics = Dynamics::new(expected, model, background)?;
        Ok(Self { network, summary, changing: None, dynamics: Some(dynamics), clock, checks: None })
    }

    /// This fit with other edges, which are taken as in [`from_edges`](Self::from_edges).
    ///
    /// It keeps the clock and the account of the run, and predicts from the given edges alone.
    pub fn with_edges(&self, network: Network, model: Model, background: Vec<f64>) -> Result<Self> {
        let mut summary = self.summary.clone();
        (summary.nodes, summary.edges) = (network.names().len(), network.edges().len());
        (summary.periods, summary.steady_share) = (None, None);
        if self.dynamics.is_none() {
            return Ok(Self {
                network,
                summary,
                changing: None,
                dynamics: None,
                clock: self.clock,
                checks: None,
            });
        }
        let listed = Self::from_edges(network, Some(model), background)?;
        (summary.model, summary.full_model) = (listed.summary.model, listed.summary.full_model);
        Ok(Self { summary, clock: self.clock, ..listed }.under(self.repeats()))
    }

    /// This fit on a network that is `changing`, whose edges are taken as in [`from_edges`](Self::from_edges).
    /// It must have the fit's nodes, and rates for its model.
    pub fn over_time(self, changing: ChangingNetwork) -> Result<Self> {
        let dynamics = self.dynamics()?.clone();
        let products = expected_rates(changing.rows(), dynamics.model());
        let expected = products
            .into_iter()
            .try_fold(changing.clone(), |rows, (name, rates)| rows.with_column(&name, rates))?;
        let dynamics = Some(dynamics.over_time(expected)?);
        Ok(Self { network: changing.mean(), dynamics, ..self }.listing(Some(changing)))
    }
}

/// The columns of `model`'s rates times `probability`, if `network` has that.
fn expected_rates(network: &Network, model: &Model) -> Vec<(String, Vec<f64>)> {
    let product = |name: String| {
        let pairs = network.column(&name)?.iter().zip(network.column("probability")?);
        Some((name, pairs.map(|(rate, probability)| rate * probability).collect()))
    };
    (0..model.kernels().len()).map(|kernel| model.rate_column(kernel)).filter_map(product).collect()
}
