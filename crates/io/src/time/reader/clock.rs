//! Works out the clock of a file, once all its times are read.

use netrate_core::EventLog;

use super::TimeReader;
use crate::error::shown;
use crate::time::clock::Zones;
use crate::time::code::DateCode;
use crate::time::number_profile::Exceptions;
use crate::time::{Clock, date};
use crate::warnings::Warnings;
use crate::{Error, Result, TimeUnit};

impl<Slot> TimeReader<'_, Slot> {
    /// Whether the only times that stand out are codes for never, of which [`set_clock`](Self::set_clock) warns.
    pub(crate) fn has_never_codes(&self) -> bool {
        self.profile.never_among_years().is_some()
    }

    /// Finds the clock and puts the times of `log` on it.
    pub(crate) fn set_clock(&self, log: &mut EventLog, warnings: &mut Warnings) -> Result<Clock> {
        let (other, code) = (self.options.clock, self.code(warnings)?);
        if let Some((line, text)) = &self.first_short_year {
            let hint = if self.options.date_order.is_none() {
                "; if they come first, give --date-order ymd"
            } else {
                ""
            };
            warnings.push(
                *line,
                format!("two-digit years, as in {}, are read as 1969 to 2068{hint}", shown(text)),
            );
        }
        if let Some(Exceptions { count, line, value }) = self.profile.never_among_years() {
            let cause =
                format!("all times are years but {count}, such as {value}, and those are read as times too");
            warnings.push(line, format!("{cause}; for never, write a blank or NA"));
        }
        let calendar = code.is_some() || !self.has_numbers;
        if other.is_some_and(|other| other.calendar != calendar) {
            let (these, those) = if calendar { ("dates", "numbers") } else { ("numbers", "dates") };
            return Err(Error::whole(format!("these times are {these}, and those they go with are {those}")));
        }
        let unit = other.map_or(self.options.time_unit, |other| other.unit);
        let clock = if calendar { self.calendar(unit, code) } else { self.numeric(unit, warnings) };
        if clock.rescales() {
            log.map_times(|time| clock.of_file(time))?;
        }
        Ok(clock)
    }

    /// How the numbers spell dates, if they do.
    fn code(&self, warnings: &mut Warnings) -> Result<Option<DateCode>> {
        let other = self.options.clock;
        if !(self.has_week_codes || other.map_or(self.options.decimal_mark.is_none(), |clock| clock.calendar))
        {
            return Ok(None);
        }
        let are_weeks = self.has_week_codes || self.expects_weeks();
        let is_allowed = |code: DateCode| match code {
            DateCode::Month => !are_weeks,
            DateCode::IsoWeek | DateCode::EpiWeek => self.named_unit != Some(TimeUnit::Month) || are_weeks,
            _ => !self.has_week_codes,
        };
        let as_before =
            other.and_then(|clock| clock.code).and_then(|before| self.profile.code(|code| code == before));
        let Some((code, misfits)) = as_before.or_else(|| self.profile.code(is_allowed)) else {
            let cause = "some times are weeks, and others are numbers or weeks that their year does not have";
            return if self.has_week_codes {
                Err(Error::whole(format!("{cause}; mend them")))
            } else {
                Ok(None)
            };
        };
        let (pattern, is_certain) = (code.pattern(), are_weeks && code.is_week());
        if misfits.count > 0 {
            let cause =
                format!("the time `{}` is no date of the form {pattern}, as the others are", misfits.value);
            if is_certain {
                return Err(Error::at(misfits.line, format!("{cause}; mend it")));
            }
            warnings.push(
                misfits.line,
                format!("{cause}, so all are read as plain numbers; mend it if they are dates"),
            );
            return Ok(None);
        } else if !is_certain {
            let weeks =
                if code == DateCode::Month { "the heading `week` makes them weeks, and " } else { "" };
            let remedy = format!("{weeks}--decimal-mark point keeps them numbers");
            warnings
                .push(0, format!("all times spell dates of the form {pattern}, and are read so; {remedy}"));
        }
        Ok(Some(code))
    }

    fn calendar(&self, unit: Option<TimeUnit>, code: Option<DateCode>) -> Clock {
        let has_zone = self.first_date.as_ref().is_some_and(|&(_, has_zone)| has_zone);
        let known_offset = self.utc_offset.or(self.options.clock.and_then(|clock| clock.utc_offset));
        let are_weeks = code.map_or(self.all_weeks, DateCode::is_week);
        let zones = self.options.clock.map_or(self.zones, |other| other.zones);
        Clock {
            utc_offset: known_offset.or(has_zone.then_some(0)),
            date_order: self.dates.settled().map(|index| date::ORDERS[index]),
            code,
            zones: if self.utc_offset.is_some() { Zones::None } else { zones },
            ..Clock::calendar(unit.unwrap_or(if are_weeks { TimeUnit::Week } else { TimeUnit::Day }))
        }
    }

    fn numeric(&self, unit: Option<TimeUnit>, warnings: &mut Warnings) -> Clock {
        let own = self.named_unit.or(self.profile.unit());
        let written_in = match self.options.clock {
            Some(other) => other.written_in.map(|written_in| own.unwrap_or(written_in)),
            None => own.or(unit),
        };
        if let Some((from, to)) =
            written_in.zip(unit).filter(|(from, to)| from != to && self.named_unit.is_none())
        {
            warnings.push(0, format!("the times are taken to be {from}s, and are converted to {to}s"));
        }
        if matches!(self.named_unit, Some(TimeUnit::Week | TimeUnit::Month))
            && self.profile.are_decimal_years()
        {
            let remedy = "if they are a year and a week or a month, write them as 2024-W05 or 2024-05";
            warnings.push(0, format!("times such as 2024.05 are read as plain numbers; {remedy}"));
        }
        Clock { written_in, unit: unit.or(written_in), decimal_mark: self.numbers.mark(), ..Clock::default() }
    }
}
