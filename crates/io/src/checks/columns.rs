//! Columns of a table that do not behave as their role would have them.

use foldhash::HashMap;
use netrate_core::{CascadeKey, EventLog};

use crate::error::{shown, typed};
use crate::table::{Header, Origin, Table};
use crate::time::{YEARS, is_missing};
use crate::warnings::Warnings;
use crate::{Clock, DecimalMark, EventColumns, TimeUnit, number};

/// Fewer events than this may all differ by chance.
const FEWEST_EVENTS: usize = 6;

/// Warns of a cascade or a node that is new on every row, and so is more likely the id of the row.
pub(crate) fn unique_columns(log: &EventLog, columns: &EventColumns, warnings: &mut Warnings) {
    let (events, cascades, nodes) = (log.event_count(), log.cascade_count(), log.nodes().len());
    let (cascade, node) = (shown(&columns.cascade), shown(&columns.node));
    let cause = if events < FEWEST_EVENTS {
        return;
    } else if 20 * cascades >= 19 * events {
        format!(
            "the column {cascade} gives {cascades} cascades for {events} events, so hardly anything spreads"
        )
    } else if nodes == events && (2..=events / 3).contains(&cascades) {
        format!("no node of the column {node} is in more than one cascade of the column {cascade}")
    } else {
        return;
    };
    let remedy = "name the right columns with --columns CASCADE,NODE,TIME, or NODE,TIME for one outbreak";
    warnings.push(0, format!("{cause}; if that is not meant, {remedy}"));
}

/// Says that a table has no column of cascades, and what that leaves to learn.
pub(crate) fn one_cascade(log: &EventLog, warnings: &mut Warnings) {
    let limit = if log.event_count() > log.nodes().len() {
        ""
    } else {
        ". One cascade shows little: each rate rests on a single infection, which any earlier node could have caused"
    };
    let remedy = "if a column tells cascades apart, name it with --columns CASCADE,NODE,TIME";
    warnings.push(0, format!("all rows are read as one cascade; {remedy}{limit}"));
}

/// Notices an end that only some rows of a cascade have. It is more likely the end of those rows alone.
#[derive(Default)]
pub(crate) struct RowEnds {
    previous: Option<(CascadeKey, bool)>,
    /// The first line of each cascade, and whether it has an end.
    first: HashMap<CascadeKey, (u64, bool)>,
    /// A line with an end that another of its cascade lacks.
    found: Option<u64>,
}

impl RowEnds {
    #[inline]
    pub(crate) fn add(&mut self, line: u64, cascade: CascadeKey, has_end: bool) {
        if self.found.is_none() && self.previous.replace((cascade, has_end)) != Some((cascade, has_end)) {
            let (first_line, first_has_end) = *self.first.entry(cascade).or_insert((line, has_end));
            self.found = (first_has_end != has_end).then_some(if has_end { line } else { first_line });
        }
    }

    pub(crate) fn warn(&self, columns: &EventColumns, warnings: &mut Warnings) {
        let (Some(line), Some(end)) = (self.found, &columns.end) else { return };
        let cause =
            format!("the {} of this row ends its whole cascade, though other rows have none", shown(end));
        let others = typed(&columns.without_end());
        warnings.push(
            line,
            format!("{cause}; if it is about the row alone, leave it out with --columns {others}"),
        );
    }
}

/// Warns of times such as `1.990` whose point more likely groups thousands, judged from the head of the table.
pub(crate) fn grouped_thousands(table: &Table, header: &Header, columns: &[usize], warnings: &mut Warnings) {
    let cells = || {
        let all = columns.iter().take(1000).flat_map(|&column| header.sample(table, column));
        all.filter(|cell| !is_missing(cell))
    };
    let grouped = |cell| number::parse(cell, DecimalMark::Comma);
    if !cells().all(|cell| grouped(cell).is_some() && !cell.contains(',')) {
        return;
    }
    let Some(example) = cells().find(|cell| cell.contains('.')) else { return };
    // A program that pads its decimals with zeros does so for every number, and a number in a sheet has none.
    let is_padded = cells().any(|cell| cell.contains('.') && cell.ends_with('0'));
    let is_odd = is_padded && (table.origin == Origin::Sheet || cells().any(|cell| !cell.contains('.')));
    if is_odd || cells().filter_map(grouped).all(|value| YEARS.contains(&value)) {
        let remedy = "if the point groups thousands, give --decimal-mark comma";
        warnings.push(0, format!("times such as {} are read with a decimal point; {remedy}", shown(example)));
    }
}

/// Warns of plain numbers that all have the digits of a date, in a form that is too uncertain to be read as one.
pub(crate) fn unknown_codes(log: &EventLog, clock: &Clock, warnings: &mut Warnings) {
    /// A form, the step past which its differences are no lengths of time, and a test of the digits.
    type Form = (&'static str, i64, fn(i64) -> bool);
    const FORMS: [Form; 4] = [
        ("YYWW", 100, |code| (1000..10_000).contains(&code) && (1..=53).contains(&(code % 100))),
        ("YYMMDD", 100, |code| {
            (100_000..1_000_000).contains(&code)
                && (1..=12).contains(&(code / 100 % 100))
                && (1..=31).contains(&(code % 100))
        }),
        ("YYYYDDD", 1000, |code| (1900..2100).contains(&(code / 1000)) && (1..=366).contains(&(code % 1000))),
        ("YYYYMMDDhhmmss and milliseconds", 1, |code| (1900..2100).contains(&(code / 10_i64.pow(13)))),
    ];
    if clock.is_calendar() || log.event_count() < FEWEST_EVENTS {
        return;
    }
    let codes = || log.times().map(|time| clock.as_written(time));
    let first = codes().next().unwrap_or_default() as i64;
    // Half of all numbers end as a week does, so that takes a heading.
    let mut forms = FORMS.into_iter().skip(usize::from(clock.unit() != Some(TimeUnit::Week)));
    let fits = |&(_, step, has_digits): &Form| {
        codes().all(|code| code.fract() == 0.0 && has_digits(code as i64))
            && codes().any(|code| code as i64 / step != first / step)
    };
    if let Some((form, ..)) = forms.find(fits) {
        let remedy = "if they are dates, write them as 2024-03-31 or 2024-W13";
        warnings.push(0, format!("all times have the form {form}, and are read as plain numbers; {remedy}"));
    }
}
