//! What all writers share: files that appear whole, and tables whose names stay text.

mod file;
mod table;

use std::io;
use std::path::Path;

pub use self::file::{OutputFile, abandon_outputs, check_output, save};
pub use self::table::TableWriter;
use crate::error::shown;
use crate::input::trim;

/// The extension of `path` in lower case, before any `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let inner = if is_gzip(path) { path.with_extension("") } else { path.into() };
    inner.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// Refuses a name that would read back as another: one that `format` cannot hold, or one that no reader gives.
pub(crate) fn check_name(name: &str, format: &str, format_holds_it: bool) -> io::Result<()> {
    let cause = if name.is_empty() || trim(name).len() < name.len() || name.contains('\0') {
        "is empty, has spaces at its ends, or has a zero byte, and would not read back".into()
    } else if !format_holds_it {
        format!("has characters that {format} cannot hold; write CSV instead")
    } else {
        return Ok(());
    };
    Err(io::Error::new(io::ErrorKind::InvalidData, format!("the name {} {cause}", shown(name))))
}
