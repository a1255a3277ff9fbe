//! Long tables: a row for each event.

use netrate_core::EventLog;

use super::Collector;
use super::roles::{CASCADE, END, NODE, TIME, named_unit};
use crate::error::shown;
use crate::formula::unguard;
use crate::table::{Header, Row, Table, words};
use crate::time::{is_missing, is_time, is_time_of_day};
use crate::warnings::Warnings;
use crate::{Clock, Error, EventColumns, Format, Layout, Result};

const REMEDY: &str = "say which is which with --columns CASCADE,NODE,TIME";

/// The columns of a long table.
pub(super) struct Long {
    header: Header,
    cascade: usize,
    node: usize,
    /// One column, or several that make a time together.
    time: Vec<usize>,
    end: Option<usize>,
    /// Columns that were passed over for a role, with the role and the column that has it.
    rivals: Vec<(usize, &'static str, usize)>,
}

impl Long {
    /// The columns that the caller names.
    pub(super) fn given(table: &Table, names: &[String]) -> Result<Self> {
        let names: Vec<&str> = names.iter().map(|name| name.trim()).collect();
        let [cascade, node, time, ref end @ ..] = names[..] else { return Err(wrong_count(names.len())) };
        if end.len() > 1 {
            return Err(wrong_count(names.len()));
        }
        let is_heading = table.head.iter().any(|row| row.iter().any(|cell| cell.eq_ignore_ascii_case(time)));
        let parts: Vec<&str> = if is_heading { vec![time] } else { time.split('+').collect() };
        let is_data = |first: &Header, columns: &[usize]| {
            let cell = first.heading(columns[2]);
            is_time(cell) || is_missing(cell) || cell.starts_with(|first: char| first.is_ascii_digit())
        };
        let (header, columns) =
            Header::select(table, &[&[cascade, node], &parts[..], end].concat(), is_data)?;
        let (time, end) = columns[2..].split_at(parts.len());
        Ok(Self {
            header,
            cascade: columns[0],
            node: columns[1],
            time: time.into(),
            end: end.first().copied(),
            rivals: Vec::new(),
        })
    }

    /// The columns by their headings, in the first row that has them.
    pub(super) fn detect(table: &Table) -> Result<Self> {
        let first = Header::first_full(table);
        let mut doubt = None;
        // Past the first rows of data, names would pass for headings.
        for header in Header::candidates(table) {
            let is_last =
                header.body >= first.body && (0..header.len()).any(|column| is_time(header.heading(column)));
            match Self::with_header(table, header) {
                Ok(Some(long)) => return Ok(long),
                Ok(None) => {}
                Err(error) => doubt = doubt.or(Some(error)),
            }
            if is_last {
                break;
            }
        }
        Err(doubt.unwrap_or_else(|| {
            let cause = format!("the cascade, the node and the time cannot be told among {}", first.listed());
            let others =
                "by name or by position from 1, or give --format wide for a table of nodes by cascades";
            Error::at(first.line(), format!("{cause}; {REMEDY}, {others}"))
        }))
    }

    fn with_header(table: &Table, header: Header) -> Result<Option<Self>> {
        let mut free = header.used_columns(table);
        free.retain(|&column| !header.is_row_numbers(table, column));
        if free.len() < 3
            || free.iter().any(|&column| header.heading(column).parse::<f64>().is_ok_and(f64::is_finite))
                && free.len() == 3
        {
            return Ok(None);
        }
        let holds = |column, test: fn(&str) -> bool| header.sample(table, column).any(test);
        let ends = END.rank(&header, free.iter().copied());
        let ends: Vec<_> = ends
            .into_iter()
            .filter(|&(column, score)| score > 1 && free.len() > 3 && holds(column, is_time))
            .collect();
        let end = END.choose(&header, &ends, REMEDY)?;
        free.retain(|&column| Some(column) != end);

        // A heading such as `post_date` or `user_story` plays the role that it fits best.
        let score = |column| [&TIME, &CASCADE, &NODE].map(|role| role.score(header.heading(column)));
        let mut times = TIME.rank(&header, free.iter().copied());
        times.retain(|&(column, rank)| {
            rank > 3 || holds(column, is_time) && score(column).iter().all(|&other| other <= rank)
        });
        let hour =
            times.iter().position(|&(column, _)| holds(column, is_time_of_day)).filter(|_| times.len() > 1);
        let hour = hour.map(|index| times.remove(index).0);
        let time = TIME.choose(&header, &times, REMEDY)?;
        free.retain(|&column| Some(column) != time && Some(column) != hour);
        let cascades = CASCADE
            .rank(&header, free.iter().copied().filter(|&column| score(column)[1] >= score(column)[2]));
        let nodes =
            NODE.rank(&header, free.iter().copied().filter(|&column| score(column)[2] > score(column)[1]));
        let (cascade, node) =
            (CASCADE.choose(&header, &cascades, REMEDY)?, NODE.choose(&header, &nodes, REMEDY)?);
        free.retain(|&column| Some(column) != cascade && Some(column) != node);

        // A lone `id` with a new value in each row numbers the rows, or the nodes of a wide table.
        let repeats = |column| {
            let mut seen = std::collections::HashSet::new();
            header.sample(table, column).any(|cell| !seen.insert(cell))
        };
        let is_sure = |ranked: &[(usize, usize)]| ranked.first().is_some_and(|&(_, score)| score > 2);
        let (cascade, node, time) = match (cascade, node, time, &free[..]) {
            (Some(cascade), Some(node), Some(time), _) if cascades[0].1 != 2 || repeats(cascade) => {
                (cascade, node, time)
            }
            (None, Some(node), Some(time), &[cascade]) if is_sure(&nodes) && repeats(cascade) => {
                (cascade, node, time)
            }
            (Some(cascade), None, Some(time), &[node]) if is_sure(&cascades) => (cascade, node, time),
            (Some(cascade), Some(node), None, &[time]) if is_sure(&cascades) && is_sure(&nodes) => {
                (cascade, node, time)
            }
            _ => return Ok(None),
        };
        let rivals = [(&CASCADE, &cascades), (&NODE, &nodes), (&TIME, &times)].into_iter().filter_map(
            |(role, ranked)| {
                let [(chosen, score), (rival, other), ..] = ranked[..] else { return None };
                (score <= role.headings.len() && other > 1).then_some((rival, role.name, chosen))
            },
        );
        let rivals = rivals.collect();
        Ok(Some(Self { header, cascade, node, time: [time].into_iter().chain(hour).collect(), end, rivals }))
    }

