//! `netrate plan`, `netrate infer --shard` and `netrate merge`.

use std::fs;

use crate::sandbox::{Sandbox, repository};

fn run_shards(sandbox: &Sandbox, flags: &str) {
    (1..=3).for_each(|part| {
        _ = sandbox.run(&format!("infer events.csv {flags} --shard {part}/3 -o {part}.shard"))
    });
}

#[test]
fn merged_shards_are_the_edges_of_one_run_with_or_without_a_plan() {
    let sandbox = Sandbox::with_example();
    for flags in ["--method mle", "--horizon 7d --seed 4"] {
        let whole = sandbox.run(&format!("infer events.csv {flags}")).out;
        sandbox.run(&format!("plan events.csv {flags} -o run.plan"));
        for plan in ["", "--plan run.plan"] {
            run_shards(&sandbox, &format!("{flags} {plan}"));
            assert_eq!(sandbox.run("merge 3.shard 1.shard 2.shard").out, whole);
        }
    }
}

#[test]
fn merge_names_the_shard_to_run_again() {
    let sandbox = Sandbox::with_example();
    run_shards(&sandbox, "--method mle");
    let whole = fs::read(sandbox.path("2.shard")).unwrap();
    sandbox.write("cut.shard", &whole[..whole.len() / 2]);
    sandbox.write("copy.shard", &whole);
    sandbox.run("infer events.csv --method mle --horizon 1d --shard 2/3 -o other.shard");
    for (files, words) in [
        ("", "shard 2/3 is missing"),
        ("absent.shard", "absent.shard"),
        ("2.shard copy.shard", "copy.shard: shard 2/3 is repeated"),
        ("cut.shard", "cut.shard: the shard is truncated"),
        ("other.shard", "other.shard: shard 2/3 is foreign"),
        ("events.csv", "events.csv: this is not a netrate shard"),
    ] {
        sandbox.refuses(&format!("merge 1.shard 3.shard {files} -o edges.csv"), &[words]);
    }
}

#[test]
fn flags_that_do_not_go_with_a_shard_are_refused() {
    let sandbox = Sandbox::with_example();
    sandbox.run("plan events.csv --model exp -o run.plan");
    for (flags, words) in [
        ("--shard 1/3", "-o"),
        ("--shard 0/3 -o a", "from 1 to N"),
        ("--shard 1/3 -o a.gz", "not compressed"),
        ("--shard 1/3 -o a --method netinf", "--shard"),
        ("--shard 1/3 -o a --plot network.svg", "--plot"),
        ("--shard 1/3 -o a --plan run.plan --model ray", "run.plan: the plan was made with other settings"),
        ("--shard 1/3 -o run.plan --plan run.plan", "overwrite the input"),
        ("--plan run.plan", "--shard"),
    ] {
        sandbox.refuses(&format!("infer events.csv {flags}"), &[words]);
    }
}

#[test]
fn a_plan_notices_other_cascades_and_other_ways_to_read_them() {
    let sandbox = Sandbox::with_example();
    let events = sandbox.read("events.csv");
    sandbox.run("plan events.csv --method mle --forbid network.csv -o run.plan");
    let shard = "--method mle --plan run.plan --shard 1/1 -o 1.shard";
    for flags in ["", "--candidates network.csv", "--forbid network.csv --horizon 1d"] {
        sandbox.refuses(
            &format!("infer events.csv {flags} {shard}"),
            &["run.plan: the plan was made from other"],
        );
    }
    // The length stays, and one time changes.
    let mut rows: Vec<&str> = events.lines().collect();
    sandbox.write("events.csv", events.replacen("03:01", "03:02", 1));
    sandbox.refuses(&format!("infer events.csv --forbid network.csv {shard}"), &["other cascades"]);

    // The same cascades serve in any file and any order.
    sandbox.write("copy.csv", &events);
    rows[1..].reverse();
    sandbox.write("reversed.csv", rows.join("\n"));
    let whole = sandbox.run("infer copy.csv --method mle --forbid network.csv").out;
    for file in ["copy.csv", "reversed.csv"] {
        sandbox.run(&format!("infer {file} --forbid network.csv {shard}"));
        assert_eq!(sandbox.run("merge 1.shard").out, whole);
    }
}

