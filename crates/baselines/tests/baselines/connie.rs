//! ConNIe against a slow, independent solve, and on awkward input.

use netrate_baselines::{Connie, ConnieFit};
use netrate_core::{Cascades, Edge, Error, Kernel, NodeId, Result, Silent, Window, score};

use crate::inputs::{KERNELS, density, on_threads, retimed, simulated, time_of};

/// One target's problem as a dense table, with a weight for every infection and node.
struct Reference {
    weights: Vec<Vec<f64>>,
    misses: Vec<f64>,
}

impl Reference {
    /// The problem over the nodes that are `allowed` as parents.
    fn new(cascades: &Cascades, kernel: Kernel, alpha: f64, target: NodeId, allowed: &[bool]) -> Self {
        let peak = kernel.parameter().map_or(1.0, |(_, delta)| (alpha / delta).max(1.0));
        let (mut weights, mut misses) = (Vec::new(), vec![0.0; allowed.len()]);
        for cascade in cascades.iter() {
            let Some(time) = time_of(target, cascade) else {
                cascade.nodes.iter().for_each(|node| misses[node.index()] += 1.0);
                continue;
            };
            let weight = |node: NodeId| match time_of(node, cascade) {
                Some(earlier) if allowed[node.index()] => density(kernel, alpha, time - earlier) / peak,
                _ => 0.0,
            };
            weights.push(cascades.names().ids().map(weight).collect::<Vec<_>>());
        }
        weights.retain(|row| row.iter().any(|&weight| weight > 0.0));
        Self { weights, misses }
    }

    /// Minimises over one probability at a time, by bisection on the derivative, until nothing moves.
    fn solve(&self, rho: f64) -> Vec<f64> {
        let nodes = self.misses.len();
        let is_candidate = |j: usize| self.weights.iter().any(|row| row[j] > 0.0);
        let mut probabilities: Vec<f64> =
            (0..nodes).map(|j| if is_candidate(j) { 0.5 } else { 0.0 }).collect();
        loop {
            let mut moved = 0.0_f64;
            for j in (0..nodes).filter(|&j| is_candidate(j)) {
                let escape = |row: &[f64]| {
                    (0..nodes).filter(|&k| k != j).map(|k| 1.0 - row[k] * probabilities[k]).product::<f64>()
                };
                let rows: Vec<_> = self.weights.iter().map(|row| (row[j], escape(row))).collect();
                let slope = |a: f64| {
                    let pull: f64 = rows.iter().map(|(w, rest)| w * rest / (1.0 - rest + rest * w * a)).sum();
                    self.misses[j] / (1.0 - a) + rho / (1.0 - a).powi(2) - pull
                };
                let (low, _) = (0..45).fold((0.0, 1.0), |(low, high), _| match f64::midpoint(low, high) {
                    middle if slope(middle) < 0.0 => (middle, high),
                    middle => (low, middle),
                });
                moved = moved.max((low - std::mem::replace(&mut probabilities[j], low)).abs());
            }
            if moved < 1e-9 {
                return probabilities;
            }
        }
    }
}

fn probability(fit: &ConnieFit, edge: Edge) -> f64 {
    let row = fit.network.edges().binary_search(&edge);
    row.map_or(0.0, |row| fit.network.column("probability").unwrap()[row])
}

#[test]
fn agrees_with_an_independent_solve() -> Result<()> {
    for (seed, kernel) in (0..12).zip(KERNELS.into_iter().cycle()) {
        let cascades = simulated(kernel, 16, 80, seed)?.1;
        let mut connie = Connie::new(kernel);
        connie.alpha = Some(0.8);
        for fit in connie.sweep(&cascades, &[3.0, 0.0, 400.0, 40.0], &Silent)? {
            assert!(fit.uncertified.is_empty() && !fit.network.edges().is_empty());
            for target in cascades.names().ids() {
                let solve = |allowed: &[bool], rho| {
                    Reference::new(&cascades, kernel, 0.8, target, allowed).solve(rho)
                };
                let survives: Vec<bool> = solve(&[true; 16], fit.rho).iter().map(|&a| a > 0.01).collect();
                for (source, expected) in cascades.names().ids().zip(solve(&survives, 0.0)) {
                    let found = probability(&fit, Edge { source, target });
                    assert!(
                        (found - expected).abs() < 1e-4,
                        "{kernel}, ρ {}: {found} for {expected}",
                        fit.rho
                    );
                    assert_eq!(found > 0.0, expected > 0.0);
                }
            }
        }
    }
    Ok(())
}

