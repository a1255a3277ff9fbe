//! How progress leaves an algorithm, and how a request to stop enters it.

use crate::{Error, Result};

/// Watches a long computation. It is called from many threads at once.
pub trait Monitor: Sync {
    /// A stage of `total` steps begins, and the one before it is over.
    fn begin(&self, _stage: &str, _total: u64) {}

    /// The current stage has done `steps` more.
    fn advance(&self, _steps: u64) {}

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

/// The monitor that shows nothing and never cancels.
#[derive(Debug, Clone, Copy)]
pub struct Silent;

impl Monitor for Silent {}
