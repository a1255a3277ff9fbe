//! Runs the library without the GIL, and answers Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use netrate::{Error, Monitor, io};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::arguments::raise;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
const MAX_THREADS: usize = 4096;

/// The monitor that shows nothing, and cancels once it is told to.
#[derive(Default)]
pub(crate) struct Stop(AtomicBool);

impl Stop {
    pub(crate) fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Monitor for Stop {
    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Runs `work` on `threads` threads, by default one per core, while the calling thread watches for signals.
///
/// Ctrl-C raises at once, and the work ends by itself when it next asks its monitor. Each call has a pool of its
/// own, because rayon's global one would hang in a forked child.
pub(crate) fn run<T: Send + 'static, E: Into<io::Error> + Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&dyn Monitor) -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    let invalid = |reason: String| raise(Error::setting("threads", reason));
    if let Some(count) = threads.filter(|count| !(1..=MAX_THREADS).contains(count)) {
        return Err(invalid(format!("{count} is not between 1 and {MAX_THREADS}")));
    }
    // Without a handler, rayon answers a panic by aborting the interpreter.
    let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).panic_handler(drop);
    let pool = builder.build().map_err(|error| invalid(error.to_string()))?;
    let (stop, (sender, receiver)) = (Arc::new(Stop::default()), mpsc::channel());
    let monitor = Arc::clone(&stop);
    pool.spawn(move || _ = sender.send(work(&*monitor)));
    py.detach(move || {
        loop {
            match receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS) {
                Ok(result) => return result.map_err(raise),
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| stop.request())?
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("netrate failed; standard error has the details"));
                }
            }
        }
    })
}
