//! Columns of typed values, from a data frame or from Parquet.
//!
//! Values pass through their exact text, so that a frame and the file that it would be saved as read the same.

use std::fmt::Write;

use super::{Row, Rows};
use crate::{Error, Result, number};

/// A named column of a data frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    /// The heading.
    pub name: String,
    /// One value for each row.
    pub values: Values,
}

/// The values of a [`Column`]. `None` and NaN are empty cells.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Names, or times as a file would spell them.
    Text(Vec<Option<String>>),
    /// Whole numbers.
    Integers(Vec<Option<i64>>),
    /// Any numbers.
    Numbers(Vec<f64>),
    /// Microseconds since the start of 1970, in UTC or with no zone.
    Timestamps(Vec<Option<i64>>),
}

impl Values {
    fn len(&self) -> usize {
        match self {
            Self::Text(values) => values.len(),
            Self::Integers(values) | Self::Timestamps(values) => values.len(),
            Self::Numbers(values) => values.len(),
        }
    }

    fn push_cell(&self, index: usize, row: &mut Row) {
        match self {
            Self::Text(values) => row.push(values[index].as_deref().unwrap_or_default()),
            Self::Numbers(values) if values[index].is_nan() => row.push(""),
            Self::Numbers(values) => row.push_with(|text| number::push(text, values[index])),
            Self::Integers(values) | Self::Timestamps(values) => row.push_with(|text| {
                let Some(value) = values[index] else { return };
                _ = match (self, jiff::Timestamp::from_microsecond(value)) {
                    (Self::Integers(_), _) => write!(text, "{value}"),
                    (_, Ok(moment)) => write!(text, "{}", jiff::tz::Offset::UTC.to_datetime(moment)),
                    (_, Err(_)) => write!(text, "{value} µs after 1970"),
                };
            }),
        }
    }
}

/// The headings, as row 0, and then the rows of some columns.
pub(crate) struct Frame<'a> {
    columns: &'a [Column],
    rows: usize,
    next: usize,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(columns: &'a [Column]) -> Result<Self> {
        let rows = columns.first().map_or(0, |column| column.values.len());
        match columns.iter().find(|column| column.values.len() != rows) {
            Some(column) => {
                Err(Error::whole(format!("the column `{}` is not as long as the first", column.name)))
            }
            None => Ok(Self { columns, rows, next: 0 }),
        }
    }
}

impl Rows for Frame<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        if self.next > self.rows {
            return Ok(false);
        }
        fill(row, self.next as u64, self.columns, self.next.checked_sub(1));
        self.next += 1;
        Ok(true)
    }
}

/// Makes `row` the values at `index`, or the headings.
pub(super) fn fill(row: &mut Row, number: u64, columns: &[Column], index: Option<usize>) {
    row.clear(number);
    for column in columns {
        match index {
            Some(index) => column.values.push_cell(index, row),
            None => row.push(&column.name),
        }
    }
}
