//! Reads the times of one file, which are all numbers or all dates, and works out their clock.

use netrate_core::EventLog;

use super::number_profile::{NumberProfile, compact_date};
use super::{Clock, date};
use crate::convention::Conventions;
use crate::error::shown;
use crate::number::{self, NumberReader};
use crate::warnings::Warnings;
use crate::{DateOrder, Delimiter, Error, ReadOptions, Result, TimeUnit};

/// Gives numbers as they are and dates as seconds, until [`set_clock`](Self::set_clock) converts them all.
pub(crate) struct TimeReader<'a, Slot> {
    options: &'a ReadOptions,
    numbers: NumberReader<Slot>,
    dates: Conventions<Slot>,
    profile: NumberProfile,
    has_numbers: bool,
    /// The first date, and whether it has a zone.
    first_date: Option<(String, bool)>,
    first_short_year: Option<(u64, String)>,
    utc_offset: Option<i32>,
}

impl<'a, Slot> TimeReader<'a, Slot> {
    pub(crate) fn new(options: &'a ReadOptions, delimiter: Option<Delimiter>) -> Result<Self> {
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
            has_numbers: false,
            first_date: None,
            first_short_year: None,
            utc_offset: options.utc_offset.as_deref().map(parse_offset).transpose()?,
        })
    }

    /// The time that `text` stands for, or none if `slot` has to wait for [`settle`](Self::settle).
    #[inline]
    pub(crate) fn read(&mut self, line: u64, text: &str, slot: Slot) -> Result<Option<f64>> {
        if self.has_numbers
            && let Some(value) = self.numbers.plain(text)
        {
            self.profile.add(value);
            return Ok(Some(value));
        }
        self.read_any(line, text, slot)
    }

    fn read_any(&mut self, line: u64, text: &str, slot: Slot) -> Result<Option<f64>> {
        let fault = |cause: &str| Err(Error::at(line, format!("the time {} {cause}", shown(text))));
        if let Some(readings) = number::readings(text) {
            if let Some((date, _)) = &self.first_date {
                return fault(&format!(
                    "is a number, and {} above is a date; write all times alike",
                    shown(date)
                ));
            }
            self.has_numbers = true;
            Ok(self.numbers.resolve(line, text, readings, slot)?.inspect(|&value| self.profile.add(value)))
        } else if let Some(written) = date::parse(text) {
            if self.has_numbers {
                return fault("is a date, and the times above are numbers; write all times alike");
            }
            self.read_date(line, text, written, slot)
        } else if text.parse::<f64>().is_ok() {
            fault("is not a finite number")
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
            if self.options.date_order.is_none() && !date::may_lead_with_year(text) {
                written.seconds[DateOrder::YearFirst as usize] = f64::NAN;
            }
        }
        let offset =
            written.offset.or(self.utc_offset).or(self.options.clock.and_then(|clock| clock.utc_offset));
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
            settled.iter().for_each(|&(_, value)| self.profile.add(value));
            return Ok(settled);
        }
        self.dates.finish(other.date_order.map(|order| order as usize)).map_err(|(line, text)| {
            let open = date::ORDERS.into_iter().filter(|&order| self.dates.allows(order as usize));
            let flags = open.map(|order| format!("--date-order {order}")).collect::<Vec<_>>().join(" or ");
            let cause = format!("the date {} could have its day and month either way round", shown(&text));
            Error::at(line, format!("{cause}, and no other date settles it; give {flags}"))
        })
    }

    /// Finds the clock and puts the times of `log` on it. `named_unit` is what the column's heading says.
    pub(crate) fn set_clock(
        self,
        log: &mut EventLog,
        named_unit: Option<TimeUnit>,
        warnings: &mut Warnings,
    ) -> Result<Clock> {
        let other = self.options.clock;
        let is_compact = self.has_numbers
            && self.profile.are_compact_dates()
            && other.map_or(self.options.decimal_mark.is_none(), |clock| clock.calendar);
        if is_compact {
            log.map_times(|time| {
                compact_date(time).unwrap_or(time) - f64::from(self.utc_offset.unwrap_or(0))
            })?;
            warnings.add("compact dates", 0, || {
                "all times spell dates, as 20240131 does, and are read so; --decimal-mark point keeps them numbers".into()
            });
        }
        if let Some((line, text)) = &self.first_short_year {
            warnings.add("short years", *line, || {
                format!("two-digit years, as in {}, are read as 1969 to 2068", shown(text))
            });
        }
        if let Some((count, code)) = self.profile.codes_among_years() {
            warnings.add("codes among years", 0, || {
                format!("all times are years but {count}, such as {code}, and those are read as times too; for never, write a blank or NA")
            });
        }
        let calendar = is_compact || !self.has_numbers;
        if other.is_some_and(|other| other.calendar != calendar) {
            let (these, those) = if calendar { ("dates", "numbers") } else { ("numbers", "dates") };
            return Err(Error::whole(format!("these times are {these}, and those they go with are {those}")));
        }
        let unit = other.map_or(self.options.time_unit, |other| other.unit);
        let clock = if calendar { self.calendar(unit) } else { self.numeric(unit, named_unit, warnings) };
        if clock.rescales() {
            log.map_times(|time| clock.scaled(time))?;
        }
        Ok(clock)
    }

    fn calendar(&self, unit: Option<TimeUnit>) -> Clock {
        let has_zone = self.first_date.as_ref().is_some_and(|&(_, has_zone)| has_zone);
        let known_offset = self.utc_offset.or(self.options.clock.and_then(|clock| clock.utc_offset));
        Clock {
            utc_offset: known_offset.or(has_zone.then_some(0)),
            date_order: self.dates.settled().map(|index| date::ORDERS[index]),
            ..Clock::calendar(unit.unwrap_or(TimeUnit::Day))
        }
    }

    fn numeric(
        &self,
        unit: Option<TimeUnit>,
        named_unit: Option<TimeUnit>,
        warnings: &mut Warnings,
    ) -> Clock {
        let written_in = match self.options.clock {
            Some(other) => {
                other.written_in.map(|written_in| named_unit.or(self.profile.unit()).unwrap_or(written_in))
            }
            None => named_unit.or(self.profile.unit()).or(unit),
        };
        if let Some((from, to)) = written_in.zip(unit).filter(|(from, to)| from != to && named_unit.is_none())
        {
            warnings
                .add("unit", 0, || format!("the times are taken to be {from}s, and are converted to {to}s"));
        }
        Clock { written_in, unit: unit.or(written_in), decimal_mark: self.numbers.mark(), ..Clock::default() }
    }
}
