//! How progress leaves an algorithm, and how a request to stop enters it.

use std::fmt;
use std::time::Duration;

use crate::{Error, Result};

/// Watches a long computation. It is called from many threads at once.
pub trait Monitor: Sync {
    /// A stage of `total` steps begins, and the one before it is over.
    fn begin(&self, _stage: &str, _total: u64) {}

    /// The current stage has done `steps` more.
    fn advance(&self, _steps: u64) {}

    /// The computation will be long. That is said early, and again if the estimate turns out to be far off.
    fn long_run(&self, _notice: &LongRun) {}

    /// Whether the computation should end as soon as it can.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// Reports `steps`, and fails with [`Error::Cancelled`] if the computation should end.
    fn step(&self, steps: u64) -> Result<()> {
        self.advance(steps);
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// How long a computation will still take, judged from its pace so far. Its text is a whole message.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LongRun {
    /// The stage whose pace was measured.
    pub stage: String,
    /// The estimate.
    pub remaining: Duration,
    /// What would shorten it, with each setting named by its flag.
    pub remedies: Vec<String>,
}

impl LongRun {
    #[doc(hidden)]
    pub fn new(stage: String, remaining: Duration, remedies: Vec<String>) -> Self {
        Self { stage, remaining, remedies }
    }
}

impl fmt::Display for LongRun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.remaining.as_secs_f64().max(1.0);
        let units = [(86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
        let (length, unit) =
            units.into_iter().find(|(length, _)| seconds >= 2.0 * length).unwrap_or((1.0, "s"));
        write!(
            f,
            "this will take about {:.0} {unit} more, judged from the pace of {}",
            seconds / length,
            self.stage
        )?;
        write!(f, ". To shorten it: {}", self.remedies.join("; "))
    }
}

/// The monitor that shows nothing and never cancels.
#[derive(Debug, Clone, Copy)]
pub struct Silent;

impl Monitor for Silent {}
