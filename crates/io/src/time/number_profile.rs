//! What a file's numbers give away about themselves: years, Unix times, or dates without separators.

use std::ops::RangeInclusive;

use super::date;
use crate::TimeUnit;

#[derive(Debug)]
pub(super) struct NumberProfile {
    low: f64,
    high: f64,
    /// Whether all are like `20240131`.
    all_dates: bool,
    all_whole: bool,
    has_year: bool,
    all_years_or_codes: bool,
    /// The number of codes, and the first one.
    codes: Option<(u64, f64)>,
}

const YEARS: RangeInclusive<f64> = 1600.0..=2100.0;
/// What people write for "never" or "unknown".
const CODES: [f64; 9] = [0.0, -1.0, -9.0, -99.0, -999.0, -9999.0, 99.0, 999.0, 9999.0];

impl NumberProfile {
    pub(super) fn new() -> Self {
        Self {
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            all_dates: true,
            all_whole: true,
            has_year: false,
            all_years_or_codes: true,
            codes: None,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, value: f64) {
        (self.low, self.high) = (self.low.min(value), self.high.max(value));
        if self.all_whole {
            self.all_whole = value == (value as i64) as f64;
            self.all_dates = self.all_dates && self.all_whole && compact_date(value).is_some();
            if YEARS.contains(&value) {
                self.has_year = true;
            } else if self.all_years_or_codes {
                self.all_years_or_codes = CODES.contains(&value);
                self.codes.get_or_insert((0, value)).0 += 1;
            }
        }
    }

    /// The number of codes such as 0 or 9999, and the first one, if all other numbers are years.
    pub(super) fn codes_among_years(&self) -> Option<(u64, f64)> {
        self.codes.filter(|_| self.all_whole && self.all_years_or_codes && self.has_year)
    }

    pub(super) fn are_compact_dates(&self) -> bool {
        self.all_dates && self.low <= self.high && self.high < 10.0 * self.low
    }

    /// The unit of calendar years, and of Unix times from 1979 to 2103.
    pub(super) fn unit(&self) -> Option<TimeUnit> {
        let within = |low: f64, high: f64| low <= self.low && self.high <= high;
        [
            (self.all_whole && within(*YEARS.start(), *YEARS.end()), TimeUnit::Year),
            (within(3e8, 4.2e9), TimeUnit::Second),
            (within(3e11, 4.2e12), TimeUnit::Millisecond),
        ]
        .into_iter()
        .find_map(|(fits, unit)| fits.then_some(unit))
    }
}

/// The seconds since 1970 of a number that spells YYYYMM, YYYYMMDD, YYYYMMDDhhmm or YYYYMMDDhhmmss.
pub(super) fn compact_date(value: f64) -> Option<f64> {
    let digits = value as i64;
    let full = match digits.checked_ilog10()? + 1 {
        6 => (digits * 100 + 1) * 1_000_000,
        8 => digits * 1_000_000,
        12 => digits * 100,
        14 => digits,
        _ => return None,
    };
    let pair = |place: u32| (full / 100_i64.pow(place) % 100) as i32;
    let (year, hour, minute, second) = (pair(6) * 100 + pair(5), pair(2), pair(1), pair(0));
    let is_valid = (1800..2200).contains(&year) && hour < 24 && minute < 60 && second < 60;
    let midnight = date::midnight(year, pair(4), pair(3)).filter(|_| is_valid)?;
    Some(midnight + f64::from(hour * 3600 + minute * 60 + second))
}
