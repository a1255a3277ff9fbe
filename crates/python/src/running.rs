//! Runs the library without the GIL, and answers Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use netrate::{Error, LongRun, Monitor, io};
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

type Request = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// The thread that called from Python, as the work sees it. Only that thread hears of Ctrl-C, and knows the caller's
/// line for a warning.
pub(crate) struct Caller {
    stop: Arc<Stop>,
    requests: Sender<Request>,
}

impl Caller {
    /// Has the calling thread run `job`. An exception ends the whole call there, and the work is cancelled.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        job: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> netrate::Result<T> {
        let (sender, answer) = mpsc::channel();
        _ = self.requests.send(Box::new(move |py| job(py).map(|value| _ = sender.send(value))));
        answer.recv().map_err(|_| Error::Cancelled)
    }
}

impl Monitor for Caller {
    fn long_run(&self, notice: &LongRun) {
        let message = notice.to_string();
        _ = self.ask(|py| py.import("netrate._warnings")?.call_method1("warn", ([message],)).map(drop));
    }

    fn is_cancelled(&self) -> bool {
        self.stop.is_cancelled()
    }
}

/// Runs `work` on `threads` threads, by default one per core, while the calling thread watches for signals.
///
/// Ctrl-C raises at once, and the work ends by itself when it next asks its monitor. Each call has a pool of its
/// own, because rayon's global one would hang in a forked child.
pub(crate) fn run<T: Send + 'static, E: Into<io::Error> + Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Caller) -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    let invalid = |reason: String| raise(Error::setting("threads", reason));
    if let Some(count) = threads.filter(|count| !(1..=MAX_THREADS).contains(count)) {
        return Err(invalid(format!("{count} is not between 1 and {MAX_THREADS}")));
    }
    // Without a handler, rayon answers a panic by aborting the interpreter.
    let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).panic_handler(drop);
    let pool = builder.build().map_err(|error| invalid(error.to_string()))?;
    let (stop, (requests, inbox), (sender, result)) =
        (Arc::new(Stop::default()), mpsc::channel(), mpsc::channel());
    let caller = Caller { stop: Arc::clone(&stop), requests };
    pool.spawn(move || _ = sender.send(work(&caller)));
    py.detach(move || {
        // The work is over once it has dropped its `Caller`.
        loop {
            let served = match inbox.recv_timeout(BETWEEN_SIGNAL_CHECKS) {
                Ok(request) => Python::attach(request),
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals()),
                Err(RecvTimeoutError::Disconnected) => break,
            };
            served.inspect_err(|_| stop.request())?;
        }
        let failed = |_| PyRuntimeError::new_err("netrate failed; standard error has the details");
        result.recv().map_err(failed)?.map_err(raise)
    })
}
