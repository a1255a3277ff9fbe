//! `netrate infer` and `netrate score`.

use std::fs::File;

use crate::sandbox::{Printed, Sandbox, WORKED_CASE, assert_near};

#[test]
fn the_worked_case_has_its_closed_form_rates() {
    let sandbox = Sandbox::with(&[("events.csv", WORKED_CASE)]);
    for (model, rate) in [("exp", 2.0 / 14.0), ("ray", 2.0 / 55.0), ("pow --delta 1", 1.0 / 30_f64.ln())] {
        let printed = sandbox.run(&format!("infer events.csv --method mle --horizon 10 --model {model}"));
        assert!(printed.out.starts_with("source,target,rate\na,b,"));
        assert_near(printed.rows()[0][2], rate, 1e-9);
    }
}

#[test]
fn the_run_says_how_observation_ended() {
    let sandbox = Sandbox::with(&[("events.csv", WORKED_CASE)]);
    for (flags, rule, outside, rate) in
        [("", "latest", 0, 2.0 / 7.0), ("--horizon 2", "horizon", 1, 0.2), ("--until 2", "until", 1, 0.2)]
    {
        let summary = sandbox.summary(&format!("events.csv --method mle {flags}"));
        assert_eq!(summary["window"]["rule"], rule);
        assert_eq!(summary["left_out"]["outside_window"], outside);
        let printed = sandbox.run(&format!("infer events.csv --method mle {flags}"));
        assert!(printed.err.contains(summary["window"]["description"].as_str().unwrap()));
        assert_near(printed.rows()[0][2], rate, 1e-9);
    }
}

#[test]
fn the_run_says_when_cascades_have_their_own_ends() {
    let sandbox = Sandbox::with(&[("ends.csv", "cascade,node,time,end\n1,a,0,50\n1,b,1,50\n2,a,0,5\n")]);
    assert_eq!(sandbox.summary("ends.csv --method mle")["window"]["rule"], "own");
    let printed = sandbox.run("infer ends.csv --method mle --horizon 10");
    assert!(printed.err.contains("at their own end for 1 cascade, and otherwise at a horizon of 10"));
}

#[test]
fn every_method_has_its_columns_and_summary_keys_for_any_thread_count() {
    let sandbox = Sandbox::with_example();
    for (method, header, own_keys) in [
        (
            "refined",
            "source,target,rate,probability,rate_low,rate_high,transmissions,specific\n",
            "comparison specific_edges crowd_share monte_carlo_error",
        ),
        ("mle", "source,target,rate\n", "neg_log_likelihood duality_gap converged"),
        ("netinf", "source,target,gain\n", "alpha"),
        ("connie", "source,target,probability\n", "rho converged"),
    ] {
        let summary = sandbox.summary(&format!("events.csv --method {method} --threads 1"));
        let keys = format!("method model nodes cascades events edges seconds warnings {own_keys}");
        assert!(keys.split(' ').all(|key| !summary[key].is_null()), "{summary}");
        let printed = sandbox.run(&format!("infer events.csv --method {method} --threads 3"));
        assert!(printed.out.starts_with(header));
        assert_eq!(summary["edges"], printed.rows().len());
        assert_eq!(printed.out, sandbox.read("edges.csv"));
    }
}

#[test]
fn the_printed_flags_repeat_the_choice_of_model() {
    let sandbox = Sandbox::with_example();
    let chosen = sandbox.run("infer events.csv");
    let flags = chosen.err.lines().find_map(|line| line.find("--model").map(|start| &line[start..])).unwrap();
    assert_eq!(sandbox.run(&format!("infer events.csv {flags}")).out, chosen.out);
}

