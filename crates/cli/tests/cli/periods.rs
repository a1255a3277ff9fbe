//! Networks that change over time: `--periods`, and what reads its results.

use std::path::Path;

use crate::sandbox::{Sandbox, assert_near};

/// One edge is steady, one ends halfway, one starts then, and one gets four times as fast.
const NETWORK: &str = "Source,Target,Rate,From,To\nann,bob,0.5,0,100\nbob,cyd,0.8,0,50\nann,dee,0.4,50,100\n\
                       cyd,eve,0.2,0,50\ncyd,eve,0.8,50,100\n";
/// With a horizon of 10, the rate from `a` to `b` is 1/11 before the time 20, and 2/5 from then on.
const TWO_PERIODS: &str = "cascade,node,time\n1,a,0\n1,b,1\n2,a,5\n3,a,20\n3,b,23\n4,a,38\n4,b,40\n";
const FLAGS: &str = "events.csv --horizon 5 --until 99 --model exp";

fn simulated(network: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("network.csv", network)]);
    sandbox.run("simulate network.csv --cascades 3000 --horizon 5 -o events.csv");
    sandbox
}

#[test]
fn a_source_acts_with_the_rate_of_the_period_of_its_own_infection() {
    let sandbox = Sandbox::with(&[("events.csv", TWO_PERIODS)]);
    let printed = sandbox.run("infer events.csv --method mle --horizon 10 --periods 20");
    assert!(
        printed.out.starts_with("source,target,rate,from,to\n")
            && printed.err.contains("every node is certified")
    );
    let rows = printed.rows();
    assert_eq!(rows.iter().map(|row| [row[3], row[4]]).collect::<Vec<_>>(), [["0", "20"], ["20", "40"]]);
    assert_near(rows[0][2], 1.0 / 11.0, 1e-9);
    assert_near(rows[1][2], 2.0 / 5.0, 1e-9);

    sandbox.write("pair.csv", "source,target\na,b\n");
    let with = |flag: &str| {
        sandbox.run(&format!("infer events.csv --method mle --periods 20 {flag} pair.csv")).rows().len()
    };
    assert_eq!((with("--candidates"), with("--forbid")), (2, 0));
}

#[test]
fn one_period_is_the_static_optimum() {
    let sandbox = Sandbox::with_example();
    let optimum = |flags: &str| {
        let summary =
            sandbox.summary(&format!("events.csv --method mle --model exp+heavy:1+background+crowd {flags}"));
        summary["neg_log_likelihood"].as_f64().unwrap()
    };
    assert_near(optimum("--periods 1000y"), optimum(""), 1e-4);
}

#[test]
fn dated_periods_follow_the_calendar() {
    let events = "cascade,node,time\n1,a,2024-02-28\n1,b,2024-03-01\n2,a,2024-04-03\n2,b,2024-04-04\n";
    let sandbox = Sandbox::with(&[("events.csv", events)]);
    for (length, expected) in [
        ("1mo", ["2024-02-01 2024-03-01", "2024-04-01 2024-05-01"]),
        ("3mo", ["2024-01-01 2024-04-01", "2024-04-01 2024-07-01"]),
        ("1w", ["2024-02-26 2024-03-04", "2024-04-01 2024-04-08"]),
        ("12h", ["2024-02-28 2024-02-28T12:00:00", "2024-04-03 2024-04-03T12:00:00"]),
    ] {
        let printed = sandbox.run(&format!("infer events.csv --method mle --periods {length}"));
        assert_eq!(printed.rows().iter().map(|row| row[3..].join(" ")).collect::<Vec<_>>(), expected);
        sandbox.write("edges.csv", &printed.out);
        assert_eq!(sandbox.run("score edges.csv edges.csv").json()["true_edges"], 2);
    }
}

#[test]
fn edges_are_followed_through_every_format() {
    let sandbox = simulated(NETWORK);
    for file in ["edges.csv", "edges.txt", "edges.graphml"] {
        sandbox.run(&format!("infer {FLAGS} --periods 25 -o {file} --save-fit fit.json --plot rates.svg"));
        for file in [file, "fit.json"] {
            let score = sandbox.run(&format!("score {file} network.csv --min-rate 0.05")).json();
            assert_eq!((&score["accuracy"], &score["true_edges"]), (&1.0.into(), &12.into()), "{file}");
            assert_near(&score["mae"], 0.0, 0.12);
        }
    }
    assert!(sandbox.read("rates.svg").contains("cyd → eve"));
    for file in ["edges.txt", "fit.json"] {
        sandbox.run(&format!("simulate {file} --cascades 3000 --horizon 5 --seed 1 -o events.csv"));
        sandbox.run(&format!("infer {FLAGS} --periods 25 -o again.csv"));
        assert_eq!(sandbox.run("score again.csv network.csv --min-rate 0.05").json()["accuracy"], 1.0);
    }
}

#[test]
fn a_rate_of_infopath_holds_until_the_next_time() {
    let rows = "source,target,rate,from,to\na,b,0.5,0,20\nb,c,2,10,20\nb,c,1,20,30\n";
    let text = "0,a\n1,b\n2,c\n\n0,1,0,0.5,10,0.5,20,0\n1,2,0,0,10,2,20,1,\n";
    let sandbox = Sandbox::with(&[("rows.csv", rows), ("network.txt", text), ("events.csv", TWO_PERIODS)]);
    let printed = sandbox.run("score network.txt rows.csv");
    let score = printed.json();
    assert_eq!((&score["mae"], &score["edges"], printed.err.as_str()), (&0.0.into(), &4.into(), ""));

    sandbox.run("infer events.csv --method mle --horizon 3 --periods 20 -o edges.txt");
    assert_eq!(sandbox.read("edges.txt"), "0,a\n1,b\n\n0,1,0,0.25,20,0.4,40,0,60,0\n");
}

