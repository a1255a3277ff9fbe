//! Files of the kinds that people have, from `tests/inputs`: each gives the right network, or says why it cannot.

use std::path::{Path, PathBuf};

use crate::sandbox::{Printed, Sandbox, WORKED_CASE, assert_near};

fn inputs() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs")
}

/// Runs `netrate` with `arguments` in the folder of inputs.
#[track_caller]
fn run(status: i32, arguments: &str) -> Printed {
    Printed::expecting(status, Sandbox::with(&[]).command(arguments).current_dir(inputs()).output().unwrap())
}

#[track_caller]
fn assert_says(printed: &Printed, words: &[&str]) {
    assert!(words.iter().all(|word| printed.err.contains(word)), "{words:?} is not in: {}", printed.err);
}

#[test]
fn each_file_gives_the_edges_and_rates_of_its_clean_twin() {
    for (file, flags, both) in [
        ("adoption-panel.csv", "--where adopt=1", ""),
        ("status-censored.csv", "--where status=1 --until 5", ""),
        ("epiweek-yyyyww.csv", "", ""),
        ("week-as-month.csv", "", ""),
        ("iso-week.csv", "", ""),
        ("year-month-columns.csv", "", ""),
        ("unix-micro.csv", "", "--time-unit day"),
        ("share-log.csv", "", ""),
        ("xlsx-duration.xlsx", "", ""),
        ("xlsx-thousands-points.xlsx", "--decimal-mark comma", ""),
        ("node-time-pairs.txt", "", ""),
        ("paths.txt", "", ""),
        ("json-lines.jsonl", "", ""),
        ("wide-text-column.csv", "", ""),
        ("one-outbreak.csv", "", ""),
    ] {
        let found = run(0, &format!("infer {file} --method mle {flags} {both}"));
        let stem = file.split('.').next().unwrap();
        let clean = run(0, &format!("infer {stem}.clean.csv --method mle {both}"));
        let (found, clean) = (found.rows(), clean.rows());
        assert!(!clean.is_empty() && found.len() == clean.len(), "{file}: {found:?} is not {clean:?}");
        for (found, clean) in found.iter().zip(clean) {
            assert_eq!(found[..2], clean[..2], "{file}");
            let rate: f64 = clean[2].parse().unwrap();
            assert_near(found[2], rate, 1e-6 * rate);
        }
    }
}

#[test]
fn a_doubtful_file_gets_a_message_with_the_cause_and_the_remedy() {
    for (status, file, words) in [
        (0, "adoption-panel.csv", &["`adopt`", "--where adopt=1"][..]),
        (0, "status-censored.csv", &["`status`", "--where status=1"]),
        (0, "outlying-date.csv", &["line 12", "2204-01-12", "mend"]),
        (0, "unix-zero.csv", &["line 6", "`0`", "mend"]),
        (0, "share-log.csv --columns content_id,account_id,4", &["`content_id`", "11 cascades", "--columns"]),
        (0, "line-list-as-wide.csv", &["one case", "--columns case_id,date_onset"]),
        (0, "row-end-date.csv", &["line 2", "`end_date`", "--columns policy,state,date"]),
        (0, "matrix-no-header.csv --format wide-transposed", &["no header", "5 are -1"]),
        (0, "ids-scientific.csv", &["`1.2316E+18`", "rounded", "as text"]),
        (0, "xlsx-long-ids.xlsx", &["row 2", "rounded", "as text"]),
        (0, "ids-float.csv", &["line 8", "`12.0`", "whole numbers"]),
        (0, "xlsx-stale-formula.xlsx", &["row 4", "formula", "recalculate"]),
        (2, "xlsx-formula-names.xlsx", &["row 2", "`=UPPER(D2)`", "recalculate"]),
        (0, "xlsx-thousands-points.xlsx", &["`1.990`", "--decimal-mark comma"]),
        (2, "xlsx-shared-string.xlsx", &["64 MiB", "limit"]),
        (0, "one-outbreak.csv", &["one cascade", "shows little"]),
    ] {
        assert_says(&run(status, &format!("infer {file} --method mle")), words);
        assert_says(&run(status, &format!("inspect {file}")), words);
    }
}

