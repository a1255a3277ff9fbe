//! A fit as a JSON file.
//!
//! Version 1 holds the dynamics: `model`, `time_unit`, `nodes` and `edges`. Version 2 keeps those keys and adds
//! the rest of the fit, so one reader serves both.

mod changing;
mod document;
mod network;

use std::io::{BufWriter, Write};
use std::path::Path;

use netrate_core::{Error, Result};
use netrate_io as io;
use serde::Deserialize;

use self::document::SavedFit;
use crate::Fit;

const FORMAT: &str = "netrate-fit";
const VERSION: u32 = 2;

impl Fit {
    /// Whether `path` names a saved fit and not a list of edges: whether it ends in `.json`.
    pub fn is_saved_at(path: impl AsRef<Path>) -> bool {
        path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
    }

    /// Refuses a path that [`save`](Self::save) would refuse for its name.
    pub fn check_save_path(path: impl AsRef<Path>) -> Result<()> {
        let refusal = || Error::Data(format!("{}: a fit is saved as .json", path.as_ref().display()));
        Self::is_saved_at(&path).then_some(()).ok_or_else(refusal)
    }

    /// Saves the fit as a `.json` file, which appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        Self::check_save_path(&path)?;
        io::save(path, |out| self.write_json(out))
    }

    /// The fit that this release or an earlier one saved at `path`.
    ///
    /// A file of version 1 holds only the dynamics. Its fit lists their edges, and knows nothing of the run.
    pub fn load(path: impl AsRef<Path>) -> io::Result<Self> {
        let file = path.as_ref().display().to_string();
        match std::fs::read(path) {
            Ok(bytes) => Ok(Self::from_json(&file, &bytes)?),
            Err(cause) => Err(io::Error::Io { file, cause }),
        }
    }

    /// Writes the content of a saved fit to `out`, which needs no buffer.
    pub fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let mut out = BufWriter::new(out);
        serde_json::to_writer_pretty(&mut out, &SavedFit::new(self).map_err(std::io::Error::other)?)?;
        writeln!(out)?;
        out.flush()
    }

    /// The fit in `bytes`. An error starts with `name`, which says where they came from.
    pub fn from_json(name: &str, bytes: &[u8]) -> Result<Self> {
        let refuse = |reason: String| Error::Data(format!("{name}: {reason}"));
        let foreign = "this is not a whole file of a saved fit";
        let Header { format, version } =
            serde_json::from_slice(bytes).map_err(|error| refuse(format!("{foreign}: {error}")))?;
        if format != FORMAT {
            return Err(refuse(foreign.into()));
        }
        if !(1..=VERSION).contains(&version) {
            let reason = format!("the fit has version {version}, and this netrate reads 1 to {VERSION}");
            return Err(refuse(reason));
        }
        let saved: SavedFit = serde_json::from_slice(bytes).map_err(|error| refuse(error.to_string()))?;
        saved.into_fit().map_err(|error| refuse(error.to_string()))
    }
}

/// What every version of the file has.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}
