//! Streams the records of a raw file: a `P` line with the URL, a `T` line with the time, then `Q` lines with
//! phrases and `L` lines with links. It works on bytes, as a crawl holds text in any encoding.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use jiff::civil::DateTime;
use netrate_core::Monitor;

use super::address::Address;
use super::{Fault, Tally};
use crate::{Error, Input, Place, Result};

const MAX_LINE_BYTES: usize = 1 << 20;

/// A well-formed record.
pub(super) struct Record<'a> {
    pub(super) address: Address<'a>,
    /// Since 1970.
    pub(super) seconds: u32,
    /// The fingerprints of the linked addresses.
    pub(super) links: &'a [u64],
}

/// The lines of a record so far.
#[derive(Default)]
struct Draft {
    /// None between records.
    first_line: Option<u64>,
    url: Vec<u8>,
    time_lines: u64,
    seconds: Option<u32>,
    links: Vec<u64>,
}

impl Draft {
    fn record(&self) -> Result<Record<'_>, Fault> {
        let address = Address::parse(&self.url).ok_or(Fault::Address)?;
        let seconds = self.seconds.filter(|_| self.time_lines == 1).ok_or(Fault::Time)?;
        Ok(Record { address, seconds, links: &self.links })
    }

    /// Takes in a line that is not blank.
    fn add(&mut self, line: &[u8], number: u64) -> Result<(), Fault> {
        let (tag, value) = split(line).ok_or(Fault::Line)?;
        self.first_line.get_or_insert(number);
        match tag {
            b'P' => self.url.extend_from_slice(value),
            b'T' if self.seconds.is_some() && self.time_lines > 0 && parse_time(value).is_none() => {
                return Err(Fault::Line);
            }
            b'T' => (self.seconds, self.time_lines) = (parse_time(value), self.time_lines + 1),
            b'L' => self.links.push(Address::parse(value).ok_or(Fault::Link)?.fingerprint()),
            _ => {}
        }
        Ok(())
    }

    fn clear(&mut self) {
        (self.first_line, self.time_lines) = (None, 0);
        self.url.clear();
        self.links.clear();
    }
}

/// Visits the well-formed records of the file at `path`, and notes the faults in `tally`.
pub(super) fn read(
    path: &Path,
    tally: &mut Tally,
    monitor: &dyn Monitor,
    mut visit: impl FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let in_file = |error: Error| error.in_file(&path.display().to_string(), Place::Line);
    let bytes = Input::path(path).watched(monitor).unpacked().map_err(in_file)?;
    let mut reader = BufReader::with_capacity(1 << 16, bytes);
    let (mut draft, mut buffer, mut has_record) = (Draft::default(), Vec::new(), false);
    for number in 1.. {
        let is_whole = read_line(&mut reader, &mut buffer).map_err(|cause| in_file(Error::reading(cause)))?;
        let line = buffer.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&buffer).trim_ascii();
        if let Some(first_line) = draft.first_line
            && matches!((line, split(line)), ([], _) | (_, Some((b'P', _))))
        {
            match draft.record() {
                Ok(record) => visit(record).map(|()| has_record = true)?,
                Err(fault) => tally.add_fault(fault, path, first_line),
            }
            draft.clear();
        }
        if buffer.is_empty() {
            break;
        } else if !is_whole {
            tally.add_fault(Fault::Line, path, number);
        } else if !line.is_empty()
            && let Err(fault) = draft.add(line, number)
        {
            tally.add_fault(fault, path, number);
        }
    }
    if has_record {
        Ok(())
    } else {
        Err(refusal(path, "it has no record with a `P` (URL) and a `T` (time) line"))
    }
}

/// The error for a file that cannot be imported at all.
pub(super) fn refusal(path: &Path, cause: &str) -> Error {
    Error::whole(cause).in_file(&path.display().to_string(), Place::Line)
}

/// Reads a line with its ending, or nothing at the end of the file. Returns false if it had to be cut.
fn read_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    reader.by_ref().take(MAX_LINE_BYTES as u64).read_until(b'\n', line)?;
    let is_whole = line.len() < MAX_LINE_BYTES || line.ends_with(b"\n");
    if !is_whole {
        reader.skip_until(b'\n')?;
    }
    Ok(is_whole)
}

/// A line's tag and value. Stray words can start with a tag and a space, so then the value must suit the tag.
fn split(line: &[u8]) -> Option<(u8, &[u8])> {
    let [tag @ (b'P' | b'T' | b'Q' | b'L'), ref rest @ ..] = *line else { return None };
    let value = rest.trim_ascii_start();
    let is_tagged = match (rest.first(), tag) {
        (Some(b'\t'), _) | (None | Some(b' '), b'Q') => true,
        (Some(b' '), b'T') => parse_time(value).is_some(),
        (Some(b' '), _) => Address::parse(value).is_some(),
        _ => false,
    };
    is_tagged.then_some((tag, value))
}

/// Seconds since 1970, from a time such as `2008-08-01 00:06:55`. A shorter one may have been cut off.
fn parse_time(text: &[u8]) -> Option<u32> {
    let text = str::from_utf8(text).ok().filter(|text| text.len() == "2008-08-01 00:06:55".len())?;
    let elapsed = text.parse::<DateTime>().ok()?.duration_since(jiff::civil::date(1970, 1, 1).into());
    elapsed.as_secs().try_into().ok()
}
