//! Cascades with a known network behind them, and the calls that every test makes.

use netrate_core::{Cascades, Dynamics, Model, Network, Result, Silent};
use netrate_generators::{Rates, kronecker};
use netrate_refine::{Plan, Refined, Settings, refine};
use netrate_simulator::Simulation;

pub(crate) const PAPER_RATES: Rates = Rates::Uniform { low: 0.01, high: 1.0 };

/// A hierarchical network with two edges per node, and cascades on it up to the horizon 10.
pub(crate) fn simulate(
    model: &str,
    rates: Rates,
    nodes: usize,
    cascades: usize,
    seed: u64,
) -> Result<(Network, Cascades)> {
    let model: Model = model.parse()?;
    let network = rates.assign(kronecker(&"hierarchical".parse()?, nodes, 2 * nodes, seed)?, &model, seed)?;
    let background = vec![0.002; if model.has_background() { nodes } else { 0 }];
    let dynamics = Dynamics::new(network.clone(), model, background)?;
    Ok((network, Simulation::new(cascades, 10.0, seed).run(&dynamics, &Silent)?))
}

/// The default settings for a model's text or `auto`.
pub(crate) fn settings(model: &str) -> Result<Settings> {
    let mut settings = Settings::default();
    settings.model = (model != "auto").then(|| model.parse()).transpose()?;
    Ok(settings)
}

pub(crate) fn fit(cascades: &Cascades, model: &str) -> Result<(Plan, Refined)> {
    refine(cascades, &settings(model)?, &Silent)
}

pub(crate) fn column<'a>(network: &'a Network, name: &str) -> &'a [f64] {
    network.column(name).unwrap_or_else(|| panic!("no column `{name}`"))
}
