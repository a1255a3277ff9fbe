//! Where the files of observed settings are looked for.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

/// A file that the project cannot ship is not there. It has an exit status of its own, so a script can go on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct DataAbsent(pub(crate) String);

/// The folders in which data files are looked for, in order.
pub(crate) struct DataFolders(Vec<PathBuf>);

impl DataFolders {
    pub(crate) fn new(given: &[PathBuf], from_environment: Option<OsString>) -> Self {
        let defaults =
            from_environment.filter(|folder| !folder.is_empty()).into_iter().chain(["data".into()]);
        Self(if given.is_empty() { defaults.map(PathBuf::from).collect() } else { given.to_vec() })
    }

    pub(crate) fn find(&self, file: &Path) -> Result<PathBuf> {
        self.0.iter().map(|folder| folder.join(file)).find(|path| path.exists()).with_context(|| {
            let folders: Vec<_> = self.0.iter().map(|folder| folder.to_string_lossy()).collect();
            format!(
                "there is no {} in `{}`; --data names another folder",
                file.display(),
                folders.join("` or `")
            )
        })
    }

    /// The message of `error` goes into a table, which must not depend on where the data lies.
    pub(crate) fn without_folders(&self, error: &anyhow::Error) -> anyhow::Error {
        let strip =
            |message: String, folder: &PathBuf| message.replacen(&*folder.join("").to_string_lossy(), "", 1);
        anyhow!(self.0.iter().fold(format!("{error:#}"), strip))
    }
}