#[test]
fn a_lone_parent_has_its_frequency_and_falls_at_the_predicted_penalty() -> Result<()> {
    let rows = [("1", "a", 0.0), ("1", "b", 1.0), ("2", "a", 0.0), ("2", "b", 3.0), ("3", "a", 0.0)];
    let cascades = Cascades::from_events(rows, Window::Latest)?;
    // 2/A = 1/(1 − A) + ρ/(1 − A)² holds for A = 0.01 at ρ = 195.03.
    let fits = Connie::new(Kernel::Exponential).sweep(&cascades, &[195.0, 195.1], &Silent)?;
    assert!((probability(&fits[0], Edge { source: NodeId(0), target: NodeId(1) }) - 2.0 / 3.0).abs() < 1e-6);
    assert!(fits[1].network.edges().is_empty());
    Ok(())
}

#[test]
fn a_parent_that_never_fails_is_certain() -> Result<()> {
    let cascades = Cascades::from_events([("1", "a", 0.0), ("1", "b", 1e-300)], Window::Latest)?;
    for fit in Connie::new(Kernel::Exponential).sweep(&cascades, &[0.0, 1e-9, 1.0], &Silent)? {
        assert_eq!((fit.network.column("probability"), fit.uncertified.len()), (Some(&[1.0][..]), 0));
    }
    Ok(())
}

#[test]
fn the_grid_runs_from_the_densest_answer_to_nearly_no_edge() -> Result<()> {
    let (truth, cascades) = simulated(Kernel::Exponential, 64, 600, 5)?;
    let (connie, rhos) = (Connie::new(Kernel::Exponential), Connie::rho_grid(&cascades, 8));
    let fits = on_threads(1, || connie.sweep(&cascades, &rhos, &Silent))?;
    let sizes: Vec<usize> = fits.iter().map(|fit| fit.network.edges().len()).collect();
    assert!(sizes.is_sorted_by(|a, b| a > b) && sizes[0] > 256 && sizes[7] < 10, "{sizes:?}");
    assert!(fits.iter().any(|fit| score(&fit.network, &truth).accuracy > 0.7));
    assert_eq!(on_threads(3, || connie.sweep(&cascades, &rhos, &Silent))?, fits);
    for warm in &fits {
        assert_eq!(connie.fit(&cascades, warm.rho, &Silent)?.network.edges(), warm.network.edges());
    }
    Ok(())
}

#[test]
fn awkward_times_are_certified() -> Result<()> {
    let conversions: [fn(f64) -> f64; 4] = [
        f64::round,
        |time| 1.7e9 + 86_400.0 * time,
        |time| 1e-9 * time,
        |time| 10_f64.powf(2.4 * time - 6.0),
    ];
    for (seed, kernel) in (0..20).zip(KERNELS.into_iter().cycle()) {
        for (number, convert) in conversions.into_iter().enumerate() {
            let cascades = retimed(&simulated(kernel, 32, 10 << (seed % 5), seed)?.1, convert)?;
            for alpha in [None, Some(1.0), Some(1e-6)] {
                let mut connie = Connie::new(kernel);
                connie.alpha = alpha;
                for fit in connie.sweep(&cascades, &[0.0, 1e-6, 1.0, 100.0, 1e15], &Silent)? {
                    assert_eq!(fit.uncertified, [], "{kernel}, case {number}, α {alpha:?}, ρ {}", fit.rho);
                    assert!(fit.network.column("probability").unwrap().iter().all(|&a| a > 0.0 && a <= 1.0));
                }
            }
        }
    }
    Ok(())
}

#[test]
fn a_hub_with_thousands_of_parents_is_certified() -> Result<()> {
    let events = |number: u32| [(number, format!("fan {}", number % 3000), 0.0), (number, "hub".into(), 1.0)];
    let rows = (0..6000).flat_map(events).chain((0..3000).map(|fan| (6000 + fan, format!("fan {fan}"), 0.0)));
    let cascades = Cascades::from_events(rows.map(|(c, node, t)| (c.to_string(), node, t)), Window::Latest)?;
    let fit = Connie::new(Kernel::Exponential).fit(&cascades, Connie::DEFAULT_RHO, &Silent)?;
    assert_eq!((fit.network.edges().len(), fit.uncertified.len()), (3000, 0));
    assert!(fit.network.column("probability").unwrap().iter().all(|a| (a - 2.0 / 3.0).abs() < 1e-5));
    Ok(())
}

#[test]
fn a_bad_penalty_is_named() -> Result<()> {
    let cascades = simulated(Kernel::Exponential, 8, 5, 0)?.1;
    for rho in [-1.0, f64::NAN, f64::INFINITY] {
        let result = Connie::new(Kernel::Exponential).fit(&cascades, rho, &Silent);
        assert!(matches!(result, Err(Error::Setting { name: "rho", .. })));
    }
    Ok(())
}
