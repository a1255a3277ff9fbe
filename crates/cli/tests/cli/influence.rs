//! `netrate influence`.

use crate::sandbox::{Sandbox, assert_near};

/// Within a time of 1, `a` reaches `b` with the chance 1 − 1/e and `c` with 1 − 2/e, and `d` reaches `e`.
const CHAINS: &str = "source,target,rate\na,b,1\nb,c,1\nd,e,100\n";
const SPREAD_OF_A: f64 = 3.0 - 3.0 / std::f64::consts::E;

fn sandbox() -> Sandbox {
    Sandbox::with(&[("chains.csv", CHAINS)])
}

fn column<'a>(rows: &[Vec<&'a str>], index: usize) -> Vec<&'a str> {
    rows.iter().map(|row| row[index]).collect()
}

#[test]
fn nodes_come_with_the_largest_spread_first() {
    let printed = sandbox().run("influence chains.csv --within 1");
    assert!(printed.out.starts_with("node,spread\n"));
    assert_eq!(column(&printed.rows(), 0), ["d", "a", "b", "c", "e"]);
    assert_near(printed.rows()[1][1], SPREAD_OF_A, 0.01);
    assert_eq!(printed.rows()[4][1], "1");
}

#[test]
fn the_chances_of_the_nodes_add_up_to_the_spread_of_the_seeds() {
    let sandbox = sandbox();
    let printed = sandbox.run("influence chains.csv --within 1 --seeds a,e,a --summary summary.json");
    assert!(printed.out.starts_with("node,probability\na,1\ne,1\nb,0.63") && printed.out.ends_with("d,0\n"));
    let summary: serde_json::Value = serde_json::from_str(&sandbox.read("summary.json")).unwrap();
    assert_near(
        &summary["spread"],
        printed.rows().iter().map(|row| row[1].parse::<f64>().unwrap()).sum(),
        1e-5,
    );
    assert_near(&summary["spread"], SPREAD_OF_A + 1.0, 4.0 * summary["spread_error"].as_f64().unwrap());
    assert_eq!(summary["size_interval"], serde_json::json!([2, 4]));
}

#[test]
fn chosen_seeds_come_with_their_joint_spread_and_a_guarantee() {
    let sandbox = sandbox();
    let printed = sandbox.run("influence chains.csv --within 1 --choose 2");
    assert_eq!(column(&printed.rows(), 0), ["d", "a"]);
    assert_near(printed.rows()[1][1], SPREAD_OF_A + 2.0, 0.01);
    let summary = sandbox.run("influence chains.csv --within 1 --choose 2 -o seeds.tsv --summary -").json();
    assert_eq!(summary["spread"].to_string(), printed.rows()[1][1]);
    assert_near(&summary["guarantee"], 0.99, 0.01);
}

#[test]
fn the_background_is_left_out() {
    let sandbox = sandbox();
    let printed = sandbox.run("influence chains.csv --within 1 --seeds a --background 5");
    assert_eq!(printed.out, sandbox.run("influence chains.csv --within 1 --seeds a").out);
    assert!(printed.err.contains("background are left out"));
}

#[test]
fn a_refined_fit_draws_from_its_posterior_and_leaves_out_crowds() {
    let sandbox = Sandbox::with_example();
    sandbox.run("infer events.csv --model fading:0.25+crowd -o edges.csv --save-fit fit.json");
    let summary = sandbox.run("influence fit.json --within 1d -o spreads.csv --summary -").json();
    let truth = sandbox.run("influence network.csv --model fading:0.25 --within 1");
    assert_eq!(summary["seeds"][0], truth.rows()[0][0]);
    assert_near(&summary["spread"], truth.rows()[0][1].parse().unwrap(), 1.0);
    assert_eq!(summary["posterior"], true);
    assert!(summary["warnings"][0].as_str().unwrap().contains("crowds"));
}

#[test]
fn a_time_may_have_a_unit_if_the_rates_have_one() {
    let sandbox = Sandbox::with_example();
    sandbox.run("infer events.csv --method mle --model fading:0.25 -o edges.csv --save-fit fit.json");
    let table = |arguments: &str| sandbox.run(&format!("influence {arguments} --runs 1000")).out;
    assert_eq!(table("fit.json --within 12h"), table("fit.json --within 0.5"));
    assert_eq!(table("network.csv --within 2w --time-unit day"), table("network.csv --within 14"));
    sandbox.refuses("influence network.csv --within 7d", &["--within", "`7d` has a unit", "--time-unit"]);
    sandbox.refuses("influence fit.json --within 7 --time-unit hour", &["--time-unit", "count in days"]);
    sandbox.refuses("influence fit.json --within 7parsecs", &["--within", "none of the units"]);
    assert!(sandbox.run("influence fit.json --within 1e-6").err.contains("--within counts in days"));
}

/// The rate has the Gamma distribution of shape 5 and mean 1, whose mode is 0.8.
#[test]
fn a_list_of_refined_edges_keeps_its_doubt() {
    let edges = "source,target,rate,probability,rate_low,rate_high\na,b,0.8,0.6,0.3247,2.0483\n";
    let sandbox = Sandbox::with(&[("edges.csv", edges), ("swapped.csv", &edges.replace("0.3247", "3"))]);
    let printed = sandbox.run("influence edges.csv --model exp --within 2 --seeds a");
    assert_near(printed.rows()[1][1], 0.6 * (1.0 - 1.4f64.powi(-5)), 0.002);
    assert!(printed.err.contains("posterior"));
    sandbox.refuses("influence swapped.csv --within 2", &["from `a` to `b`", "between 3 and 2.0483"]);
}

#[test]
fn a_name_may_have_a_comma() {
    let sandbox = Sandbox::with(&[("edges.csv", "source,target,rate\n\"Lee,Ann\",b,0\nc,d,0\n")]);
    let summary =
        sandbox.run("influence edges.csv --within 1 --seeds Lee,Ann --seeds c,d -o o.csv --summary -").json();
    assert_eq!(summary["seeds"], serde_json::json!(["Lee,Ann", "c", "d"]));
}

#[test]
fn what_cannot_be_answered_is_refused() {
    let sandbox = sandbox();
    for (arguments, words) in [
        ("--within 1 --seeds a,x,B", &["--seeds", "no node `x`, `B` (but it has `b`)"][..]),
        ("--within 1 --choose 6", &["--choose", "number of nodes, which is 5"]),
        ("--within 1 --choose 0", &["--choose"]),
        ("--within 1 --choose 1 --seeds a", &["--choose", "--seeds"]),
        ("--within 1 --choose 1 --guarantee 90", &["--guarantee", "below 1"]),
        ("--within 1 --choose 1 --runs 10", &["--runs"]),
        ("--within 1 --guarantee 0.5", &["needs --choose"]),
        ("--within 1 --runs 1", &["--runs", "at least 2"]),
        ("--within -1", &["--within", "above 0"]),
        ("--within nan", &["--within"]),
        ("--within 1 -o chains.csv", &["chains.csv"]),
        ("", &["--within"]),
    ] {
        sandbox.refuses(&format!("influence chains.csv {arguments}"), words);
    }
    sandbox.write("gains.csv", "source,target,gain\na,b,1\n");
    sandbox.refuses("influence gains.csv --within 1", &["gains.csv", "needs a `rate`"]);
}
