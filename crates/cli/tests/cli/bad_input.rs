//! Input that cannot be used gets exit status 2, and a message with the place and the cause.

use crate::sandbox::{Sandbox, WORKED_CASE};

#[test]
fn a_bad_file_is_refused_with_its_line() {
    let cases: [(&str, &[&str]); 9] = [
        ("", &["empty"]),
        ("cascade,node,time\n", &["no event"]),
        ("cascade,node,time\n1,a,0\n1,b,NaN\n", &["line 3", "NaN"]),
        ("cascade,node,time\n1,a,0\n1,b,1\n1,c,-inf\n", &["line 4", "-inf"]),
        ("cascade,node,time\n1,a,0\n1,b,soon\n", &["line 3", "soon"]),
        ("cascade,node,time\n1,a,0\n1,,2\n", &["line 3", "--skip-missing"]),
        ("0,a\n1,b\n\n0,0,1,inf\n", &["line 4", "inf"]),
        ("0,a\n1,b\n\n0,0,1,2\n0,0,7,1\n", &["line 5", "`7`"]),
        ("0,a\n1,b\n\n0,0,1,2\n0,0,1\n", &["line 5", "odd"]),
    ];
    for (content, words) in cases {
        let sandbox = Sandbox::with(&[("bad.txt", content)]);
        sandbox.refuses("infer bad.txt -o edges.csv --summary run.json", &[words, &["bad.txt"]].concat());
    }
    Sandbox::with(&[]).refuses("infer absent.csv", &["absent.csv"]);
}

#[test]
fn what_could_be_read_in_two_ways_names_the_flag_that_settles_it() {
    let dates = "cascade,node,time\n1,a,01/02/2024\n1,b,03/02/2024\n";
    let sandbox = Sandbox::with(&[("dates.csv", dates), ("odd.csv", "x,y,z\np,a,0\np,b,2\nq,a,1\n")]);
    sandbox.refuses("infer dates.csv", &["--date-order"]);
    assert_eq!(sandbox.run("infer dates.csv --method mle --date-order dmy").rows(), [["a", "b", "0.5"]]);
    sandbox.refuses("infer odd.csv", &["--columns"]);
    assert_eq!(sandbox.run("infer odd.csv --method mle --columns x,y,z").rows()[0][..2], ["a", "b"]);
}

#[test]
fn a_bad_setting_is_named_by_its_flag() {
    let sandbox = Sandbox::with(&[("events.csv", WORKED_CASE)]);
    for (flags, flag) in [
        ("--horizon -1", "--horizon"),
        ("--horizon 7d", "--time-unit"),
        ("--until tomorrow", "--until"),
        ("--model gauss", "--model"),
        ("--model pow --delta 0", "--delta"),
        ("--method mle --delta 2", "--delta"),
        ("--method mle --edges 5", "--edges"),
        ("--method connie --rho nan", "--rho"),
        ("--method netinf --validate events.csv", "--validate"),
        ("--method netinf --save-fit fit.json", "--save-fit"),
        ("--min-probability 2", "--min-probability"),
        ("--top-nodes 1", "--top-nodes"),
        ("--threads 0", "--threads"),
        ("--format spreadsheet", "--format"),
    ] {
        sandbox.refuses(&format!("infer events.csv {flags}"), &[flag]);
    }
    sandbox.refuses("generate kronecker --nodes 1000", &["--nodes", "1024"]);
    sandbox.refuses("generate forest-fire --rates uniform:2,1", &["--rates"]);
    sandbox.refuses("score - -", &["standard input"]);
}

#[test]
fn too_many_pairs_are_refused_with_what_to_change() {
    let sandbox = Sandbox::with(&[("events.csv", WORKED_CASE)]);
    for method in ["refined", "mle", "netinf", "connie"] {
        let words = ["2.00e0 ordered pairs", "has 2 events", "--top-nodes", "--max-pairs"];
        sandbox.refuses(&format!("infer events.csv --method {method} --max-pairs 1"), &words);
        sandbox.run(&format!("infer events.csv --method {method} --max-pairs 2"));
    }
}

#[test]
fn a_repeated_node_keeps_its_first_time_with_a_counted_warning() {
    let repeated = format!("{WORKED_CASE}1,b,7\n2,a,5\n");
    let sandbox = Sandbox::with(&[("clean.csv", WORKED_CASE), ("repeated.csv", &repeated)]);
    let run = |file| sandbox.run(&format!("infer {file} --method mle --horizon 10 --quiet"));
    let (clean, repeated) = (run("clean.csv"), run("repeated.csv"));
    assert_eq!((clean.out, clean.err.as_str()), (repeated.out, ""));
    assert!(repeated.err.starts_with("warning: ") && repeated.err.contains("2 repeated"), "{}", repeated.err);
}
