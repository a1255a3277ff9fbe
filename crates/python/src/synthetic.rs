//! Generated networks.

use netrate::generators::{ForestFire, Initiator, Rates};
use netrate::{Model, Result};
use pyo3::prelude::*;

use crate::arguments::{Arguments, raise};
use crate::network::Network;
use crate::running::run;

#[pyfunction]
pub(crate) fn kronecker(py: Python<'_>, arguments: Arguments<'_>) -> PyResult<Network> {
    let initiator: Initiator = arguments.require::<String>("initiator")?.parse().map_err(raise)?;
    let (nodes, edges) = (arguments.require("nodes")?, arguments.require("edges")?);
    generate(py, &arguments, move |seed| netrate::generators::kronecker(&initiator, nodes, edges, seed))
}

#[pyfunction]
pub(crate) fn forest_fire(py: Python<'_>, arguments: Arguments<'_>) -> PyResult<Network> {
    let mut fire = ForestFire::new(arguments.require("nodes")?);
    fire.forward = arguments.get("forward")?.unwrap_or(fire.forward);
    fire.backward = arguments.get("backward")?.unwrap_or(fire.backward);
    fire.edges = arguments.get("edges")?;
    generate(py, &arguments, move |seed| fire.generate(seed))
}

fn generate(
    py: Python<'_>,
    arguments: &Arguments<'_>,
    draw_edges: impl FnOnce(u64) -> Result<netrate::Network> + Send + 'static,
) -> PyResult<Network> {
    let model: Model = arguments.require::<String>("model")?.parse().map_err(raise)?;
    let rates = arguments.parse("rates")?.unwrap_or_else(|| Rates::of_paper(&model));
    let seed = arguments.require("seed")?;
    run(py, Some(1), move |_| rates.assign(draw_edges(seed)?, &model, seed).map(Network::from))
}
