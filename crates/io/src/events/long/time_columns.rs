//! Times that are spread over several columns, such as a year and a week, or a date and a time of day.

use crate::events::roles::named_unit;
use crate::table::{Header, Row, Table, words};
use crate::time::{YEARS, is_missing};
use crate::{TimeUnit, number};

/// The columns of a time, the coarsest first.
pub(super) struct TimeColumns(Vec<(usize, Part)>);

/// How a cell joins those before it.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Quarter,
    Month,
    Week,
    Hour,
    Other,
}

impl Part {
    fn of(heading: &str) -> Self {
        match named_unit(heading) {
            Some(TimeUnit::Month) => Self::Month,
            Some(TimeUnit::Week) => Self::Week,
            Some(TimeUnit::Hour) => Self::Hour,
            _ if words(heading).iter().any(|word| matches!(&**word, "quarter" | "qtr" | "q")) => {
                Self::Quarter
            }
            _ => Self::Other,
        }
    }
}

impl TimeColumns {
    pub(super) fn new(header: &Header, columns: &[usize]) -> Self {
        Self(columns.iter().map(|&column| (column, Part::of(header.heading(column)))).collect())
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&(column, _)| column)
    }

    /// The unit that the heading names, if the time is one column.
    pub(super) fn named_unit(&self, header: &Header) -> Option<TimeUnit> {
        named_unit(header.heading(self.0[0].0)).filter(|_| self.0.len() == 1)
    }

    /// The time of `row`, which is put together in `joined` if need be.
    #[inline(always)]
    pub(super) fn of<'a>(&self, row: &'a Row, joined: &'a mut String) -> &'a str {
        if let [(column, _)] = self.0[..] { row.get(column) } else { self.join(row, joined) }
    }

    #[inline(never)]
    fn join<'a>(&self, row: &'a Row, joined: &'a mut String) -> &'a str {
        whole(row.get(self.0[0].0)).clone_into(joined);
        for &(column, part) in &self.0[1..] {
            let cell = whole(row.get(column));
            let follows_year = joined.len() == 4;
            if is_missing(joined) || follows_year && is_missing(cell) {
                return "";
            }
            joined.extend(match part {
                Part::Week if follows_year => ["-W", cell.trim_start_matches(['W', 'w']), ""],
                Part::Quarter if follows_year => ["-Q", cell.trim_start_matches(['Q', 'q']), ""],
                Part::Hour if cell.parse::<u8>().is_ok() => [" ", cell, ":00"],
                _ => [if follows_year { "-" } else { " " }, cell, ""],
            });
        }
        joined.trim()
    }
}

/// `2019` for `2019.0`, which is how a column of whole numbers is exported once it has had a gap.
fn whole(cell: &str) -> &str {
    cell.strip_suffix(".0").filter(|digits| digits.parse::<u16>().is_ok()).unwrap_or(cell)
}

/// A column of years among `free`, and the columns of its parts: a month, a day and perhaps an
/// hour, a week, a month or a quarter.
pub(super) fn year_and_parts(table: &Table, header: &Header, free: &[usize]) -> Option<Vec<usize>> {
    let only = |is_it: &dyn Fn(usize) -> bool| {
        let mut found = free.iter().copied().filter(|&column| is_it(column));
        found.next().filter(|_| found.next().is_none())
    };
    let numbers = |column| header.sample(table, column).filter_map(number::finite);
    let has_unit = |column, unit| named_unit(header.heading(column)) == Some(unit);
    let year = only(&|column| {
        has_unit(column, TimeUnit::Year) && numbers(column).next().is_some_and(|year| YEARS.contains(&year))
    })?;
    // `months` is a length of time, and a cell as long as a date is no part of one.
    let counts = |column, most: f64| {
        !header.heading(column).ends_with(['s', 'S'])
            && numbers(column).all(|number| (1.0..=most).contains(&number))
            && header.sample(table, column).all(|cell| cell.bytes().filter(u8::is_ascii_digit).count() < 4)
    };
    let part = |part, most| only(&|column| Part::of(header.heading(column)) == part && counts(column, most));
    let month = part(Part::Month, 12.0);
    let day = only(&|column| {
        has_unit(column, TimeUnit::Day) && counts(column, 31.0) && numbers(column).count() > 0
    });
    match month.zip(day) {
        Some((month, day)) => {
            let hour = only(&|column| {
                has_unit(column, TimeUnit::Hour) && numbers(column).all(|hour| (0.0..24.0).contains(&hour))
            });
            Some([year, month, day].into_iter().chain(hour).collect())
        }
        None => Some(vec![year, part(Part::Week, 53.0).or(month).or(part(Part::Quarter, 4.0))?]),
    }
}
