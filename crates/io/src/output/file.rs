//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::TempPath;

use super::is_gzip;
use crate::{Error, Result};

/// The drafts of this process, or none once they are abandoned.
static DRAFTS: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn drafts() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is written beside its path, and takes that path only at [`commit`](Self::commit).
///
/// Dropping it leaves whatever was at the path. A path that ends in `.gz` is compressed. A device or a pipe, such
/// as `/dev/stdout`, cannot be replaced and is written directly.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    sink: Sink,
    draft: Option<Draft>,
}

#[derive(Debug)]
enum Sink {
    Plain(File),
    Gzip(Box<GzEncoder<File>>),
}

#[derive(Debug)]
struct Draft {
    path: TempPath,
    /// The path to take, past any symbolic link.
    target: PathBuf,
}

impl OutputFile {
    /// Starts the file at `path`.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (file, draft) = open(path).map_err(|error| Error::io(path, error))?;
        let sink = if is_gzip(path) {
            Sink::Gzip(Box::new(GzEncoder::new(file, Compression::default())))
        } else {
            Sink::Plain(file)
        };
        Ok(Self { path: path.into(), sink, draft })
    }

    /// The path that a file at `path` takes: past all symbolic links, also one to a file that does not exist yet.
    pub fn target(path: impl AsRef<Path>) -> PathBuf {
        links(path.as_ref()).last().unwrap_or_default()
    }

    /// Puts the finished file in its place.
    pub fn commit(self) -> Result<()> {
        let Self { path, sink, draft } = self;
        let finish = || {
            let file = match sink {
                Sink::Plain(file) => file,
                Sink::Gzip(encoder) => encoder.finish()?,
            };
            let Some(Draft { path, target }) = draft else { return Ok(()) };
            // Otherwise a crash could leave the new name on a file whose content never reached the disk.
            file.sync_all().or_else(|error| match error.kind() {
                io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Ok(()),
                _ => Err(error),
            })?;
            drop(file);
            path.persist(target).map_err(|failure| failure.error)
        };
        finish().map_err(|error| Error::io(&path, error))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Plain(file) => file,
            Sink::Gzip(encoder) => encoder,
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    let existing = fs::metadata(path).ok();
    // `/dev/stdout` leads to a plain file when output is redirected, and that file must not be replaced.
    let is_stream = links(path).any(|link| {
        link.starts_with("/dev/fd")
            || link.starts_with("/proc") && folder(&link).ends_with("fd")
            || link == *"/dev/stdout"
            || link == *"/dev/stderr"
    });
    if is_stream && let Some(stream) = existing.as_ref().and_then(standard_stream) {
        return Ok((stream, None));
    } else if is_stream || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((File::options().append(true).open(path)?, None));
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // Renaming asks only for the right to the folder. Opening also finds a circle of links.
    if let Err(error) = File::options().write(true).open(path)
        && error.kind() != io::ErrorKind::NotFound
    {
        return Err(error);
    }
    let target = std::path::absolute(OutputFile::target(path))?;
    let mut drafts = drafts();
    let drafts = drafts.as_mut().ok_or_else(|| io::Error::other(netrate_core::Error::Cancelled))?;
    // Made as any other file is, so that it gets the usual permissions.
    let draft = tempfile::Builder::new()
        .prefix(".netrate-")
        .make_in(folder(&target), |path| File::create_new(path))?;
    let (file, path) = draft.into_parts();
    drafts.retain(|earlier| earlier.exists());
    drafts.push(path.to_path_buf());
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some(Draft { path, target })))
}

/// `path`, and each path that its symbolic links lead to.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MOST: usize = 64;
    std::iter::successors(Some(path.to_owned()), |link| Some(folder(link).join(fs::read_link(link).ok()?)))
        .take(MOST)
}

/// Standard output or error, if it goes to `file`. To open the file again would give it a second position, and
/// what is written at one would overwrite what was written at the other.
#[cfg(unix)]
fn standard_stream(file: &fs::Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let is_same =
        |stream: &File| stream.metadata().is_ok_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()));
    streams.into_iter().flatten().map(File::from).find(is_same)
}

#[cfg(not(unix))]
fn standard_stream(_: &fs::Metadata) -> Option<File> {
    None
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes the file at `path` from what `write` writes, whole or not at all.
pub fn save(path: impl AsRef<Path>, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut file = OutputFile::create(&path)?;
    write(&mut file).map_err(|error| Error::io(path.as_ref(), error))?;
    file.commit()
}

/// Removes every unfinished [`OutputFile`] and refuses new ones. It is for a process about to exit on a signal.
pub fn abandon_outputs() {
    for draft in drafts().take().into_iter().flatten() {
        _ = fs::remove_file(draft);
    }
}

/// Refuses, before any work is done, an output that is one of `inputs` under any name or that cannot be made.
pub fn check_output(path: impl AsRef<Path>, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let path = path.as_ref();
    if path.is_dir() {
        return Err(Error::output(path, "this is a folder; name a file"));
    } else if !folder(path).is_dir() {
        return Err(Error::output(path, format!("there is no folder {}", folder(path).display())));
    } else if path.exists() && !path.is_file() {
        return Ok(());
    }
    let is_same = |input: &&Path| input.is_file() && same_file::is_same_file(path, input).unwrap_or(false);
    match inputs.iter().map(AsRef::as_ref).find(is_same) {
        Some(input) => {
            Err(Error::output(path, format!("the output would overwrite the input {}", input.display())))
        }
        None => OutputFile::create(path).map(drop),
    }
}
