//! Each check is quiet under the model that drew the cascades, and clearly off under a wrong one.

use netrate_checks::{Check, Checks, Verdict, check};
use netrate_core::internal::Columns;
use netrate_core::{Cascades, Dynamics, Edge, Model, Names, Network, NodeId, Silent, Window};
use netrate_generators::{Rates, kronecker};
use netrate_simulator::Simulation;

const NODES: usize = 64;

/// Always the same edges, with the same rates up to `factor`.
fn dynamics(model: &str, factor: f64) -> Dynamics {
    let model: Model = model.parse().unwrap();
    let edges = kronecker(&"random".parse().unwrap(), NODES, 2 * NODES, 1).unwrap();
    let network = Rates::Uniform { low: 0.1 * factor, high: factor }.assign(edges, &model, 1).unwrap();
    let background = if model.has_background() { vec![0.002; NODES] } else { Vec::new() };
    Dynamics::new(network, model, background).unwrap()
}

fn drawn(dynamics: &Dynamics) -> Cascades {
    Simulation::new(1500, 5.0, 1).run(dynamics, &Silent).unwrap()
}

fn checked(model: &Dynamics, cascades: &Cascades) -> Checks {
    check(model, cascades, &Silent).unwrap()
}

/// Stricter than the verdict, which forgives small gaps.
#[track_caller]
fn assert_quiet(checks: &Checks) {
    for Check { verdict, distance, noise, .. } in [&checks.delays, &checks.sizes, &checks.residuals] {
        assert!(distance < noise && *noise < 0.08 && *verdict == Verdict::Good, "{distance} against {noise}");
    }
}

#[test]
fn all_are_quiet_under_the_true_model() {
    for model in ["exp", "pow:0.2", "fading:0.5+background", "fading:0.05+heavy:2+background"] {
        let truth = dynamics(model, 0.7);
        assert_quiet(&checked(&truth, &drawn(&truth)));
    }
}

#[test]
fn a_wrong_time_scale_shows_in_delays_and_residuals_and_not_in_sizes() {
    let checks = checked(&dynamics("fading:0.2", 1.0), &drawn(&dynamics("fading:0.04", 1.0)));
    let verdicts = [checks.delays, checks.residuals, checks.sizes].map(|check| check.verdict);
    assert_eq!(verdicts, [Verdict::Poor, Verdict::Poor, Verdict::Good]);
}

#[test]
fn wrong_rates_show_in_sizes() {
    let cascades = drawn(&dynamics("fading:0.2", 1.0));
    for factor in [0.5, 2.0] {
        assert_eq!(checked(&dynamics("fading:0.2", factor), &cascades).sizes.verdict, Verdict::Poor);
    }
}

#[test]
fn a_missing_background_shows_in_residuals() {
    let checks = checked(&dynamics("fading:0.2", 0.5), &drawn(&dynamics("fading:0.2+background", 0.5)));
    assert_eq!([checks.delays.verdict, checks.residuals.verdict], [Verdict::Good, Verdict::Poor]);
}

#[test]
fn crowds_are_allowed_for_and_their_absence_shows() {
    let edges = dynamics("fading:0.5", 0.3);
    let memberships = (0..NODES).flat_map(|node| [(node % 2) as f64, 0.5]).collect();
    let columns = Columns::with_crowds(edges.model(), 2, memberships).unwrap();
    let truth =
        Dynamics::with_columns(edges.network().clone(), columns, [0.012, 0.004].repeat(NODES)).unwrap();
    let cascades = drawn(&truth);
    assert_quiet(&checked(&truth, &cascades));
    let without = checked(&edges, &cascades);
    assert_eq!([without.sizes.verdict, without.residuals.verdict], [Verdict::Poor; 2]);
}

#[test]
fn a_coarse_clock_is_allowed_for_and_does_not_hide_a_wrong_model() {
    let truth = dynamics("fading:0.5+background", 0.7);
    // Cascades start anywhere within a tick, and are observed until the same moment.
    let exact = Simulation::new(1500, 6.0, 1).run(&truth, &Silent).unwrap();
    let rows = exact.iter().enumerate().flat_map(|(index, cascade)| {
        let (names, start) = (exact.names(), 0.25 * index as f64 / 1500.0);
        let events = cascade.nodes.iter().zip(cascade.times);
        events.map(move |(&node, time)| {
            (index.to_string(), names.name(node), (4.0 * (start + time)).floor() / 4.0)
        })
    });
    let coarse = Cascades::from_events(rows, Window::Until(5.0)).unwrap();
    let with_tick = |dynamics: Dynamics| dynamics.with_tick(Some(0.25)).unwrap();
    assert_eq!(checked(&truth, &coarse).residuals.verdict, Verdict::Poor);
    assert_quiet(&checked(&with_tick(truth), &coarse));
    assert_eq!(
        checked(&with_tick(dynamics("fading:3+background", 0.7)), &coarse).delays.verdict,
        Verdict::Poor
    );
}

#[test]
fn a_worked_case_has_its_exact_counts() {
    // One edge of rate 0.5 is at risk for 1, 3 and 10, and fires twice. The model does not know `stranger`.
    let rows = [
        ("1", "0", 0.0),
        ("1", "1", 1.0),
        ("2", "0", 0.0),
        ("2", "1", 3.0),
        ("3", "0", 0.0),
        ("3", "stranger", 1.0),
    ];
    let cascades = Cascades::from_events(rows, Window::Horizon(10.0)).unwrap();
    let edge = Edge { source: NodeId(0), target: NodeId(1) };
    let network = Network::new(Names::numbered(2), vec![edge]).unwrap();
    let model =
        Dynamics::new(network.with_column("rate", vec![0.5]).unwrap(), "exp".parse().unwrap(), vec![]);
    let Checks { delays, sizes, residuals, duration, .. } = checked(&model.unwrap(), &cascades);

    let at_risk = |from: f64, to: f64| [1.0_f64, 3.0, 10.0].map(|end| (end.min(to) - from).max(0.0));
    for bin in &delays.bins {
        assert!((bin.expected - 0.5 * at_risk(bin.from, bin.to).iter().sum::<f64>()).abs() < 1e-9, "{bin:?}");
    }
    let observed = |check: &Check| check.bins.iter().map(|bin| bin.observed).collect::<Vec<_>>();
    assert_eq!([&delays, &residuals].map(|check| observed(check).iter().sum::<f64>()), [2.0, 2.0]);
    assert_eq!((observed(&sizes), duration), (vec![1.0, 2.0], 3.0));
    assert_eq!([delays.verdict, sizes.verdict, residuals.verdict], [Verdict::TooFew; 3]);
}

#[test]
fn many_cascades_are_sampled() {
    let truth = dynamics("fading:0.5", 0.3);
    let checks = checked(&truth, &Simulation::new(21_000, 5.0, 1).run(&truth, &Silent).unwrap());
    assert_eq!((checks.cascades, checks.sampled), (21_000, 20_000));
    assert_quiet(&checks);
}