#[test]
fn a_plan_that_is_truncated_or_damaged_anywhere_is_refused() {
    let sandbox = Sandbox::with_example();
    sandbox.run("plan events.csv --method mle -o run.plan");
    let whole = fs::read(sandbox.path("run.plan")).unwrap();
    let refuses = |bytes: &[u8], reason| {
        sandbox.write("bad.plan", bytes);
        sandbox.refuses(
            "infer events.csv --method mle --plan bad.plan --shard 1/2 -o 1.shard",
            &["bad.plan", reason],
        );
    };
    for place in [100, 1000, whole.len() / 2, whole.len() - 1] {
        refuses(&whole[..place], "the plan is truncated");
        let mut flipped = whole.clone();
        flipped[place] ^= 1;
        refuses(&flipped, "the plan is damaged");
    }
    refuses(b"", "the plan is truncated");
    refuses(&[&whole[..], b"\n"].concat(), "the plan is damaged");
}

/// The files in `tests/stored` were written once, and every later release must open them.
#[test]
fn files_of_format_1_still_open() {
    let names =
        ["mle-1.shard", "mle-2.shard", "refined-1.shard", "refined-2.shard", "refined.plan", "fit.json"];
    let stored = repository().join("crates/cli/tests/stored/1");
    let sandbox =
        Sandbox::copying(&stored, &[&names[..], &["events.csv", "mle.csv", "refined.csv"]].concat());
    for method in ["mle", "refined"] {
        let merged = sandbox.run(&format!("merge {method}-1.shard {method}-2.shard"));
        assert_eq!(merged.out, sandbox.read(&format!("{method}.csv")));
    }
    sandbox.run("infer events.csv --horizon 10 --plan refined.plan --shard 1/1 -o new.shard");
    assert!(!sandbox.run("merge new.shard").rows().is_empty());
    assert!(sandbox.run("trees events.csv fit.json --horizon 10").out.contains(",parent\n"));
}

#[test]
fn files_of_format_2_still_open() {
    for (name, flags) in [
        ("mle", "--method mle --model exp+background+crowd"),
        ("refined", ""),
        ("periods", "--model exp --tick none --periods 5"),
        ("repeats", "--model fading:1+background --tick none --repeats all"),
    ] {
        let files =
            ["-1.shard", "-2.shard", ".plan", ".csv", ".json"].map(|ending| format!("{name}{ending}"));
        let files: Vec<&str> = files.iter().map(String::as_str).chain(["events.csv"]).collect();
        let sandbox = Sandbox::copying(&repository().join("crates/cli/tests/stored/2"), &files);
        assert_eq!(
            sandbox.run(&format!("merge {name}-1.shard {name}-2.shard")).out,
            sandbox.read(&format!("{name}.csv"))
        );
        sandbox.run(&format!(
            "infer events.csv --horizon 10 {flags} --plan {name}.plan --shard 1/1 -o new.shard"
        ));
        assert!(!sandbox.run("merge new.shard").rows().is_empty());
        assert!(sandbox.run(&format!("score {name}.json {name}.csv")).out.contains("\"accuracy\": 1.0"));
        assert!(sandbox.run(&format!("trees events.csv {name}.json --horizon 10")).out.contains(",parent\n"));
    }
}

/// The plan holds the cascades. A release that cannot use them reads `events.csv`.
#[test]
fn files_of_format_3_still_open() {
    for (name, flags) in [("mle", "--method mle --model exp+background"), ("specific", "--specific")] {
        let files = [".plan", "-1.shard", "-2.shard", ".csv"].map(|end| format!("{name}{end}"));
        let files: Vec<&str> = files.iter().map(String::as_str).chain(["events.csv"]).collect();
        let sandbox = Sandbox::copying(&repository().join("crates/cli/tests/stored/3"), &files);
        let merged = sandbox.run(&format!("merge {name}-1.shard {name}-2.shard"));
        assert_eq!(merged.out, sandbox.read(&format!("{name}.csv")));
        let infer = format!("infer events.csv --horizon 10 {flags}");
        sandbox.run(&format!("{infer} --plan {name}.plan --shard 1/1 -o new.shard"));
        let resumed = sandbox.run("merge new.shard");
        // A later release may learn another prior than the stored one, but has the same optimum.
        assert!(!resumed.rows().is_empty() && (name != "mle" || resumed.out == sandbox.run(&infer).out));
    }
}
