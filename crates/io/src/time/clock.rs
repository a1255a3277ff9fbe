//! What the numbers that stand for times mean.

use std::fmt;

use jiff::Timestamp;
use jiff::tz::Offset;
use netrate_core::{Error, Result};
use serde::{Deserialize, Serialize};

use super::code::{DateCode, week_code};
use super::date;
use crate::{DateOrder, DecimalMark, TimeUnit, number};

/// How the times of a file became numbers: it reads further times alike, and prints them back.
///
/// Dates count from the start of 1970 in UTC. The default clock has plain numbers of no known unit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Clock {
    pub(super) calendar: bool,
    pub(super) unit: Option<TimeUnit>,
    /// The unit of the numbers in the file, or seconds for dates.
    pub(super) written_in: Option<TimeUnit>,
    /// Seconds ahead of UTC, for dates without a zone. None if no zone is known.
    pub(super) utc_offset: Option<i32>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) decimal_mark: Option<DecimalMark>,
    /// How the file's numbers spell dates.
    pub(super) code: Option<DateCode>,
    pub(super) zones: Zones,
}

/// The offsets from UTC that the dates of a file carry.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Zones {
    /// There are none, or the caller has said which one a date without a zone has.
    #[default]
    None,
    One(i32),
    Several,
}

impl Clock {
    /// The clock whose times are dates, counted in `unit`.
    pub fn calendar(unit: TimeUnit) -> Self {
        Self { calendar: true, written_in: Some(TimeUnit::Second), unit: Some(unit), ..Self::default() }
    }

    /// The clock whose times are plain numbers of `unit`.
    pub fn numbers(unit: TimeUnit) -> Self {
        Self { written_in: Some(unit), unit: Some(unit), ..Self::default() }
    }

    /// Whether times are dates.
    pub fn is_calendar(&self) -> bool {
        self.calendar
    }

    /// The unit of times, if it is known. Rates are per one of it.
    pub fn unit(&self) -> Option<TimeUnit> {
        self.unit
    }

    /// A length of time: a number in the clock's unit, or one with its own, such as `7d` or `36 hours`.
    pub fn duration(&self, text: &str) -> Result<f64> {
        let invalid = |reason: &str| Error::Data(format!("`{text}` {reason}"));
        let amount = text.trim().trim_end_matches(char::is_alphabetic);
        let suffix = &text.trim()[amount.len()..];
        let amount = number::finite(amount.trim());
        let amount = amount.ok_or_else(|| invalid("is not a length of time, as 10, 7d and 36h are"))?;
        if suffix.is_empty() {
            return Ok(amount);
        }
        let own: TimeUnit = suffix
            .parse()
            .map_err(|_| invalid("has none of the units ns, us, ms, s, min, h, d, w, mo and y"))?;
        let unknown =
            || invalid("has a unit, and the file's times have none; give a plain number, or --time-unit");
        let length = own.convert(amount, self.unit.ok_or_else(unknown)?);
        // An hour is no exact number of days. Two microseconds more keep an event at the very end inside.
        let is_rounded = self.calendar && (length * 1024.0).fract() != 0.0;
        Ok(if is_rounded { length + self.scaled(2e-6) } else { length })
    }

    /// A moment, written as the file writes it or as an ISO date. A date alone is the start of its day.
    ///
    /// A date without a zone is in the zone of the file's dates, or in UTC if they have several.
    pub fn time(&self, text: &str) -> Result<f64> {
        let (text, invalid) = (text.trim(), |reason: &str| Error::Data(format!("`{text}` {reason}")));
        if !self.calendar {
            let value = number::finite(text).or_else(|| number::parse(text, self.decimal_mark?));
            return value
                .map(|value| self.scaled(value))
                .ok_or_else(|| invalid("is not a number, as the file's times are"));
        }
        let week = self.code.filter(|code| code.is_week());
        let coded = match week_code(text, week.is_some()) {
            Some(value) => week.unwrap_or(DateCode::IsoWeek).seconds(value),
            None => self.code.and_then(|code| code.seconds(number::finite(text)?)),
        };
        if let Some(seconds) = coded {
            return Ok(self.scaled(seconds - f64::from(self.local_offset().unwrap_or(0))));
        }
        let mut written = date::parse(text)
            .ok_or_else(|| invalid("is not a date such as 2024-03-31, as the file's times are"))?;
        if self.date_order.is_none() {
            written.assume_usual_order();
        }
        let in_file_order =
            self.date_order.map(|order| written.seconds[order as usize]).filter(|seconds| !seconds.is_nan());
        let mut valid = written.seconds.into_iter().filter(|seconds| !seconds.is_nan());
        let seconds =
            in_file_order.or_else(|| valid.next().filter(|&first| valid.all(|other| other == first)));
        let seconds = seconds.ok_or_else(|| invalid("could be more than one day; write it as YYYY-MM-DD"))?;
        Ok(self.scaled(seconds - f64::from(written.offset.or(self.local_offset()).unwrap_or(0))))
    }

