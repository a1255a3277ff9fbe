//! Where bytes come from, and what kind of file they are.

mod blocks;
mod decode;
mod gzip;
mod lines;
mod search;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use netrate_core::{Monitor, Silent};

pub(crate) use self::blocks::{Block, Span};
pub(crate) use self::lines::{Head, Line, Lines, trim};
pub(crate) use self::search::find_any;
use crate::identity::Sighting;
use crate::{Error, Layout, ReadOptions, Result};

/// A file, standard input, or any other source of bytes.
pub struct Input<'a> {
    name: String,
    source: Source<'a>,
    monitor: &'a dyn Monitor,
}

enum Source<'a> {
    File(PathBuf),
    Reader(Bytes<'a>),
}

type Bytes<'a> = Box<dyn Read + 'a>;

/// An opened file. Workbooks and Parquet have their index at the end, so they are held, still compressed.
pub(crate) enum Content<'a> {
    Text(Box<Lines<'a>>),
    Workbook(Vec<u8>),
    #[cfg(feature = "parquet")]
    Parquet(Vec<u8>),
}

impl<'a> Input<'a> {
    /// The file at `path`, or standard input for `-`.
    pub fn path(path: impl AsRef<Path>) -> Self {
        match path.as_ref() {
            path if path == Path::new("-") => Self::reader("standard input", io::stdin()),
            path => {
                Self { name: path.display().to_string(), source: Source::File(path.into()), monitor: &Silent }
            }
        }
    }

    /// The bytes of `reader`, which messages call `name`.
    pub fn reader(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        Self { name: name.into(), source: Source::Reader(Box::new(reader)), monitor: &Silent }
    }

    /// Reports the bytes read to `monitor`, and stops when it cancels.
    pub fn watched(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file as it is now, if the input is a regular file.
    #[doc(hidden)]
    pub fn sighting(&self) -> Option<Sighting> {
        if let Source::File(path) = &self.source { Sighting::of(path) } else { None }
    }

    /// Unpacks the input, tells its kind from its first bytes, and notes both in `layout`.
    pub(crate) fn open(self, options: &ReadOptions, layout: &mut Layout) -> Result<Content<'a>> {
        let (mut magic, mut bytes) = self.bytes().and_then(peek).map_err(Error::reading)?;
        if magic.starts_with(b"\x1f\x8b") {
            layout.gzip = true;
            (magic, bytes) = peek(Box::new(gzip::Unpacked::new(bytes))).map_err(Error::reading)?;
        }
        let unread =
            |kind| Err(Error::whole(format!("this is {kind}, which is not read; save it as CSV or xlsx")));
        match magic[..] {
            [b'P', b'K', 3, 4, ..] => {
                layout.container = "xlsx";
                whole(bytes).map(Content::Workbook)
            }
            [b'P', b'A', b'R', b'1', ..=31, ..] => {
                layout.container = "parquet";
                cfg_select! {
                    feature = "parquet" => whole(bytes).map(Content::Parquet),
                    _ => Err(Error::reading(crate::error::no_parquet())),
                }
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => unread("an old (xls) or password-protected Office file"),
            [0x28, 0xb5, 0x2f, 0xfd, ..]
            | [0xfd, b'7', b'z', b'X', ..]
            | [b'B', b'Z', b'h', _, b'1', b'A', ..] => {
                Err(Error::whole("only gzip compression is read; unpack the file first"))
            }
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => unread("UTF-32 text"),
            _ => {
                let decoder = decode::Decoder::new(bytes, &magic, options.encoding.as_deref())?;
                Ok(Content::Text(Box::new(Lines::new(decoder))))
            }
        }
    }

    /// The bytes, unpacked if they are gzip, and not decoded.
    pub(crate) fn unpacked(self) -> Result<Box<dyn Read + 'a>> {
        let (magic, bytes) = self.bytes().and_then(peek).map_err(Error::reading)?;
        Ok(if magic.starts_with(b"\x1f\x8b") { Box::new(gzip::Unpacked::new(bytes)) } else { bytes })
    }

    fn bytes(self) -> io::Result<Bytes<'a>> {
        let bytes = match self.source {
            Source::Reader(reader) => reader,
            Source::File(path) => {
                let file = File::open(path)?;
                self.monitor.begin("reading", file.metadata()?.len());
                Box::new(file)
            }
        };
        Ok(Box::new(Watched { bytes, monitor: self.monitor }))
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Input<'_> {
    fn from(path: &P) -> Self {
        Self::path(path)
    }
}

impl From<PathBuf> for Input<'_> {
    fn from(path: PathBuf) -> Self {
        Self::path(path)
    }
}

/// The first bytes, and a reader that still starts with them.
fn peek(mut bytes: Bytes<'_>) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let mut magic = Vec::new();
    bytes.by_ref().take(256).read_to_end(&mut magic)?;
    Ok((magic.clone(), Box::new(Cursor::new(magic).chain(bytes))))
}

fn whole(mut bytes: Bytes<'_>) -> Result<Vec<u8>> {
    let mut all = Vec::new();
    bytes.read_to_end(&mut all).map_err(Error::reading)?;
    Ok(all)
}

struct Watched<'a> {
    bytes: Bytes<'a>,
    monitor: &'a dyn Monitor,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.monitor.step(count as u64).map_err(io::Error::other)?;
        Ok(count)
    }
}
