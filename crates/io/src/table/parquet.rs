//! Reads Parquet through polars, a batch at a time.

use std::io::Cursor;
use std::ops::Range;

use polars::io::parquet::metadata::FileMetadataRef;
use polars::prelude::{self as pl, DataType, ParquetReader, PolarsError, PolarsResult, SerReader};

use super::{Frame, Row, Rows};
use crate::formula::unguard;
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
        Batches { bytes, rows: 0..metadata.num_rows, size: (BATCH_CELLS / width).max(1), metadata };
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
}

impl Batches<'_> {
    fn next(&mut self) -> Result<Vec<Column>> {
        let slice = (self.rows.start, self.size.min(self.rows.len()));
        self.rows.start += slice.1;
        let mut reader = ParquetReader::new(Cursor::new(self.bytes)).with_slice(Some(slice));
        reader.set_metadata(self.metadata.clone());
        let frame = reader.finish().map_err(damaged)?;
        let convert =
            |column: &pl::Column| Ok(Column { name: literal(column.name()), values: values(column)? });
        frame.columns().iter().map(convert).collect::<PolarsResult<_>>().map_err(damaged)
    }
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
    Ok(match column.dtype() {
        DataType::Date => Values::Timestamps(integers(|days| days.saturating_mul(86_400_000_000))?),
        DataType::Datetime(unit, _) => Values::Timestamps(integers(match unit {
            pl::TimeUnit::Milliseconds => |count| count.saturating_mul(1000),
            pl::TimeUnit::Microseconds => |count| count,
            pl::TimeUnit::Nanoseconds => |count| count.div_euclid(1000),
        })?),
        DataType::Int32 | DataType::Int64 | DataType::UInt32 => Values::Integers(integers(|value| value)?),
        DataType::Float32 | DataType::Float64 => Values::Numbers(
            column.cast(&DataType::Float64)?.f64()?.iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
        ),
        // A column with no text form does no harm until it is asked for a name or a time.
        other => Values::Text(match column.strict_cast(&DataType::String) {
            Ok(text) if !matches!(other, DataType::Duration(_)) => {
                text.str()?.iter().map(|cell| cell.map(literal)).collect()
            }
            _ => vec![None; column.len()],
        }),
    })
}

/// Parquet has no guards against formulas, so an apostrophe that a table's reader would remove gets another.
fn literal(cell: &str) -> String {
    if unguard(cell) == cell { cell.into() } else { format!("'{cell}") }
}

fn damaged(error: PolarsError) -> Error {
    Error::whole(format!("the Parquet file cannot be read ({error})"))
}
