//! Long tables: a row for each event.

mod columns;
mod time_columns;

use netrate_core::EventLog;

pub(super) use self::columns::Long;
use super::Collector;
use super::roles::CASCADE;
use crate::checks::{self, Indicators, RowEnds, is_error_value};
use crate::error::{shown, typed};
use crate::formula::unguard;
use crate::table::{Row, Selection, Table, words};
use crate::time::{Spelling, is_missing};
use crate::warnings::Warnings;
use crate::{Clock, Error, EventColumns, Format, Layout, ReadOptions, Result};

/// The label of the cascade of a table that has no column for it.
const ONLY_CASCADE: &str = "1";

impl Long {
    pub(super) fn read(
        self,
        table: Table,
        options: &ReadOptions,
        layout: &mut Layout,
        warnings: &mut Warnings,
    ) -> Result<(EventLog, Clock)> {
        let (header, columns) = (&self.header, self.headings());
        let mut collector = Collector::new(options, table.delimiter(), self.time.named_unit(header))?;
        let mut selection = Selection::new(header, &options.filters)?;
        let used: Vec<usize> =
            self.cascade.into_iter().chain([self.node]).chain(self.time.columns()).collect();
        let mut ignored = header.used_columns(&table);
        ignored.retain(|column| {
            !used.contains(column) && ![self.end, header.pandas_index()].contains(&Some(*column))
        });
        layout.ignored_columns = ignored.iter().map(|&column| header.label(column)).collect();
        self.warn_of_choices(&columns, &layout.ignored_columns, warnings);
        if options.decimal_mark.is_none() {
            checks::grouped_thousands(&table, header, &Vec::from_iter(self.time.columns()), warnings);
        }
        // A column that is the cascade only for want of a better one may be an indicator too.
        let is_doubtful = |heading| CASCADE.score(heading) == 0 || checks::is_status(heading);
        ignored.extend(
            self.cascade.filter(|&column| options.columns.is_none() && is_doubtful(header.heading(column))),
        );
        ignored.retain(|&column| !selection.filters(column) && !header.is_row_numbers(&table, column));
        let (mut indicators, mut ends) = (Indicators::new(header, &ignored), RowEnds::default());

        let (mut joined, mut last_label, mut last_cascade) = (String::new(), String::new(), None);
        let mut last_line = header.line();
        let spell = |row: &Row, joined: &mut String| Spelling::of(self.time.of(row, joined));
        table.for_each_timed(header, &used, warnings, &spell, |row, spelling, warnings| {
            let line = row.number;
            last_line = line;
            if !selection.keeps(row) {
                return Ok(());
            }
            let (label, name) = (self.label(row), row.get(self.node));
            if is_absent(label)
                || is_absent(name)
                || !spelling.is_time() && is_missing(self.time.of(row, &mut joined))
            {
                if options.skip_missing && !is_absent(name) {
                    collector.node_in(line, name)?;
                }
                return self.incomplete(row, self.time.of(row, &mut joined), options.skip_missing, warnings);
            }
            indicators.add(row);
            // Most files keep the rows of a cascade together.
            let cascade = match last_cascade {
                Some(cascade) if label == last_label => cascade,
                _ => {
                    label.clone_into(&mut last_label);
                    *last_cascade.insert(collector.cascade(line, &unguard(label))?)
                }
            };
            let node = collector.node_in(line, name)?;
            collector.spelled_event(line, cascade, node, *spelling, || self.time.of(row, &mut joined))?;
            let Some(end) = self.end.map(|column| row.get(column)) else { return Ok(()) };
            ends.add(line, cascade, !is_missing(end));
            if is_missing(end) { Ok(()) } else { collector.end(line, cascade, end) }
        })?;
        layout.filtered_rows = selection.finish()?;
        indicators.warn(header, !options.filters.is_empty(), warnings);
        let (log, clock) = collector.finish(last_line, warnings)?;
        match self.cascade {
            Some(_) => checks::unique_columns(&log, &columns, warnings),
            // Nodes that repeat beside nothing but times are a stream, and no other column could tell cascades apart.
            None if layout.ignored_columns.is_empty() && log.event_count() > log.nodes().len() => {}
            None => checks::one_cascade(&log, warnings),
        }
        if options.columns.is_none() {
            ends.warn(&columns, warnings);
        }
        (layout.format, layout.columns) = (Format::Long, Some(columns));
        Ok((log, clock))
    }

    #[inline]
    fn label<'a>(&self, row: &'a Row) -> &'a str {
        self.cascade.map_or(ONLY_CASCADE, |column| row.get(column))
    }

    #[cold]
    fn incomplete(&self, row: &Row, time: &str, skip: bool, warnings: &mut Warnings) -> Result<()> {
        let cause = || match time {
            _ if is_absent(self.label(row)) => format!("{} has no cascade", row.shown()),
            _ if is_absent(row.get(self.node)) => format!("{} has no node", row.shown()),
            "" => format!("{} has no time", row.shown()),
            _ => format!("the time {} is not a finite number or a date", shown(time)),
        };
        if !skip {
            return Err(Error::at(
                row.number,
                format!("{}; mend it, or skip such rows with --skip-missing", cause()),
            ));
        }
        warnings.add("missing", row.number, || format!("{}, and the row is skipped", cause()));
        Ok(())
    }

    fn headings(&self) -> EventColumns {
        let label = |column| self.header.label(column);
        EventColumns {
            cascade: self.cascade.map(label).unwrap_or_default(),
            node: label(self.node),
            time: self.time.columns().map(label).collect::<Vec<_>>().join("+"),
            end: self.end.map(label),
        }
    }

    /// Names the columns that could have had a role, or a part in the time.
    fn warn_of_choices(&self, columns: &EventColumns, ignored: &[String], warnings: &mut Warnings) {
        let line = self.header.line();
        let is_zone = |heading: &&String| {
            matches!(&*words(heading).concat(), "timezone" | "tz" | "zone" | "offset" | "utcoffset")
        };
        if let Some(zone) = ignored.iter().find(is_zone) {
            let remedy = format!(
                "if it has the times' offsets, give --columns {}",
                typed(&format!("{}+{zone}", columns.without_end()))
            );
            warnings.push(line, format!("the column {} is ignored; {remedy}", shown(zone)));
        }
        for &(rival, role, chosen) in &self.rivals {
            let (rival, chosen) = (shown(&self.header.label(rival)), shown(&self.header.label(chosen)));
            warnings.push(line, format!("{chosen} is taken for the {role}, and not {rival}; see --columns"));
        }
    }
}

/// Whether a cell has no name in it. `NA` is a name, and a spreadsheet's `#N/A` is none.
#[inline]
fn is_absent(name: &str) -> bool {
    name.is_empty() || is_error_value(name)
}
