//! A saved fit is as good as the fresh one.

use netrate::io::{self, TimeUnit};
use netrate::{Dataset, Fit, ForecastSettings, Input, Method, Settings, Silent};

use crate::simulated;

fn reloaded(fit: &Fit) -> Fit {
    let folder = tempfile::tempdir().unwrap();
    fit.save(folder.path().join("fit.json")).unwrap();
    Fit::load(folder.path().join("fit.json")).unwrap()
}

fn dated(unit: Option<TimeUnit>) -> Dataset {
    let file = "story,site,date\n1,a,2024-03-01 10:00+02:00\n1,b,2024-03-02 10:00+02:00\n\
                2,a,2024-03-09 10:00+02:00\n";
    let mut input = Input::default();
    input.options.time_unit = unit;
    input.read(io::Input::reader("news.csv", file.as_bytes())).unwrap()
}

#[test]
fn every_method_and_model_comes_back_equal() {
    let dataset = Dataset::from(simulated("exp", 150, 1).1);
    for (method, model) in [
        (Method::Refined, "auto"),
        (Method::Refined, "exp+heavy:2+background"),
        (Method::Mle, "exp"),
        (Method::Mle, "exp+heavy:2+background"),
        (Method::NetInf, "exp"),
        (Method::Connie, "ray"),
    ] {
        let fit = dataset.infer(&Settings::new(method).with_model(model), &Silent).unwrap();
        assert!(!fit.network.edges().is_empty());
        assert!(reloaded(&fit) == fit, "{method} {model}");
    }
}

#[test]
fn the_clock_and_columns_of_any_name_and_value_are_kept() {
    let fit = dated(Some(TimeUnit::Hour)).infer(&Settings::new(Method::Mle), &Silent).unwrap();
    assert!(reloaded(&fit).clock().is_calendar());
    let network = fit.network.clone().with_column("source", vec![f64::INFINITY]).unwrap();
    let network = network.with_column("probability", vec![0.25]).unwrap();
    let fit = fit.with_edges(network, "exp".parse().unwrap(), vec![]).unwrap();
    assert_eq!(fit.dynamics().unwrap().rates(0), [fit.network.rates().unwrap()[0] / 4.0]);
    assert_eq!(reloaded(&fit), fit);
}

#[test]
fn a_fit_without_edges_keeps_its_columns() {
    let mut fit = dated(None).infer(&Settings::default(), &Silent).unwrap();
    fit.network = fit.network.select([]);
    assert_eq!(reloaded(&fit), fit);
}

#[test]
fn cascades_in_another_unit_than_the_rates_are_refused() {
    let hourly = dated(Some(TimeUnit::Hour));
    let fit = reloaded(&hourly.infer(&Settings::new(Method::Mle), &Silent).unwrap());
    assert_eq!(fit.time_unit_for(None), Ok(Some(TimeUnit::Hour)));
    let parents: Vec<_> =
        fit.trees(&hourly, 1, &Silent).unwrap().rows.iter().flat_map(|row| row.parent).collect();
    assert_eq!(parents, ["a"]);
    let error = fit.forecast(&dated(Some(TimeUnit::Day)), &ForecastSettings::within("1d"), &Silent).err();
    assert_eq!(error.unwrap().to_string(), "invalid time_unit: the fit's rates count in hours, not days");
}

#[test]
fn a_mixture_of_version_1_lists_its_total_rate_and_claims_no_run() {
    let file = r#"{"format": "netrate-fit", "version": 1, "model": "exp+ray", "time_unit": "day",
        "nodes": [{"name": "b", "background": 0}, {"name": "a", "background": 0}],
        "edges": [{"source": "a", "target": "b", "rates": [3, 0.5]}]}"#;
    let fit = Fit::from_json("fit.json", file.as_bytes()).unwrap();
    assert_eq!((fit.network.rates(), fit.clock().unit()), (Some(&[3.5][..]), Some(TimeUnit::Day)));
    assert_eq!(fit.summary.to_string(), "1 edge among 2 nodes (exp+ray), with no record of a run.");
    assert_eq!(reloaded(&fit), fit);
}
