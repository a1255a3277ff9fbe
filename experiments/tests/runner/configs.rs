//! Configs that are refused, and those that the project ships.

use std::fs;
use std::path::Path;

use crate::project::{Project, TINY};

#[test]
fn a_bad_config_is_refused_by_name_before_anything_is_written() {
    let appended = [
        ("cascadez = 3", "unknown field `cascadez`"),
        ("horizon = [1, 0]", "invalid horizon: 0"),
        ("horizon = []", "the list is empty"),
        ("horizon = [2, 2]", "stands twice"),
        ("edges = 5000", "invalid edges"),
        ("network = 'ring'", "invalid network"),
        ("model = 'gauss'", "invalid model"),
        ("model = 'exp+background'", "invalid background"),
        ("model = 'fading:1'", "invalid model"),
        ("rates = 'uniform:2,1'", "invalid rates"),
        ("forward = 0.3", "`forward`"),
        ("rho = [-1]", "invalid rho"),
        ("[[figure]]\nkind = 'pie'", "unknown variant `pie`"),
        ("[[figure]]\nkind = 'lines'\ny = ['mae']", "invalid x"),
        ("[[figure]]\nkind = 'curves'\npanels = 'model'", "would be drawn in one place"),
        ("[[figure]]\nkind = 'curves'\nname = '../up'", "invalid name"),
    ];
    let replaced = [
        ("seed = 5", "sed = 5", "unknown field `sed`"),
        ("seed = 5", "repetitions = 0", "invalid repetitions"),
        ("seed = 5", "tolerance = nan", "invalid tolerance"),
        ("seed = 5", "netinf.alpha = 0", "invalid alpha"),
        ("seed = 5", "netinf.alpha = { pow = 1.0 }", "no rate for `exp`"),
        ("seed = 5", "refined.min_probability = 0.7", "invalid min_probability"),
        ("\"mle\"", "\"em\"", "invalid method"),
        ("nodes = 32", "nodes = 33", "invalid nodes"),
        ("[60, 200]", "0", "invalid cascades"),
        ("[60, 200]", "-1", "cascades = -1"),
        ("[0, 1000]", "[]", "invalid rho"),
    ];
    let appended = appended.map(|(lines, message)| (format!("{TINY}{lines}"), message));
    let replaced = replaced.map(|(old, new, message)| (TINY.replace(old, new), message));
    for (config, message) in appended.into_iter().chain(replaced) {
        let project = Project::new(&config);
        let messages = project.run(&[], 2);
        assert!(messages.contains("trial.toml") && messages.contains(message), "{message}: {messages}");
        assert!(!project.path("results").exists());
    }
}

#[test]
fn every_shipped_config_is_valid_and_says_how_to_get_its_data() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../configs");
    let entries =
        [root.clone(), root.join("small")].into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect();
    assert!(paths.contains(&root.join("fig4.toml")));
    for path in paths {
        let config = fs::read_to_string(&path).unwrap();
        let table: toml::Table = config.parse().unwrap();
        let (status, message) = match table.get("observed") {
            Some(observed) => (3, observed[0]["obtain"].as_str().unwrap().trim()),
            None => (2, "no saved results"),
        };
        assert!(Project::new(&config).run(&["--check"], status).contains(message), "{}", path.display());
    }
}

#[test]
fn the_example_in_the_manual_runs() {
    let manual = include_str!("../../../docs/experiments.md");
    let example = manual.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let project = Project::new(example);
    project.run(&[], 0);
    assert!(project.read("results/trial/trial.svg").contains("Horizon T"));
}
