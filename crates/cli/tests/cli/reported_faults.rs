//! Data on which users of other tools report crashes, hangs or nonsense.

use crate::sandbox::{Sandbox, WORKED_CASE, assert_near};

const METHODS: [&str; 4] = ["refined", "mle", "netinf", "connie"];

/// `count` cascades, each with the same `events`.
fn repeating(events: &[(&str, f64)], count: usize) -> Sandbox {
    let cascade = |index| events.iter().map(move |(node, time)| format!("{index},{node},{time}\n"));
    let rows: String = (0..count).flat_map(cascade).collect();
    Sandbox::with(&[("events.csv", &format!("cascade,node,time\n{rows}"))])
}

/// The edges that `method` finds, as `a>b`, all of whose numbers must be finite.
fn edges(sandbox: &Sandbox, method: &str) -> Vec<String> {
    let printed = sandbox.run(&format!("infer events.csv --method {method} --horizon 10"));
    let rows = printed.rows();
    assert!(rows.iter().flat_map(|row| &row[2..]).all(|cell| cell.parse::<f64>().unwrap().is_finite()));
    rows.iter().map(|row| format!("{}>{}", row[0], row[1])).collect()
}

#[test]
fn most_times_tied() {
    let sandbox = repeating(&[("a", 0.0), ("b", 1.0), ("c", 1.0), ("d", 1.0), ("e", 1.0)], 30);
    for method in METHODS {
        let mut found = edges(&sandbox, &format!("{method} --model exp"));
        found.sort();
        assert_eq!(found, ["a>b", "a>c", "a>d", "a>e"], "{method}");
    }
}

#[test]
fn tied_first_adopters() {
    let sandbox = repeating(&[("a", 0.0), ("b", 0.0), ("c", 2.0)], 30);
    for method in METHODS {
        let found = edges(&sandbox, &format!("{method} --model exp"));
        assert!(!found.is_empty() && found.iter().all(|edge| edge.ends_with(">c")), "{method}: {found:?}");
    }
}

#[test]
fn zero_delays_and_cascades_of_one_event() {
    for events in [&[("a", 5.0), ("b", 5.0)][..], &[("a", 5.0)]] {
        let sandbox = repeating(events, 30);
        for method in METHODS {
            for model in ["", "--model pow", "--model ray"] {
                let printed =
                    sandbox.run(&format!("infer events.csv --method {method} {model} --plot n.svg"));
                assert!(printed.rows().is_empty() && printed.err.contains("no edge"), "{method} {model}");
            }
        }
    }
}

#[test]
fn a_cascade_of_one_event_counts_unless_it_is_left_out() {
    let sandbox = Sandbox::with(&[("events.csv", WORKED_CASE)]);
    for (size, rate) in [(1, 2.0 / 14.0), (2, 2.0 / 4.0)] {
        let printed =
            sandbox.run(&format!("infer events.csv --method mle --horizon 10 --min-cascade-size {size}"));
        assert_near(printed.rows()[0][2], rate, 1e-9);
    }
}

#[test]
fn a_node_list_with_nodes_never_seen() {
    let sandbox =
        Sandbox::with(&[("events.csv", &format!("0,a\n1,unseen\n2,b\n\n{}", "0,0,2,1\n".repeat(30)))]);
    for method in METHODS {
        assert_eq!(edges(&sandbox, &format!("{method} --model exp")), ["a>b"], "{method}");
    }
    assert_eq!(sandbox.summary("events.csv")["nodes"], 3);
    assert_eq!(sandbox.run("inspect events.csv --json").json()["nodes_without_events"][0], "unseen");
}

#[test]
fn a_quarter_of_a_million_rows_with_fractional_days() {
    // Each cascade runs along five nodes of a ring of 200, from a day that a spreadsheet would count.
    let row = |index: u32| {
        let (cascade, step) = (index / 5, index % 5);
        let jitter = f64::from(index.wrapping_mul(2_654_435_761) % 1000) / 4000.0;
        let day = 45_000.0 + f64::from(cascade) / 137.0 + 0.3 * f64::from(step) + jitter;
        format!("{cascade},n{},{day:.6}\n", (cascade + step) % 200)
    };
    let rows: String = (0..250_000).map(row).collect();
    let sandbox = Sandbox::with(&[("events.csv", &format!("cascade,node,time\n{rows}"))]);
    let summary = sandbox.summary("events.csv --method mle");
    assert_eq!((summary["events"].as_u64(), summary["converged"].as_bool()), (Some(250_000), Some(true)));
    let found = edges(&sandbox, "refined");
    assert!((0..200).all(|node| found.contains(&format!("n{node}>n{}", (node + 1) % 200))));
}

#[test]
fn asking_netinf_for_more_edges_than_exist() {
    let sandbox = Sandbox::with(&[("events.csv", WORKED_CASE)]);
    let printed = sandbox.run("infer events.csv --method netinf --edges 1000000000000");
    assert_eq!(printed.rows().len(), 1);
    assert!(printed.err.contains("warning: "), "{}", printed.err);
}