    /// Whether [`time`](Self::time) takes `text` as UTC only because it has no zone and the file has several.
    pub fn guesses_zone(&self, text: &str) -> bool {
        self.zones == Zones::Several
            && date::parse(text.trim()).is_none_or(|written| written.offset.is_none())
    }

    /// The offset of a date that has no zone.
    pub(super) fn local_offset(&self) -> Option<i32> {
        if let Zones::One(offset) = self.zones { Some(offset) } else { self.utc_offset }
    }

    /// `time` as the file would have it: a number, or an ISO date to the microsecond.
    pub fn format(&self, time: f64) -> String {
        let mut text = String::new();
        self.push(&mut text, time);
        text
    }

    pub(crate) fn push(&self, text: &mut String, time: f64) {
        let written = self.as_written(time);
        match self.calendar.then(|| self.date(written)).flatten() {
            Some(date) => text.push_str(&date),
            None => number::push(text, written),
        }
    }

    /// A time of the clock, in the unit of the file.
    pub(crate) fn as_written(&self, time: f64) -> f64 {
        self.unit.zip(self.written_in).map_or(time, |(unit, written_in)| unit.convert(time, written_in))
    }

    /// A number of the file, or the seconds of one of its dates, as a time of the clock.
    pub(crate) fn of_file(&self, value: f64) -> f64 {
        let seconds = self.code.and_then(|code| code.seconds(value));
        self.scaled(seconds.map_or(value, |seconds| seconds - f64::from(self.utc_offset.unwrap_or(0))))
    }

    /// A time in the unit of the file, in the unit of the clock.
    pub(super) fn scaled(&self, written: f64) -> f64 {
        self.written_in.zip(self.unit).map_or(written, |(written_in, unit)| written_in.convert(written, unit))
    }

    /// Whether [`of_file`](Self::of_file) changes anything.
    pub(crate) fn rescales(&self) -> bool {
        self.written_in != self.unit || self.code.is_some()
    }

    fn date(&self, seconds: f64) -> Option<String> {
        // Far from 1970 a time holds fewer digits, and those that it lacks are not printed.
        let step = if seconds.abs() < 2.5e9 { 1.0 } else { 1000.0 };
        let microseconds = Some((seconds * 1e6 / step).round() * step).filter(|count| count.is_finite())?;
        let moment = Timestamp::from_microsecond(microseconds as i64).ok()?;
        let offset = Offset::from_seconds(self.utc_offset.unwrap_or(0)).ok()?;
        let civil = offset.to_datetime(moment);
        Some(match self.utc_offset {
            None if civil.time() == jiff::civil::Time::midnight() => civil.date().to_string(),
            None => civil.to_string(),
            Some(0) => moment.to_string(),
            Some(_) => moment.display_with_offset(offset).to_string(),
        })
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.unit, self.written_in) {
            (Some(unit), _) if self.calendar => {
                let order = self.date_order.map(|order| format!(" ({order})")).unwrap_or_default();
                write!(f, "dates{order}, counted in {unit}s")
            }
            (Some(unit), Some(written_in)) if unit != written_in => {
                write!(f, "numbers of {written_in}s, counted in {unit}s")
            }
            (Some(unit), _) => write!(f, "numbers of {unit}s"),
            (None, _) => f.write_str("numbers in the file's own unit"),
        }
    }
}
