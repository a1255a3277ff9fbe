//! Dates and date-times, in ISO 8601 and in the usual local spellings.
//!
//! A date is scanned as numbers, a month's name, a time of day and a zone, in whatever order they come. What the
//! numbers mean is then worked out for each [`DateOrder`].

mod scan;

use jiff::civil::{Date, Weekday, date};

use self::scan::{Number, scan};
use super::code;
use crate::DateOrder;
use crate::convention::Readings;

pub(super) const ORDERS: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];

/// A date as it was written.
#[derive(Clone, Copy)]
pub(crate) struct Written {
    /// Seconds since 1970 on the wall clock, for each of [`ORDERS`].
    pub(super) seconds: Readings,
    /// Seconds ahead of UTC.
    pub(super) offset: Option<i32>,
    pub(super) has_short_year: bool,
    /// Whether a short year would be usual at the start, as in `24-01-15`, and not in `24/01/15` or `24-Jan-15`.
    pub(super) may_lead_with_year: bool,
    /// Whether it stands for the seven days that it starts.
    pub(super) is_week: bool,
}

impl Written {
    /// Rules out that a short year comes first where that is unusual. It is for a file of no given order.
    pub(super) fn assume_usual_order(&mut self) {
        if self.has_short_year && !self.may_lead_with_year {
            self.seconds[DateOrder::YearFirst as usize] = f64::NAN;
        }
    }
}

pub(super) fn parse(text: &str) -> Option<Written> {
    parse_day(text).or_else(|| parse_period(text))
}

/// The start of a quarter such as `2024Q1`, of a range as pandas prints a week, or of the day `2024-W05-3`.
fn parse_period(text: &str) -> Option<Written> {
    const DAY: f64 = 86_400.0;
    let start = |seconds, is_week| {
        Some(Written {
            seconds: [seconds; 3],
            offset: None,
            has_short_year: false,
            may_lead_with_year: true,
            is_week,
        })
    };
    let year = |text: &str| text.parse().ok().filter(|_| text.len() == 4);
    if let Some((before, after)) = text.split_once(['Q', 'q']) {
        let (quarter, rest) = after.split_at_checked(1)?;
        let digits = if before.is_empty() { rest } else { rest.is_empty().then_some(before)? };
        let month = 3 * quarter.parse::<i32>().ok()? - 2;
        start(midnight(year(digits.trim_matches([' ', '-', '/', '_']))?, month, 1)?, false)
    } else if let Some((before, after)) = text.split_once("-W") {
        let (week, day) = after.split_once('-')?;
        let day = day.parse::<u8>().ok().filter(|day| (1..=7).contains(day))?;
        start(
            code::week(year(before)?, week.parse::<u8>().ok()?.into(), Weekday::Monday)?
                + DAY * f64::from(day - 1),
            false,
        )
    } else {
        let (first, last) = text.split_once('/')?;
        let (first, last) =
            (first.parse::<Date>().ok().filter(|_| first.len() == 10)?, last.parse::<Date>().ok()?);
        let seconds = |day: Date| midnight(day.year().into(), day.month().into(), day.day().into());
        start(seconds(first)?, seconds(last)? - seconds(first)? == 6.0 * DAY)
    }
}

fn parse_day(text: &str) -> Option<Written> {
    let parts = scan(text)?;
    let at = |year: Number, month: i32, day: Number| {
        let year = match year.digits {
            2 => year.value + if year.value < 69 { 2000 } else { 1900 },
            4 => year.value,
            _ => return f64::NAN,
        };
        let midnight = midnight(year, month, day.value).filter(|_| day.digits <= 2);
        midnight.map_or(f64::NAN, |midnight| midnight + parts.seconds_of_day.unwrap_or(0.0))
    };
    let first = Number { value: 1, digits: 1 };
    let seconds = match (parts.month, &parts.numbers[..parts.count]) {
        (None, &[year, month, day]) if year.digits == 4 => [at(year, month.value, day); 3],
        (None, &[a, b, c]) => [at(c, b.value, a), at(c, a.value, b), at(a, b.value, c)],
        (None, &[year, month] | &[month, year])
            if year.digits == 4 && month.digits <= 2 && !text.contains(['.', ',', ' ']) =>
        {
            [at(year, month.value, first); 3]
        }
        (Some(month), &[year, day]) if year.digits == 4 => [at(year, month, day); 3],
        (Some(month), &[day, year]) if year.digits == 4 => [at(year, month, day); 3],
        (Some(month), &[a, b]) => [at(b, month, a), at(b, month, a), at(a, month, b)],
        (Some(month), &[year]) if year.digits == 4 => [at(year, month, first); 3],
        _ => return None,
    };
    let is_valid = seconds.iter().any(|seconds| !seconds.is_nan());
    is_valid.then_some(Written {
        seconds,
        offset: parts.offset,
        has_short_year: parts.numbers.iter().all(|number| number.digits < 4),
        may_lead_with_year: parts.may_lead_with_year && parts.month.is_none(),
        is_week: false,
    })
}

/// The seconds from 1970 to the start of a day, if there is such a day.
pub(super) fn midnight(year: i32, month: i32, day: i32) -> Option<f64> {
    let day = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(day.duration_since(date(1970, 1, 1)).as_secs() as f64)
}

/// The seconds ahead of UTC that `+02:00`, `-0530`, `+1` or `UTC` stand for.
pub(super) fn parse_offset(text: &str) -> Option<i32> {
    scan(&format!("0:00 {text}")).filter(|parts| parts.count == 0 && parts.month.is_none())?.offset
}
