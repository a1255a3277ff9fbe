//! Degenerate and badly scaled problems.

use netrate_core::{EventLog, NodeId, Silent, Window, random};
use netrate_solver::Problem;
use rand::RngExt;

use crate::likelihood::assert_optimal;
use crate::{MODELS, assert_rates, observe, parents, solve, solve_for};

#[test]
fn one_of_identical_candidates_takes_the_whole_rate() {
    let twins =
        |delay: f64| (0..500).map(|twin| (format!("t{twin:03}"), 0.0)).chain([("z".into(), delay)]).collect();
    let cascades = observe([twins(2.0), twins(3.0), twins(5.0)], Window::Horizon(10.0));
    assert_rates(&parents(&cascades, &solve(&cascades, "exp"), "z"), &[("t499", 0.3)]);
    for model in ["pow", "ray", "fading:1"] {
        assert_eq!(parents(&cascades, &solve(&cascades, model), "z").len(), 1);
    }
}

#[test]
fn delays_may_span_twelve_orders_of_magnitude() {
    let mut stream = random::stream(1, "test", 0);
    let mut event = || (stream.random_range(0..12), 10_f64.powf(stream.random_range(-6.0..6.0)));
    let cascades = observe((0..150).map(|_| (0..8).map(|_| event()).collect()), Window::Latest);
    for model in MODELS.into_iter().chain(["pow:1e-7", "fading:1e-4", "weibull:10"]) {
        assert_optimal(&cascades, model, &solve(&cascades, model));
    }
}

#[test]
fn exposures_survive_windows_far_longer_than_delays() {
    // Only an exact exposure tells b, which is the later, from a.
    let tick = 2_f64.powi(-20);
    let cascades = (1..=40).map(|step| vec![("a", 0.0), ("b", tick), ("c", tick * f64::from(1 + step))]);
    let cascades = observe(cascades, Window::Horizon(1e12));
    assert_rates(&parents(&cascades, &solve(&cascades, "exp"), "c"), &[("b", 40.0 / (820.0 * tick))]);
    for model in ["ray", "pow:1e-7", "exp+background"] {
        assert_optimal(&cascades, model, &solve(&cascades, model));
    }
}

#[test]
fn unix_seconds_give_the_rates_of_times_from_zero() {
    let from = |origin: f64| {
        let mut stream = random::stream(2, "test", 0);
        let mut event = || (stream.random_range(0..20), origin + f64::from(stream.random_range(0..5000)));
        observe((0..100).map(|_| (0..10).map(|_| event()).collect()), Window::Horizon(86_400.0))
    };
    for model in ["exp", "pow", "ray"] {
        assert_eq!(solve(&from(1.7e9), model), solve(&from(0.0), model));
    }
}

#[test]
fn a_hub_may_have_thousands_of_parents() {
    let mut stream = random::stream(3, "test", 0);
    let mut event = || (stream.random_range(1..3000), stream.random_range(0.0..2.0));
    let cascades = (0..2500).map(|index| (0..2 + index % 3).map(|_| event()).chain([(0, 3.0)]).collect());
    let cascades = observe(cascades, Window::Horizon(4.0));
    for model in ["exp", "ray"] {
        let fits = solve_for(&cascades, model, &[NodeId(0)]);
        assert!(fits[0].parents.len() > 1000, "{}", fits[0].parents.len());
        assert_optimal(&cascades, model, &fits);
    }
}

#[test]
fn a_few_infections_may_have_thousands_of_candidates() {
    let mut stream = random::stream(4, "test", 0);
    let cascades = (0..20).map(|_| (0..4000).map(|node| (node, stream.random_range(0.0..9.0))).collect());
    let cascades = observe(cascades, Window::Horizon(10.0));
    for model in ["exp", "pow", "ray"] {
        assert_optimal(&cascades, model, &solve_for(&cascades, model, &[NodeId(0), NodeId(1), NodeId(3999)]));
    }
}

#[test]
fn a_hub_is_a_parent_like_any_other() {
    // Leaves search the hub's infections. The last leaf holds most of the hub's exposure, and must read them.
    let cascades = (0..400).map(|index| vec![(0, 0.0), (1 + index % 100, 2.0 + f64::from(index % 7))]);
    let cascades = observe(cascades.chain([vec![(0, -1e9), (101, 2.0 - 1e9)]]), Window::Until(10.0));
    for model in ["exp", "pow", "ray"] {
        assert_optimal(&cascades, model, &solve(&cascades, model));
    }
}

#[test]
fn ties_lone_events_and_absent_nodes_give_no_edge() {
    let mut log = EventLog::default();
    let [a, b, _never] = ["a", "b", "never"].map(|name| log.node(name));
    for (label, node) in [("tie", a), ("tie", b), ("lone", a)] {
        let cascade = log.cascade(label);
        log.push(cascade, node, 1.0).unwrap();
    }
    let cascades = log.observe(Window::Horizon(10.0)).unwrap();
    for model in MODELS {
        let fits = solve(&cascades, model);
        assert_eq!(fits.len(), 3);
        assert!(fits.iter().all(|fit| fit.parents.is_empty()
            && fit.rows == 0
            && fit.common.iter().all(|&rate| rate == 0.0)));
    }
}

#[test]
fn a_delay_whose_square_underflows_is_refused() {
    let cascades = observe([vec![("a", 0.0), ("b", 1e-200)]], Window::Latest);
    let result = Problem::new(&cascades, &"ray".parse().unwrap()).unwrap().solve(&[NodeId(1)], &Silent);
    assert!(result.unwrap_err().to_string().contains("the delays of `b`"));
}
