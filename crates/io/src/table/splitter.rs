//! Splits a line of a text table at its delimiter.
//!
//! The `csv` crate does not fit here: it takes a quote after a space for text, lets a quote that is never closed
//! swallow the rest of the file without a word, and has no limit on the length of a row.

use super::Row;
use crate::error::shown;
use crate::input::{Line, Lines, trim};
use crate::limits::{COLUMNS, LINE_BYTES};
use crate::{Delimiter, Error, Result};

pub(super) struct Splitter {
    delimiter: Delimiter,
    /// The text of the row, for rows with quotes or spaces.
    record: String,
    cell: String,
}

impl Splitter {
    pub(super) fn new(delimiter: Delimiter) -> Self {
        Self { delimiter, record: String::new(), cell: String::new() }
    }

    /// Puts the cells of a plain `line` into the empty `row`. Any other line is kept for [`finish`](Self::finish),
    /// and the answer is false.
    #[inline]
    pub(super) fn start(&mut self, line: &Line, row: &mut Row) -> bool {
        let may_be_plain = self.delimiter != Delimiter::Space && line.text.len() < COLUMNS;
        let is_done = may_be_plain && row.split_plain(line.text, self.delimiter.byte());
        if !is_done {
            self.record.clear();
            self.record.extend([line.text, line.ending]);
        }
        is_done
    }

    /// Splits the line that was kept. A cell in quotes may go on in `more` lines.
    pub(super) fn finish(&mut self, row: &mut Row, more: Option<&mut Lines>) -> Result<()> {
        self.split_record(row, more)?;
        if row.len() > COLUMNS {
            return Err(Error::at(
                row.number,
                format!("the limit is {COLUMNS} columns; give one event per row"),
            ));
        }
        Ok(())
    }

    /// Splits `self.record`, to which it adds `more` lines while a quote is open.
    fn split_record(&mut self, row: &mut Row, mut more: Option<&mut Lines>) -> Result<()> {
        let (delimiter, by_spaces) = (char::from(self.delimiter.byte()), self.delimiter == Delimiter::Space);
        let is_delimiter = |character| character == delimiter || (by_spaces && character == '\t');
        let is_padding = |character: char| character.is_whitespace() && (by_spaces || character != delimiter);
        let mut start = 0;
        loop {
            start = self.record.len() - self.record[start..].trim_start_matches(is_padding).len();
            if by_spaces && start == self.record.len() {
                return Ok(());
            }
            let closed = if self.record[start..].starts_with('"') {
                Some(self.unquote(start, row.number, &mut more)?)
            } else {
                None
            };
            let from = closed.unwrap_or(start);
            let end = self.record[from..].find(is_delimiter).map_or(self.record.len(), |end| from + end);
            if closed.is_some() && trim(&self.record[from..end]).is_empty() {
                row.push(&self.cell);
            } else if closed.is_some() && self.cell.contains(['\n', '\r']) {
                return Err(self.open_quote(start, row.number));
            } else {
                // Quotes that do not enclose the cell are part of it, as in `"Big" Joe`.
                row.push(&self.record[start..end]);
            }
            if end == self.record.len() || row.len() > COLUMNS {
                return Ok(());
            }
            start = end + 1;
        }
    }

    /// Puts the cell whose quote opens at `start` into `self.cell`, and returns where it has closed.
    fn unquote(&mut self, start: usize, line: u64, more: &mut Option<&mut Lines>) -> Result<usize> {
        self.cell.clear();
        let mut position = start + 1;
        loop {
            let rest = &self.record[position..];
            let quote = rest.find('"');
            self.cell.push_str(&rest[..quote.unwrap_or(rest.len())]);
            match quote {
                Some(quote) if rest[quote + 1..].starts_with('"') => {
                    self.cell.push('"');
                    position += quote + 2;
                }
                Some(quote) => return Ok(position + quote + 1),
                None => {
                    position = self.record.len();
                    let next = more.as_mut().map_or(Ok(None), |lines| lines.next())?;
                    match next.filter(|_| position <= LINE_BYTES) {
                        Some(next) => self.record.extend([next.text, next.ending]),
                        None => return Err(self.open_quote(start, line)),
                    }
                }
            }
        }
    }

    fn open_quote(&self, start: usize, line: u64) -> Error {
        let cell = self.record[start..].lines().next().unwrap_or_default();
        Error::at(line, format!("the quote that opens {} is not closed at the end of a cell", shown(cell)))
    }
}