    pub(super) fn read(
        self,
        table: Table,
        mut collector: Collector,
        skip_missing: bool,
        layout: &mut Layout,
        warnings: &mut Warnings,
    ) -> Result<(EventLog, Clock)> {
        self.describe(&table, layout, warnings);
        let needed = self.time.iter().fold(self.cascade.max(self.node), |last, &column| last.max(column)) + 1;
        let (mut joined, mut last_label, mut last_cascade) = (String::new(), String::new(), None);
        let mut last_line = self.header.line();
        table.for_each(&self.header, needed, warnings, |row, warnings| {
            let line = row.number;
            last_line = line;
            let (label, name, time) =
                (row.get(self.cascade), row.get(self.node), self.time(row, &mut joined));
            if label.is_empty() || name.is_empty() || is_missing(time) {
                if skip_missing && !name.is_empty() {
                    collector.node(line, unguard(name));
                }
                return self.incomplete(row, time, skip_missing, warnings);
            }
            // Most files keep the rows of a cascade together.
            let cascade = last_cascade.filter(|_| label == last_label).unwrap_or_else(|| {
                label.clone_into(&mut last_label);
                collector.cascade(line, unguard(label))
            });
            last_cascade = Some(cascade);
            let node = collector.node(line, unguard(name));
            collector.event(line, cascade, node, time)?;
            match self.end.map(|column| row.get(column)) {
                Some(end) if !is_missing(end) => collector.end(line, cascade, end),
                _ => Ok(()),
            }
        })?;
        collector.finish(last_line, named_unit(self.header.heading(self.time[0])), warnings)
    }

    #[inline]
    fn time<'a>(&self, row: &'a Row, joined: &'a mut String) -> &'a str {
        if let [column] = self.time[..] {
            return row.get(column);
        }
        joined.clear();
        self.time.iter().for_each(|&column| joined.extend([row.get(column), " "]));
        joined.trim()
    }

    #[cold]
    fn incomplete(&self, row: &Row, time: &str, skip: bool, warnings: &mut Warnings) -> Result<()> {
        let cause = || match (row.get(self.cascade), row.get(self.node), time) {
            ("", ..) => format!("{} has no cascade", row.shown()),
            (_, "", _) => format!("{} has no node", row.shown()),
            (.., "") => format!("{} has no time", row.shown()),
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

    fn describe(&self, table: &Table, layout: &mut Layout, warnings: &mut Warnings) {
        let label = |column| self.header.label(column);
        let time = self.time.iter().map(|&column| label(column)).collect::<Vec<_>>().join("+");
        let is_read = |column: &usize| {
            [Some(self.cascade), Some(self.node), self.end].contains(&Some(*column))
                || self.time.contains(column)
        };
        layout.format = Format::Long;
        layout.columns = Some(EventColumns {
            cascade: label(self.cascade),
            node: label(self.node),
            time,
            end: self.end.map(label),
        });
        layout.ignored_columns = self
            .header
            .used_columns(table)
            .into_iter()
            .filter(|column| !is_read(column))
            .map(label)
            .collect();
        let is_zone = |heading: &&String| {
            matches!(&*words(heading).concat(), "timezone" | "tz" | "zone" | "offset" | "utcoffset")
        };
        if let Some(zone) = layout.ignored_columns.iter().find(is_zone) {
            warnings.add("zone", self.header.line(), || {
                let time = self.time.iter().map(|&column| label(column) + "+").collect::<String>();
                format!("the column {} is ignored; if it has the times' offsets, give --columns {},{},{time}{zone}", shown(zone), label(self.cascade), label(self.node))
            });
        }
        for &(rival, role, chosen) in &self.rivals {
            let (rival, chosen) = (shown(&label(rival)), shown(&label(chosen)));
            warnings.add(role, self.header.line(), || {
                format!("{chosen} is taken for the {role}, and not {rival}; see --columns")
            });
        }
    }
}

fn wrong_count(count: usize) -> Error {
    netrate_core::Error::setting(
        "columns",
        format!("give CASCADE,NODE,TIME and optionally END, not {count} names"),
    )
    .into()
}
