//! The `netrate` command. It parses and resolves its arguments, calls the library, and prints.

mod args;
mod commands;
mod console;
mod interrupt;
mod outputs;

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

use crate::commands::Command;
use crate::console::Console;

const EXAMPLES: &str = "\
Examples:
  netrate inspect events.csv
  netrate infer events.csv -o edges.csv --plot network.svg
  netrate trees events.csv -o parents.csv

`netrate COMMAND --help` shows each command's flags, with examples.

Exit status: 0 done; 2 bad input or usage; 3 results written, but some node is not certified.";

/// Infers who influences whom from cascades: records of who took something up, and when.
#[derive(Parser)]
#[command(name = "netrate", version, max_term_width = 110, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "Running")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,

    /// Print only warnings and errors on standard error
    #[arg(short, long, global = true, help_heading = "Running")]
    quiet: bool,
}

/// How a run ends. The numbers are its exit statuses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Status {
    Done = 0,
    Refused = 2,
    Uncertified = 3,
}

impl Status {
    fn of(summary: &netrate::Summary) -> Self {
        if summary.uncertified.is_empty() { Self::Done } else { Self::Uncertified }
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    let status = run(cli, &console).unwrap_or_else(|error| {
        let _no_signal = interrupt::defer();
        console.error(&error);
        Status::Refused
    });
    ExitCode::from(status as u8)
}

fn run(cli: Cli, console: &Console) -> Result<Status> {
    #[cfg(unix)]
    interrupt::watch(console.clone()).context("cannot watch for Ctrl-C")?;
    // This thread is one of them, so that it helps with parallel steps and need not sleep through them.
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from)).use_current_thread();
    pool.build_global().context("cannot start the threads; ask for fewer with --threads")?;
    cli.command.run(console)
}