#[test]
fn rates_follow_the_unit_of_time() {
    let dated = "story,site,date\n1,a,2024-03-01\n1,b,2024-03-03\n2,a,2024-04-01\n";
    let sandbox = Sandbox::with(&[("events.csv", dated)]);
    for (unit, rate) in [("day", 1.0 / 9.0), ("hour", 1.0 / 216.0)] {
        let printed = sandbox.run(&format!("infer events.csv --method mle --horizon 7d --time-unit {unit}"));
        assert_near(printed.rows()[0][2], rate, 1e-9);
        assert!(printed.err.contains(unit));
    }
}

#[test]
fn unseen_cascades_favour_the_true_model() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("generate kronecker --nodes 32 --edges 48 -o truth.txt");
    sandbox.run("simulate truth.txt --model ray --seed 1 -o seen.csv");
    sandbox.run("simulate truth.txt --model ray --seed 2 -o unseen.txt");
    let score = |model| {
        let summary =
            sandbox.summary(&format!("seen.csv --horizon 10 --model {model} --validate unseen.txt"));
        summary["heldout_log_likelihood_per_event"].as_f64().unwrap()
    };
    assert!(score("ray") > score("exp"));
}

#[test]
fn standard_input_is_read_and_top_nodes_are_kept() {
    let sandbox = Sandbox::with(&[("events.csv", &format!("{WORKED_CASE}3,rare,1\n"))]);
    let mut command = sandbox.command("infer - --method mle --horizon 10 --top-nodes 2");
    let printed = Printed::expecting(
        0,
        command.stdin(File::open(sandbox.path("events.csv")).unwrap()).output().unwrap(),
    );
    assert_eq!(printed.rows().iter().map(|row| &row[..2]).collect::<Vec<_>>(), [["a", "b"]]);
}

#[test]
fn a_score_has_an_error_of_rates_only_where_both_files_have_rates() {
    let sandbox = Sandbox::with(&[
        ("truth.csv", "source,target,rate\na,b,1\nb,c,2\n"),
        ("rates.csv", "source,target,rate\na,b,1.5\nc,a,1\nc,b,1\n"),
        ("gains.csv", "source,target,gain\na,b,9\n"),
        ("others.csv", "source,target\nx,y\n"),
    ]);
    let score = sandbox.run("score rates.csv truth.csv").json();
    for (key, value) in [("precision", 1.0 / 3.0), ("recall", 0.5), ("accuracy", 0.4), ("mae", 0.75)] {
        assert_near(&score[key], value, 1e-12);
    }
    assert!(sandbox.run("score gains.csv truth.csv").json().get("mae").is_none());
    assert!(sandbox.run("score others.csv truth.csv").err.contains("no node name in common"));
}

/// Hazards that differ by hundreds of orders of magnitude leave the solver short of its certificate.
#[test]
fn an_uncertified_node_is_named_and_gives_status_3_with_all_results_written() {
    let events = "cascade,node,time\n0,a,1e45\n0,b,1e-140\n0,c,0\n0,d,0\n1,a,1e-27\n1,b,1e86\n1,c,0\n1,d,0\n\
                  2,a,0\n2,b,0\n2,c,1e88\n2,d,0\n3,a,1e85\n3,c,0\n3,d,0\n";
    let sandbox = Sandbox::with(&[("events.csv", events)]);
    for arguments in [
        "infer events.csv --method mle --model ray -o edges.csv --summary run.json",
        "trees events.csv --method mle --model ray -o parents.csv",
        "infer events.csv --method mle --model ray --shard 1/1 -o 1.shard",
        "merge 1.shard -o merged.csv",
    ] {
        let printed = Printed::expecting(3, sandbox.command(arguments).output().unwrap());
        assert!(printed.err.contains("not certified to be optimal: `b`"), "{}", printed.err);
    }
    assert!(sandbox.read("edges.csv").contains(",b,") && sandbox.read("parents.csv").contains(",parent\n"));
    assert_eq!(sandbox.read("merged.csv"), sandbox.read("edges.csv"));
    assert!(sandbox.read("run.json").contains("\"converged\": false"));
}