#[test]
fn clean_files_get_no_warning() {
    let names =
        std::fs::read_dir(inputs()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let clean = names.filter(|name| name.ends_with(".clean.csv") && !name.starts_with("edges"));
    for file in
        clean.chain(["four-digit-year-warning.csv", "iso-week.csv", "epiweek-yyyyww.csv"].map(String::from))
    {
        assert_eq!(run(0, &format!("inspect {file}")).err, "", "{file}");
    }
}

#[test]
fn inspect_shows_the_right_values() {
    for (arguments, key, value) in [
        ("matrix-no-header.csv --format wide-transposed", "cascades", "4"),
        ("until-zone.csv --until 2024-04-01", "events", "3"),
        ("ymd-month-name.csv --date-order ymd", "first_time", "\"2024-03-05\""),
        ("ymd-month-name.csv --date-order ymd", "last_time", "\"2024-03-06\""),
        ("iso-week.csv", "time_unit", "\"week\""),
        ("adoption-panel.csv --where adopt=1", "filtered_rows", "22"),
    ] {
        assert_eq!(
            run(0, &format!("inspect {arguments} --json")).json()[key].to_string(),
            value,
            "{arguments}"
        );
    }
}

#[test]
fn each_network_is_that_of_its_clean_twin() {
    let read = |path: PathBuf| {
        let edges = netrate::io::read_network(path, &Default::default()).unwrap();
        let (network, name) = (&edges.network, |node| edges.network.names().name(node));
        let row = |(index, edge): (usize, &netrate::Edge)| {
            format!(
                "{}>{} {:?}",
                name(edge.source),
                name(edge.target),
                network.rates().map(|rates| rates[index])
            )
        };
        let mut rows: Vec<String> = network.edges().iter().enumerate().map(row).collect();
        rows.sort();
        rows
    };
    for file in
        ["edges-networkx.txt", "edges-matrix.csv", "edges-undirected.csv"].map(|file| inputs().join(file))
    {
        assert_eq!(read(file.clone()), read(file.with_extension("clean.csv")));
    }
    assert_eq!(read(inputs().join("key-without-for.graphml")), ["a>b Some(0.5)"]);
    assert_eq!(read(inputs().join("named-nodes.graphml")), ["a>b Some(0.5)", "b>c Some(0.2)"]);
    assert_says(&run(0, "score edges-nbsp.csv edges-nbsp.clean.csv"), &["line 3", "no-break space"]);
}

#[test]
fn a_doubtful_end_of_observation_gets_a_warning() {
    let sandbox = Sandbox::with(&[
        ("events.csv", WORKED_CASE),
        ("cut.csv", "cascade,node,time,end\n1,a,0,2\n1,b,3,2\n"),
        ("open.csv", "cascade,node,date,end\n1,a,2024-01-01,9999-12-30\n1,b,2024-01-03,9999-12-30\n"),
        ("zones.csv", "cascade,node,time\n1,a,2024-03-01T09:00-08:00\n1,b,2024-03-31T20:00-07:00\n"),
    ]);
    for (arguments, words) in [
        ("events.csv --horizon 86400", &["far past", "--horizon"][..]),
        ("events.csv --until 2024", &["far past", "--until"]),
        ("open.csv", &["far past", "own ends"]),
        ("cut.csv", &["1 event after the end", "--columns"]),
        ("zones.csv --until 2024-04-01", &["UTC", "several zones"]),
    ] {
        assert_says(&sandbox.run(&format!("inspect {arguments}")), words);
    }
    for arguments in ["events.csv --horizon 10", "zones.csv --until 2024-04-01T00:00-07:00"] {
        assert_eq!(sandbox.run(&format!("inspect {arguments}")).err, "");
    }
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn the_usual_windows_of_public_data_raise_no_doubt() {
    let (sandbox, data) = (Sandbox::with(&[]), std::env::var_os("NETRATE_DATA").unwrap());
    for arguments in [
        "netrate-authors/cascades.txt --horizon 10",
        "snap-netinf/cascades.txt --horizon 10",
        "snap-infopath/cascades.txt --horizon 10",
        "infopath-dynamic/cascades.txt --horizon 10",
        "memetracker-500/train.txt --horizon 720",
        "rdevel-top100/events.csv --horizon 30d",
        "spid/policies.csv --until 2017",
        "alarms-18v/events.csv",
        "alarms-24v/events.csv",
        "spikes-ren/events.csv",
    ] {
        let output = sandbox.command(&format!("inspect {arguments}")).current_dir(&data).output().unwrap();
        let warnings = Printed::expecting(0, output).err;
        assert!(
            warnings.lines().all(|warning| warning.contains("repeated event")),
            "{arguments}: {warnings}"
        );
    }
}
