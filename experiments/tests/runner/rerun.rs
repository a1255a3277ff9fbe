//! `--only`, and where results go.

use crate::project::{METRICS, Project, TINY};

#[test]
fn rerunning_one_method_gives_the_tables_of_a_full_run() {
    let config = format!("repetitions = 2\naverage_precision = true\n{TINY}[[figure]]\nkind = 'reliability'");
    let tables = |project: &Project| {
        ["metrics", "rankings", "reliability"].map(|name| project.read(&format!("results/trial/{name}.csv")))
    };
    let full = Project::new(&config);
    full.run(&[], 0);

    let project = Project::new(&format!("refined.model = 'ray'\n{config}"));
    project.run(&[], 0);
    assert_ne!(tables(&project), tables(&full));
    project.write("trial.toml", &config);
    for (method, other) in [("refined", "connie "), ("netinf", "refined ")] {
        let messages = project.run(&["--only", method], 0);
        assert!(messages.contains(&format!("{method} ")) && !messages.contains(other), "{messages}");
        assert_eq!(tables(&project), tables(&full));
    }
    assert_eq!(project.rows("results/trial/timings.csv").len(), 16);
}

#[test]
fn rows_of_another_config_are_not_kept() {
    let project = Project::new(&TINY.replace(r#""mle", "#, ""));
    assert!(project.run(&["--only", "refined"], 2).contains("no saved results"));
    project.run(&[], 0);
    let before = project.results();
    for (config, message) in [
        (TINY.to_owned(), "so mle must run too"),
        (TINY.replace(r#""mle", "#, "").replace("seed = 5", "seed = 6"), "`seed` has changed"),
        (TINY.replace(r#""mle", "#, "").replace("[0, 1000]", "[0]"), "`connie` has changed"),
    ] {
        project.write("trial.toml", &config);
        assert!(project.run(&["--only", "refined"], 2).contains(message), "{message}");
    }
    assert_eq!(project.results(), before);
}

#[test]
fn the_flag_for_the_folder_overrides_the_key() {
    let project = Project::new(&format!("out = 'kept'\n{TINY}"));
    project.run(&[], 0);
    assert!(project.path("kept/trial/metrics.csv").exists() && !project.path("results").exists());
    project.run(&["--out", "results"], 0);
    assert_eq!(project.read(METRICS), project.read("kept/trial/metrics.csv"));
}
