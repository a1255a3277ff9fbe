//! Standard error: reports, warnings, errors, and a progress bar if it is a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use netrate::{LongRun, Monitor};

const BAR: &str = "{msg} {wide_bar} {percent:>3}% {elapsed}";
/// For a stage of unknown length.
const SPINNER: &str = "{msg} {spinner} {elapsed}";

#[derive(Clone)]
pub(crate) struct Console {
    is_quiet: bool,
    bar: Option<ProgressBar>,
}

impl Console {
    pub(crate) fn new(is_quiet: bool) -> Self {
        Self { is_quiet, bar: (!is_quiet && io::stderr().is_terminal()).then(ProgressBar::no_length) }
    }

    /// Says what was done, unless the run is quiet.
    pub(crate) fn report(&self, text: impl Display) {
        if !self.is_quiet {
            self.print(text);
        }
    }

    pub(crate) fn warn(&self, warnings: impl IntoIterator<Item = impl Display>) {
        warnings.into_iter().for_each(|warning| self.print(format_args!("warning: {warning}")));
    }

    /// Prints `error`, with a setting of the library under the name of its flag.
    pub(crate) fn error(&self, error: &anyhow::Error) {
        use netrate::{Error, io};

        let inner = match error.downcast_ref() {
            Some(io::Error::Core(inner)) => Some(inner),
            _ => error.downcast_ref(),
        };
        match inner {
            Some(Error::Setting { name, reason }) => {
                self.print(format_args!("error: invalid --{}: {reason}", name.replace('_', "-")));
            }
            _ => self.print(format_args!("error: {error:#}")),
        }
    }

    /// Takes the bar off the screen until the next stage begins.
    pub(crate) fn clear(&self) {
        if let Some(bar) = &self.bar {
            bar.disable_steady_tick();
            bar.finish_and_clear();
        }
    }

    /// A closed standard error is no reason to fail.
    fn print(&self, text: impl Display) {
        self.clear();
        _ = io::stderr().write_all(format!("{text}\n").as_bytes());
    }
}

impl Monitor for Console {
    fn begin(&self, stage: &str, total: u64) {
        let Some(bar) = &self.bar else { return };
        let style = ProgressStyle::with_template(if total > 0 { BAR } else { SPINNER });
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.reset();
        bar.set_length(total);
        bar.set_message(stage.to_owned());
        bar.enable_steady_tick(Duration::from_millis(200));
    }

    fn advance(&self, steps: u64) {
        if let Some(bar) = &self.bar {
            bar.inc(steps);
        }
    }

    fn long_run(&self, notice: &LongRun) {
        let print = || _ = io::stderr().write_all(format!("warning: {notice}\n").as_bytes());
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}
