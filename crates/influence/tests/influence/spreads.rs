//! The spread of given seeds, and of every node.

use netrate_core::{Kernel, NodeId, Silent};
use netrate_influence::Diffusion;

use crate::exact;
use crate::graphs::{assert_agrees, dynamics, random_graph};

#[test]
fn chances_and_spreads_are_those_of_the_markov_chain() {
    for seed in 0..3 {
        let (graph, seeds) = (random_graph("exp", seed), [NodeId(1), NodeId(4)]);
        let diffusion = Diffusion::new(&graph, 1.5, seed).unwrap();
        let (found, chances) =
            (diffusion.spread_of(&seeds, None, &Silent).unwrap(), exact::under_exp(&graph, &seeds, 1.5));
        assert_agrees(found.spread, chances.iter().sum());
        found.chances.iter().zip(chances).for_each(|(&found, exact)| assert_agrees(found, exact));
        for (node, spread) in (0..).zip(diffusion.node_spreads(None, &Silent).unwrap().spreads) {
            assert_agrees(spread, exact::under_exp(&graph, &[NodeId(node)], 1.5).iter().sum());
        }
    }
}

#[test]
fn without_a_time_limit_only_the_edges_that_transmit_count() {
    for (model, within) in [("fading:2", f64::INFINITY), ("fading:2", 200.0), ("heavy:0.5", f64::INFINITY)] {
        let graph = random_graph(model, 1);
        let diffusion = Diffusion::new(&graph, within, 0).unwrap();
        let exact = exact::in_the_end(&graph, &[NodeId(2)]).iter().sum();
        assert_agrees(diffusion.spread_of(&[NodeId(2)], None, &Silent).unwrap().spread, exact);
        assert_agrees(diffusion.node_spreads(None, &Silent).unwrap().spreads[2], exact);
    }
}

#[test]
fn an_unbounded_kernel_ends_up_passing_every_edge_with_a_rate() {
    for model in ["exp", "pow", "ray", "weibull:0.5", "lognormal:1:0.5"] {
        let graph =
            dynamics(model, 4, &[(0, 1), (1, 2), (2, 3), (1, 1)], &[("rate", &[1e-9, 1e300, 0.0, 1.0])]);
        let found = Diffusion::new(&graph, f64::INFINITY, 0)
            .unwrap()
            .spread_of(&[NodeId(0)], Some(100), &Silent)
            .unwrap();
        assert_eq!((found.spread.mean, found.spread.error, found.sizes), (3.0, 0.0, [3, 3]), "{model}");
    }
}

#[test]
fn two_steps_take_the_sum_of_two_delays_under_every_kernel_and_mixture() {
    for model in [
        "exp",
        "pow:0.5",
        "ray",
        "weibull:0.7",
        "lognormal:1:0.5",
        "fading:2",
        "heavy:0.5",
        "ray+heavy:0.1",
        "pow:1+fading:0.2+exp",
    ] {
        let columns =
            [("rate", &[0.7; 2][..]), ("rate_1", &[0.3; 2]), ("rate_2", &[0.5; 2]), ("rate_3", &[0.1; 2])];
        let chain = dynamics(model, 3, &[(0, 1), (1, 2)], &columns);
        let terms: Vec<(Kernel, f64)> = chain
            .model()
            .kernels()
            .iter()
            .enumerate()
            .map(|(index, &kernel)| (kernel, chain.rates(index)[0]))
            .collect();
        let fired = |delay| {
            1.0 - (-terms.iter().map(|(kernel, rate)| rate * kernel.exposure(delay)).sum::<f64>()).exp()
        };
        let found =
            Diffusion::new(&chain, 2.5, 0).unwrap().spread_of(&[NodeId(0)], Some(400_000), &Silent).unwrap();
        assert_agrees(found.chances[1], fired(2.5));
        assert_agrees(found.chances[2], exact::two_steps(fired, 2.5));
    }
}

#[test]
fn each_edge_of_a_hub_fires_with_its_own_chance() {
    let edges: Vec<_> = (1..60).map(|leaf| (0, leaf)).collect();
    let rates: Vec<f64> = (1..60).map(|leaf| [0.0, 0.01, 0.4, 100.0][leaf % 4]).collect();
    let star = dynamics("exp", 60, &edges, &[("rate", &rates)]);
    let found = Diffusion::new(&star, 1.0, 0).unwrap().spread_of(&[NodeId(0)], None, &Silent).unwrap();
    found.chances[1..].iter().zip(rates).for_each(|(&found, rate)| assert_agrees(found, 1.0 - (-rate).exp()));
}

#[test]
fn the_stated_error_is_the_one_between_seeds() {
    let graph = random_graph("exp", 2);
    let exact: f64 = exact::under_exp(&graph, &[NodeId(1)], 1.5).iter().sum();
    let mut squares = [0.0; 2];
    for seed in 0..200 {
        let diffusion = Diffusion::new(&graph, 1.5, seed).unwrap();
        let forward = diffusion.spread_of(&[NodeId(1)], Some(200), &Silent).unwrap().spread;
        let reverse = diffusion.node_spreads(Some(200), &Silent).unwrap().spreads[1];
        for (sum, estimate) in squares.iter_mut().zip([forward, reverse]) {
            *sum += ((estimate.mean - exact) / estimate.error).powi(2) / 200.0;
        }
    }
    assert!((0.7..1.3).contains(&squares[0]) && (0.3..1.2).contains(&squares[1]), "{squares:?}");
}
