//! Whole numbers that spell a date, such as `20240131` or the week `202352`.

use jiff::civil::{Date, Weekday};
use serde::{Deserialize, Serialize};

use super::date::midnight;

const DAY: f64 = 86_400.0;

/// What the digits after the year mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum DateCode {
    Quarter,
    Month,
    /// ISO 8601's weeks, which start on Monday.
    IsoWeek,
    /// The CDC's weeks, which start on Sunday. They have a week 53 in other years than ISO's.
    EpiWeek,
    Day,
    Hour,
    Minute,
    Second,
}

impl DateCode {
    /// Of two codes that both fit, the earlier is taken.
    pub(super) const ALL: [Self; 8] = [
        Self::Quarter,
        Self::Month,
        Self::IsoWeek,
        Self::EpiWeek,
        Self::Day,
        Self::Hour,
        Self::Minute,
        Self::Second,
    ];

    pub(super) fn is_week(self) -> bool {
        matches!(self, Self::IsoWeek | Self::EpiWeek)
    }

    /// The digits as a message explains them.
    pub(super) fn pattern(self) -> &'static str {
        match self {
            Self::Quarter => "YYYYQ",
            Self::Month => "YYYYMM",
            Self::IsoWeek | Self::EpiWeek => "YYYYWW",
            Self::Day => "YYYYMMDD",
            Self::Hour => "YYYYMMDDhh",
            Self::Minute => "YYYYMMDDhhmm",
            Self::Second => "YYYYMMDDhhmmss",
        }
    }

    /// The seconds from 1970 to the start of what `value` spells, if it spells anything.
    pub(super) fn seconds(self, value: f64) -> Option<f64> {
        let scale = 10_i64.pow(self.pattern().len() as u32 - 4);
        let (year, rest) = (i32::try_from(value as i64 / scale).ok()?, value as i64 % scale);
        // Ten digits from 1800 on would be the Unix times of 2027.
        let earliest = if self == Self::Hour { 1900 } else { 1800 };
        if !(earliest..2200).contains(&year) || value.fract() != 0.0 {
            return None;
        }
        match self {
            Self::Quarter => midnight(year, 3 * rest as i32 - 2, 1),
            Self::Month => midnight(year, rest as i32, 1),
            Self::IsoWeek => week(year, rest as i32, Weekday::Monday),
            Self::EpiWeek => week(year, rest as i32, Weekday::Sunday),
            Self::Day | Self::Hour | Self::Minute | Self::Second => {
                let full = rest * (10_i64.pow(10) / scale);
                let [month, day, hour, minute, second] =
                    [4, 3, 2, 1, 0].map(|place| (full / 100_i64.pow(place) % 100) as i32);
                let start = midnight(year, month, day).filter(|_| hour < 24 && minute < 60 && second < 60)?;
                Some(start + f64::from(hour * 3600 + minute * 60 + second))
            }
        }
    }
}

/// The start of a week. Week 1 is the one with 4 January in it.
pub(super) fn week(year: i32, number: i32, first_day: Weekday) -> Option<f64> {
    let first_week = |year: i32| {
        let weekday = Date::new(year.try_into().ok()?, 1, 4).ok()?.weekday();
        Some(midnight(year, 1, 4)? - DAY * f64::from(weekday.since(first_day)))
    };
    let start = first_week(year)? + 7.0 * DAY * f64::from(number - 1);
    (number >= 1 && start < first_week(year + 1)?).then_some(start)
}

/// The code YYYYWW of `2023-W05` or `2023w5`, and of `2023-05` too if it `is_expected` to be a week.
pub(super) fn week_code(text: &str, is_expected: bool) -> Option<f64> {
    let (year, rest) = text.split_at_checked(4).filter(|(_, rest)| rest.len() <= 5)?;
    let after = rest.strip_prefix(['-', '/', '_', ' ']);
    let number = after.unwrap_or(rest).strip_prefix(['W', 'w']).or(after.filter(|_| is_expected))?;
    let (year, number) = (year.parse::<u16>().ok()?, number.parse::<u8>().ok()?);
    (1..=53).contains(&number).then(|| f64::from(year) * 100.0 + f64::from(number))
}
