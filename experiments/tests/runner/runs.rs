//! What a run writes, and what it leaves alone.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::project::{METRICS, Project, TINY};

const OBSERVED: &str = r#"
methods = ["mle"]

[[observed]]
name = "007"
cascades = "events.csv"
truth = "truth.csv"
model = "exp"
horizon = 10
"#;

#[test]
fn metrics_are_the_same_bytes_on_any_number_of_threads() {
    let project = Project::new(&format!("repetitions = 2\n{TINY}"));
    let tables = ["1", "3"].map(|threads| {
        assert!(project.command().env("RAYON_NUM_THREADS", threads).output().unwrap().status.success());
        project.read(METRICS)
    });
    assert_eq!(tables[0], tables[1]);
    let rows = project.rows(METRICS);
    let errors: Vec<_> = rows.iter().filter(|row| row["method"] == "mle").map(|row| &row["mae"]).collect();
    assert_eq!(errors.len(), 4);
    assert_ne!(errors[0], errors[1], "each repetition has its own seed");
}

#[test]
fn a_method_sees_the_same_cascades_whatever_else_is_run() {
    let last_row = |config: &str| {
        let project = Project::new(config);
        project.run(&[], 0);
        let mut row = project.rows(METRICS).pop().unwrap();
        row.remove("setting");
        row
    };
    let alone = TINY.replace(r#""mle", "netinf", "connie", "#, "").replace("[60, 200]", "200");
    assert_eq!(last_row(TINY), last_row(&alone));
}

#[test]
fn figures_come_from_the_saved_tables_alone() {
    let figures = "[[figure]]\nkind = 'curves'\nchance = true\n\
        [[figure]]\nname = 'bins'\nkind = 'reliability'\n\
        [[figure]]\nname = 'means'\nkind = 'lines'\npanels = 'model'\nx = 'cascades'\ny = ['mae', 'seconds']\n";
    let project = Project::new(&format!("{TINY}{figures}"));
    project.run(&[], 0);
    let written = project.results();
    let names = "bins.png bins.svg means.png means.svg metrics.csv reliability.csv run.json timings.csv trial.png trial.svg";
    assert_eq!(written.keys().cloned().collect::<Vec<_>>().join(" "), names);
    for label in ["NetRate", "NetInf over k", "ConNIe over ρ", "Refined", "Chance", "Recall", "Accuracy"] {
        assert!(project.read("results/trial/trial.svg").contains(label), "{label}");
    }
    assert!(project.read("results/README.md").contains("(trial/means.png)"));
    assert!(!project.read("results/trial/run.json").contains(project.path("").to_str().unwrap()));

    fs::remove_file(project.path("results/trial/trial.svg")).unwrap();
    project.write("trial.toml", &format!("{}{figures}", TINY.replace("seed = 5", "seed = 6")));
    project.run(&["--plot-only"], 0);
    assert!(project.results() == written);

    project.write("trial.toml", TINY);
    project.write("results/trial/notes.txt", "mine");
    project.run(&[], 0);
    let left: Vec<_> = project.results().into_keys().collect();
    assert_eq!(left, ["metrics.csv", "notes.txt", "run.json", "timings.csv"]);
}

#[test]
fn observed_cascades_are_scored_against_their_truth() {
    let project = Project::new(OBSERVED);
    project.write("mine/events.csv", "cascade,node,time\n1,a,0\n1,b,1\n2,a,0\n2,b,3\n3,a,0\n");
    project.write("mine/truth.csv", "source,target,rate\na,b,0.25\nb,c,1\n");
    assert!(project.run(&[], 3).contains("there is no events.csv in `data`"));
    project.run(&["--data", "mine", "--out", "elsewhere"], 0);
    let row = &project.rows("elsewhere/trial/metrics.csv")[0];
    // The rate of a → b is 2/14, so the MAE is (3/7 + 1) / 2.
    let cells = ["setting", "precision", "recall", "accuracy", "mae"].map(|column| row[column].as_str());
    assert_eq!(cells, ["007", "1.0", "0.5", "0.66667", "0.71429"]);
}

#[test]
fn a_failed_run_leaves_a_row_and_the_others_go_on() {
    let project = Project::new(&format!("{OBSERVED}[[simulated]]\nnodes = 8\n[[figure]]\nkind = 'curves'"));
    project.write("data/events.csv", "cascade,node,time\n1,a,0\n1,b,soon\n");
    project.write("data/truth.csv", "source,target\na,b\n");
    assert!(project.run(&["--data", project.path("data").to_str().unwrap()], 1).contains("soon"));
    let rows = project.rows(METRICS);
    assert_eq!(rows.iter().map(|row| &row["status"]).collect::<Vec<_>>(), ["ok", "failed"]);
    assert!(rows[1]["note"].starts_with("events.csv"), "{}", rows[1]["note"]);
    assert!(project.read("results/README.md").contains("**Failed:** 007 mle"));
}

#[test]
fn an_interrupted_run_leaves_the_previous_results_whole() {
    let project = Project::new(TINY);
    project.run(&[], 0);
    let before = project.results();
    project.write("trial.toml", &format!("repetitions = 10000\n{TINY}"));
    let mut child = project.command().stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.nth(1).unwrap().unwrap().contains("2/20000"));
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(project.results(), before);
}

#[test]
fn a_readme_that_was_not_generated_stays() {
    let project = Project::new(TINY);
    project.write("results/README.md", "mine");
    assert!(project.run(&[], 0).contains("was not generated"));
    assert_eq!(project.read("results/README.md"), "mine");
}

#[test]
fn verdicts_follow_the_saved_metrics() {
    let project = Project::new(TINY);
    project.run(&[], 0);
    project.write("results/fig1/run.json", &project.read("results/trial/run.json"));
    let verdicts = |netrate: &str| {
        let rows = [
            "setting,method,repetition,solution,edges,true_edges,precision,recall,accuracy,mae,coverage,heldout,status,note",
            &format!("s,mle,1,answer,{netrate},,,,ok,"),
            "s,netinf,1,sweep,50,100,1,0.5,0.667,,,,ok,",
            "s,netinf,1,best,100,100,0.9,0.9,0.9,,,,ok,",
            "s,netinf,1,last,200,100,0.49,0.98,0.653,,,,ok,",
            "s,connie,1,best,100,100,0.8,0.8,0.8,,,,ok,",
        ];
        project.write("results/fig1/metrics.csv", &rows.join("\n"));
        project.run(&["--plot-only"], 0);
        let page = project.read("results/README.md");
        assert!(page.contains("| fig4 | not run | **unconfirmed** |"));
        let claims = page.lines().filter(|line| line.contains("| fig1 |"));
        claims
            .map(|line| line.rsplit_once(": ").unwrap().1.replace(" (s) |", "").replace(['*', '|'], ""))
            .collect::<String>()
    };
    let strong = "0.960 reproduced 0.060 reproduced -0.020 not 0.072 reproduced 0.750 reproduced ";
    assert_eq!(verdicts("120,100,0.8,0.96,0.872"), strong);
    assert_eq!(verdicts("200,100,0.3,0.6,0.4"), "0.600 not -0.380 not -0.380 not -0.400 not 0.000 not ");
}
