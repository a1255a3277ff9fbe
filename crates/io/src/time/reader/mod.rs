//! Reads the times of one file, which are all numbers or all dates.

mod clock;

use super::clock::Zones;
use super::code::{DateCode, week_code};
use super::number_profile::NumberProfile;
use super::{Spelling, date};
use crate::convention::Conventions;
use crate::error::shown;
use crate::number::{self, NumberReader};
use crate::{Delimiter, Error, ReadOptions, Result, TimeUnit};

/// Gives numbers as they are and dates as seconds, until [`set_clock`](Self::set_clock) converts them all.
pub(crate) struct TimeReader<'a, Slot> {
    options: &'a ReadOptions,
    numbers: NumberReader<(u64, Slot)>,
    dates: Conventions<Slot>,
    profile: NumberProfile,
    /// What the heading of the column says.
    named_unit: Option<TimeUnit>,
    has_numbers: bool,
    /// Whether some number was written as a week, such as `2023-W05`.
    has_week_codes: bool,
    /// Whether all dates were ranges of seven days.
    all_weeks: bool,
    zones: Zones,
    /// The first date, and whether it has a zone.
    first_date: Option<(String, bool)>,
    first_short_year: Option<(u64, String)>,
    utc_offset: Option<i32>,
}

impl<'a, Slot> TimeReader<'a, Slot> {
    pub(crate) fn new(
        options: &'a ReadOptions,
        delimiter: Option<Delimiter>,
        named_unit: Option<TimeUnit>,
    ) -> Result<Self> {
        let parse_offset = |text: &str| {
            let invalid =
                || netrate_core::Error::setting("utc_offset", format!("`{text}` is not like +02:00 or UTC"));
            date::parse_offset(text).ok_or_else(invalid)
        };
        Ok(Self {
            options,
            numbers: NumberReader::new(options.decimal_mark, delimiter),
            dates: Conventions::new(date::ORDERS.len(), options.date_order.map(|order| order as usize)),
            profile: NumberProfile::new(),
            named_unit,
            has_numbers: false,
            has_week_codes: false,
            all_weeks: true,
            zones: Zones::None,
            first_date: None,
            first_short_year: None,
            utc_offset: options.utc_offset.as_deref().map(parse_offset).transpose()?,
        })
    }

