//! Dates and date-times, in ISO 8601 and in the usual local spellings.
//!
//! A date is scanned as numbers, a month's name, a time of day and a zone, in whatever order they come. What the
//! numbers mean is then worked out for each [`DateOrder`].

use jiff::civil::{Date, Weekday, date};

use super::code;
use crate::DateOrder;
use crate::convention::Readings;

pub(super) const ORDERS: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];

/// English, German, French, Spanish, Italian, Portuguese and Dutch. Three letters or more of a name are enough.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const FILLERS: [&str; 17] =
    ["t", "st", "nd", "rd", "th", "er", "of", "at", "de", "um", "uhr", "年", "月", "日", "년", "월", "일"];
/// Only abbreviations with one meaning: CST, IST and BST have several.
const ZONES: [(&str, i32); 13] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("jst", 9),
    ("est", -5),
    ("edt", -4),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

/// A date as it was written.
pub(super) struct Written {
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

#[derive(Clone, Copy, Default)]
struct Number {
    value: i32,
    digits: usize,
}

#[derive(Default)]
struct Parts {
    numbers: [Number; 3],
    count: usize,
    month: Option<i32>,
    seconds_of_day: Option<f64>,
    offset: Option<i32>,
    /// Whether something suggests that a year may come first: a dash, or an East Asian date.
    may_lead_with_year: bool,
    /// Whether the offset is given in digits, and whether a zone is named that only such an offset explains.
    has_numeric_offset: bool,
    has_unknown_zone: bool,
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

fn scan(text: &str) -> Option<Parts> {
    let (mut rest, mut parts) = (text, Parts::default());
    let mut follows_time = false;
    while let Some(next) = rest.chars().next() {
        if next.is_ascii_digit() {
            let number = take_number(&mut rest)?;
            let is_compact_time = parts.count == 3 && matches!(number.digits, 4 | 6) && text.contains('T');
            follows_time = rest.starts_with(':') || is_compact_time;
            if follows_time {
                let seconds = take_time_of_day(number, &mut rest)?;
                parts.seconds_of_day.replace(seconds).is_none().then_some(())?;
            } else if number.digits == 8 && parts.count == 0 {
                let part = |value, digits| Number { value, digits };
                let value = number.value;
                (parts.numbers, parts.count) =
                    ([part(value / 10_000, 4), part(value / 100 % 100, 2), part(value % 100, 2)], 3);
            } else {
                *parts.numbers.get_mut(parts.count)? = number;
                parts.count += 1;
            }
        } else if next.is_alphabetic() {
            let (word, after) =
                rest.split_at(rest.find(|letter: char| !letter.is_alphabetic()).unwrap_or(rest.len()));
            rest = after;
            if parts.has_numeric_offset && rest.starts_with('/') {
                // A name such as `Europe/Paris`.
                rest = rest.trim_start_matches(|letter: char| !letter.is_whitespace());
            } else if take_word(word, &mut rest, &mut parts).is_none() {
                let is_zone =
                    (3..=5).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_uppercase());
                parts.has_unknown_zone = (is_zone && parts.seconds_of_day.is_some()).then_some(true)?;
            }
        } else {
            rest = &rest[next.len_utf8()..];
            match next {
                '+' | '-' | '−' if follows_time => {
                    let offset = take_offset(&mut rest)?;
                    parts.offset = Some(if next == '+' { offset } else { -offset });
                    (follows_time, parts.has_numeric_offset) = (false, true);
                }
                // Where a zone has no letters its name is its offset again, as in `-0300 -03`.
                '+' | '-' if parts.has_numeric_offset && parts.count == 3 => {
                    (take_offset(&mut rest)? == parts.offset?.abs()).then_some(())?;
                }
                '-' if parts.count > 0 || parts.month.is_some() => parts.may_lead_with_year = true,
                // The name of a zone, after its offset.
                '[' | '(' if parts.offset.is_some() && rest.ends_with([']', ')']) => break,
                '/' | '.' | ',' => {}
                _ if next.is_whitespace() => {}
                _ => return None,
            }
        }
    }
    (parts.has_numeric_offset || !parts.has_unknown_zone).then_some(parts)
}

fn take_number(rest: &mut &str) -> Option<Number> {
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    let value = rest[..digits].parse().ok()?;
    *rest = &rest[digits..];
    Some(Number { value, digits })
}

/// The two digits after a colon, or zero if there is no colon.
fn take_sixtieths(rest: &mut &str) -> Option<i32> {
    let Some(after) = rest.strip_prefix(':') else { return Some(0) };
    *rest = after;
    take_number(rest).filter(|number| number.digits == 2).map(|number| number.value)
}

fn take_time_of_day(first: Number, rest: &mut &str) -> Option<f64> {
    let before = rest.len();
    let (hour, minute, second) = match first.digits {
        4 => (first.value / 100, first.value % 100, 0),
        6 => (first.value / 10_000, first.value / 100 % 100, first.value % 100),
        _ => (first.value, take_sixtieths(rest)?, take_sixtieths(rest)?),
    };
    let has_seconds = first.digits == 6 || before - rest.len() == ":00:00".len();
    let mut fraction = 0.0;
    if let [b'.' | b',', b'0'..=b'9', ..] = rest.as_bytes() {
        *rest = &rest[1..];
        let digits = take_number(rest).filter(|_| has_seconds)?;
        fraction = f64::from(digits.value) / 10_f64.powi(digits.digits as i32);
    }
    let is_valid = (hour < 24 && minute < 60 && second <= 60) || (hour, minute, second) == (24, 0, 0);
    is_valid.then(|| f64::from(hour * 3600 + minute * 60 + second) + fraction)
}

fn take_offset(rest: &mut &str) -> Option<i32> {
    let (hours, minutes) = match take_number(rest)? {
        Number { value, digits: 4 } => (value / 100, value % 100),
        Number { value, .. } => (value, take_sixtieths(rest)?),
    };
    (hours <= 18 && minutes < 60).then(|| hours * 3600 + minutes * 60)
}

fn take_word(word: &str, rest: &mut &str, parts: &mut Parts) -> Option<()> {
    let is = |other: &str| word.eq_ignore_ascii_case(other);
    let abbreviates = |name: &str| {
        let mut letters = name.chars();
        word.len() >= 3
            && word.chars().flat_map(char::to_lowercase).all(|letter| letters.next() == Some(letter))
    };
    if FILLERS.into_iter().any(is) {
        parts.may_lead_with_year |= !word.is_ascii();
    } else if let Some((_, hours)) = ZONES.into_iter().find(|(zone, _)| is(zone)) {
        parts.offset.get_or_insert(hours * 3600);
    } else if ["am", "pm", "a", "p"].into_iter().any(is) {
        if word.len() == 1 {
            *rest = rest.strip_prefix(".m").or(rest.strip_prefix(".M"))?;
        }
        const HALF_DAY: f64 = 12.0 * 3600.0;
        let seconds = parts.seconds_of_day.as_mut().filter(|seconds| **seconds < HALF_DAY + 3600.0)?;
        *seconds = *seconds % HALF_DAY + if word.starts_with(['p', 'P']) { HALF_DAY } else { 0.0 };
    } else if !WEEKDAYS.split(' ').any(abbreviates) {
        let mut months = (1..).zip(MONTHS).filter(|(_, names)| names.split(' ').any(abbreviates));
        let (month, _) = months.next().filter(|_| months.next().is_none() && parts.month.is_none())?;
        parts.month = Some(month);
    }
    Some(())
}
