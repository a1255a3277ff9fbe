//! Decoded lines as the bytes that the XML parser takes.

use std::io::{self, BufRead, Read};

use crate::input::Lines;
use crate::limits::{self, LINE_BYTES};
use crate::{Error, Result};

/// Hands the parser one decoded line at a time, so that the line of each element is known.
pub(super) struct Feed<'a, 'b> {
    pub(super) lines: &'a mut Lines<'b>,
    line: String,
    consumed: usize,
    /// The bytes that the parser holds of an element that has not ended.
    pub(super) since_event: usize,
    pub(super) fault: Option<Error>,
}

impl<'a, 'b> Feed<'a, 'b> {
    pub(super) fn new(lines: &'a mut Lines<'b>) -> Self {
        Self { lines, line: String::new(), consumed: 0, since_event: 0, fault: None }
    }

    fn next_line(&mut self) -> Result<()> {
        self.line.clear();
        self.consumed = 0;
        if self.since_event > LINE_BYTES {
            return Err(limits::line_too_long(self.lines.number()));
        }
        self.line.extend(self.lines.next()?.into_iter().flat_map(|line| [line.text, line.ending]));
        Ok(())
    }
}

impl BufRead for Feed<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.line.len()
            && let Err(fault) = self.next_line()
        {
            self.fault = Some(fault);
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(&self.line.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
        self.since_event += count;
    }
}

impl Read for Feed<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
