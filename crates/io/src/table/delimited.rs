//! Text tables: finds the delimiter, and splits lines at it.
//!
//! The `csv` crate does not fit here: it takes a quote after a space for text, lets a quote that is never closed
//! swallow the rest of the file without a word, and has no limit on the length of a row.

use std::collections::HashMap;

use super::{Fit, Origin, Row, Rows, Table};
use crate::error::shown;
use crate::input::{Lines, trim};
use crate::limits::{COLUMNS, LINE_BYTES};
use crate::{Delimiter, Error, Result};

pub(super) struct Delimited<'a, 'b> {
    lines: &'a mut Lines<'b>,
    pub(super) delimiter: Delimiter,
    /// The text of the row, for rows with quotes or spaces.
    record: String,
    cell: String,
}

impl<'a, 'b> Delimited<'a, 'b> {
    fn new(lines: &'a mut Lines<'b>, delimiter: Delimiter) -> Self {
        Self { lines, delimiter, record: String::new(), cell: String::new() }
    }

    /// Takes the delimiter that is `given`, or that Excel's `sep=` line declares, or under which the table `fits`
    /// best and most rows are equally long.
    pub(super) fn detect(
        lines: &'a mut Lines<'b>,
        given: Option<Delimiter>,
        fits: impl Fn(&Table) -> Fit,
    ) -> Result<Self> {
        let head = lines.head()?.text;
        let first = head.split(['\n', '\r']).next().unwrap_or_default().trim_matches('"');
        if let Some(declared) = first.strip_prefix("sep=").and_then(|rest| rest.parse().ok()) {
            lines.next()?;
            return Ok(Self::new(lines, given.unwrap_or(declared)));
        }
        let merit = |&delimiter: &Delimiter| {
            let mut sample = Lines::of(head);
            let mut rows = UntilFault(Delimited::new(&mut sample, delimiter));
            let table = Table::new(Origin::Text(delimiter), &mut rows).ok()?;
            let regular = regular_rows(&table.head);
            // Any title splits at its spaces, so spaces have to split most rows alike.
            let is_space = delimiter == Delimiter::Space;
            let is_possible = if is_space { 2 * regular > table.head.len() } else { regular > 0 };
            is_possible.then(|| (fits(&table), !is_space && 2 * regular > table.head.len(), regular))
        };
        // Of equals the last wins, as the one that is least likely to be inside a cell.
        let candidates =
            [Delimiter::Space, Delimiter::Comma, Delimiter::Pipe, Delimiter::Semicolon, Delimiter::Tab];
        let best = || {
            candidates
                .into_iter()
                .filter_map(|delimiter| Some((merit(&delimiter)?, delimiter)))
                .max_by_key(|&(merit, _)| merit)
        };
        let delimiter = given.or_else(|| best().map(|(_, delimiter)| delimiter));
        Ok(Self::new(lines, delimiter.unwrap_or(Delimiter::Comma)))
    }

    /// Splits `self.record`, to which it adds lines while a quote is open.
    fn split(&mut self, row: &mut Row) -> Result<()> {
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
                Some(self.unquote(start, row.number)?)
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
    fn unquote(&mut self, start: usize, line: u64) -> Result<usize> {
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
                    match self.lines.next()?.filter(|_| position <= LINE_BYTES) {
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

impl Rows for Delimited<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(line) = self.lines.next()? else { return Ok(false) };
        row.clear(line.number);
        let may_be_plain = self.delimiter != Delimiter::Space && line.text.len() < COLUMNS;
        if !(may_be_plain && row.split_plain(line.text, self.delimiter.byte())) {
            self.record.clear();
            self.record.extend([line.text, line.ending]);
            self.split(row)?;
        }
        if row.len() > COLUMNS {
            return Err(Error::at(
                row.number,
                format!("the limit is {COLUMNS} columns; give one event per row"),
            ));
        }
        Ok(true)
    }
}

/// Ends at the first fault: a sample may stop inside a quote, and a real fault is met again later.
struct UntilFault<R>(R);

impl<R: Rows> Rows for UntilFault<R> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        Ok(self.0.next(row).unwrap_or(false))
    }
}

/// The largest number of rows that have the same length, of two cells or more.
fn regular_rows(rows: &[Row]) -> usize {
    let mut counts = HashMap::new();
    rows.iter().filter(|row| row.len() > 1).for_each(|row| *counts.entry(row.len()).or_insert(0) += 1);
    counts.into_values().max().unwrap_or(0)
}
