//! Edges that may not exist, with rates that are not known.

use netrate_core::{NodeId, Silent, random};
use netrate_influence::Diffusion;
use rand::RngExt;
use rand_distr::{Exp1, Gamma};

use crate::graphs::{assert_agrees, dynamics};

#[test]
fn an_edge_that_may_not_exist_is_not_a_slower_edge() {
    let edge = dynamics("exp", 2, &[(0, 1)], &[("rate", &[0.3 * 2.0]), ("probability", &[0.3])]);
    for within in [0.5, 100.0, f64::INFINITY] {
        let found = Diffusion::new(&edge, within, 0).unwrap().spread_of(&[NodeId(0)], None, &Silent).unwrap();
        assert_agrees(found.chances[1], 0.3 * (1.0 - (-2.0 * within).exp()));
    }
}

/// Draws the edges of a chain first, and then one delay for each of their kernels.
#[test]
fn averaged_delays_agree_with_networks_that_are_drawn_first() {
    const DRAWS: u32 = 150_000;
    let (probability, rates, within) = (0.8, [0.9, 2.0, 1.2], 2.0);
    for (model, shape) in
        [("ray", 0.5), ("fading:1", 3.0), ("ray+heavy:0.3", 0.4), ("pow:1+exp+fading:0.05", 0.7)]
    {
        let [first, second, third] = rates.map(|rate| [probability * rate; 2]);
        let columns = [("rate", &first[..]), ("rate_1", &first), ("rate_2", &second), ("rate_3", &third)];
        let doubts = [("probability", &[probability; 2][..]), ("shape", &[shape; 2])];
        let chain = dynamics(model, 3, &[(0, 1), (1, 2)], &[&columns[..], &doubts].concat());

        let (mut stream, factors) = (random::stream(0, "plain", 0), Gamma::new(shape, 1.0 / shape).unwrap());
        let mut delay = || {
            let factor = if stream.random_bool(probability) { stream.sample(factors) } else { 0.0 };
            let terms = chain.model().kernels().iter().zip(rates);
            let delays =
                terms.map(|(kernel, rate)| kernel.delay_at(stream.sample::<f64, _>(Exp1) / (factor * rate)));
            delays.fold(f64::INFINITY, f64::min)
        };
        let plain = (0..DRAWS).filter(|_| delay() + delay() <= within).count() as f64 / f64::from(DRAWS);

        let diffusion = Diffusion::new(&chain, within, 0).unwrap();
        let found = diffusion.spread_of(&[NodeId(0)], Some(DRAWS), &Silent).unwrap().chances[2];
        assert!((found.mean - plain).abs() < 5.0 * found.error, "{model}: {found:?} against {plain}");
    }
}

#[test]
fn a_probability_or_a_shape_out_of_range_is_refused() {
    for (probability, shape, words) in [(1.5, 1.0, "probability from `0` to `1` is 1.5"), (0.5, 0.0, "shape")]
    {
        let columns = [("rate", &[1.0][..]), ("probability", &[probability]), ("shape", &[shape])];
        let error = Diffusion::new(&dynamics("exp", 2, &[(0, 1)], &columns), 1.0, 0).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
