//! The text that stands for a cell of a sheet.

use std::fmt::Write;

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType};
use jiff::SignedDuration;
use jiff::civil::{DateTime, date};

use crate::number;
use crate::table::Row;

pub(super) fn push_cell(row: &mut Row, value: &DataRef) {
    match value {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => row.push(text),
        DataRef::SharedString(text) => row.push(text),
        DataRef::Int(value) => row.push(&value.to_string()),
        // Excel keeps 15 digits, and fills up with zeros.
        DataRef::Float(value) if value.abs() >= 1e15 && value % 10.0 == 0.0 => {
            row.push_with(|text| number::push_rounded(text, *value));
        }
        DataRef::Float(value) => row.push_with(|text| number::push_cell(text, *value)),
        DataRef::Bool(value) => row.push(if *value { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(moment) => row.push_with(|text| push_moment(text, moment)),
        DataRef::Error(error) => row.push(&error.to_string()),
        DataRef::Empty => row.push(""),
    }
}

/// A date as ISO text, a time of day alone as just that, and a duration as ISO's number of days.
fn push_moment(text: &mut String, moment: &ExcelDateTime) {
    const DAYS_UNTIL_10000: f64 = 2_958_466.0;
    if let Some(early) = before_the_epoch(moment) {
        _ = write!(text, "{early}");
        return;
    } else if moment.is_duration() {
        _ = write!(text, "P{}D", moment.as_f64());
        return;
    } else if !(0.0..DAYS_UNTIL_10000).contains(&moment.as_f64()) {
        return number::push(text, moment.as_f64());
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let is_time_of_day = moment.as_f64() < 1.0;
    if !is_time_of_day {
        _ = write!(text, "{year:04}-{month:02}-{day:02}");
    }
    if is_time_of_day || (hour, minute, second, millisecond) != (0, 0, 0, 0) {
        let separator = if is_time_of_day { "" } else { "T" };
        _ = write!(text, "{separator}{hour:02}:{minute:02}:{second:02}.{millisecond:03}");
    }
}

/// Excel has no dates before its epoch. Other programs save them as negative numbers of days.
fn before_the_epoch(moment: &ExcelDateTime) -> Option<DateTime> {
    let days = Some(moment.as_f64()).filter(|&days| days < 0.0 && !moment.is_duration())?;
    let is_1904 = *moment == ExcelDateTime::new(days, ExcelDateTimeType::DateTime, true);
    let epoch = if is_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) };
    epoch.at(0, 0, 0, 0).checked_add(SignedDuration::from_millis((days * 86_400_000.0).round() as i64)).ok()
}
