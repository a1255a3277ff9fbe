//! Reads Parquet through polars, a batch at a time.

use std::io::Cursor;
use std::ops::Range;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use polars::io::parquet::metadata::FileMetadataRef;
use polars::prelude::{self as pl, DataType, ParquetReader, PolarsError, PolarsResult, SerReader};

use super::{Frame, Row, Rows};
use crate::formula::{guard, unguard};
use crate::{Column, Error, Result, Values, limits};

/// About this many cells are decoded at a time.
const BATCH_CELLS: usize = 2 << 20;

pub(super) fn rows(bytes: &[u8]) -> Result<Box<dyn Rows + '_>> {
    let metadata = ParquetReader::new(Cursor::new(bytes)).get_metadata().map_err(damaged)?.clone();
    let width = metadata.schema().columns().len().max(1);
    // Runs of one value take almost no space, so cells count as well as bytes.
    let unpacked =
        metadata.row_groups.iter().map(|group| group.total_byte_size()).fold(0, usize::saturating_add);
    let unpacked = unpacked.max(metadata.num_rows.saturating_mul(width));
    limits::check_expansion(bytes.len() as u64, unpacked as u64).map_err(Error::reading)?;
    let mut batches =
        Batches { bytes, rows: 0..metadata.num_rows, size: (BATCH_CELLS / width).max(1), metadata, text: 0 };
    Ok(Box::new(Reader { frame: Frame::new(batches.next()?)?, batches }))
}

struct Reader<'a> {
    frame: Frame<'static>,
    batches: Batches<'a>,
}

impl Rows for Reader<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        while !self.frame.next(row)? {
            if self.batches.rows.is_empty() {
                return Ok(false);
            }
            self.frame.refill(self.batches.next()?)?;
        }
        Ok(true)
    }
}

struct Batches<'a> {
    bytes: &'a [u8],
    metadata: FileMetadataRef,
    /// The rows that are still to come.
    rows: Range<usize>,
    size: usize,
    /// The bytes of text so far. Cells can repeat a string that the file holds once.
    text: u64,
}

impl Batches<'_> {
    fn next(&mut self) -> Result<Vec<Column>> {
        let slice = (self.rows.start, self.size.min(self.rows.len()));
        self.rows.start += slice.1;
        let mut reader = ParquetReader::new(Cursor::new(self.bytes)).with_slice(Some(slice));
        reader.set_metadata(self.metadata.clone());
        let frame = reader.finish().map_err(damaged)?;
        for column in frame.columns() {
            self.text += text_bytes(column).map_err(damaged)?;
        }
        limits::check_expansion(self.bytes.len() as u64, self.text).map_err(Error::reading)?;
        let convert =
            |column: &pl::Column| Ok(Column { name: literal(column.name()), values: values(column)? });
        frame.columns().iter().map(convert).collect::<PolarsResult<_>>().map_err(damaged)
    }
}

/// Polars keeps one copy of a repeated string, so this is cheap however large the answer.
fn text_bytes(column: &pl::Column) -> PolarsResult<u64> {
    Ok(match column.dtype() {
        DataType::String => column.str()?.iter().flatten().map(|cell| cell.len() as u64).sum(),
        DataType::Binary => column.binary()?.iter().flatten().map(|cell| cell.len() as u64).sum(),
        DataType::Categorical(_, names) | DataType::Enum(_, names) => {
            let codes = column.to_physical_repr().cast(&DataType::UInt32)?;
            codes
                .u32()?
                .iter()
                .flatten()
                .filter_map(|code| names.cat_to_str(code))
                .map(|cell| cell.len() as u64)
                .sum()
        }
        _ => 0,
    })
}

fn values(column: &pl::Column) -> PolarsResult<Values> {
    let integers = |scale: fn(i64) -> i64| -> PolarsResult<Vec<Option<i64>>> {
        Ok(column
            .to_physical_repr()
            .cast(&DataType::Int64)?
            .i64()?
            .iter()
            .map(|value| value.map(scale))
            .collect())
    };
    let microseconds = |unit: &pl::TimeUnit| {
        integers(match unit {
            pl::TimeUnit::Milliseconds => |count| count.saturating_mul(1000),
            pl::TimeUnit::Microseconds => |count| count,
            pl::TimeUnit::Nanoseconds => |count| count.div_euclid(1000),
        })
    };
    Ok(match column.dtype() {
        DataType::Date => Values::Timestamps(integers(|days| days.saturating_mul(86_400_000_000))?),
        DataType::Datetime(unit, Some(zone)) => zoned(microseconds(unit)?, zone),
        // A duration counts from the start of 1970, as it does in a frame from Python.
        DataType::Datetime(unit, None) | DataType::Duration(unit) => Values::Timestamps(microseconds(unit)?),
        DataType::Int32 | DataType::Int64 | DataType::UInt32 => Values::Integers(integers(|value| value)?),
        DataType::Float32 => {
            Values::Numbers32(column.f32()?.iter().map(|value| value.unwrap_or(f32::NAN)).collect())
        }
        DataType::Float64 => {
            Values::Numbers(column.f64()?.iter().map(|value| value.unwrap_or(f64::NAN)).collect())
        }
        // A column with no text form does no harm until it is asked for a name or a time.
        _ => Values::Text(match column.strict_cast(&DataType::String) {
            Ok(text) => text.str()?.iter().map(|cell| cell.map(literal)).collect(),
            Err(_) => vec![None; column.len()],
        }),
    })
}

/// Moments as text with their offsets in `zone`, which is a name or an offset. An unknown zone shows them in UTC.
fn zoned(microseconds: Vec<Option<i64>>, zone: &str) -> Values {
    let zone = jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(zone).unwrap_or(TimeZone::UTC);
    let text = |count| match Timestamp::from_microsecond(count) {
        Ok(moment) => moment.display_with_offset(zone.to_offset(moment)).to_string(),
        Err(_) => format!("{count} µs after 1970"),
    };
    Values::Text(microseconds.into_iter().map(|count| count.map(text)).collect())
}

/// Parquet has no guards against formulas, so an apostrophe that a table's reader would remove gets another.
fn literal(cell: &str) -> String {
    if unguard(cell) == cell { cell.into() } else { guard(cell).into() }
}

fn damaged(error: PolarsError) -> Error {
    Error::whole(format!("the Parquet file cannot be read ({error})"))
}
