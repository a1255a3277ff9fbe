//! `--repeats all`, from simulation to trees.

use crate::sandbox::{Sandbox, assert_near};

/// `a` excites itself, and the cycle through `b`, `c` and `d` has the branching ratio 0.5.
const NETWORK: &str = "source,target,rate\na,a,0.3\na,b,0.4\nb,c,0.5\nc,d,0.5\nd,b,0.5\nd,e,0.6\n";
const MODEL: &str = "--model fading:2 --background 0.01 --repeats all";

/// A sandbox with one sequence of about 3,000 events in `events.csv`.
fn with_stream() -> Sandbox {
    let sandbox = Sandbox::with(&[("network.csv", NETWORK)]);
    sandbox.run(&format!("simulate network.csv {MODEL} --cascades 1 --horizon 30000 -o events.csv"));
    sandbox
}

#[track_caller]
fn assert_recovered(sandbox: &Sandbox) {
    let edges = sandbox.read("edges.csv");
    let mut pairs: Vec<_> = edges.lines().skip(1).map(|line| &line[..3]).collect();
    pairs.sort_unstable();
    assert_eq!(pairs, ["a,a", "a,b", "b,c", "c,d", "d,b", "d,e"]);
}

#[test]
fn the_default_recovers_the_network_its_time_scale_and_its_branching_ratio() {
    let sandbox = with_stream();
    let summary = sandbox.summary("events.csv --repeats all");
    assert_recovered(&sandbox);
    let model = summary["full_model"].as_str().unwrap();
    assert_near(model.strip_prefix("fading:").unwrap().strip_suffix("+background").unwrap(), 2.0, 0.5);
    assert_near(&summary["branching_ratio"], 0.5, 0.05);
    let score = sandbox.run("score edges.csv network.csv").json();
    assert_eq!((score["accuracy"].as_f64(), score["true_edges"].as_u64()), (Some(1.0), Some(5)));
    assert!(score["mae"].as_f64().unwrap() < 0.15);

    let first = sandbox.run("infer events.csv --method mle");
    assert!(first.err.contains("add --repeats all"), "{}", first.err);
}

#[test]
fn a_coarse_clock_and_a_table_without_cascades_give_the_same_network() {
    let sandbox = with_stream();
    let rounded = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        format!("{},{}\n", cells[1], (cells[2].parse::<f64>().unwrap() / 4.0).floor() * 4.0)
    };
    let rows: String = sandbox.read("events.csv").lines().skip(1).map(rounded).collect();
    sandbox.write("coarse.csv", format!("node,time\n{rows}"));
    let summary = sandbox.summary("coarse.csv --repeats all --model fading:2+background --save-fit fit.json");
    assert_eq!((summary["tick"].as_f64(), summary["cascades"].as_u64()), (Some(4.0), Some(1)));
    assert_recovered(&sandbox);
    assert_near(&summary["branching_ratio"], 0.5, 0.05);
    assert_eq!(sandbox.run("trees coarse.csv fit.json --parents 1").rows().len(), rows.lines().count());
}

/// Each event of the hidden `h` reaches all others, who then seem to excite one another.
#[test]
fn a_crowd_takes_what_a_hidden_node_causes() {
    let hidden: String = (0..12).map(|node| format!("h,{node},0.2\n")).collect();
    let sandbox =
        Sandbox::with(&[("network.csv", &format!("source,target,rate\n0,1,0.3\n2,3,0.3\n{hidden}"))]);
    let drawn = sandbox.run(&format!("simulate network.csv {MODEL} --cascades 1 --horizon 300000")).out;
    sandbox.write(
        "events.csv",
        drawn.split_inclusive('\n').filter(|line| !line.contains('h')).collect::<String>(),
    );
    let summary = sandbox.summary("events.csv --repeats all --model fading:2+background");
    let count = |key: &str| summary[key].as_u64().unwrap();
    // Twelve of the specific ones may be loops, since `h` can also reach one node twice.
    assert!(count("edges") > 60 && (2..=16).contains(&count("specific_edges")), "{summary}");
}

#[test]
fn a_busy_stream_shows_its_clock_without_an_empty_tick() {
    let rows: String =
        (0..600).map(|event| format!("{},{}\n", ["a", "b", "c"][event % 3], event / 20)).collect();
    let sandbox = Sandbox::with(&[("events.csv", &format!("node,time\n{rows}"))]);
    assert_eq!(sandbox.summary("events.csv --repeats all")["tick"], 1.0);
}

