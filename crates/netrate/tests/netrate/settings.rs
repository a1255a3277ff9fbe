use netrate::{Error, Method, Settings};
use serde_json::json;

#[test]
fn a_setting_that_does_not_fit_is_refused_by_name() {
    for (settings, culprit) in [
        (json!({"method": "mle", "edges": 5}), "edges"),
        (json!({"method": "mle", "min_probability": 0.9}), "min_probability"),
        (json!({"method": "netinf", "rho": 1}), "rho"),
        (json!({"alpha": 1}), "alpha"),
        (json!({"method": "connie", "alpha": -1}), "alpha"),
        (json!({"min_probability": 1.5}), "min_probability"),
        (json!({"delta": 2}), "delta"),
        (json!({"method": "mle", "delta": 2}), "delta"),
        (json!({"model": "pow", "delta": 0}), "delta"),
        (json!({"model": "gauss"}), "model"),
        (json!({"method": "netinf", "model": "auto"}), "model"),
        (json!({"method": "connie", "model": "exp+background"}), "model"),
    ] {
        let error = serde_json::from_value::<Settings>(settings.clone()).unwrap().check().unwrap_err();
        assert!(matches!(error, Error::Setting { name, .. } if name == culprit), "{settings}: {error}");
    }
}

#[test]
fn methods_go_by_their_names_and_refined_is_the_default() {
    for &method in Method::ALL {
        assert_eq!(method.to_string().parse(), Ok(method));
        assert_eq!(Settings::new(method).check(), Ok(()));
    }
    assert_eq!(Settings::default().method, Method::Refined);
    assert!("NetRate".parse::<Method>().unwrap_err().to_string().contains("none of refined, mle"));
}
