//! Wide tables: a time for each node and cascade, or a blank for never.

use std::collections::HashSet;
use std::hash::Hash;
use std::ops::Range;

use netrate_core::{CascadeKey, EventLog, NodeKey};

use super::Collector;
use super::roles::{CASCADE, END, NODE, TIME};
use crate::error::shown;
use crate::formula::unguard;
use crate::table::{Header, Row, Table, words};
use crate::time::{is_missing, is_time};
use crate::warnings::Warnings;
use crate::{Clock, Error, Format, Layout, Result};

/// The shape of a wide table.
pub(super) struct Wide {
    header: Header,
    /// The column of names.
    names: usize,
    /// The columns of times: all after the names, or all before them if they come last.
    times: Range<usize>,
    /// Whether a row is a cascade, and not a node.
    is_transposed: bool,
}

/// What a row or a column stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Axis {
    Node(NodeKey),
    Cascade(CascadeKey),
    End,
    Nothing,
}

impl Wide {
    /// The shape of a table that is known to have `format`.
    pub(super) fn given(table: &Table, format: Format) -> Result<Self> {
        let header = Header::first_full(table);
        let (names, times) = match header.used_columns(table)[..] {
            [first, second, _, ..]
                if (header.is_row_numbers(table, first)
                    || describes_nodes(header.heading(first)) && !holds_words(table, &header, first))
                    && holds_names(table, &header, second) =>
            {
                (second, second + 1..header.len())
            }
            [first, .., last]
                if NODE.score(header.heading(last)) > 2 && !holds_names(table, &header, first) =>
            {
                (last, first + usize::from(header.is_row_numbers(table, first))..last)
            }
            [first, _, ..] => (first, first + 1..header.len()),
            _ => {
                return Err(Error::at(
                    header.line(),
                    "a wide table needs a column of names and columns of times",
                ));
            }
        };
        Ok(Self { header, names, times, is_transposed: format == Format::WideTransposed })
    }

    /// The shape of a table that can only be wide.
    pub(super) fn detect(table: &Table) -> Option<Self> {
        let wide = Self::given(table, Format::Wide).ok()?;
        let (header, corner) = (&wide.header, wide.header.heading(wide.names));
        let columns: Vec<usize> =
            header.used_columns(table).into_iter().filter(|column| wide.times.contains(column)).collect();
        let cells = || columns.iter().take(1000).flat_map(|&column| header.sample(table, column));
        let (times, gaps) =
            (cells().filter(|cell| is_time(cell)).count(), cells().filter(|cell| is_missing(cell)).count());
        // A stray word is then reported where it stands, but a column of words means a long table.
        let is_all_times = times > 0 && !columns.iter().any(|&column| holds_names(table, header, column));
        let headings = || columns.iter().map(|&column| header.heading(column));
        let names_a_time =
            headings().filter(|heading| TIME.score(heading) > 0).count() == 1 && columns.len() <= 3;

        let (as_node, as_cascade) = (NODE.score(corner), CASCADE.score(corner));
        let is_transposed = as_cascade > as_node.max(2);
        let has_header = corner.is_empty()
            || as_node + as_cascade > 0
            || !headings().any(|heading| is_time(heading) || is_missing(heading));
        let names: Vec<&str> = header.sample(table, wide.names).collect();
        let is_mostly_distinct = 10 * names.iter().collect::<HashSet<_>>().len() >= 9 * names.len();
        let is_clear = gaps > 0 || as_node > 2 || is_transposed || !names.iter().copied().all(is_time);
        let is_wide = columns.len() > 1
            && is_all_times
            && !names_a_time
            && has_header
            && is_mostly_distinct
            && is_clear;
        is_wide.then_some(Self { is_transposed, ..wide })
    }

