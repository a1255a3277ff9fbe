//! Every loop, on every instruction set of this processor, against a plain twin.

use netrate_core::{Cascades, Kernel, NodeId, Window, random};
use rand::RngExt;

use super::*;
use crate::pairs::Scope;

const KERNELS: [Kernel; 8] = [
    Kernel::Exponential,
    Kernel::PowerLaw { delta: 1.0 },
    Kernel::PowerLaw { delta: 0.1 },
    Kernel::Rayleigh,
    Kernel::Weibull { shape: 0.4 },
    Kernel::Weibull { shape: 3.0 },
    Kernel::Fading { tau: 0.7 },
    Kernel::HeavyTailed { tau: 0.7 },
];

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-13 * expected.abs(), "{found:e} is not {expected:e}");
}

fn draw(count: usize, index: u64) -> Vec<f64> {
    let mut stream = random::stream(1, "test", index);
    (0..count).map(|_| stream.random_range(0.01..3.0)).collect()
}

/// Cascades of every size from 1 to 30, so that every remainder of a run occurs.
fn cascades() -> Cascades {
    let events = |size: usize| {
        let times = draw(size, size as u64).into_iter().enumerate();
        times.map(move |(node, time)| (size.to_string(), (node * 7 % 30).to_string(), time))
    };
    Cascades::from_events((1..=30).flat_map(events), Window::Until(4.0)).unwrap()
}

#[test]
fn curves_match_the_kernels_at_every_scale() {
    let scales = (-120..=120).map(|power| 1.26_f64.powi(power));
    let edges = [-1.0, 0.0, 0.1, 1.0, 0.1_f64.next_up(), 1.0_f64.next_up(), 1.0 + 1e-9];
    for delay in scales.chain(edges) {
        for (set, kernel) in InstructionSet::available().into_iter().flat_map(|set| KERNELS.map(|k| (set, k)))
        {
            let mut lanes = [0.0; WIDTH];
            lanes[5] = delay;
            assert_close(set.hazards(kernel, &mut lanes), kernel.exposure(delay));
            assert_close(lanes[5], kernel.hazard(delay));
        }
    }
}

#[test]
fn sweeps_match_plain_loops() {
    let cascades = cascades();
    let place = |index: usize| {
        let cascade = cascades.get(index);
        Place { cascade: index as u32, reach: cascade.nodes.len() as u32, time: 3.5 }
    };
    let places: Vec<_> = (0..cascades.len()).map(place).collect();
    for (set, kernel) in InstructionSet::available().into_iter().flat_map(|set| KERNELS.map(|k| (set, k))) {
        let (tails, mut overlaps, mut exposures) = (Tails::new(set, kernel, &cascades), [0.0; 30], [0.0; 30]);
        add_overlaps(kernel, tails.as_ref(), &cascades, &places, Scope::All, NodeId::index, &mut overlaps);
        let events = || cascades.iter().flat_map(|cascade| cascade.nodes.iter().zip(cascade.times));
        let (sources, mut hazards): (Vec<_>, Vec<_>) =
            events().map(|(node, time)| (node.0, 3.5 - time)).unzip();
        hazards.resize(sources.len().next_multiple_of(WIDTH), 0.0);
        set.hazards_and_exposures(kernel, &mut hazards, &sources, &mut exposures);

        let mut expected = [(0.0, 0.0); 30];
        for ((node, time), hazard) in events().zip(hazards) {
            assert_close(hazard, kernel.hazard(3.5 - time));
            let ((exposure, overlap), before) = (&mut expected[node.index()], kernel.exposure(3.5 - time));
            *exposure += before;
            *overlap += kernel.exposure(4.0 - time) - if tails.is_none() { before } else { 0.0 };
        }
        for (node, (exposure, overlap)) in expected.into_iter().enumerate() {
            assert_close(exposures[node], exposure);
            assert_close(overlaps[node], overlap);
        }
    }
}

#[test]
fn dense_loops_match_plain_ones() {
    let columns: Vec<_> = (0..7).map(|index| draw(40, index)).collect();
    let (a, b) = (&columns[0], &columns[1]);
    let sum = |term: &dyn Fn(usize) -> f64| (0..40).map(term).sum::<f64>();
    for set in InstructionSet::available() {
        assert_close(set.dot(a, b), sum(&|c| a[c] * b[c]));
        assert_close(set.quotient_moments(a, b).0, sum(&|c| a[c] / b[c]));
        assert_close(set.quotient_moments(a, b).1, sum(&|c| (a[c] / b[c]).powi(2)));
        assert_close(set.sum_of_logs(a), sum(&|c| a[c].ln()));

        let mut result = b.clone();
        set.add_scaled(a, 0.5, &mut result);
        assert!((0..40).all(|c| result[c] == b[c] + 0.5 * a[c]));
        set.invert(a, &mut result);
        assert!((0..40).all(|c| result[c] == 1.0 / a[c]));

        let mut gram = [0.0; 49];
        set.gram(7, |j| &columns[j], a, &mut Vec::new(), &mut gram);
        for (cell, value) in gram.into_iter().enumerate() {
            assert_close(value, sum(&|c| columns[cell / 7][c] * columns[cell % 7][c] * a[c] * a[c]));
        }
    }
}

#[test]
fn the_log_remainder_is_an_upper_bound_that_is_tight_near_zero() {
    for set in InstructionSet::available() {
        let bound = |r: f64| set.log_remainder(&[1.0; WIDTH], &[1.0; WIDTH], r) / WIDTH as f64;
        for r in [-0.999, -0.5, -0.01, 0.01, 1.0, 1e6] {
            assert!(bound(r) >= r - r.ln_1p(), "{r}");
        }
        assert_close(bound(1e-20), 0.5e-40);
        assert_eq!([bound(-1.0), bound(-3.0)], [f64::INFINITY; 2]);
    }
}

#[test]
fn coarse_sums_are_close_bounds() {
    let (clock, times, weights) = (Clock::new(3.0).unwrap(), draw(20 * RUN, 1), draw(20, 2));
    // Every third node is absent, and the first of each line is the target.
    let ticks = |(index, time): (usize, &f64)| if index % RUN % 3 == 1 { 0 } else { clock.ticks(3.0 - time) };
    let cells: Vec<_> = times.iter().enumerate().map(ticks).collect();
    let lines: Vec<_> = cells
        .chunks(RUN)
        .zip(&weights)
        .map(|(cells, &weight)| Line { cells, own: cells[0], weight })
        .collect();
    for (set, kernel) in InstructionSet::available().into_iter().flat_map(|set| KERNELS.map(|k| (set, k))) {
        let Some(shape) = Shape::new(kernel, clock) else { continue };
        let (mut scores, mut exposures) = ([0.0; RUN], [0.0; RUN]);
        set.add_lines(shape, Quantity::Score, &lines, 0, &mut scores);
        set.add_lines(shape, Quantity::Exposure, &lines, 0, &mut exposures);
        for node in 1..RUN {
            let (mut score, mut overlap) = (0.0, 0.0);
            for (times, weight) in times.chunks(RUN).zip(&weights).filter(|_| node % 3 != 1) {
                score += weight * kernel.hazard(times[0] - times[node]);
                overlap += kernel.exposure(3.0 - times[node]) - kernel.exposure(times[0] - times[node]);
            }
            for (units, exact) in [(scores[node], score), (-exposures[node], overlap)] {
                let bound = f64::from(units) * shape.exposure_unit;
                assert!(
                    exact <= bound * (1.0 + 1e-6) && bound <= 1.1 * exact,
                    "{kernel}: {bound} for {exact}"
                );
            }
        }
    }
}
