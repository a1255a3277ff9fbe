//! Fits against the naive likelihood, against Clarabel and against the truth.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use netrate_core::{Edge, Model, Network, Silent, score};
use netrate_solver::Problem;

use crate::likelihood::{Tables, assert_optimal};
use crate::{MODELS, assert_close, simulate, solve};

#[test]
fn every_certificate_holds_for_the_naive_likelihood() {
    // The data come from another model, which gives larger and less tidy working sets.
    let cascades = simulate("exp+background", 32, 150, 1).1;
    for model in MODELS {
        assert_optimal(&cascades, model, &solve(&cascades, model));
    }
}

/// Minimises `b·a − Σ t_c` with `exp(t_c) ≤ h_c·a` and `a ≥ 0`.
fn clarabel_minimum(tables: &Tables) -> f64 {
    let used: Vec<usize> =
        (0..tables.exposures.len()).filter(|&j| tables.hazards.iter().any(|row| row[j] > 0.0)).collect();
    let (width, rows) = (used.len(), tables.hazards.len());
    let mut constraints = vec![vec![0.0; width + rows]; width + 3 * rows];
    let mut limits = vec![0.0; width + 3 * rows];
    (0..width).for_each(|j| constraints[j][j] = -1.0);
    for (c, row) in tables.hazards.iter().enumerate() {
        constraints[width + 3 * c][width + c] = -1.0;
        limits[width + 3 * c + 1] = 1.0;
        used.iter().enumerate().for_each(|(j, &column)| constraints[width + 3 * c + 2][j] = -row[column]);
    }
    let costs: Vec<f64> = used.iter().map(|&j| tables.exposures[j]).chain(vec![-1.0; rows]).collect();
    let mut cones = vec![SupportedConeT::NonnegativeConeT(width)];
    cones.resize(1 + rows, SupportedConeT::ExponentialConeT());
    let (none, settings) = (
        CscMatrix::zeros((costs.len(), costs.len())),
        DefaultSettings { verbose: false, ..Default::default() },
    );
    let mut solver =
        DefaultSolver::new(&none, &costs, &CscMatrix::from(&constraints), &limits, &cones, settings).unwrap();
    solver.solve();
    assert!(matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved));
    solver.solution.obj_val
}

#[test]
fn clarabel_finds_the_same_minimum() {
    let mut compared = 0;
    for (seed, model) in MODELS.into_iter().enumerate() {
        let cascades = simulate(model, 8, 30, seed as u64).1;
        for fit in solve(&cascades, model).iter().filter(|fit| fit.rows > 0) {
            let minimum = clarabel_minimum(&Tables::new(&cascades, &model.parse().unwrap(), fit.target));
            assert!((fit.neg_log_likelihood - minimum).abs() < 1e-5, "{model}: {minimum} {fit:?}");
            compared += 1;
        }
    }
    assert!(compared > 50);
}

#[test]
fn the_error_falls_as_cascades_grow() {
    for model in ["exp", "pow", "ray"] {
        let errors = [200, 2000, 20_000].map(|count| {
            let (truth, cascades) = simulate(model, 32, count, 2);
            let fits = solve(&cascades, model);
            let edges = fits.iter().flat_map(|fit| {
                fit.parents.iter().map(|p| (Edge { source: p.source, target: fit.target }, p.rate))
            });
            let (edges, rates) = edges.unzip();
            let network =
                Network::new(truth.names().clone(), edges).unwrap().with_column("rate", rates).unwrap();
            score(&network, &truth).mae.unwrap()
        });
        assert!(errors[1] < errors[0] / 2.0 && errors[2] < errors[1] / 2.0, "{model}: {errors:?}");
    }
}

#[test]
fn a_subproblem_shows_the_naive_tables() {
    let model: Model = "pow+ray".parse().unwrap();
    let cascades = simulate("exp", 16, 60, 3).1;
    let targets: Vec<_> = cascades.names().ids().collect();
    let checked =
        Problem::new(&cascades, &model).unwrap().solve_with(&targets, &Silent, |fit, subproblem| {
            let tables = Tables::new(&cascades, &model, fit.target);
            let candidates = subproblem.candidates().to_vec();
            assert_eq!(
                candidates.len(),
                (0..32).filter(|&j| tables.hazards.iter().any(|row| row[j] > 0.0)).count()
            );
            for candidate in &candidates {
                let j = candidate.kernel * 16 + candidate.source.index();
                let terms = tables.hazards.iter().zip(subproblem.intensities()).map(|(row, u)| row[j] / u);
                assert_close(candidate.score, terms.sum(), 1e-12);
                assert_close(candidate.exposure, tables.exposures[j], 1e-6);
            }
            // One column is built from its source's cascades, and many from a pass over the target's.
            let keys: Vec<_> =
                candidates.iter().map(|candidate| (candidate.source, candidate.kernel)).collect();
            let singly: Vec<_> = keys.iter().flat_map(|&key| subproblem.columns(&[key])).collect();
            assert_eq!(subproblem.columns(&keys), singly);
            for ((source, kernel), column) in keys.into_iter().zip(singly) {
                let hazards = tables.hazards.iter().map(|row| row[kernel * 16 + source.index()]);
                assert!(column.into_iter().eq((0..).zip(hazards).filter(|entry| entry.1 > 0.0)));
            }
            candidates.len()
        });
    assert!(checked.unwrap().iter().sum::<usize>() > 100);
}
