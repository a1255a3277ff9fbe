//! The library as its users see it.

mod cluster;
mod inference;
mod input;
mod known_pairs;
mod released;
mod saved;
mod settings;
mod trust;

use netrate::generators::{Rates, kronecker};
use netrate::simulator::Simulation;
use netrate::{Cascades, Dynamics, Model, Network, Silent};

/// A true network of 32 nodes, and `count` cascades on it.
fn simulated(model: &str, count: usize, seed: u64) -> (Network, Cascades) {
    let model: Model = model.parse().unwrap();
    let edges = kronecker(&"random".parse().unwrap(), 32, 48, 1).unwrap();
    let truth = Rates::Uniform { low: 0.2, high: 1.0 }.assign(edges, &model, 1).unwrap();
    let dynamics = Dynamics::new(truth.clone(), model, vec![]).unwrap();
    (truth, Simulation::new(count, 5.0, seed).run(&dynamics, &Silent).unwrap())
}