    pub(super) fn read(
        self,
        table: Table,
        mut collector: Collector,
        layout: &mut Layout,
        warnings: &mut Warnings,
    ) -> Result<(EventLog, Clock)> {
        layout.format = if self.is_transposed { Format::WideTransposed } else { Format::Wide };
        let mut seen = HashSet::new();
        let mut declare = |collector: &mut Collector,
                           warnings: &mut Warnings,
                           line,
                           name: &str,
                           is_cascade: bool| {
            if ["total", "sum", "mean", "average"].iter().any(|word| word.eq_ignore_ascii_case(name)) {
                warnings.add("total", line, || {
                    format!("{} is read as data; remove it if it sums up the others", shown(name))
                });
            }
            if is_cascade && !self.is_transposed && describes_nodes(name) {
                warnings.add("attribute", line, || {
                    format!(
                        "the column {} is read as a cascade; remove it if it describes the nodes",
                        shown(name)
                    )
                });
            }
            if !is_cascade && END.score(name) > 1 {
                return Ok(Axis::End);
            }
            let axis = if is_cascade {
                Axis::Cascade(collector.cascade(line, unguard(name)))
            } else {
                Axis::Node(collector.node(line, unguard(name)))
            };
            let cause = || {
                format!("{} comes twice in a wide table; if the table is long, give --columns", shown(name))
            };
            if seen.insert(axis) { Ok(axis) } else { Err(Error::at(line, cause())) }
        };
        let mut columns = Vec::new();
        for column in self.times.clone() {
            columns.push(match self.header.heading(column) {
                "" => Axis::Nothing,
                heading => {
                    declare(&mut collector, warnings, self.header.line(), heading, !self.is_transposed)?
                }
            });
        }
        let headed = columns.iter().rposition(|&axis| axis != Axis::Nothing).map_or(0, |last| last + 1);
        let needed = (self.times.start + headed).max(self.names + 1);
        let (mut tally, mut last_line) = (Tally::default(), self.header.line());
        table.for_each(&self.header, needed, warnings, |row, warnings| {
            last_line = row.number;
            let name = Some(row.get(self.names)).filter(|name| !name.is_empty());
            let name = name.ok_or_else(|| Error::at(row.number, format!("{} has no name", row.shown())))?;
            let own = declare(&mut collector, warnings, row.number, name, self.is_transposed)?;
            self.read_row(row, own, &columns, &mut collector, &mut tally)
        })?;
        tally.warn(warnings);
        collector.finish(last_line, None, warnings)
    }

    fn read_row(
        &self,
        row: &Row,
        own: Axis,
        columns: &[Axis],
        collector: &mut Collector,
        tally: &mut Tally,
    ) -> Result<()> {
        for (column, &other) in self.times.clone().zip(columns) {
            let cell = row.get(column);
            if is_missing(cell) {
                tally.gaps += u64::from(other != Axis::Nothing);
                continue;
            }
            tally.add(cell);
            match (own, other) {
                (Axis::Node(node), Axis::Cascade(cascade)) | (Axis::Cascade(cascade), Axis::Node(node)) => {
                    collector.event(row.number, cascade, node, cell)?;
                }
                (Axis::Cascade(cascade), Axis::End) | (Axis::End, Axis::Cascade(cascade)) => {
                    collector.end(row.number, cascade, cell)?
                }
                _ => {
                    return Err(Error::at(
                        row.number,
                        format!("{} is in column {}, which has no heading", shown(cell), column + 1),
                    ));
                }
            }
        }
        Ok(())
    }
}

/// Whether `column` is headed as the nodes or the cascades are, or is mostly words.
fn holds_names(table: &Table, header: &Header, column: usize) -> bool {
    let heading = header.heading(column);
    let is_named = NODE.score(heading) > 2 || CASCADE.score(heading) > CASCADE.headings.len();
    is_named || holds_words(table, header, column)
}

fn holds_words(table: &Table, header: &Header, column: usize) -> bool {
    let cells = header.sample(table, column).filter(|cell| !is_missing(cell));
    2 * cells.clone().filter(|cell| !is_time(cell)).count() > cells.count()
}

/// Whether `heading` is usual for a number that identifies or describes a node.
fn describes_nodes(heading: &str) -> bool {
    const WORDS: &str =
        "id code fips icpsr iso zip number no age size population pop lat latitude lon lng longitude";
    words(heading).last().is_some_and(|last| WORDS.split(' ').any(|word| word == last))
}

/// Counts cells, to notice a table that marks never with a number.
#[derive(Default)]
struct Tally {
    gaps: u64,
    times: u64,
    codes: [u64; Self::CODES.len()],
}

impl Tally {
    const CODES: [f64; 5] = [0.0, -1.0, -99.0, -999.0, 9999.0];

    fn add(&mut self, cell: &str) {
        self.times += 1;
        if self.gaps == 0
            && let Some(code) =
                crate::number::finite(cell).and_then(|time| Self::CODES.iter().position(|&code| code == time))
        {
            self.codes[code] += 1;
        }
    }

    fn warn(&self, warnings: &mut Warnings) {
        for (code, count) in Self::CODES.into_iter().zip(self.codes) {
            if self.gaps == 0 && count > if code == 0.0 { self.times / 2 } else { 0 } {
                warnings.add("code", 0, || {
                    format!("no cell is blank and {count} are {code}, which is read as a time; for never, write a blank, NA or Inf")
                });
            }
        }
    }
}
