//! Streams the lines of a text, whatever ends them.

use super::Block;
use super::decode::{Decoder, Progress};
use crate::error::shown;
use crate::limits::{self, LINE_BYTES};
use crate::warnings::Warnings;
use crate::{Error, Layout, Result};

/// Formats are told from at least this many bytes and lines.
const HEAD_BYTES: usize = 64 << 10;
const HEAD_LINES: usize = 16;

pub(crate) struct Lines<'a> {
    /// None once all text is decoded.
    decoder: Option<Decoder<'a>>,
    /// Decoded text, of which `text[start..]` is still to come.
    text: String,
    start: usize,
    /// The number of lines so far.
    count: u64,
    encoding: &'static str,
    /// The first line whose reading rests on a guess of the encoding.
    guess: Option<(u64, String)>,
    /// Why decoding ended early. It waits for the lines before it, so the first fault of a file is the one that is
    /// reported, however far ahead the text was read.
    fault: Option<Error>,
}

pub(crate) struct Line<'a> {
    pub(crate) number: u64,
    pub(crate) text: &'a str,
    pub(crate) ending: &'a str,
}

/// The first whole lines of a text.
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    pub(crate) text: &'a str,
    /// Whether the text has no more.
    pub(crate) is_all: bool,
}

impl<'a> Head<'a> {
    /// The lines, trimmed.
    pub(crate) fn lines(self) -> impl Iterator<Item = &'a str> + Clone {
        lines_of(self.text, 0).map(|line| trim(line.text))
    }
}

impl<'a> Lines<'a> {
    pub(super) fn new(decoder: Decoder<'a>) -> Self {
        Self { decoder: Some(decoder), ..Self::of("") }
    }

    /// The lines of a text that is decoded already.
    pub(crate) fn of(text: &str) -> Self {
        Self {
            decoder: None,
            text: text.into(),
            start: 0,
            count: 0,
            encoding: "UTF-8",
            guess: None,
            fault: None,
        }
    }

