//! What must not change a fit.

use netrate_core::{Cascades, Silent, Window};
use netrate_solver::{InstructionSet, NodeFit, Problem};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::likelihood::assert_optimal;
use crate::{MODELS, observe, simulate, solve, solve_for};

type Events = Vec<Vec<(u32, f64)>>;

/// Cascades on a grid of times, so that many are tied and shifts are exact.
fn events() -> impl Strategy<Value = Events> {
    vec(vec((0..12_u32, (0..24).prop_map(|tick| f64::from(tick) / 4.0)), 1..10), 1..40)
}

fn changed(events: &Events, horizon: f64, change: impl Fn(usize, u32, f64) -> (u32, f64)) -> Cascades {
    let cascades = events.iter().enumerate();
    let cascades =
        cascades.map(|(c, events)| events.iter().map(|&(node, time)| change(c, node, time)).collect());
    observe(cascades, Window::Horizon(horizon))
}

fn objective(fits: &[NodeFit]) -> f64 {
    fits.iter().map(|fit| fit.neg_log_likelihood).sum()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn tied_data_are_solved_to_the_optimum(events in events(), model in select(&MODELS[..])) {
        let cascades = observe(events, Window::Horizon(5.0));
        assert_optimal(&cascades, model, &solve(&cascades, model));
    }

    #[test]
    fn shifting_cascades_changes_nothing(events in events(), model in select(&MODELS[..])) {
        let shifted = changed(&events, 5.0, |cascade, node, time| (node, time + 1000.0 * cascade as f64));
        prop_assert_eq!(solve(&shifted, model), solve(&observe(events, Window::Horizon(5.0)), model));
    }

    #[test]
    fn rescaling_time_changes_units_only(
        events in events(),
        (model, scaled_model, power) in select(&[("exp", "exp", 1), ("ray", "ray", 2), ("pow", "pow:1024", 0)][..]),
    ) {
        let scaled = solve(&changed(&events, 5.0 * 1024.0, |_, node, time| (node, time * 1024.0)), scaled_model);
        for (scaled, fit) in scaled.iter().zip(solve(&observe(events, Window::Horizon(5.0)), model)) {
            let rates = |fit: &NodeFit, unit: f64| fit.parents.iter().map(|p| (p.source, p.rate * unit)).collect::<Vec<_>>();
            prop_assert_eq!(rates(scaled, 1024_f64.powi(power)), rates(&fit, 1.0));
        }
    }

    #[test]
    fn relabelling_nodes_keeps_the_optimum(events in events(), model in select(&MODELS[..])) {
        let relabelled = solve(&changed(&events, 5.0, |_, node, time| (node * 5 % 12, time)), model);
        let fits = solve(&observe(events, Window::Horizon(5.0)), model);
        prop_assert!((objective(&relabelled) - objective(&fits)).abs() < 1e-6);
    }
}

#[test]
fn relabelling_nodes_keeps_the_edges_where_the_optimum_is_unique() {
    let cascades = simulate("ray", 32, 400, 1).1;
    let events: Events = cascades
        .iter()
        .map(|c| c.nodes.iter().map(|node| node.0).zip(c.times.iter().copied()).collect())
        .collect();
    let mirrored = solve(&changed(&events, 5.0, |_, node, time| (31 - node, time)), "ray");
    for (fit, mirrored) in solve(&cascades, "ray").iter().zip(mirrored.iter().rev()) {
        assert_eq!(fit.parents.len(), mirrored.parents.len());
        for (parent, mirrored) in fit.parents.iter().zip(mirrored.parents.iter().rev()) {
            assert_eq!(parent.source.0, 31 - mirrored.source.0);
            assert!((parent.rate - mirrored.rate).abs() * parent.exposure < 1e-5);
        }
    }
}

#[test]
fn threads_batches_and_instructions_change_no_bit() {
    let cascades = simulate("exp+background", 64, 200, 1).1;
    let targets: Vec<_> = cascades.names().ids().collect();
    for model in MODELS {
        let fits = solve(&cascades, model);
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert_eq!(pool.install(|| solve(&cascades, model)), fits);
        }
        assert_eq!(
            targets.chunks(5).flat_map(|batch| solve_for(&cascades, model, batch)).collect::<Vec<_>>(),
            fits
        );
        for set in InstructionSet::available() {
            let problem = Problem::new(&cascades, &model.parse().unwrap()).unwrap().with_instructions(set);
            assert_eq!(problem.solve(&targets, &Silent).unwrap(), fits, "{model} on {}", set.name());
        }
    }
}
