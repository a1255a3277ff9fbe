//! Columns of typed values, from a data frame or from Parquet.
//!
//! Values pass through their exact text, so that a frame and the file that it would be saved as read the same.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use super::{Row, Rows};
use crate::error::shown;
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
    /// Numbers of 32 bits, which hold an id exactly only up to 16,777,216.
    Numbers32(Vec<f32>),
}

impl Values {
    fn len(&self) -> usize {
        match self {
            Self::Text(values) => values.len(),
            Self::Integers(values) | Self::Timestamps(values) => values.len(),
            Self::Numbers(values) => values.len(),
            Self::Numbers32(values) => values.len(),
        }
    }

    fn push_cell(&self, index: usize, row: &mut Row) {
        match self {
            Self::Text(values) => row.push(values[index].as_deref().unwrap_or_default()),
            Self::Numbers(values) if values[index].is_nan() => row.push(""),
            Self::Numbers(values) => row.push_with(|text| number::push_cell(text, values[index])),
            Self::Numbers32(values) => row.push_with(|text| match f64::from(values[index]) {
                value if value.is_nan() => {}
                value if value.abs() < f64::from(1 << f32::MANTISSA_DIGITS) => number::push(text, value),
                value => number::push_rounded(text, value),
            }),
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
    columns: Cow<'a, [Column]>,
    /// The indices of the rows that are still to come.
    indices: Range<usize>,
    number: u64,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(columns: impl Into<Cow<'a, [Column]>>) -> Result<Self> {
        let columns = columns.into();
        let rows = columns.first().map_or(0, |column| column.values.len());
        if let Some(column) = columns.iter().find(|column| column.values.len() != rows) {
            return Err(Error::whole(format!(
                "the column {} is not as long as the first",
                shown(&column.name)
            )));
        }
        Ok(Self { columns, indices: 0..rows, number: 0 })
    }

    /// Goes on with further rows of the same columns.
    #[cfg(feature = "parquet")]
    pub(crate) fn refill(&mut self, columns: Vec<Column>) -> Result<()> {
        *self = Self { number: self.number, ..Self::new(columns)? };
        Ok(())
    }
}

impl Rows for Frame<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        row.clear(self.number);
        if self.number == 0 {
            self.columns.iter().for_each(|column| row.push(&column.name));
        } else if let Some(index) = self.indices.next() {
            self.columns.iter().for_each(|column| column.values.push_cell(index, row));
        } else {
            return Ok(false);
        }
        self.number += 1;
        Ok(true)
    }
}
