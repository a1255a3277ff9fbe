//! Problems that can be solved by hand.

use netrate_core::{Error, Monitor, NodeId, Silent, Window};
use netrate_solver::Problem;

use crate::{assert_close, assert_rates, observe, parents, simulate, solve};

#[test]
fn one_parent_has_its_count_over_its_exposure() {
    let cascades = [vec![("a", 0.0), ("b", 1.0)], vec![("a", 0.0), ("b", 3.0)], vec![("a", 0.0)]];
    let cascades = observe(cascades, Window::Horizon(10.0));
    for (model, rate) in [
        ("exp", 2.0 / 14.0),
        ("ray", 2.0 / 55.0),
        ("pow", 1.0 / 30.0_f64.ln()),
        ("pow:0.5", 2.0 / 240.0_f64.ln()),
        ("weibull:3", 2.0 / 1028.0),
    ] {
        let fits = solve(&cascades, model);
        assert_rates(&parents(&cascades, &fits, "b"), &[("a", rate)]);
        assert_rates(&parents(&cascades, &fits, "a"), &[]);
    }
    assert_close(solve(&cascades, "exp")[1].neg_log_likelihood, 2.0 + 2.0 * 7.0_f64.ln(), 1e-12);
}

#[test]
fn two_parents_share_an_infection() {
    // Both have the exposure 2, and 4x − 2 ln x − ln 2x is least at x = 3/4.
    let cascades = [
        vec![("a", 0.0), ("c", 1.0)],
        vec![("b", 0.0), ("c", 1.0)],
        vec![("a", 0.0), ("b", 0.0), ("c", 1.0)],
    ];
    let cascades = observe(cascades, Window::Horizon(5.0));
    let fits = solve(&cascades, "exp");
    assert_rates(&parents(&cascades, &fits, "c"), &[("a", 0.75), ("b", 0.75)]);
    assert_rates(&parents(&cascades, &fits, "b"), &[]);
}

#[test]
fn a_needless_parent_gets_exactly_zero() {
    let cascades = observe([vec![("a", 0.0), ("b", 1.0), ("c", 3.0)]], Window::Horizon(5.0));
    assert_rates(&parents(&cascades, &solve(&cascades, "exp"), "c"), &[("b", 0.5)]);
}

#[test]
fn a_background_explains_what_no_node_does_better() {
    // b is at risk for 16 in all. Each of the others precedes it once, and exposes it for 8.
    let without_b = vec![("x", 0.0), ("y", 0.0), ("z", 0.0)];
    let cascades = ["x", "y", "z"].map(|root| vec![(root, 0.0), ("b", 4.0)]);
    let cascades = observe(cascades.into_iter().chain([without_b]), Window::Horizon(4.0));
    let fit = &solve(&cascades, "exp+background")[0];
    assert_eq!(fit.parents, []);
    assert_close(fit.common[0], 3.0 / 16.0, 1e-9);
}

#[test]
fn an_unknown_target_and_a_cancelled_run_are_errors() {
    struct Stop;
    impl Monitor for Stop {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let cascades = simulate("exp", 8, 10, 1).1;
    let problem = Problem::new(&cascades, &"exp".parse().unwrap()).unwrap();
    assert_eq!(problem.solve(&[NodeId(0)], &Stop), Err(Error::Cancelled));
    assert!(problem.solve(&[NodeId(8)], &Silent).unwrap_err().to_string().contains("no node 8"));
    assert_eq!(problem.solve(&[], &Silent), Ok(vec![]));
}