    /// The next lines, which stay to be read. It is an error if they are all blank and there are no others.
    pub(crate) fn head(&mut self) -> Result<Head<'_>> {
        while self.decoder.is_some() && !self.has_head() {
            self.fill();
        }
        self.fault.take().map_or(Ok(()), Err)?;
        let (rest, is_all) = (&self.text[self.start..], self.decoder.is_none());
        if is_all && trim(rest).is_empty() {
            return Err(Error::at(self.count + 1, "the file is empty"));
        }
        let end = if is_all { Some(rest.len()) } else { rest.rfind(['\n', '\r']).map(|end| end + 1) };
        Ok(Head { text: &rest[..end.ok_or_else(|| limits::line_too_long(self.count + 1))?], is_all })
    }

    fn has_head(&self) -> bool {
        let rest = &self.text.as_bytes()[self.start..];
        let has_lines = memchr::memchr2_iter(b'\n', b'\r', rest).nth(2 * HEAD_LINES).is_some();
        rest.len() > LINE_BYTES || (rest.len() >= HEAD_BYTES && has_lines)
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<Line<'_>>> {
        let (end, next) = loop {
            let rest = &self.text[self.start..];
            match line_end(rest) {
                // An ending is up to three bytes, which a chunk may cut.
                Some((end, next)) if end + 3 <= rest.len() || self.decoder.is_none() => break (end, next),
                None if rest.len() > LINE_BYTES => break (rest.len(), rest.len()),
                _ if self.decoder.is_some() => self.fill(),
                _ if rest.is_empty() => return self.fault.take().map_or(Ok(None), Err),
                _ => break (rest.len(), rest.len()),
            }
        };
        if end > LINE_BYTES {
            return Err(limits::line_too_long(self.count + 1));
        }
        self.count += 1;
        let (text, ending) = self.text[self.start..self.start + next].split_at(end);
        self.start += next;
        Ok(Some(Line { number: self.count, text, ending }))
    }

    /// Moves the next lines into `block`: about `bytes` of them, or one that is longer. It says whether there were
    /// any. What goes wrong is left for [`next`](Self::next) to report.
    pub(super) fn next_block(&mut self, block: &mut Block, bytes: usize) -> bool {
        if self.decoder.is_some() && self.text.len() - self.start < bytes {
            self.fill();
        }
        block.text.clear();
        block.lines_before = self.count;
        let rest = &self.text.as_bytes()[self.start..];
        if let Some(last) = memchr::memrchr(b'\n', &rest[..bytes.min(rest.len())]) {
            block.text.push_str(&self.text[self.start..][..=last]);
            self.start += last + 1;
            self.count += count_lines(&block.text);
        }
        while block.text.len() < bytes / 2 {
            match self.next() {
                Ok(Some(line)) => block.text.extend([line.text, line.ending]),
                Ok(None) => break,
                Err(fault) => {
                    self.text.truncate(self.start);
                    (self.decoder, self.fault) = (None, Some(fault));
                    break;
                }
            }
        }
        !block.text.is_empty()
    }

    /// Takes back `text`, which starts after so many `lines` and has all that has been read since.
    pub(super) fn unread(&mut self, text: &str, lines: u64) {
        self.text.replace_range(..self.start, text);
        (self.start, self.count) = (0, lines);
    }

    /// The number of the last line read.
    pub(crate) fn number(&self) -> u64 {
        self.count
    }

    /// Says which encoding the text turned out to have.
    pub(crate) fn describe(&self, layout: &mut Layout, warnings: &mut Warnings) {
        layout.encoding = Some(self.encoding);
        if let Some((line, text)) = &self.guess {
            warnings.add("encoding", *line, || {
                format!("{} is not UTF-8 and is read as Windows-1252; --encoding names another", shown(text))
            });
        }
    }

    #[cold]
    fn fill(&mut self) {
        if let Err(fault) = self.decode() {
            self.text.truncate(self.text.rfind(['\n', '\r']).map_or(0, |end| end + 1));
            (self.decoder, self.fault) = (None, Some(fault));
        }
    }

    /// Decodes until there is twice as much to come, so that a long line is searched only a few times.
    fn decode(&mut self) -> Result<()> {
        self.text.drain(..self.start);
        self.start = 0;
        let wanted = (2 * self.text.len()).min(LINE_BYTES).max(self.text.len());
        while let Some(decoder) = self.decoder.as_mut().filter(|_| self.text.len() <= wanted) {
            let progress = decoder.decode(&mut self.text)?;
            self.encoding = decoder.encoding();
            if decoder.is_guessing() && self.guess.is_none() {
                self.guess = self.locate(encoding_rs::Encoding::ascii_valid_up_to(self.text.as_bytes()));
            }
            match progress {
                Progress::More => {}
                Progress::Done => self.decoder = None,
                Progress::Stuck(cause) => {
                    self.text.push('\u{fffd}');
                    let (line, text) = self.locate(self.text.len() - 1).unwrap_or_default();
                    return Err(Error::at(line, format!("at {}, {cause}", shown(&text))));
                }
            }
        }
        Ok(())
    }

    /// The number and the text of the line that holds the byte at `position`.
    fn locate(&self, position: usize) -> Option<(u64, String)> {
        let upto = Head { text: &self.text[..self.text.ceil_char_boundary(position + 1)], is_all: false };
        let index = upto.lines().count().checked_sub(1)?;
        let line = Head { text: &self.text, is_all: false }.lines().nth(index)?;
        Some((self.count + 1 + index as u64, line.into()))
    }
}

/// The lines of `text`, which has so many lines `before` it.
#[inline]
pub(super) fn lines_of(text: &str, before: u64) -> impl Iterator<Item = Line<'_>> + Clone {
    let (mut rest, mut number) = (text, before);
    std::iter::from_fn(move || {
        let (end, next) = line_end(rest).or((!rest.is_empty()).then_some((rest.len(), rest.len())))?;
        let (text, ending) = rest[..next].split_at(end);
        (rest, number) = (&rest[next..], number + 1);
        Some(Line { number, text, ending })
    })
}

/// The number of lines in `text`, which ends with a line feed.
fn count_lines(text: &str) -> u64 {
    let bytes = text.as_bytes();
    let is_lone = |&at: &usize| !matches!(bytes[at + 1..], [b'\n', ..] | [b'\r', b'\n', ..]);
    (memchr::memchr_iter(b'\n', bytes).count() + memchr::memchr_iter(b'\r', bytes).filter(is_lone).count())
        as u64
}

/// Where the first line ends, and where the second starts. Windows tools can double the `\r` of `\r\n`.
#[inline]
fn line_end(text: &str) -> Option<(usize, usize)> {
    let end = memchr::memchr2(b'\n', b'\r', text.as_bytes())?;
    let length = match text.as_bytes()[end..] {
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] => 3,
        _ => 1,
    };
    Some((end, end + length))
}

/// `text` without white space at its ends, nor the invisible marks that pasting and joining files leave there.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(|character: char| {
            character.is_whitespace()
                || matches!(character, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
        }),
    }
}
