//! `netrate generate` and `netrate simulate`, with forecasts and saved fits.

use crate::sandbox::{Sandbox, assert_near};

const PAIR: &str = "source,target,rate\na,b,0.5\n";

#[test]
fn networks_have_the_size_asked_for_and_follow_the_seed() {
    let sandbox = Sandbox::with(&[]);
    let kronecker =
        |seed| sandbox.run(&format!("generate kronecker --initiator .9,.5;.5,.3 --edges 700 --seed {seed}"));
    assert_eq!(kronecker(1).rows().len(), 700);
    assert!(kronecker(1).out == kronecker(1).out && kronecker(1).out != kronecker(2).out);
    let fire = sandbox.run("generate forest-fire --nodes 1024 --edges 2422 --rates equal:0.25");
    assert_near(fire.rows().len(), 2422.0, 24.0);
    assert!(fire.rows().iter().all(|row| row[2] == "0.25"));
}

#[test]
fn a_network_is_recovered_from_its_cascades_under_every_model() {
    let sandbox = Sandbox::with(&[]);
    for model in ["exp", "pow:0.5", "ray", "weibull:1.5", "fading:2", "heavy:0.5", "exp+fading:0.1"] {
        sandbox.run(&format!("generate kronecker --nodes 32 --edges 48 --model {model} -o truth.csv"));
        let simulate = format!("simulate truth.csv --model {model} --cascades 2000");
        sandbox.run(&format!("{simulate} --threads 1 -o cascades.csv"));
        assert!(sandbox.run(&format!("{simulate} --threads 3")).out == sandbox.read("cascades.csv"));
        sandbox.run(&format!("infer cascades.csv --model {model} --horizon 10 -o edges.csv"));
        assert_near(&sandbox.run("score edges.csv truth.csv").json()["accuracy"], 1.0, 0.07);
        assert!(sandbox.run(&format!("simulate edges.csv --model {model}")).rows().len() > 1200);
    }
}

#[test]
fn a_background_infects_nodes_that_no_edge_reaches() {
    let sandbox = Sandbox::with(&[("pair.csv", PAIR)]);
    let late_sources = |flags: &str| {
        let printed = sandbox.run(&format!("simulate pair.csv --cascades 4000 {flags}"));
        printed.rows().iter().filter(|row| row[1] == "a" && row[2] != "0").count()
    };
    assert_eq!(late_sources(""), 0);
    assert_near(late_sources("--background 0.1"), 2000.0 * (1.0 - (-1_f64).exp()), 120.0);
    sandbox.refuses("simulate pair.csv --model exp+background", &["--background"]);
}

#[test]
fn a_forecast_starts_where_observation_ends() {
    let doubtful = "source,target,rate,probability\na,b,1,0.5\n";
    let events = "story,site,date\nflood,a,2024-03-01\n";
    let sandbox = Sandbox::with(&[("pair.csv", PAIR), ("doubtful.csv", doubtful), ("events.csv", events)]);
    for flags in ["pair.csv --within 48h", "pair.csv --by 2024-03-12", "doubtful.csv --model exp --within 2"]
    {
        let printed = sandbox.run(&format!("simulate {flags} --continue events.csv --until 2024-03-10"));
        assert!(printed.out.starts_with("cascade,node,probability\nflood,b,"));
        assert_near(printed.rows()[0][2], 1.0 - (-1_f64).exp(), 0.02);
    }
    sandbox.refuses("simulate pair.csv --continue events.csv --until 2024-03-10 --by 2024-03-05", &["--by"]);
    sandbox.refuses("simulate pair.csv --continue events.csv", &["--by", "--within"]);
    sandbox.refuses("simulate pair.csv --within 2", &["--continue"]);
    sandbox.refuses("simulate pair.csv --until 2", &["--until", "--continue"]);
}

#[test]
fn a_saved_fit_carries_its_model_its_background_and_its_unit() {
    let sandbox = Sandbox::with_example();
    let flags = "--model fading:6+heavy:2+background --time-unit hour";
    sandbox.run(&format!("infer events.csv {flags} --save-fit fit.json"));
    assert!(
        sandbox.run("trees events.csv fit.json").out == sandbox.run(&format!("trees events.csv {flags}")).out
    );
    assert!(sandbox.run("simulate fit.json --horizon 2d").err.contains("+background --horizon 48"));
    sandbox.refuses("simulate fit.json --model exp", &["its own model"]);
    sandbox.refuses("trees events.csv fit.json --time-unit day", &["--time-unit", "hours"]);

    let fit = sandbox.read("fit.json");
    for (damaged, words) in [
        (fit[..fit.len() / 2].to_owned(), "not a whole file"),
        (fit.replace("\"version\": 2", "\"version\": 3"), "version 3"),
        (fit.replace("\"name\": \"Coast FM\"", "\"name\": \"Coast AM\""), "`Coast FM`"),
        (fit.replace("+heavy:2", ""), "one rate per kernel"),
    ] {
        sandbox.write("damaged.json", damaged);
        sandbox.refuses("simulate damaged.json", &["damaged.json", words]);
    }
}

#[test]
fn a_fit_of_the_first_version_stays_readable() {
    let fit = r#"{"format": "netrate-fit", "version": 1, "model": "exp+background", "time_unit": null,
        "nodes": [{"name": "b", "background": 1}, {"name": "a", "background": 0}],
        "edges": [{"source": "a", "target": "b", "rates": [3]}]}"#;
    let sandbox = Sandbox::with(&[("fit.json", fit), ("events.csv", "cascade,node,time\n1,a,0\n1,b,1\n")]);
    assert!(
        sandbox
            .run("trees events.csv fit.json")
            .out
            .ends_with("1,b,1,a,0.75,parent\n1,b,1,,0.25,background\n")
    );
}

#[test]
fn a_forecast_says_which_cascades_are_observed_too_long_for_it() {
    let sandbox = Sandbox::with(&[("pair.csv", PAIR), ("live.csv", "cascade,node,time\nold,a,0\nnew,a,9\n")]);
    let forecast =
        |flags| sandbox.run(&format!("simulate pair.csv --continue live.csv --by 10 --quiet {flags}")).err;
    assert_eq!(forecast(""), "");
    let warnings = forecast("--horizon 5");
    assert!(
        warnings.contains("no forecast for 1 cascade") && warnings.contains("past the latest time"),
        "{warnings}"
    );
}
