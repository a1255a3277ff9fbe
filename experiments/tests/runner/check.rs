//! `--check`.

use crate::project::{METRICS, Project, TINY};

/// Adds `change` to the accuracy in the table's first row.
fn perturbed(table: &str, change: f64) -> String {
    let mut lines: Vec<Vec<String>> =
        table.lines().map(|line| line.split(',').map(Into::into).collect()).collect();
    // The rates hold a comma, so the column is counted from the end.
    let from_end = lines[0].iter().rev().position(|name| name == "accuracy").unwrap();
    let cell = lines[1].iter_mut().nth_back(from_end).unwrap();
    *cell = (cell.parse::<f64>().unwrap() + change).to_string();
    lines.iter().map(|cells| cells.join(",") + "\n").collect()
}

#[test]
fn a_perturbed_metric_fails_and_is_named_while_rounding_passes() {
    let project = Project::new(TINY);
    project.run(&[], 0);
    let table = project.read(METRICS);
    project.write(METRICS, &perturbed(&table, 0.0005));
    project.run(&["--check"], 0);

    project.write(METRICS, &perturbed(&table, -0.01));
    let before = project.results();
    let messages = project.run(&["--check"], 1);
    let row = "setting=hierarchical/exp/cascades=60 method=mle repetition=1 solution=answer: accuracy was";
    assert!(messages.contains(row), "{messages}");
    assert_eq!(messages.matches("error:").count(), 1);
    assert_eq!(project.results(), before);
}

#[test]
fn rows_that_appear_vanish_or_come_from_another_seed_fail() {
    let project = Project::new(TINY);
    project.run(&[], 0);
    project.write("trial.toml", &TINY.replace("[0, 1000]", "[0, 2000]"));
    let messages = project.run(&["--check"], 1);
    assert!(messages.contains("parameter=1000.0: the saved row was not computed"), "{messages}");
    assert!(messages.contains("parameter=2000.0: the row is not among the saved ones"), "{messages}");

    project.write("trial.toml", &TINY.replace("seed = 5", "seed = 6"));
    assert!(project.run(&["--check"], 1).contains("mae was"));
}

#[test]
fn there_must_be_results_of_a_known_format() {
    let project = Project::new(TINY);
    assert!(project.run(&["--check"], 2).contains("no saved results in results/trial"));
    project.write("results/trial/run.json", r#"{"format": 2}"#);
    assert!(project.run(&["--check"], 2).contains("its format is 2"));
}
