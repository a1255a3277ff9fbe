//! Small networks to test on.

use netrate_core::{Dynamics, Edge, Names, Network, NodeId, random};
use netrate_influence::Estimate;
use rand::RngExt;

pub(crate) fn dynamics(
    model: &str,
    nodes: u32,
    edges: &[(u32, u32)],
    columns: &[(&str, &[f64])],
) -> Dynamics {
    let edges = edges.iter().map(|&(source, target)| Edge { source: NodeId(source), target: NodeId(target) });
    let mut network = Network::new(Names::numbered(nodes), edges.collect()).unwrap();
    for (name, values) in columns {
        network = network.with_column(name, values.to_vec()).unwrap();
    }
    Dynamics::new(network, model.parse().unwrap(), vec![]).unwrap()
}

/// A ring of eight nodes and a few other edges, with rates below 1.5.
pub(crate) fn random_graph(model: &str, seed: u64) -> Dynamics {
    let mut stream = random::stream(seed, "graph", 0);
    let pairs = (0..64).map(|pair| (pair / 8, pair % 8));
    let is_edge = |&(source, target): &(u32, u32)| target == (source + 1) % 8 || stream.random_bool(0.1);
    let edges: Vec<_> = pairs.filter(is_edge).collect();
    let rates: Vec<f64> = edges.iter().map(|_| stream.random_range(0.05..1.5)).collect();
    dynamics(model, 8, &edges, &[("rate", &rates)])
}

#[track_caller]
pub(crate) fn assert_agrees(estimate: Estimate, exact: f64) {
    let is_near = (estimate.mean - exact).abs() <= 4.5 * estimate.error + 1e-5;
    assert!(is_near && estimate.error <= 0.02, "{estimate:?} should be {exact}");
}
