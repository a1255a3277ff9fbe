//! Lists of pairs that are allowed or ruled out.

use netrate::io::{self, ReadOptions};
use netrate::{Dataset, Method, Network, Settings, Silent, score};

use crate::simulated;

fn pairs(text: &str) -> Network {
    io::read_network(io::Input::reader("pairs.csv", text.as_bytes()), &ReadOptions::default())
        .unwrap()
        .network
}

#[test]
fn every_method_keeps_to_the_candidates_and_off_the_forbidden_pairs() {
    let (truth, cascades) = simulated("exp", 300, 1);
    let (allowed, forbidden) = (truth.select(0..40), truth.select(0..8));
    for &method in Method::ALL {
        let mut settings = Settings::new(method);
        settings.rho = (method == Method::Connie).then_some(1.0);
        let found = |candidates, forbid| {
            let mut dataset = Dataset::from(cascades.clone());
            dataset.restrict(candidates, forbid).unwrap();
            let fit = dataset.infer(&settings, &Silent).unwrap();
            assert_ne!(fit.summary.converged, Some(false), "{method}");
            fit.network
        };
        let both = score(&found(Some(&allowed), Some(&forbidden)), &truth.select(8..40));
        assert!(both.precision == 1.0 && both.recall > 0.9, "{method}: {both:?}");
        let others = found(None, Some(&forbidden));
        assert!(score(&others, &forbidden).recall == 0.0 && score(&others, &truth).recall > 0.7, "{method}");
    }
}

#[test]
fn names_that_match_no_node_are_reported() {
    let mut dataset = Dataset::from(simulated("exp", 20, 1).1);
    dataset.restrict(Some(&pairs("source,target\n1,2\n1,ann\n")), None).unwrap();
    assert_eq!(dataset.warnings(), ["the cascades lack 1 name of --candidates: `ann`"]);
    assert!(
        dataset.restrict(Some(&pairs("source,target\n")), None).unwrap_err().to_string().contains("no pair")
    );
    let error = dataset.restrict(None, Some(&pairs("source,target\nann,bob\n"))).unwrap_err().to_string();
    assert!(
        error.starts_with("invalid forbid: none of its pairs") && error.ends_with("`ann`, `bob`"),
        "{error}"
    );
}
