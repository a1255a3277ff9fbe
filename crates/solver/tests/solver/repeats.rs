//! With repeats, the recursions against sums over all pairs of events.

use netrate_core::internal::{Columns, CommonCause};
use netrate_core::{
    Cascades, Edge, EventLog, Kernel, Model, NodeId, Observation, Repeats, Silent, Window, random,
};
use netrate_solver::{NodeFit, Problem};
use rand::RngExt;

use crate::assert_close;

const NODES: usize = 5;

/// Three sequences of bursts, with ties and with silences of hundreds of time scales.
fn bursts(seed: u64) -> Cascades {
    let (mut log, mut stream) = (EventLog::default(), random::stream(seed, "test", 0));
    for (label, count) in [("long", 200), ("short", 30), ("single", 1)] {
        let (cascade, mut time, mut node) = (log.cascade(label), 0.0, 0);
        for _ in 0..count {
            time += [0.0, 0.3, 0.3, 1.0, 8.0, 400.0][stream.random_range(0..6)] * stream.random::<f64>();
            node = (node + [0, 1, 1, 1, 3][stream.random_range(0..5)]) % NODES;
            let key = log.node(&node.to_string());
            log.push(cascade, key, time).unwrap();
        }
    }
    let mut observation = Observation::from(Window::Latest);
    observation.repeats = Repeats::All;
    log.observe(observation).unwrap()
}

/// With repeats the floor of `fading`, at 1e-87 of its peak, is added to the hazard. Without them it is a lower bound.
fn hazard(kernel: Kernel, delay: f64) -> f64 {
    match kernel {
        Kernel::Fading { tau } if delay > 0.0 => ((-delay / tau).exp() + (-Kernel::MAX_FADE).exp()) / tau,
        _ => kernel.hazard(delay),
    }
}

/// The objective at `fit`, and the largest ratio of a column's score to its exposure, which is 1 at the optimum.
fn by_pairs(cascades: &Cascades, columns: &Columns, fit: &NodeFit) -> (f64, f64) {
    let (kernels, allowed) = (columns.kernels(), cascades.allowed().into_target(fit.target));
    let column =
        |source: NodeId, kernel: usize| columns.common_count() + source.index() * kernels.len() + kernel;
    let mut rates = [fit.common.clone(), vec![0.0; NODES * kernels.len()]].concat();
    fit.parents.iter().for_each(|parent| rates[column(parent.source, parent.kernel)] = parent.rate);
    let total = |values: &[f64]| values.iter().zip(&rates).map(|(value, rate)| value * rate).sum::<f64>();
    let (mut scores, mut exposures, mut objective) = (vec![0.0; rates.len()], vec![0.0; rates.len()], 0.0);
    for cascade in cascades.iter() {
        let sums = |background: f64, value: &dyn Fn(usize, f64) -> f64| {
            let others = cascade.nodes.iter().zip(cascade.times).filter(|(node, _)| **node != fit.target);
            let common = columns.common().map(|cause| match cause {
                CommonCause::Background => background,
                CommonCause::Crowd { kernel, group } => others
                    .clone()
                    .map(|(&node, &time)| columns.memberships(node)[group] * value(kernel, time))
                    .sum(),
            });
            let mut sums = Vec::from_iter(common);
            sums.resize(rates.len(), 0.0);
            for (&source, &time) in
                cascade.nodes.iter().zip(cascade.times).filter(|(node, _)| allowed.contains(**node))
            {
                (0..kernels.len()).for_each(|kernel| sums[column(source, kernel)] += value(kernel, time));
            }
            sums
        };
        let own = sums(cascade.end - cascade.start(), &|k, t| kernels[k].exposure(cascade.end - t));
        exposures.iter_mut().zip(own).for_each(|(sum, exposure)| *sum += exposure);
        for (_, &time) in cascade.nodes.iter().zip(cascade.times).filter(|(node, _)| **node == fit.target) {
            let hazards = sums(f64::from(time > cascade.start()), &|k, t| hazard(kernels[k], time - t));
            if hazards.iter().any(|&hazard| hazard > 0.0) {
                objective -= total(&hazards).ln();
                scores
                    .iter_mut()
                    .zip(&hazards)
                    .for_each(|(score, hazard)| *score += hazard / total(&hazards));
            }
        }
    }
    (objective + total(&exposures), scores.iter().zip(&exposures).map(|(g, b)| g / b).fold(0.0, f64::max))
}

#[test]
fn the_certified_optimum_is_that_of_the_sums_over_pairs() {
    let models = [
        ("fading:0.5+background", 1e-8),
        ("fading:0.5", 1e-8),
        ("exp+fading:3", 1e-8),
        ("fading:0.2+fading:5+background+crowd:2", 1e-8),
        ("heavy:0.3+background", 1e-6),
    ];
    let pairs = |pairs: &[(u32, u32)]| {
        Vec::from_iter(pairs.iter().map(|&(a, b)| Edge { source: NodeId(a), target: NodeId(b) }))
    };
    for (seed, (text, tolerance)) in (0..).zip(models.into_iter().cycle().take(15)) {
        let (mut cascades, model): (_, Model) = (bursts(seed), text.parse().unwrap());
        let candidates = pairs(&[(0, 1), (1, 2), (4, 2)]);
        match seed / 5 {
            1 => cascades.restrict(None, &pairs(&[(0, 1), (2, 2)])).unwrap(),
            2 => cascades.restrict(Some(&candidates), &[]).unwrap(),
            _ => {}
        }
        let memberships = (0..2 * NODES).map(|index| 0.1 + (index % 3) as f64).collect();
        let columns = if model.has_crowd() {
            Columns::with_crowds(&model, 2, memberships)
        } else {
            Columns::new(model)
        };
        let (columns, targets) = (columns.unwrap(), Vec::from_iter(cascades.names().ids()));
        let problem = Problem::with_columns(&cascades, &columns).unwrap();
        for fit in problem.solve(&targets, &Silent).unwrap() {
            let (objective, ratio) = by_pairs(&cascades, &columns, &fit);
            assert!(fit.certified, "{text}, seed {seed}");
            assert_close(fit.neg_log_likelihood, objective, tolerance);
            assert_close(ratio, 1.0, tolerance);
            assert_eq!(problem.solve(&[fit.target], &Silent).unwrap(), [fit]);
        }
    }
}
