//! Data on which candidates are ruled out by bounds, against the likelihood of all of them.

use netrate_core::{Cascades, Kernel, NodeId, Silent, Window, random};
use netrate_solver::{Candidate, InstructionSet, Problem};
use rand::RngExt;

use crate::likelihood::assert_optimal;
use crate::{MODELS, observe, solve_for};

/// A few long cascades and many short ones, in which half of the events are of nodes that are seen once. Times are
/// multiples of `tick`, and most are early.
fn viral(tick: f64) -> Cascades {
    let (mut stream, mut newcomers) = (random::stream(5, "test", 0), 1000..);
    let mut event = || {
        let regular = 1000_f64.powf(stream.random_range(0.0..1.0)) as u32;
        let node = if stream.random_bool(0.5) { regular } else { newcomers.next().unwrap() };
        (node, (10.0 * stream.random_range(0.0..1.0_f64).powi(2) / tick).floor() * tick)
    };
    observe((1..=60).map(|rank| (0..2 + 3000 / rank).map(|_| event()).collect()), Window::Horizon(10.0))
}

/// Cascades that hold half of all nodes and some that hold a few, observed until `end`.
fn crowded(end: f64) -> Cascades {
    let mut stream = random::stream(6, "test", 0);
    let mut event = || (stream.random_range(0..4500), stream.random_range(0.0..9.0));
    let sizes = (0..60).map(|index| if index < 40 { 3000 } else { 100 });
    observe(sizes.map(|size| (0..size).map(|_| event()).collect()), Window::Until(end))
}

/// The busiest nodes of [`viral`], and some of all others.
fn sample(cascades: &Cascades, step: usize) -> Vec<NodeId> {
    cascades.names().ids().filter(|node| node.0 < 4 || node.index() % step == 0).collect()
}

#[test]
fn no_edge_is_missed_in_viral_cascades() {
    for cascades in [viral(1e-6), viral(0.05)] {
        for model in MODELS.into_iter().chain(["fading:0.01+heavy:1+background", "weibull:3"]) {
            assert_optimal(&cascades, model, &solve_for(&cascades, model, &sample(&cascades, 499)));
        }
    }
}

#[test]
fn no_edge_is_missed_in_cascades_of_most_nodes() {
    // In the longer window all events share one tick of the grid, whose bounds are then of no use.
    for cascades in [crowded(10.0), crowded(1e6)] {
        for model in ["exp", "ray", "pow", "heavy:1", "fading:2+background", "exp+ray+background"] {
            let targets = sample(&cascades, 1499);
            let fits = solve_for(&cascades, model, &targets);
            assert_optimal(&cascades, model, &fits);
            for set in InstructionSet::available() {
                let problem =
                    Problem::new(&cascades, &model.parse().unwrap()).unwrap().with_instructions(set);
                assert_eq!(problem.solve(&targets, &Silent).unwrap(), fits, "{model} on {}", set.name());
            }
        }
    }
}

#[test]
fn no_edge_is_missed_in_a_large_sparse_network() {
    let mut stream = random::stream(7, "test", 0);
    // Each cascade has three of twenty regulars, and thirty nodes that are seen a few times.
    let mut event = |index| {
        let nodes = if index < 3 { 0..20 } else { 20..40_000 };
        (stream.random_range(nodes), stream.random_range(0.0..9.0))
    };
    let cascades = observe((0..3000).map(|_| (0..33).map(&mut event).collect()), Window::Horizon(10.0));
    assert!(cascades.names().len() > 1 << 15);
    for model in ["exp", "ray+background"] {
        let targets: Vec<_> = cascades.names().ids().step_by(499).collect();
        assert_optimal(&cascades, model, &solve_for(&cascades, model, &targets));
    }
}

#[test]
fn rough_prices_see_the_neighbours_in_a_long_cascade() {
    let cascades =
        observe([(0..2000).map(|node| (node, f64::from(node))).collect()], Window::Horizon(3000.0));
    let problem = Problem::new(&cascades, &"heavy:9".parse().unwrap()).unwrap();
    let prices = problem.open_with(&[NodeId(1500)], &Silent, |subproblem| {
        Ok((subproblem.price_roughly(&[2.0]).to_vec(), subproblem.price(&[2.0]).to_vec()))
    });
    let (recent, all) = &prices.unwrap()[0];
    assert_eq!((all.len(), &recent[..]), (1500, &all[1500 - 192..]));
}

/// The rough and the exact prices of one solved target.
fn prices(cascades: &Cascades, model: &str) -> (Vec<Candidate>, Vec<Candidate>) {
    let problem = Problem::new(cascades, &model.parse().unwrap()).unwrap();
    let prices = problem.open_with(&[NodeId(7)], &Silent, |subproblem| {
        subproblem.solve_roughly(&Silent)?;
        let weights = vec![2.0; subproblem.rows()];
        Ok((subproblem.price_roughly(&weights).to_vec(), subproblem.price(&weights).to_vec()))
    });
    prices.unwrap().remove(0)
}

#[test]
fn rough_prices_of_a_scanned_target_are_close_to_the_exact_ones() {
    for model in ["exp", "ray"] {
        let (rough, exact) = prices(&crowded(10.0), model);
        let top = exact.iter().map(|candidate| candidate.score).fold(0.0, f64::max);
        for exact in exact {
            let rough = rough.iter().find(|rough| rough.source == exact.source).unwrap();
            assert!(
                (0.999 * exact.score..exact.score + 0.1 * top).contains(&rough.score),
                "{rough:?}, {exact:?}"
            );
            assert!((0.9..1.001).contains(&(rough.exposure / exact.exposure)), "{rough:?}, {exact:?}");
        }
    }
}

/// One tick of the scan is then longer than all delays, so its bounds would count later events as earlier ones.
#[test]
fn rough_prices_are_not_inflated_by_a_window_far_longer_than_the_delays() {
    let (rough, exact) = prices(&crowded(1e6), "exp");
    assert!(!rough.is_empty());
    for rough in rough {
        let exact = exact.iter().find(|exact| exact.source == rough.source).unwrap();
        assert!(rough.score <= exact.score, "{rough:?}, {exact:?}");
    }
}

/// The search for recent causes stops on the strength of this, so a new kernel must keep to it.
#[test]
fn exposure_over_hazard_grows_with_the_delay() {
    for (family, values) in
        Kernel::FAMILIES.iter().flat_map(|f| [[0.1, 0.1], [0.7, 1.0], [9.0, 9.0]].map(|v| (f, v)))
    {
        let kernel = family.kernel(&values);
        let delays = (-200..200).map(|power| kernel.min_delay() + 1.1_f64.powi(power));
        let quotients: Vec<_> = delays.map(|delay| kernel.exposure(delay) / kernel.hazard(delay)).collect();
        assert!(quotients.is_sorted(), "{kernel}");
    }
}
