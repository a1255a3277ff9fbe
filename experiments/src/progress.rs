//! A progress bar for the stage that is running. It shows on a terminal only.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use netrate::Monitor;

pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub(crate) fn new(label: &str) -> Self {
        let style = ProgressStyle::with_template("{prefix} {msg} {wide_bar} {percent:>3}%");
        let bar = ProgressBar::new(0).with_style(style.expect("the template is valid"));
        Self(bar.with_prefix(label.to_owned()).with_finish(ProgressFinish::AndClear))
    }
}

impl Monitor for Progress {
    fn begin(&self, stage: &str, total: u64) {
        self.0.reset();
        self.0.set_length(total);
        self.0.set_message(stage.to_owned());
    }

    fn advance(&self, steps: u64) {
        self.0.inc(steps);
    }
}
