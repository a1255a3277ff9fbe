//! Parquet files of events, as polars writes them.

use polars::prelude::{Column, DataFrame, DataType, ParquetWriter};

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
