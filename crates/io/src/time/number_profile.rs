//! What a file's numbers give away about themselves: years, Unix times, or dates without separators.

use std::ops::RangeInclusive;

use super::code::DateCode;
use crate::TimeUnit;

pub(crate) const YEARS: RangeInclusive<f64> = 1600.0..=2100.0;
/// From 1979 to 2103.
pub(crate) const UNIX_SECONDS: RangeInclusive<f64> = 3e8..=4.2e9;
/// What people write for "never" or "unknown".
const NEVER: [f64; 9] = [0.0, -1.0, -9.0, -99.0, -999.0, -9999.0, 99.0, 999.0, 9999.0];

#[derive(Debug)]
pub(super) struct NumberProfile {
    low: f64,
    high: f64,
    /// Numbers are looked at one by one for as long as all are whole, and most may be years or codes.
    is_open: bool,
    all_whole: bool,
    count: u64,
    /// The codes that most numbers so far fit, each with those that do not.
    codes: Vec<(DateCode, Exceptions)>,
    /// The numbers that are no years, unless one of them is no word for never either.
    among_years: Option<Exceptions>,
}

/// How many numbers break a rule, and the line and the value of the first.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Exceptions {
    pub(super) count: u64,
    pub(super) line: u64,
    pub(super) value: f64,
}

impl Exceptions {
    fn add(&mut self, line: u64, value: f64) {
        if self.count == 0 {
            (self.line, self.value) = (line, value);
        }
        self.count += 1;
    }
}

impl NumberProfile {
    pub(super) fn new() -> Self {
        Self {
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            is_open: true,
            all_whole: true,
            count: 0,
            codes: DateCode::ALL.map(|code| (code, Exceptions::default())).into(),
            among_years: Some(Exceptions::default()),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, line: u64, value: f64) {
        if !(self.low..=self.high).contains(&value) {
            (self.low, self.high) = (self.low.min(value), self.high.max(value));
        }
        if self.is_open {
            self.examine(line, value);
        }
    }

    #[inline(never)]
    fn examine(&mut self, line: u64, value: f64) {
        self.count += 1;
        self.all_whole &= value == (value as i64) as f64;
        self.codes.retain_mut(|(code, misfits)| {
            if code.seconds(value).is_none() {
                misfits.add(line, value);
            }
            misfits.count <= 8 + self.count / 8
        });
        if !YEARS.contains(&value) {
            self.among_years.take_if(|_| !NEVER.contains(&value));
            self.among_years.iter_mut().for_each(|others| others.add(line, value));
        }
        self.is_open = !self.codes.is_empty() || self.all_whole && self.among_years.is_some();
    }

    /// The numbers such as 0 or 9999, if all others are years.
    pub(super) fn never_among_years(&self) -> Option<Exceptions> {
        self.among_years.filter(|others| self.all_whole && (1..self.count).contains(&others.count))
    }

    /// The code that fits all numbers or nearly all, with those that it does not fit.
    pub(super) fn code(&self, is_allowed: impl Fn(DateCode) -> bool) -> Option<(DateCode, Exceptions)> {
        // Four in ten numbers end as a quarter does, so it takes several years of them.
        let is_likely = |code| code != DateCode::Quarter || self.count >= 6 && self.high - self.low > 3.0;
        let fitting = self.codes.iter().filter(|&&(code, misfits)| {
            is_allowed(code) && is_likely(code) && 5 * misfits.count <= self.count && self.count > 0
        });
        fitting.min_by_key(|(_, misfits)| misfits.count).copied()
    }

    /// Whether the numbers are like `2023.05`, which could be a year and a part of it.
    pub(super) fn are_decimal_years(&self) -> bool {
        !self.all_whole && self.is_within(&YEARS, 1.0)
    }

    /// The unit of calendar years, and of Unix times.
    pub(super) fn unit(&self) -> Option<TimeUnit> {
        use TimeUnit::{Microsecond, Millisecond, Nanosecond, Second, Year};

        let is_unix = |&unit: &TimeUnit| self.is_within(&UNIX_SECONDS, Second.convert(1.0, unit));
        let years = (self.all_whole && self.is_within(&YEARS, 1.0)).then_some(Year);
        years.or_else(|| [Second, Millisecond, Microsecond, Nanosecond].into_iter().find(is_unix))
    }

    fn is_within(&self, range: &RangeInclusive<f64>, scale: f64) -> bool {
        scale * range.start() <= self.low && self.high <= scale * range.end()
    }
}
