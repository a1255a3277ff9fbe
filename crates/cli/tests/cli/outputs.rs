//! Outputs are refused before the work, or written whole.

use crate::sandbox::{Sandbox, WORKED_CASE};

#[test]
fn every_format_of_edges_reads_back() {
    let sandbox = Sandbox::with_example();
    let infer = "infer events.csv --model fading:0.25 -o";
    sandbox.run(&format!("{infer} edges.csv"));
    let parquet = cfg!(feature = "parquet").then_some("e.parquet");
    for file in ["e.tsv", "e.txt", "e.graphml", "e.csv.gz"].into_iter().chain(parquet) {
        let printed = sandbox.run(&format!("{infer} {file}"));
        assert_eq!(printed.err.contains("no place for probability"), file == "e.txt");
        let score = sandbox.run(&format!("score {file} edges.csv")).json();
        assert_eq!((score["accuracy"].as_f64(), score["mae"].as_f64()), (Some(1.0), Some(0.0)), "{file}");
    }
}

#[test]
fn formulas_are_guarded_unless_names_are_raw() {
    let sandbox = Sandbox::with(&[("events.csv", "cascade,node,time\n1,=1+1,0\n1,@desk,1\n")]);
    assert_eq!(sandbox.run("infer events.csv --method mle").rows()[0][..2], ["'=1+1", "@desk"]);
    assert_eq!(sandbox.run("infer events.csv --method mle --raw-names").rows()[0][..2], ["=1+1", "@desk"]);
}

#[test]
fn pictures_are_drawn_for_every_method() {
    let sandbox = Sandbox::with(&[("events.csv", &WORKED_CASE.replace(",b,", ",北京,"))]);
    for method in ["refined", "mle", "netinf", "connie"] {
        sandbox.run(&format!("infer events.csv --method {method} --plot network.svg"));
        assert!(sandbox.read("network.svg").contains("北京"));
    }
    assert!(sandbox.run("infer events.csv --plot network.png").err.contains("in Latin letters"));
    assert!(std::fs::read(sandbox.path("network.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn outputs_that_cannot_be_written_are_refused_before_the_input_is_opened() {
    let sandbox = Sandbox::with(&[("folder/file", "")]);
    for (flags, words) in [
        ("-o edges.docx", ".graphml"),
        ("-o absent/edges.csv", "no folder absent"),
        ("-o folder", "is a folder"),
        ("--plot network.pdf", ".svg or .png"),
        ("--summary absent/run.json", "no folder absent"),
        ("--save-fit fit.csv", ".json"),
        ("-o same.csv --summary folder/../same.csv", "two outputs"),
        ("--summary -", "standard output"),
    ] {
        sandbox.refuses(&format!("infer missing.csv {flags}"), &[words]);
    }
    sandbox.refuses("trees missing.csv -o parents.graphml", &[".csv or .tsv"]);
    sandbox.refuses("simulate missing.csv -o cascades.graphml", &[".tsv"]);
    if !cfg!(feature = "parquet") {
        sandbox.refuses("infer missing.csv -o edges.parquet", &["--features parquet"]);
    }
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let sandbox = Sandbox::with(&[("a.csv", WORKED_CASE), ("b.csv", WORKED_CASE)]);
    std::fs::hard_link(sandbox.path("a.csv"), sandbox.path("hard.csv")).unwrap();
    for arguments in [
        "infer a.csv -o ./a.csv",
        "infer a.csv -o hard.csv",
        "infer a.csv --summary a.csv",
        "infer b.csv --validate a.csv -o a.csv",
        "trees b.csv a.csv -o a.csv",
        "simulate a.csv -o a.csv",
        "simulate b.csv --continue a.csv --within 1 -o a.csv",
    ] {
        sandbox.refuses(arguments, &["overwrite the input"]);
    }
    assert_eq!(sandbox.read("a.csv"), WORKED_CASE);
}

#[cfg(unix)]
#[test]
fn links_and_redirection_hide_no_input_or_output() {
    let sandbox = Sandbox::with(&[("a.csv", WORKED_CASE)]);
    std::os::unix::fs::symlink("a.csv", sandbox.path("link.csv")).unwrap();
    sandbox.refuses("infer a.csv -o link.csv", &["overwrite the input"]);
    sandbox.refuses("infer link.csv -o a.csv", &["overwrite the input"]);
    sandbox.refuses("infer missing.csv -o a.csv --summary link.csv", &["two outputs"]);
    let input = std::fs::File::open(sandbox.path("a.csv")).unwrap();
    assert_eq!(sandbox.command("infer - -o a.csv").stdin(input).output().unwrap().status.code(), Some(2));
    assert_eq!(sandbox.read("a.csv"), WORKED_CASE);
}

#[test]
fn a_failure_of_the_last_output_leaves_the_others_as_they_were() {
    // SNAP text cannot hold a name with a line break, and the edges are written last.
    let sandbox =
        Sandbox::with(&[("events.csv", "cascade,node,time\n1,\"a\nb\",0\n1,c,1\n"), ("run.json", "old")]);
    sandbox.refuses("infer events.csv --summary run.json --plot network.svg -o edges.txt", &["edges.txt"]);
    assert_eq!(sandbox.read("run.json"), "old");
}
