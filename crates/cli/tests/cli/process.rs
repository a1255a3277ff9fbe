//! Signals and pipes.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use crate::sandbox::{Printed, Sandbox, WORKED_CASE};

/// A sandbox whose `cascades.csv` gives far more edges than a pipe holds.
fn with_many_edges() -> Sandbox {
    let rows: String = (0..20_000).map(|index| format!("{index},a{index},0\n{index},b{index},1\n")).collect();
    Sandbox::with(&[("cascades.csv", &format!("cascade,node,time\n{rows}"))])
}

/// Starts to write a summary and edges, and returns once the edges are stuck in their pipe.
fn start_writing(sandbox: &Sandbox) -> Child {
    let mut command = sandbox.command("infer cascades.csv --method mle --summary run.json --quiet");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 10]).unwrap();
    child
}

fn assert_dies_by(signal: i32, child: &mut Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().signal(), Some(signal));
}

#[test]
fn a_long_run_says_so_without_a_terminal() {
    let sandbox = Sandbox::with_example();
    let run = |seconds, status| {
        let mut command = sandbox.command("infer events.csv --model exp --quiet");
        Printed::expecting(status, command.env("NETRATE_LONG_RUN", seconds).output().unwrap()).err
    };
    let said = run("0", 0);
    assert!(said.starts_with("warning: this will take about ") && said.contains("--method mle"), "{said}");
    assert!(!run("1e9", 0).contains("this will take"));
    assert!(run("soon", 2).contains("NETRATE_LONG_RUN is `soon`"));
}

#[test]
fn a_signal_while_writing_leaves_the_old_files_and_no_others() {
    let sandbox = with_many_edges();
    sandbox.write("run.json", "old");
    // If the tests run under `nohup`, the child ignores a hang-up too, and would never end.
    let is_nohup = Command::new("sh").args(["-c", "kill -1 $$"]).status().unwrap().success();
    for signal in [1, 2, 15].into_iter().filter(|&signal| signal != 1 || !is_nohup) {
        let mut child = start_writing(&sandbox);
        assert_eq!(sandbox.files().len(), 3, "the new summary should be waiting beside the old one");
        assert_dies_by(signal, &mut child);
        assert_eq!(sandbox.files(), ["cascades.csv", "run.json"]);
        assert_eq!(sandbox.read("run.json"), "old");
    }
}

#[test]
fn ctrl_c_ends_a_run_that_waits_for_input() {
    let sandbox = with_many_edges();
    let mut child = sandbox.command("infer - -o edges.csv").stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(sandbox.read("cascades.csv").as_bytes()).unwrap();
    assert_dies_by(2, &mut child);
    assert_eq!(sandbox.files(), ["cascades.csv"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_and_keeps_its_files() {
    let sandbox = with_many_edges();
    let mut child = start_writing(&sandbox);
    drop(child.stdout.take());
    assert_eq!(Printed::expecting(0, child.wait_with_output().unwrap()).err, "");
    assert!(sandbox.read("run.json").contains("\"edges\": 20000"));
}

#[test]
fn no_command_minds_that_nobody_reads_it() {
    let sandbox = Sandbox::with_example();
    for arguments in [
        "inspect events.csv",
        "score network.csv network.csv",
        "generate kronecker",
        "simulate network.csv",
        "trees events.csv network.csv",
        "completions zsh",
    ] {
        let (_, pipe) = std::io::pipe().unwrap();
        let status =
            sandbox.command(arguments).stdout(pipe.try_clone().unwrap()).stderr(pipe).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
}

#[test]
fn no_progress_bar_is_drawn_into_a_pipe() {
    let printed = Sandbox::with(&[("events.csv", WORKED_CASE)]).run("infer events.csv");
    assert!(!printed.err.is_empty() && !printed.err.contains(['\r', '\x1b']));
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let sandbox = with_many_edges();
    let mut command = Command::new("nohup");
    command.arg(env!("CARGO_BIN_EXE_netrate")).args("infer cascades.csv --method mle --quiet".split(' '));
    let mut child = command.current_dir(sandbox.path("")).stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -1 {}", child.id())]).status().unwrap().success());
    assert_eq!(Printed::expecting(0, child.wait_with_output().unwrap()).rows().len(), 20_000);
}

#[test]
fn edges_and_the_report_can_share_a_redirected_file() {
    let sandbox = Sandbox::with(&[("events.csv", WORKED_CASE)]);
    let apart = sandbox.run("infer events.csv --method mle");
    for stream in ["/dev/stdout", "/dev/stderr", "/dev/fd/1"] {
        let log = std::fs::File::create(sandbox.path("log")).unwrap();
        let mut command = sandbox.command(&format!("infer events.csv --method mle -o {stream}"));
        assert!(command.stdout(log.try_clone().unwrap()).stderr(log).status().unwrap().success());
        let log = sandbox.read("log");
        assert!(log.starts_with(&apart.out) && log.len() > apart.out.len(), "{stream}: {log}");
    }
}
