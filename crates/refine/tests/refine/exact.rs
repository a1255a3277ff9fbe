//! The sampler against the posterior of a tiny problem, summed over every assignment of parents.

use std::collections::BTreeMap;

use netrate_core::{Cascades, Kernel, NodeId, Result, Silent, Window};
use netrate_refine::{Prior, refine};

use crate::simulated::{column, settings};

/// `a` and `b` are near twins, `c` is seen once, and `d` mostly fails to infect `z`.
fn cascades() -> Result<Cascades> {
    let cascades: [&[(&str, f64)]; 8] = [
        &[("a", 0.0), ("b", 0.1), ("z", 1.0)],
        &[("b", 0.0), ("a", 0.3), ("z", 2.0)],
        &[("a", 0.0), ("b", 0.2), ("d", 0.5), ("z", 0.9)],
        &[("d", 0.0), ("c", 1.0), ("z", 1.5)],
        &[("d", 0.0), ("b", 1.0), ("a", 1.2), ("z", 3.0)],
        &[("d", 0.0)],
        &[("d", 0.0), ("a", 3.5)],
        &[("z", 0.0), ("c", 1.0)],
    ];
    let rows = cascades
        .iter()
        .enumerate()
        .flat_map(|(index, events)| events.iter().map(move |&(node, time)| (index.to_string(), node, time)));
    Cascades::from_events(rows, Window::Horizon(4.0))
}

/// For each source: its probability and its expected transmissions.
fn exact(
    cascades: &Cascades,
    kernels: &[Kernel],
    priors: &[Prior],
    target: NodeId,
) -> BTreeMap<NodeId, [f64; 2]> {
    let mut exposures: BTreeMap<(NodeId, usize), f64> = BTreeMap::new();
    let mut rows = Vec::new();
    for cascade in cascades.iter() {
        let infection = cascade.nodes.iter().position(|&node| node == target).map(|at| cascade.times[at]);
        let mut row = Vec::new();
        for (&source, time) in cascade.nodes.iter().zip(cascade.times) {
            let delay = infection.unwrap_or(cascade.end) - time;
            for (index, kernel) in kernels.iter().enumerate().filter(|_| delay > 0.0) {
                *exposures.entry((source, index)).or_default() += kernel.exposure(delay);
                row.extend(infection.map(|_| ((source, index), kernel.hazard(delay))));
            }
        }
        rows.extend((!row.is_empty()).then_some(row));
    }

    let activity = |node: NodeId| {
        let events = cascades.iter().filter(|cascade| cascade.nodes.contains(&node)).count() as f64;
        let mean = cascades.event_count() as f64 / cascades.names().len() as f64;
        ((1.0 + events) / (1.0 + mean)).log2().round().exp2()
    };
    let (mut total, mut sums) = (0.0, BTreeMap::<NodeId, [f64; 2]>::new());
    for mut assignment in 0..rows.iter().map(Vec::len).product() {
        let (mut weight, mut counts) = (1.0, BTreeMap::<_, f64>::new());
        for row in &rows {
            let (key, hazard) = row[assignment % row.len()];
            assignment /= row.len();
            let (Prior { shape, mean_rate, .. }, count) = (priors[key.1], counts.entry(key).or_default());
            weight *= hazard * (shape + *count) / (shape / mean_rate + exposures[&key]);
            *count += 1.0;
        }
        let mut absent_and_count = BTreeMap::new();
        for (key, exposure) in &exposures {
            let Prior { edge_probability, source_exponent, target_exponent, shape, mean_rate, .. } =
                priors[key.1];
            let factor = activity(key.0).powf(source_exponent) * activity(target).powf(target_exponent);
            let edge_probability = (edge_probability * factor).min(edge_probability.max(1.0 / 3.0));
            let present = edge_probability * (1.0 + exposure * mean_rate / shape).powf(-shape);
            let absent = if counts.contains_key(key) { 0.0 } else { 1.0 - edge_probability };
            weight *= present + absent;
            let (all_absent, count) = absent_and_count.entry(key.0).or_insert((1.0, 0.0));
            // Under a shape below 1 an edge fails to count by the mean of (1 − k) e^(−y), where y is Gamma(k + n).
            let too_weak = (1.0 - shape).max(0.0) * (-shape - counts.get(key).unwrap_or(&0.0)).exp2();
            *all_absent *= (absent + present * too_weak) / (present + absent);
            *count += counts.get(key).unwrap_or(&0.0);
        }
        total += weight;
        for (source, (absent, count)) in absent_and_count {
            let sum = sums.entry(source).or_default();
            *sum = [sum[0] + weight * (1.0 - absent), sum[1] + weight * count];
        }
    }
    sums.into_iter().map(|(source, sum)| (source, sum.map(|sum| sum / total))).collect()
}

#[test]
fn probabilities_and_transmissions_are_those_of_the_exact_posterior() -> Result<()> {
    const SEEDS: u64 = 30;
    let cascades = cascades()?;
    let target = cascades.names().find("z").unwrap();
    for model in ["exp", "ray", "fading:1", "exp+heavy:0.5"] {
        let mut settings = settings(model)?;
        (settings.min_probability, settings.effort) = (0.0, 30.0);
        let mut errors: BTreeMap<NodeId, [f64; 2]> = BTreeMap::new();
        for seed in 0..SEEDS {
            settings.seed = seed;
            let (plan, refined) = refine(&cascades, &settings, &Silent)?;
            let network = &refined.network;
            for (source, expected) in exact(&cascades, plan.model().kernels(), plan.priors(), target) {
                let row =
                    network.edges().iter().position(|edge| (edge.source, edge.target) == (source, target));
                let error = errors.entry(source).or_default();
                for (index, name) in ["probability", "transmissions"].into_iter().enumerate() {
                    error[index] += (column(network, name)[row.unwrap()] - expected[index]) / SEEDS as f64;
                }
            }
        }
        assert_eq!(errors.len(), 4);
        let is_close =
            |[probability, transmissions]: &[f64; 2]| probability.abs() < 0.01 && transmissions.abs() < 0.03;
        assert!(errors.values().all(is_close), "{model}: {errors:?}");
    }
    Ok(())
}

#[test]
fn a_lone_parent_has_the_conjugate_posterior() -> Result<()> {
    // 400 transmissions in an exposure of 400 · 2 + 100 · 10.
    let children = (0..400).map(|index| (index.to_string(), "b", 2.0));
    let rows = (0..500).map(|index| (index.to_string(), "a", 0.0)).chain(children);
    let (plan, refined) =
        refine(&Cascades::from_events(rows, Window::Horizon(10.0))?, &settings("exp")?, &Silent)?;
    let Prior { shape, mean_rate, .. } = plan.priors()[0];
    let (shape, scale) = (shape + 400.0, shape / mean_rate + 1800.0);
    // The Cornish–Fisher expansion of a Gamma quantile.
    let quantile = |normal: f64| (shape + normal * shape.sqrt() + (normal * normal - 1.0) / 3.0) / scale;
    let expected = [
        ("rate", (shape - 1.0) / scale),
        ("rate_low", quantile(-1.96)),
        ("rate_high", quantile(1.96)),
        ("probability", 1.0),
        ("transmissions", 400.0),
    ];
    assert_eq!(refined.network.edges().len(), 1);
    for (name, value) in expected {
        assert!((column(&refined.network, name)[0] / value - 1.0).abs() < 5e-4, "{name}");
    }
    assert!((refined.dynamics.rates(0)[0] * scale / shape - 1.0).abs() < 1e-9);
    Ok(())
}
