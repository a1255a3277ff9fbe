//! The solver against closed forms, the paper's likelihood, another solver and its own invariances.

mod closed_forms;
mod crowds;
mod hard_cases;
mod likelihood;
mod optimality;
mod properties;
mod repeats;
mod screens;

use netrate_core::{Cascades, Dynamics, Model, Network, NodeId, Silent, Window};
use netrate_generators::{Rates, kronecker};
use netrate_simulator::Simulation;
use netrate_solver::{NodeFit, Problem};

const MODELS: [&str; 10] = [
    "exp",
    "pow",
    "pow:0.25",
    "ray",
    "weibull:0.6",
    "fading:2",
    "heavy:0.5",
    "lognormal:1:0.7",
    "exp+background",
    "pow+ray+fading:1+background",
];

/// Cascades of `(node, time)` events, labelled by their position.
fn observe<N: ToString>(cascades: impl IntoIterator<Item = Vec<(N, f64)>>, window: Window) -> Cascades {
    let rows = cascades.into_iter().enumerate().flat_map(|(label, events)| {
        events.into_iter().map(move |(node, time)| (label.to_string(), node.to_string(), time))
    });
    Cascades::from_events(rows, window).unwrap()
}

/// A random network with twice as many edges as nodes, and cascades on it.
fn simulate(model: &str, nodes: usize, count: usize, seed: u64) -> (Network, Cascades) {
    let model: Model = model.parse().unwrap();
    let network = kronecker(&"random".parse().unwrap(), nodes, 2 * nodes, seed).unwrap();
    let network = Rates::of_paper(&model).assign(network, &model, seed).unwrap();
    let background = vec![0.01; if model.has_background() { nodes } else { 0 }];
    let dynamics = Dynamics::new(network.clone(), model, background).unwrap();
    (network, Simulation::new(count, 5.0, seed).run(&dynamics, &Silent).unwrap())
}

/// The fits of `targets`, which must all be certified.
#[track_caller]
fn solve_for(cascades: &Cascades, model: &str, targets: &[NodeId]) -> Vec<NodeFit> {
    let fits = Problem::new(cascades, &model.parse().unwrap()).unwrap().solve(targets, &Silent).unwrap();
    let uncertified = fits.iter().find(|fit| !fit.certified).map(|fit| (fit.target, fit.duality_gap));
    assert_eq!(uncertified, None, "{model}");
    fits
}

#[track_caller]
fn solve(cascades: &Cascades, model: &str) -> Vec<NodeFit> {
    solve_for(cascades, model, &cascades.names().ids().collect::<Vec<_>>())
}

/// The named parents of the node `name`, with their rates.
fn parents<'a>(cascades: &'a Cascades, fits: &[NodeFit], name: &str) -> Vec<(&'a str, f64)> {
    let fit = &fits[cascades.names().find(name).unwrap().index()];
    fit.parents.iter().map(|parent| (cascades.names().name(parent.source), parent.rate)).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found:e} is not {expected:e}");
}

#[track_caller]
fn assert_rates(found: &[(&str, f64)], expected: &[(&str, f64)]) {
    assert!(found.iter().map(|a| a.0).eq(expected.iter().map(|b| b.0)), "{found:?} is not {expected:?}");
    found.iter().zip(expected).for_each(|(a, b)| assert_close(a.1, b.1, 1e-8));
}
