//! Fits against the naive likelihood, against Clarabel and against the truth.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use netrate_core::{Edge, Model, Network, NodeId, Silent, score};
use netrate_solver::{Problem, Subproblem};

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
    let checked = Problem::new(&cascades, &model).unwrap().open_with(&targets, &Silent, |subproblem| {
        let tables = Tables::new(&cascades, &model, subproblem.target());
        // One column is built from its source's cascades, and many from a pass over the target's.
        let causes: Vec<_> = (0..32).map(|j| (NodeId(j % 16), j as usize / 16)).collect();
        let singly: Vec<_> = causes.iter().flat_map(|&cause| subproblem.columns(&[cause])).collect();
        for columns in [singly, subproblem.columns(&causes)] {
            for (j, (exposure, entries)) in columns.into_iter().enumerate() {
                let hazards = tables.hazards.iter().map(|row| row[j]);
                assert!(entries.into_iter().eq((0..).zip(hazards).filter(|entry| entry.1 > 0.0)));
                assert_close(exposure, tables.exposures[j], 1e-6);
            }
        }
        let weights: Vec<_> = (0..subproblem.rows()).map(|row| 1.0 + row as f64).collect();
        let candidates = subproblem.price(&weights).to_vec();
        assert_eq!(subproblem.price_roughly(&weights), candidates);
        assert_eq!(
            candidates.len(),
            (0..32).filter(|&j| tables.hazards.iter().any(|row| row[j] > 0.0)).count()
        );
        for candidate in &candidates {
            let j = candidate.kernel * 16 + candidate.source.index();
            let terms = tables.hazards.iter().zip(&weights).map(|(row, weight)| row[j] * weight);
            assert_close(candidate.score, terms.sum(), 1e-12);
            assert_close(candidate.exposure, tables.exposures[j], 1e-6);
        }
        Ok(candidates.len())
    });
    assert!(checked.unwrap().iter().sum::<usize>() > 100);
}

#[test]
fn a_rough_fit_is_near_the_optimum_and_claims_no_certificate() {
    let (model, cascades) = ("heavy:1+background".parse().unwrap(), simulate("exp", 32, 150, 1).1);
    let targets: Vec<_> = cascades.names().ids().collect();
    let both = |subproblem: &mut Subproblem<'_>| {
        Ok((subproblem.solve_roughly(&Silent)?, subproblem.solve(&Silent)?))
    };
    for (rough, exact) in Problem::new(&cascades, &model).unwrap().open_with(&targets, &Silent, both).unwrap()
    {
        let excess = rough.neg_log_likelihood - exact.neg_log_likelihood;
        assert!(exact.certified && !rough.certified);
        assert!((-1e-6..=0.1 * exact.rows as f64).contains(&excess), "{rough:?}");
    }
}
