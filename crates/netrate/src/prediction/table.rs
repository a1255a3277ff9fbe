//! Rows of results, with the columns under which every front end shows them.

use std::io::{self, Write};

use netrate_io::{Delimiter, TableWriter, WriteOptions};

/// The answer to a question about a fit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Table<Row> {
    /// The rows.
    pub rows: Vec<Row>,
    /// What was done, in a few sentences.
    pub report: String,
    /// What the user should know, one sentence each.
    pub warnings: Vec<String>,
    /// Each column's heading, and how to get its cell from a row.
    #[doc(hidden)]
    pub fields: Vec<(&'static str, Field<Row>)>,
}

/// The cell of one column in a row. The front ends use it; it is no part of the stable interface.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub enum Field<Row> {
    /// Text, which is empty where there is none.
    Name(fn(&Row) -> &str),
    /// A number.
    Number(fn(&Row) -> f64),
    /// A time on the clock of the cascades.
    Time(fn(&Row) -> f64),
}

impl<Row> Table<Row> {
    /// Writes the rows as delimited text. Times are printed by the clock of `options`.
    pub fn write(&self, out: &mut dyn Write, delimiter: Delimiter, options: &WriteOptions) -> io::Result<()> {
        let headings: Vec<&str> = self.fields.iter().map(|&(heading, _)| heading).collect();
        let mut writer = TableWriter::new(out, delimiter, &headings, options)?;
        for row in &self.rows {
            for (_, field) in &self.fields {
                match field {
                    Field::Name(name) => writer.name(name(row)),
                    Field::Number(number) => writer.number(number(row)),
                    Field::Time(time) => writer.time(time(row)),
                };
            }
            writer.end_row()?;
        }
        writer.finish()
    }
}