    /// The time that `text` stands for, or none if `slot` has to wait for [`settle`](Self::settle).
    #[inline(always)]
    pub(crate) fn read<'t>(
        &mut self,
        line: u64,
        spelling: Spelling,
        text: impl FnOnce() -> &'t str,
        slot: Slot,
    ) -> Result<Option<f64>> {
        match spelling {
            Spelling::Number(number)
                if self.has_numbers
                    && let Some(value) = self.numbers.sure(number) =>
            {
                self.profile.add(line, value);
                Ok(Some(value))
            }
            Spelling::Date(written) if !self.has_numbers => self.read_date(line, text(), written, slot),
            _ => self.read_any(line, text(), slot),
        }
    }

    /// Takes note of a time that is a number already.
    pub(crate) fn number(&mut self, line: u64, value: f64) -> f64 {
        self.has_numbers = true;
        self.profile.add(line, value);
        value
    }

    fn expects_weeks(&self) -> bool {
        self.named_unit == Some(TimeUnit::Week)
            || self.options.clock.and_then(|clock| clock.code).is_some_and(DateCode::is_week)
    }

    #[inline(never)]
    fn read_any(&mut self, line: u64, text: &str, slot: Slot) -> Result<Option<f64>> {
        let fault = |cause: &str| Err(Error::at(line, format!("the time {} {cause}", shown(text))));
        let after_date = |kind: &str, date: &str| {
            fault(&format!("is a {kind}, and {} above is a date; write all times alike", shown(date)))
        };
        if let Some(code) = week_code(text, self.expects_weeks()) {
            self.has_week_codes = true;
            self.first_date.as_ref().map_or(Ok(None), |(date, _)| after_date("week", date))?;
            Ok(Some(self.number(line, code)))
        } else if let Some(days) = super::duration_in_days(text) {
            self.first_date.as_ref().map_or(Ok(None), |(date, _)| after_date("duration", date))?;
            let unit = *self.named_unit.get_or_insert(TimeUnit::Day);
            Ok(Some(self.number(line, TimeUnit::Day.convert(days, unit))))
        } else if let Some(readings) = number::readings(text) {
            self.first_date.as_ref().map_or(Ok(None), |(date, _)| after_date("number", date))?;
            self.has_numbers = true;
            let value = self.numbers.resolve(line, text, readings, (line, slot))?;
            Ok(value.map(|value| self.number(line, value)))
        } else if let Some(written) = date::parse(text) {
            if self.has_numbers {
                let kind = if self.has_week_codes { "weeks" } else { "numbers" };
                return fault(&format!("is a date, and the times above are {kind}; write all times alike"));
            }
            self.read_date(line, text, written, slot)
        } else if text.parse::<f64>().is_ok() {
            fault("is not a finite number")
        } else if week_code(text, true).is_some() {
            fault(
                "has no such month; if the times are weeks, head their column `week` or write them as 2024-W13",
            )
        } else if super::is_time_of_day(text) {
            fault(
                "has no date; if another column holds it, join the two with --columns CASCADE,NODE,DATE+TIME",
            )
        } else {
            fault("is neither a number nor a valid date, such as 2024-03-31 or 2024-03-31T14:30:00+02:00")
        }
    }

    fn read_date(
        &mut self,
        line: u64,
        text: &str,
        mut written: date::Written,
        slot: Slot,
    ) -> Result<Option<f64>> {
        let (first, has_zone) =
            self.first_date.get_or_insert_with(|| (text.into(), written.offset.is_some()));
        if *has_zone != written.offset.is_some() && self.utc_offset.is_none() {
            let cause =
                format!("only one of the times {} and {} above has a zone", shown(text), shown(first));
            return Err(Error::at(
                line,
                format!("{cause}; give the zone of those without one with --utc-offset"),
            ));
        }
        if written.has_short_year {
            self.first_short_year.get_or_insert_with(|| (line, text.into()));
        }
        let other = self.options.clock.unwrap_or_default();
        if self.options.date_order.or(other.date_order).is_none() {
            written.assume_usual_order();
        }
        self.all_weeks &= written.is_week;
        self.zones = match (self.zones, written.offset) {
            (Zones::None, Some(own)) => Zones::One(own),
            (Zones::One(first), Some(own)) if own != first => Zones::Several,
            (zones, _) => zones,
        };
        let offset = written.offset.or(self.utc_offset).or(other.local_offset());
        let readings = written.seconds.map(|seconds| seconds - f64::from(offset.unwrap_or(0)));
        self.dates.resolve(line, text, readings, slot).map_err(|conflict| {
            let cause = match conflict.witness {
                Some(other) => {
                    format!("has another order of day, month and year than {} above", shown(&other))
                }
                None => "needs another order of day, month and year".into(),
            };
            Error::at(line, format!("the date {} {cause}; mend it, or see --date-order", shown(text)))
        })
    }

    /// The times that waited for the rest of the file.
    pub(crate) fn settle(&mut self) -> Result<Vec<(Slot, f64)>> {
        let other = self.options.clock.unwrap_or_default();
        if self.has_numbers {
            let settled = self.numbers.finish(other.decimal_mark)?;
            return Ok(settled
                .into_iter()
                .map(|((line, slot), value)| (slot, self.number(line, value)))
                .collect());
        }
        self.dates.finish(other.date_order.map(|order| order as usize)).map_err(|(line, text)| {
            let open = date::ORDERS.into_iter().filter(|&order| self.dates.allows(order as usize));
            let flags = open.map(|order| format!("--date-order {order}")).collect::<Vec<_>>().join(" or ");
            let cause = format!("the date {} could have its day and month either way round", shown(&text));
            Error::at(line, format!("{cause}, and no other date settles it; give {flags}"))
        })
    }
}
