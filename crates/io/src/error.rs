//! What went wrong with a file, and where.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file was not read or written. Its text is a whole message.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be used as it is.
    #[error("{file}{}: {cause}", place.map(|place| format!(", {place}")).unwrap_or_default())]
    Content {
        /// The name of the file.
        file: String,
        /// Where the fault is, if it has one place.
        place: Option<Place>,
        /// The value at fault, what is wrong with it, and what would settle it.
        cause: String,
    },
    /// Reading or writing failed.
    #[error("{file}: {cause}")]
    Io {
        /// The name of the file.
        file: String,
        /// What the system reported.
        cause: io::Error,
    },
    /// An option is invalid, or the monitor asked to stop.
    #[error(transparent)]
    Core(#[from] netrate_core::Error),
}

/// A position in a file, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text.
    Line(u64),
    /// A row of a sheet, a Parquet file or a frame.
    Row(u64),
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Row(number) => write!(f, "row {number}"),
        }
    }
}

impl Error {
    /// Whether the output was a pipe whose reader has left, which calls for no message.
    pub fn is_broken_pipe(&self) -> bool {
        matches!(self, Self::Io { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }

    /// A fault on `line`. Readers do not know the file's name: [`Error::in_file`] adds it.
    #[cold]
    pub(crate) fn at(line: u64, cause: impl Display) -> Self {
        let place = (line > 0).then_some(Place::Line(line));
        Self::Content { file: String::new(), place, cause: cause.to_string() }
    }

    /// A fault of the whole file.
    pub(crate) fn whole(cause: impl Display) -> Self {
        Self::at(0, cause)
    }

    /// A failed read, which may be the monitor's request to stop.
    pub(crate) fn reading(cause: io::Error) -> Self {
        cause.downcast().map_or_else(|cause| Self::Io { file: String::new(), cause }, Self::Core)
    }

    pub(crate) fn io(path: &Path, cause: io::Error) -> Self {
        Self::Io { file: path.display().to_string(), cause }
    }

    /// A path that cannot be written, and why.
    pub(crate) fn output(path: &Path, cause: impl Display) -> Self {
        Self::whole(cause).in_file(&path.display().to_string(), Place::Line)
    }

    /// Names the file, and says what its line numbers count.
    pub(crate) fn in_file(mut self, name: &str, kind: fn(u64) -> Place) -> Self {
        if let Self::Content { file, .. } | Self::Io { file, .. } = &mut self {
            *file = name.into();
        }
        if let Self::Content { place: Some(place), .. } = &mut self {
            let (Place::Line(number) | Place::Row(number)) = *place;
            *place = kind(number);
        }
        self
    }
}

/// What a build without the feature `parquet` answers to such a file.
pub(crate) fn no_parquet() -> io::Error {
    let remedy = "build netrate with `--features parquet`, or use CSV";
    io::Error::new(io::ErrorKind::Unsupported, format!("this build has no Parquet support; {remedy}"))
}

/// A value from a file as a message shows it: in backticks, short, and with no control character.
pub(crate) fn shown(value: &str) -> String {
    const LONGEST: usize = 60;
    let mut text = String::from("`");
    for character in value.chars().take(LONGEST) {
        if character.is_control() { text.extend(character.escape_default()) } else { text.push(character) }
    }
    text + if value.chars().nth(LONGEST).is_some() { "…`" } else { "`" }
}

/// The first few of `values`, each as [`shown`].
pub(crate) fn listed<'a>(values: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 12;
    let mut values = values.into_iter();
    let list = values.by_ref().take(MOST).map(shown).collect::<Vec<_>>().join(", ");
    if values.next().is_some() { list + ", …" } else { list }
}

/// `value` as it is typed after a flag: in quotes if a shell would split it.
pub(crate) fn typed(value: &str) -> String {
    let value = value.replace(char::is_control, "?");
    let is_plain = value.chars().all(|letter| letter.is_alphanumeric() || "_-+=,.".contains(letter));
    if is_plain { value } else { format!("'{value}'") }
}
