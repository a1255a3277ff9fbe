//! Writes delimited text.

use std::io::{self, BufWriter, Write};

use super::check_name;
use crate::formula::guard;
use crate::{Delimiter, WriteOptions, number};

/// Writes a table cell by cell. Names stay text in a spreadsheet, and numbers read back exactly.
pub struct TableWriter<W: Write> {
    out: BufWriter<W>,
    delimiter: char,
    options: WriteOptions,
    /// The cells of the current row, each with a delimiter after it.
    row: String,
    /// What was wrong with a name of the current row.
    fault: io::Result<()>,
}

impl<W: Write> TableWriter<W> {
    /// Writes the `headings` to `out`, which needs no buffer.
    pub fn new(out: W, delimiter: Delimiter, headings: &[&str], options: &WriteOptions) -> io::Result<Self> {
        let mut table = Self::continuing(out, delimiter, options);
        headings.iter().for_each(|heading| _ = table.name(heading));
        table.end_row()?;
        Ok(table)
    }

    /// Writes further rows of a table.
    pub(crate) fn continuing(out: W, delimiter: Delimiter, options: &WriteOptions) -> Self {
        let (out, delimiter) = (BufWriter::with_capacity(64 << 10, out), char::from(delimiter.byte()));
        Self { out, delimiter, options: options.clone(), row: String::new(), fault: Ok(()) }
    }

    /// Adds a name, or an empty cell.
    pub fn name(&mut self, name: &str) -> &mut Self {
        if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            self.row.push_str(name);
            return self.end_cell();
        }
        if self.fault.is_ok() && !name.is_empty() {
            self.fault = check_name(name, "a table", true);
        }
        // Every delimiter is quoted, so that none can be mistaken for the table's own.
        let is_special = |byte| {
            matches!(byte, b'"' | b'\n' | b'\r' | b',' | b';' | b'\t' | b'|')
                || char::from(byte) == self.delimiter
        };
        let name = if self.options.raw_names { name.into() } else { guard(name) };
        if name.bytes().any(is_special) {
            self.row.extend(["\"", &name.replace('"', "\"\""), "\""]);
        } else {
            self.row.push_str(&name);
        }
        self.end_cell()
    }

    /// Adds a number.
    pub fn number(&mut self, value: f64) -> &mut Self {
        number::push(&mut self.row, value);
        self.end_cell()
    }

    /// Adds a time, as the clock of the options prints it.
    pub fn time(&mut self, time: f64) -> &mut Self {
        self.options.clock.push(&mut self.row, time);
        self.end_cell()
    }

    fn end_cell(&mut self) -> &mut Self {
        self.row.push(self.delimiter);
        self
    }

    /// Writes the row. It fails if one of its names would not read back.
    pub fn end_row(&mut self) -> io::Result<()> {
        self.row.pop();
        self.row.push('\n');
        let written =
            std::mem::replace(&mut self.fault, Ok(())).and_then(|()| self.out.write_all(self.row.as_bytes()));
        self.row.clear();
        written
    }

    /// Writes what is still in the buffer.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }
}
