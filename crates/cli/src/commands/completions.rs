//! `netrate completions`: tab completion for a shell.

use std::path::Path;

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::outputs::Outputs;
use crate::{Cli, Console, Status};

const EXAMPLES: &str = "\
Examples:
  netrate completions bash > ~/.local/share/bash-completion/completions/netrate
  netrate completions fish > ~/.config/fish/completions/netrate.fish";

/// Print the script that completes commands and flags in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(self, console: &Console) -> Result<Status> {
        // clap_complete panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "netrate", &mut script);
        Outputs::new(console).write(Path::new("-"), |out| out.write_all(&script))?.commit()?;
        Ok(Status::Done)
    }
}
