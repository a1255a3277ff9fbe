//! Ctrl-C and `kill`: the process removes its unfinished files and ends at once, whatever it was doing.

use std::sync::{Mutex, MutexGuard, PoisonError};

static ENDING: Mutex<()> = Mutex::new(());

/// Makes a signal wait until the guard is dropped. If a signal is already ending the process, it never returns.
pub(crate) fn defer() -> MutexGuard<'static, ()> {
    ENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the thread that waits for a signal.
#[cfg(unix)]
pub(crate) fn watch(console: crate::Console) -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let wait = move || {
        if let Some(signal) = signals.forever().next() {
            let _ending = defer();
            netrate::io::abandon_outputs();
            console.clear();
            // Dying by the signal tells a calling shell to stop its loop too. The first process of a container
            // cannot, and exits with the status that a shell would report.
            _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}
