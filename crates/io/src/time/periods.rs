//! Periods of equal length on a clock: multiples of a number, or stretches of the calendar.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;
use netrate_core::{Error, Periods, Result};

use super::Clock;
use crate::{TimeUnit, number};

/// The most periods that a record is cut into.
const MAX_PERIODS: f64 = 1000.0;
/// The seconds from the start of 1970 to its first Monday.
const FIRST_MONDAY: f64 = 4.0 * 86_400.0;

/// Where the bounds of periods lie.
enum Grid {
    /// At `origin` and at each multiple of `step` from it, in the clock's unit or in seconds for dates.
    Even { origin: f64, step: f64 },
    /// At the start of every so many months, counted from the year 0.
    Months(f64),
}

impl Clock {
    /// The periods of the given `length`, such as `10`, `1w` or `3mo`, that cover the times from `first` to `last`.
    ///
    /// Numeric periods start at multiples of the length. Dated ones follow the calendar in the zone in which dates
    /// are printed: days start at midnight, weeks on Mondays, and months and years on their first day.
    pub fn periods(&self, length: &str, first: f64, last: f64) -> Result<Periods> {
        let refuse = |reason: String| Error::setting("periods", reason);
        let span = self.duration(length).map_err(|error| refuse(error.to_string()))?;
        let count = (last - first) / Error::check_positive("periods", span)?;
        if count > MAX_PERIODS {
            return Err(refuse(format!(
                "`{length}` cuts the time from {} to {} into more than {MAX_PERIODS} periods; give a longer one",
                self.format(first),
                self.format(last),
            )));
        }
        let grid = self.grid(length, span);
        let out_of_range = || refuse(format!("periods of `{length}` cannot be laid over these times"));
        // One more on either side allows for rounding, and for months of unequal length.
        let start = self.index_near(&grid, first).ok_or_else(out_of_range)? - 1.0;
        let bounds = (0..(1.1 * count) as u32 + 5).map(|step| self.bound(&grid, start + f64::from(step)));
        let bounds: Vec<f64> = bounds.map_while(|bound| bound).collect();
        let [low, high] = [first, last].map(|time| bounds.partition_point(|&bound| bound <= time));
        let inside = low.checked_sub(1).and_then(|low| bounds.get(low..=high));
        inside.and_then(|bounds| Periods::new(bounds.to_vec()).ok()).ok_or_else(out_of_range)
    }

    fn grid(&self, length: &str, span: f64) -> Grid {
        let amount = length.trim().trim_end_matches(char::is_alphabetic);
        let unit = length.trim()[amount.len()..].parse().ok().or(self.unit);
        let Some((amount, unit)) = number::finite(amount.trim()).zip(unit).filter(|_| self.calendar) else {
            return Grid::Even { origin: 0.0, step: span };
        };
        let months = unit.convert(amount, TimeUnit::Month);
        if matches!(unit, TimeUnit::Month | TimeUnit::Year) && months.fract() == 0.0 {
            return Grid::Months(months);
        }
        let step = unit.convert(amount, TimeUnit::Second);
        let origin = if unit.convert(amount, TimeUnit::Week).fract() == 0.0 { FIRST_MONDAY } else { 0.0 };
        Grid::Even { origin: origin - f64::from(self.utc_offset.unwrap_or(0)), step }
    }

    /// The index of the last bound up to `time`, give or take one.
    fn index_near(&self, grid: &Grid, time: f64) -> Option<f64> {
        let time = if self.calendar { self.as_written(time) } else { time };
        Some(match *grid {
            Grid::Even { origin, step } => ((time - origin) / step).floor(),
            Grid::Months(months) => {
                let date = Offset::UTC.to_datetime(Timestamp::from_second(time as i64).ok()?);
                ((f64::from(date.year()) * 12.0 + f64::from(date.month() - 1)) / months).floor()
            }
        })
    }

    fn bound(&self, grid: &Grid, index: f64) -> Option<f64> {
        match *grid {
            Grid::Even { origin, step } if self.calendar => Some(self.scaled(origin + index * step)),
            // Fifteen digits make three times 0.1 the 0.3 that a file would have.
            Grid::Even { step, .. } => format!("{:.14e}", index * step)
                .parse()
                .ok()
                .map(|short: f64| if step.fract() == 0.0 { index * step + 0.0 } else { short + 0.0 }),
            Grid::Months(months) => {
                let (year, month) = ((index * months).div_euclid(12.0), (index * months).rem_euclid(12.0));
                let midnight = Date::new(year as i16, month as i8 + 1, 1).ok()?.at(0, 0, 0, 0);
                let offset = Offset::from_seconds(self.utc_offset.unwrap_or(0)).ok()?;
                Some(self.scaled(offset.to_timestamp(midnight).ok()?.as_second() as f64))
            }
        }
    }
}
