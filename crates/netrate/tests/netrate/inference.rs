use netrate::{Cascades, Fit, Method, Settings, Silent, Window, connie_rhos, connie_sweep, infer, score};

use crate::simulated;

fn fit(cascades: &Cascades, method: Method, model: &str) -> Fit {
    infer(cascades, &Settings::new(method).with_model(model), &Silent).unwrap()
}

fn columns(fit: &Fit) -> Vec<&str> {
    fit.network.columns().map(|(name, _)| name).collect()
}

#[test]
fn every_method_finds_the_network_and_has_its_columns() {
    let (truth, cascades) = simulated("exp", 600, 1);
    for (method, first_column) in [
        (Method::Refined, "rate"),
        (Method::Mle, "rate"),
        (Method::NetInf, "gain"),
        (Method::Connie, "probability"),
    ] {
        let fit = fit(&cascades, method, "exp");
        assert_eq!(columns(&fit)[0], first_column);
        assert!(score(&fit.network, &truth).recall > 0.9, "{method}");
        assert_eq!(fit.dynamics().is_ok(), first_column == "rate");
        let summary = serde_json::to_value(&fit.summary).unwrap();
        assert_eq!((&summary["method"], &summary["model"]), (&method.name().into(), &"exp".into()));
        for (key, count) in [
            ("nodes", 32),
            ("cascades", 600),
            ("events", cascades.event_count()),
            ("edges", fit.network.edges().len()),
        ] {
            assert_eq!(summary[key], count);
        }
        assert!(summary["seconds"].is_f64() && summary["warnings"].is_array());
        assert_eq!(summary.get("duality_gap").is_some(), method == Method::Mle);
    }
}

#[test]
fn the_summary_accounts_for_the_objective_and_for_every_event() {
    let rows = [("1", "a", 0.0), ("1", "b", 1.0), ("1", "b", 2.0), ("2", "a", 0.0), ("2", "b", 3.0)];
    let rows = rows.into_iter().chain([("3", "a", 0.0), ("3", "b", 11.0)]);
    let summary =
        fit(&Cascades::from_events(rows, Window::Horizon(10.0)).unwrap(), Method::Mle, "exp").summary;
    assert!((summary.neg_log_likelihood.unwrap() - (2.0 + 2.0 * 7_f64.ln())).abs() < 1e-9);
    assert_eq!((summary.events, summary.left_out.repeats, summary.left_out.outside_window), (5, 1, 1));
    assert_eq!((summary.window.rule.as_str(), summary.window.value), ("horizon", 10.0));
    assert!(matches!(&summary.warnings[..], [warning] if warning.contains("1 repeated event")));
    assert!(
        summary.to_string().contains("horizon of 10 after each cascade's first event; 1 event fell outside")
    );
}

#[test]
fn a_mixture_lists_each_kernels_rate_and_their_sum() {
    let fit = fit(&simulated("exp+ray", 300, 1).1, Method::Mle, "exp+ray+background");
    assert_eq!(columns(&fit), ["rate", "rate_1", "rate_2"]);
    let [total, first, second] = ["rate", "rate_1", "rate_2"].map(|name| fit.network.column(name).unwrap());
    assert!((0..total.len()).all(|edge| total[edge] > 0.0 && total[edge] == first[edge] + second[edge]));
    assert!(first.iter().zip(second).any(|(&first, &second)| first > 0.0 && second > 0.0));
}

#[test]
fn auto_reports_its_comparison_and_its_choice_repeats_the_fit() {
    let (_, cascades) = simulated("ray", 400, 1);
    for method in [Method::Refined, Method::Mle] {
        let chosen = fit(&cascades, method, "auto");
        assert_eq!(chosen.summary.full_model, "ray");
        assert!(chosen.summary.comparison.len() > 4 && chosen.summary.to_string().contains("--model ray\n"));
        assert_eq!(chosen.network, fit(&cascades, method, "ray").network);
    }
}

#[test]
fn validation_prefers_the_true_model() {
    let (training, unseen) = (simulated("ray", 400, 1).1, simulated("ray", 100, 2).1);
    let [right, wrong] = ["ray", "exp"].map(|model| {
        let mut fit = fit(&training, Method::Mle, model);
        fit.validate(&training, &unseen).unwrap();
        fit.summary.heldout_log_likelihood_per_event.unwrap()
    });
    assert!(right > wrong);
    assert!(fit(&training, Method::NetInf, "ray").validate(&training, &unseen).is_err());
}

#[test]
fn an_empty_or_short_answer_says_why() {
    let two_events =
        |time| Cascades::from_events([("1", "a", 0.0), ("1", "b", time)], Window::Latest).unwrap();
    for &method in Method::ALL {
        assert!(fit(&two_events(0.0), method, "exp").summary.warnings[0].contains("two different times"));
        assert!(fit(&two_events(0.5), method, "pow").summary.warnings[0].contains("above delta"));
    }
    let mut settings = Settings::new(Method::NetInf);
    settings.edges = Some(5);
    assert!(
        infer(&two_events(1.0), &settings, &Silent).unwrap().summary.warnings[0].contains("1 edge of the 5")
    );
}

#[test]
fn a_sweep_runs_from_dense_to_sparse() {
    let (_, cascades) = simulated("exp", 200, 1);
    let rhos = connie_rhos(&cascades, 4);
    let fits = connie_sweep(&cascades, &Settings::new(Method::Connie), &rhos, &Silent).unwrap();
    assert!(fits.iter().map(|fit| fit.summary.rho.unwrap()).eq(rhos.iter().copied()));
    assert!(fits[0].summary.edges > 2 * fits[3].summary.edges);
    assert!(connie_sweep(&cascades, &Settings::default(), &rhos, &Silent).is_err());
}
