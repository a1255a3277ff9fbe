//! Files that other people made, from the folder `NETRATE_DATA`.

use std::path::Path;

use crate::sandbox::{Sandbox, assert_near};

fn with_public(files: &[&str]) -> Sandbox {
    Sandbox::copying(Path::new(&std::env::var_os("NETRATE_DATA").expect("NETRATE_DATA is set")), files)
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn the_optima_of_independent_solvers_are_met_and_certified() {
    for (file, flags, optimum, tolerance) in [
        ("netrate-authors/cascades.txt", "--model exp --horizon 10", 85904.8284, 0.001),
        ("netrate-authors/cascades.txt", "--model pow --delta 1 --horizon 10", 95757.6688, 0.001),
        ("netrate-authors/cascades.txt", "--model ray --horizon 10", 92686.5005, 0.001),
        ("snap-netinf/cascades.txt", "", 1165.1329, 0.001),
        ("snap-infopath/cascades.txt", "--horizon 10", 20803.973, 0.004),
        ("spid/policies.csv", "--until 2017", 76806.315, 0.025),
    ] {
        let summary = with_public(&[file]).summary(&format!("{file} --method mle {flags}"));
        assert_near(&summary["neg_log_likelihood"], optimum, tolerance);
        assert_near(&summary["duality_gap"], 0.0, 0.001);
        assert_eq!(summary["converged"], true);
    }
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn every_file_of_cascades_reads_as_it_is() {
    for (file, cascades) in [
        ("netrate-authors/cascades.txt", 1001),
        ("snap-netinf/cascades.txt", 54),
        ("snap-infopath/cascades.txt", 1000),
        ("memetracker-500/train.txt", 7474),
        ("memetracker-500/test.txt", 830),
        ("spid/policies.csv", 728),
    ] {
        assert_eq!(with_public(&[file]).run(&format!("inspect {file} --json")).json()["cascades"], cascades);
    }
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn files_that_need_conversion_are_refused() {
    for file in ["retweets/graph.cascades", "memetracker-raw/quotes-sample.txt"] {
        with_public(&[file]).refuses(&format!("inspect {file}"), &[file]);
    }
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn the_default_method_recovers_the_network_of_the_authors() {
    let sandbox = with_public(&["netrate-authors/cascades.txt", "netrate-authors/network.txt"]);
    sandbox.run("infer netrate-authors/cascades.txt --model exp --horizon 10 -o edges.csv");
    let score = sandbox.run("score edges.csv netrate-authors/network.txt").json();
    assert!(score["accuracy"].as_f64().unwrap() >= 0.89 && score["mae"].as_f64().unwrap() <= 0.40, "{score}");
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn state_policies_give_a_picture_with_no_other_flag() {
    let sandbox = with_public(&["spid/policies.csv"]);
    sandbox.run("infer spid/policies.csv --plot network.svg");
    let picture = sandbox.read("network.svg");
    assert!(picture.contains("California") && picture.contains("50 nodes"));
}

/// These replies also have a dense prior that holds itself up, and under which a tenth of the edges go missing.
#[test]
#[ignore = "needs NETRATE_DATA"]
fn every_seed_learns_the_same_prior_of_the_replies() {
    let file = "rdevel-top100/events.csv";
    let sandbox = with_public(&[file]);
    for seed in 10..30 {
        let model = "heavy:1983.16355+heavy:16526.3629+background";
        assert_near(
            &sandbox.summary(&format!("{file} --model {model} --seed {seed}"))["edges"],
            2170.0,
            60.0,
        );
    }
}
