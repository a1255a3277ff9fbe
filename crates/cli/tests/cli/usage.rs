//! The help, the completions, and the commands of the tutorial.

use std::fs;

use crate::sandbox::{Sandbox, repository};

fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.run("--help").out;
    let lines =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<String> = names.filter(|name| !["", "help"].contains(name)).map(String::from).collect();
    assert!(names.contains(&"infer".into()));
    names
}

#[test]
fn every_command_has_examples_completions_and_a_place_in_the_reference() {
    let sandbox = Sandbox::with(&[]);
    let reference = fs::read_to_string(repository().join("docs/command-line.md")).unwrap();
    let scripts =
        ["bash", "zsh", "fish", "powershell"].map(|shell| sandbox.run(&format!("completions {shell}")).out);
    for command in commands(&sandbox) {
        let help = sandbox.run(&format!("{command} --help")).out;
        assert!(help.split("Example").nth(1).is_some_and(|rest| rest.contains("netrate ")), "{command}");
        assert!(scripts.iter().all(|script| script.contains(&command) && script.contains("horizon")));
        assert!(reference.contains(&format!("`{command}")), "{command}");
    }
}

/// In a `console` block, lines with `$` are commands. The others must be the start of a line that the command
/// prints, up to any `…`.
fn follow(page: &str) -> Sandbox {
    let page = fs::read_to_string(repository().join(page)).unwrap();
    let sandbox = Sandbox::copying(&repository(), &["examples/events.csv", "examples/network.csv"]);
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut printed = String::new();
    for line in blocks.flat_map(str::lines) {
        if let Some(arguments) = line.strip_prefix("$ netrate ") {
            let run = sandbox.run(arguments);
            printed = run.out + &run.err;
        } else if let Some(file) = line.strip_prefix("$ head -n 3 ") {
            printed = sandbox.read(file).lines().take(3).collect::<Vec<_>>().join("\n");
        } else {
            let start = line.split('…').next().unwrap();
            assert!(printed.lines().any(|line| line.starts_with(start)), "no `{line}` in:\n{printed}");
        }
    }
    sandbox
}

#[test]
fn the_page_on_influence_runs_and_prints_what_it_shows() {
    follow("docs/influence.md");
}

#[test]
fn the_tutorial_runs_and_prints_what_it_shows() {
    let sandbox = follow("docs/tutorial.md");
    let committed = fs::read_to_string(repository().join("examples/network.svg")).unwrap();
    assert!(sandbox.read("network.svg") == committed, "copy the tutorial's network.svg to examples/");
}
