//! Parquet files of events, as polars writes them.

use polars::prelude::{
    Column, DataFrame, DataType, Int64Chunked, IntoColumn, ParquetWriter, TimeUnit, TimeZone,
};

use crate::reading::{assert_refused, events, options, outline, try_events};

fn file(times: Column) -> Vec<u8> {
    let columns =
        vec![Column::new("cascade".into(), [7, 7]), Column::new("node".into(), ["007", "'=x"]), times];
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes).finish(&mut DataFrame::new_infer_height(columns).unwrap()).unwrap();
    bytes
}

#[test]
fn names_stay_as_they_are_and_times_are_numbers_or_dates() {
    assert_eq!(outline(events(file(Column::new("time".into(), [0.0, 1.5])), "")), "007@0 '=x@1.5");
    let dates = Column::new("time".into(), [0, 31]).cast(&DataType::Date).unwrap();
    assert_eq!(outline(events(file(dates), "")), "007@1970-01-01 '=x@1970-02-01");
}

#[test]
fn a_truncated_file_is_refused() {
    let whole = file(Column::new("time".into(), [0, 1]));
    assert_refused(try_events(&whole[..whole.len() / 2], &options("")), &["Parquet"]);
}

#[test]
fn zones_and_durations_are_kept() {
    let hours = || Int64Chunked::from_vec("time".into(), vec![8 * 3_600_000, 44 * 3_600_000]);
    let durations = file(hours().into_duration(TimeUnit::Milliseconds).into_column());
    assert_eq!(outline(events(durations, "")), "007@1970-01-01T08:00:00 '=x@1970-01-02T20:00:00");
    let zone = TimeZone::opt_try_new(Some("-08:00")).unwrap();
    let read = events(file(hours().into_datetime(TimeUnit::Milliseconds, zone).into_column()), "");
    assert_eq!(read.clock.format(read.clock.time("1970-01-05").unwrap()), "1970-01-05T08:00:00Z");
    assert_eq!(outline(read), "007@1970-01-01T08:00:00Z '=x@1970-01-02T20:00:00Z");
}

#[test]
fn a_long_string_that_every_row_repeats_is_refused() {
    let column = Column::new("node".into(), ["x".repeat(50_000)]).new_from_index(0, 2000);
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes).finish(&mut DataFrame::new_infer_height(vec![column]).unwrap()).unwrap();
    assert_refused(try_events(bytes, &options("")), &["expands", "limit"]);
}