#[test]
fn a_steady_edge_is_kept_in_a_period_without_events() {
    let cascade = |index: usize| {
        let start = index as f64 + if index < 40 { 0.0 } else { 20.0 };
        format!("{index},a,{start}\n{index},b,{}\n", start + 0.1 * (1 + index % 7) as f64)
    };
    let events = "cascade,node,time\n".to_owned() + &(0..80).map(cascade).collect::<String>();
    let printed = Sandbox::with(&[("events.csv", &events)]).run("infer events.csv --model exp --periods 20");
    let quiet = printed.rows().into_iter().find(|row| row[8] == "40").expect("the edge is listed");
    assert_near(quiet[2], 2.5, 0.5);
    assert_eq!((printed.rows().len(), quiet[6]), (5, "0"));
}

#[test]
fn only_a_static_fit_of_a_changing_network_warns_of_drift() {
    let warns = |sandbox: &Sandbox, flags: &str| {
        sandbox.run(&format!("infer {FLAGS} {flags}")).err.contains("add --periods 10")
    };
    let changing = simulated(NETWORK);
    assert!(warns(&changing, "") && warns(&changing, "--method mle") && !warns(&changing, "--periods 25"));
    let steady =
        simulated("source,target,rate,from,to\nann,bob,0.5,0,100\nbob,cyd,0.8,0,100\ncyd,eve,0.2,0,100\n");
    assert!(
        !warns(&steady, "")
            && !steady.run("infer events.csv --method mle --model ray").err.contains("drifts")
    );
}

#[test]
fn trees_and_held_out_scores_use_the_rates_of_each_period() {
    let sandbox = simulated(NETWORK);
    sandbox.write("two.csv", "cascade,node,time\nearly,bob,10\nearly,cyd,11\nlate,bob,200\nlate,cyd,201\n");
    let trees = sandbox.run("trees two.csv network.csv");
    let mut causes: Vec<_> =
        trees.rows().into_iter().filter(|row| row[1] == "cyd").map(|row| (row[0], row[5])).collect();
    causes.sort_unstable();
    assert_eq!(causes, [("early", "parent"), ("late", "unexplained")]);

    sandbox.run("simulate network.csv --cascades 1000 --horizon 5 --seed 1 -o unseen.csv");
    let score = |flags: &str| {
        sandbox.summary(&format!("{FLAGS} --validate unseen.csv {flags}"))["heldout_log_likelihood_per_event"]
            .as_f64()
            .unwrap()
    };
    assert!(score("--periods 25") > score("") + 0.3);
}

#[test]
fn shards_and_threads_give_the_same_rows() {
    let sandbox = Sandbox::with_example();
    for flags in
        ["--method mle --periods 1mo", "--horizon 7d --periods 1mo", "--model exp --tick 1d --periods 3mo"]
    {
        let whole = sandbox.run(&format!("infer events.csv {flags} --threads 1")).out;
        sandbox.run(&format!("plan events.csv {flags} -o run.plan"));
        for part in 1..=2 {
            sandbox
                .run(&format!("infer events.csv {flags} --plan run.plan --shard {part}/2 -o {part}.shard"));
        }
        assert_eq!(sandbox.run("merge 2.shard 1.shard").out, whole);
    }
    sandbox.refuses(
        "infer events.csv --model exp --tick 1d --plan run.plan --shard 1/2 -o 3.shard",
        &["periods=3mo"],
    );
}

#[test]
fn what_cannot_be_done_is_refused() {
    let overlap = "source,target,rate,from,to\na,b,1,0,10\na,b,2,5,20\n";
    let sandbox =
        Sandbox::with(&[("events.csv", TWO_PERIODS), ("network.csv", NETWORK), ("overlap.csv", overlap)]);
    for (arguments, words) in [
        ("infer events.csv --periods 0", "--periods"),
        ("infer events.csv --periods 1mo", "--time-unit"),
        ("infer events.csv --periods 0.001", "more than 1000 periods"),
        ("infer events.csv --periods 10 --method netinf", "refined or mle"),
        ("influence network.csv --within 1", "changes over time"),
        ("simulate overlap.csv", "overlaps"),
        ("score network.csv network.csv --min-rate -1", "--min-rate"),
    ] {
        sandbox.refuses(arguments, &[words]);
    }
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn infopaths_networks_are_recovered() {
    let data = std::env::var_os("NETRATE_DATA").expect("NETRATE_DATA is set");
    let run = |folder: &str, flags: &str| {
        let sandbox = Sandbox::copying(&Path::new(&data).join(folder), &["cascades.txt", "network.txt"]);
        let report = sandbox.run(&format!("infer cascades.txt --horizon 10 {flags} -o edges.csv")).err;
        let score = sandbox.run("score edges.csv network.txt --min-rate 0.05").json();
        (score["accuracy"].as_f64().unwrap(), report.contains("drifts"))
    };
    assert!(run("infopath-dynamic", "--until 100 --periods 10").0 > 0.925);
    assert!(run("infopath-dynamic", "--until 100 --model exp").1);
    let (accuracy, drifts) = run("snap-infopath", "--model exp");
    assert!(!drifts && run("snap-infopath", "--model exp --periods 10").0 >= accuracy - 0.01);
}
