//! Wide tables: a time for each node and cascade, or a blank for never.

mod shape;

use std::collections::HashSet;

use netrate_core::{CascadeKey, EventLog, NodeKey};

pub(super) use self::shape::Wide;
use super::Collector;
use super::roles::END;
use crate::checks::{self, NeverCodes};
use crate::error::{listed, shown};
use crate::formula::unguard;
use crate::table::{Origin, Row, Selection, Table};
use crate::time::{is_missing, is_time};
use crate::warnings::Warnings;
use crate::{Clock, Error, Format, Layout, ReadOptions, Result};

/// What a row or a column stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Axis {
    Node(NodeKey),
    Cascade(CascadeKey),
    End,
    Nothing,
}

/// The events so far, and the names that rows and columns have taken.
struct Cells<'a> {
    collector: Collector<'a>,
    taken: HashSet<Axis>,
    codes: NeverCodes,
}

impl Wide {
    pub(super) fn read(
        mut self,
        table: Table,
        options: &ReadOptions,
        layout: &mut Layout,
        warnings: &mut Warnings,
    ) -> Result<(EventLog, Clock)> {
        let mut selection = Selection::new(&self.header, &options.filters)?;
        self.times.retain(|&column| !selection.filters(column));
        layout.format = if self.is_transposed { Format::WideTransposed } else { Format::Wide };
        layout.ignored_columns = self.words.iter().map(|&column| self.header.label(column)).collect();
        self.words.retain(|&column| !selection.filters(column));
        self.warn_of_shape(&table, options, warnings);

        let collector = Collector::new(options, table.delimiter(), None)?;
        let mut cells = Cells { collector, taken: HashSet::new(), codes: NeverCodes::default() };
        let (header, line) = (&self.header, self.header.line());
        let mut columns = Vec::new();
        for &column in &self.times {
            let heading = if self.names.is_some() { header.heading(column) } else { &column.to_string() };
            checks::wide_name(line, heading, !self.is_transposed, warnings);
            columns.push((column, cells.declare(line, heading, !self.is_transposed)?));
        }
        let headed = columns.iter().filter(|&&(_, axis)| axis != Axis::Nothing).map(|&(column, _)| column);
        let used: Vec<usize> = headed.chain(self.names).collect();
        let (mut rows, mut last_line) = (0.., line);
        table.for_each(header, &used, warnings, |row, warnings| {
            last_line = row.number;
            let position = rows.next().unwrap_or(0).to_string();
            if !selection.keeps(row) {
                return Ok(());
            }
            let name = self.names.map_or(&*position, |names| row.get(names));
            checks::wide_name(row.number, name, false, warnings);
            match cells.declare(row.number, name, self.is_transposed)? {
                Axis::Nothing => Err(Error::at(row.number, format!("{} has no name", row.shown()))),
                own => cells.read_row(row, own, &columns),
            }
        })?;
        layout.filtered_rows = selection.finish()?;
        cells.codes.warn(warnings);
        cells.collector.finish(last_line, warnings)
    }

    /// Says what was assumed about the names and the columns.
    fn warn_of_shape(&self, table: &Table, options: &ReadOptions, warnings: &mut Warnings) {
        let (header, line) = (&self.header, self.header.line());
        if options.decimal_mark.is_none() {
            checks::grouped_thousands(table, header, &self.times, warnings);
        }
        if !self.words.is_empty() {
            let headings = listed(self.words.iter().map(|&column| header.heading(column)));
            warnings.push(line, format!("columns with words and no times are left out: {headings}"));
        }
        let Some(names) = self.names else {
            let remedy = "if the first row and column are names, put a word such as `node` in the corner";
            let cause =
                "there is no header, so all cells are times, and rows and columns are numbered from 0";
            return warnings.push(line, format!("{cause}; {remedy}"));
        };
        if self.has_doubtful_names(table, names) {
            let (heading, kind) =
                (shown(header.heading(names)), if self.is_transposed { "cascade" } else { "node" });
            let remedy = format!("head it `{kind}` if so, and otherwise put a column of names first");
            warnings.push(line, format!("the numbers of the column {heading} are taken for names; {remedy}"));
        }
        let headings = || self.times.iter().map(|&column| header.heading(column));
        let is_unlike_names = |heading: &str| !heading.is_empty() && heading.parse::<u64>().is_err();
        if table.origin != Origin::Frame
            && headings().all(|heading| is_time(heading) || is_missing(heading))
            && (headings().any(is_unlike_names) || options.format.is_some() && !self.has_corner(names))
        {
            warnings.push(
                line,
                "the first row is taken for names; if it has times, put a header above it".into(),
            );
        }
        if options.format.is_none() && checks::is_line_list(header, names, &self.times) {
            warnings.push(line, checks::line_list(header, names, &self.times));
        }
    }
}

impl Cells<'_> {
    fn declare(&mut self, line: u64, name: &str, is_cascade: bool) -> Result<Axis> {
        let axis = match name {
            "" => return Ok(Axis::Nothing),
            _ if is_cascade => Axis::Cascade(self.collector.cascade(line, &unguard(name))?),
            _ if END.score(name) > 1 => return Ok(Axis::End),
            _ => Axis::Node(self.collector.node_in(line, name)?),
        };
        let cause =
            || format!("{} comes twice in a wide table; if the table is long, give --columns", shown(name));
        if self.taken.insert(axis) { Ok(axis) } else { Err(Error::at(line, cause())) }
    }

    fn read_row(&mut self, row: &Row, own: Axis, columns: &[(usize, Axis)]) -> Result<()> {
        for &(column, other) in columns {
            let cell = row.get(column);
            if is_missing(cell) {
                self.codes.gaps += u64::from(other != Axis::Nothing);
                continue;
            }
            self.codes.add(cell);
            match (own, other) {
                (Axis::Node(node), Axis::Cascade(cascade)) | (Axis::Cascade(cascade), Axis::Node(node)) => {
                    self.collector.event(row.number, cascade, node, cell)?;
                }
                (Axis::Cascade(cascade), Axis::End) | (Axis::End, Axis::Cascade(cascade)) => {
                    self.collector.end(row.number, cascade, cell)?;
                }
                _ => {
                    let cause = format!("{} is in column {}, which has no heading", shown(cell), column + 1);
                    return Err(Error::at(row.number, cause));
                }
            }
        }
        Ok(())
    }
}
