//! The flags that say what is known, and how far a result can be trusted.

use std::fmt::Write;
use std::path::Path;

use netrate::{Input, random};

use crate::sandbox::Sandbox;

#[test]
fn specific_is_the_last_column_and_a_flag() {
    let sandbox = Sandbox::with_example();
    let header = "source,target,rate,probability,rate_low,rate_high,transmissions,specific\n";
    let printed = sandbox.run("infer events.csv");
    assert!(printed.out.starts_with(header) && printed.err.contains("of them are specific"));
    let summary = sandbox.summary("events.csv --specific --effort 2 --tick 1h");
    assert!(summary["full_model"].as_str().unwrap().ends_with("+crowd:1"));
    assert_eq!(
        (&summary["specific_edges"], summary["tick"].as_f64()),
        (&summary["edges"], Some(0.041_666_7))
    );
    for flags in ["--specific", "--tick 1", "--effort 2"] {
        sandbox.refuses(&format!("infer events.csv --method mle {flags}"), &["refined"]);
    }
    sandbox.refuses("infer events.csv --effort 0", &["--effort", "0.25"]);
}

#[test]
fn known_pairs_come_from_files_that_are_never_overwritten() {
    let events = "cascade,node,time\n1,a,0\n1,b,1\n1,c,2\n2,a,0\n2,b,3\n2,c,4\n";
    let sandbox = Sandbox::with(&[("events.csv", events), ("known.csv", "source,target\na,c\nx,c\n")]);
    let printed = sandbox.run("infer events.csv --method mle --candidates known.csv");
    assert_eq!(printed.out, "source,target,rate\na,c,0.3333333333333333\n");
    assert!(printed.err.contains("--candidates: `x`"));
    assert!(!sandbox.run("infer events.csv --method mle --forbid known.csv").out.contains("a,c"));
    sandbox.refuses("infer events.csv --forbid known.csv -o known.csv", &["overwrite the input"]);
    sandbox.run("plan events.csv --method mle --forbid known.csv -o run.plan");
    sandbox.refuses("infer events.csv --method mle --plan run.plan --shard 1/1 -o a", &["known pairs"]);
}

/// Swapping nodes between cascades keeps each cascade's times and each node's count, and leaves no network.
fn shuffled(file: &str) -> String {
    let path = Path::new(&std::env::var_os("NETRATE_DATA").expect("NETRATE_DATA is set")).join(file);
    let cascades = Input::default().read(&path).unwrap().cascades;
    let mut nodes: Vec<Vec<_>> = cascades.iter().map(|cascade| cascade.nodes.to_vec()).collect();
    let places: Vec<_> =
        nodes.iter().enumerate().flat_map(|(index, all)| (0..all.len()).map(move |at| (index, at))).collect();
    for turn in 0..8 * places.len() {
        let ((c, e), (d, f)) = (
            places[turn % places.len()],
            places[random::derive_seed(turn as u64, file) as usize % places.len()],
        );
        let (first, second) = (nodes[c][e], nodes[d][f]);
        if !nodes[c].contains(&second) && !nodes[d].contains(&first) {
            (nodes[c][e], nodes[d][f]) = (second, first);
        }
    }
    let mut table = String::from("cascade,node,time\n");
    for (index, (cascade, nodes)) in cascades.iter().zip(nodes).enumerate() {
        nodes
            .iter()
            .zip(cascade.times)
            .for_each(|(node, time)| writeln!(table, "{index},{},{time}", node.0).unwrap());
    }
    table
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn shuffled_real_data_leave_next_to_no_specific_edge() {
    for (file, flags) in [
        ("spid/policies.csv", ""),
        ("memetracker-500/train.txt", "--horizon 168"),
        ("rdevel-top100/events.csv", ""),
    ] {
        let printed = Sandbox::with(&[("events.csv", &shuffled(file))])
            .run(&format!("infer events.csv {flags} --specific"));
        let is_sure =
            |row: &&str| row.rsplit(',').next().unwrap().parse().is_ok_and(|specific: f64| specific > 0.95);
        assert!(printed.out.lines().filter(is_sure).count() <= 10, "{file}");
    }
}
