//! Ctrl-C, `kill` and a closed terminal: the process removes its unfinished files and ends at once, whatever it was doing.

use std::sync::{Mutex, MutexGuard, PoisonError};

static ENDING: Mutex<()> = Mutex::new(());

/// Makes a signal wait until the guard is dropped. If a signal is already ending the process, it never returns.
pub(crate) fn defer() -> MutexGuard<'static, ()> {
    ENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the thread that waits for a signal.
#[cfg(unix)]
pub(crate) fn watch(console: crate::Console) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let unless_ignored = [SIGHUP, SIGQUIT].into_iter().filter(|&signal| !may_be_ignored(signal));
    let mut signals = signal_hook::iterator::Signals::new(unless_ignored.chain([SIGINT, SIGTERM]))?;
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

/// Whether the process may have been started to outlive `signal`, as `nohup` starts it. A handler would undo that.
///
/// Linux lists the ignored signals. Elsewhere the sign is that `nohup` takes standard error off the terminal.
#[cfg(unix)]
fn may_be_ignored(signal: i32) -> bool {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.map_or_else(|| !std::io::stderr().is_terminal(), |mask| (mask >> (signal - 1)) & 1 == 1)
}