#[test]
fn a_parents_share_sums_over_its_earlier_events() {
    let network = "source,target,rate\na,b,0.5\nb,b,0.25\n";
    let sandbox =
        Sandbox::with(&[("network.csv", network), ("events.csv", "node,time\na,0\na,1\nb,1\nb,2\n")]);
    let printed = sandbox.run("trees events.csv network.csv --model fading:1 --background 0.1 --repeats all");
    let hazards = [0.5 * ((-2.0_f64).exp() + (-1.0_f64).exp()), 0.1, 0.25 * (-1.0_f64).exp()];
    let rows = printed.rows();
    for ((row, hazard), parent) in rows[rows.len() - 3..].iter().zip(hazards).zip(["a", "", "b"]) {
        assert_eq!(row[3], parent);
        assert_near(row[4], hazard / hazards.iter().sum::<f64>(), 1e-6);
    }
}

#[test]
fn the_held_out_score_of_the_training_events_is_the_solvers_objective() {
    let sandbox = with_stream();
    for model in ["fading:1+fading:5+background", "heavy:1+background+crowd:2"] {
        let summary = sandbox
            .summary(&format!("events.csv --repeats all --method mle --model {model} --validate events.csv"));
        let number = |key: &str| summary[key].as_f64().unwrap();
        let score = number("heldout_log_likelihood_per_event") * number("heldout_events");
        // A background that is fitted as 0 is raised to half an event.
        assert_near(-score, number("neg_log_likelihood"), 0.5);
    }
}

#[test]
fn shards_and_saved_fits_keep_the_rule() {
    let sandbox = with_stream();
    let flags = "events.csv --repeats all --specific";
    let whole = sandbox.run(&format!("infer {flags} --threads 1 --save-fit fit.json")).out;
    sandbox.run(&format!("plan {flags} -o run.plan"));
    for part in 1..=2 {
        sandbox.run(&format!("infer {flags} --plan run.plan --shard {part}/2 -o {part}.shard"));
    }
    assert_eq!(sandbox.run("merge 1.shard 2.shard --save-fit merged.json").out, whole);
    sandbox.refuses("infer events.csv --specific --plan run.plan --shard 1/2 -o 3.shard", &["--repeats"]);

    let events = sandbox.read("events.csv").lines().count() as f64;
    let drawn = sandbox.run("simulate merged.json --cascades 1 --horizon 30000").rows().len();
    assert_near(drawn, events, 0.15 * events);
    sandbox.refuses("trees events.csv fit.json --repeats first", &["made with --repeats all"]);
    sandbox.refuses("influence fit.json --within 1", &["--repeats all"]);
}

#[test]
fn a_forecast_gives_the_chance_of_one_more_event() {
    let sandbox = Sandbox::with(&[
        ("network.csv", "source,target,rate\na,b,0.5\n"),
        ("past.csv", "node,time\nb,0\na,0\na,1\n"),
    ]);
    let printed =
        sandbox.run("simulate network.csv --model fading:1 --repeats all --continue past.csv --within 50");
    assert_eq!(printed.rows()[0][1], "b");
    assert_near(printed.rows()[0][2], 1.0 - (-0.5 * (1.0 + (-1.0_f64).exp())).exp(), 0.015);
}

#[test]
fn what_cannot_work_with_repeats_is_refused() {
    let sandbox = with_stream();
    // Neither the cycle nor the loop explodes alone: the ratio is (0.5 + √(0.25 + 4·0.8)) / 2.
    sandbox.write("explosive.csv", "source,target,rate\na,a,0.5\na,b,4\nb,a,0.2\nb,c,9\n");
    sandbox.refuses(&format!("simulate explosive.csv {MODEL}"), &["explodes", "1.179"]);
    sandbox.refuses("simulate network.csv --repeats all", &["explodes", "fading"]);
    sandbox.refuses("infer events.csv --repeats all --method netinf", &["--repeats", "refined or mle"]);
    sandbox.refuses("infer events.csv --repeats all --method connie", &["--repeats", "refined or mle"]);
    sandbox.refuses("infer events.csv --repeats all --model ray", &["--model", "fading, heavy or exp"]);
    sandbox.refuses("infer events.csv --repeats all --periods 5000", &["--periods", "--repeats all"]);
    sandbox.refuses("infer events.csv --repeats some", &["neither first nor all"]);
}
