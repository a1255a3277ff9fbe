//! Text tables: finds the delimiter, and reads the rows.

use std::collections::HashMap;
use std::ops::ControlFlow;

use super::row::Mark;
use super::splitter::Splitter;
use super::{Fit, Origin, Row, Rows, Spell, Table, Take};
use crate::input::{Block, Lines};
use crate::time::Spelling;
use crate::{Delimiter, Result};

pub(super) struct Delimited<'a, 'b> {
    lines: &'a mut Lines<'b>,
    pub(super) delimiter: Delimiter,
    splitter: Splitter,
}

impl<'a, 'b> Delimited<'a, 'b> {
    fn new(lines: &'a mut Lines<'b>, delimiter: Delimiter) -> Self {
        Self { lines, delimiter, splitter: Splitter::new(delimiter) }
    }

    /// Takes the delimiter that is `given`, or that Excel's `sep=` line declares, or under which the table `fits`
    /// best and most rows are equally long.
    pub(super) fn detect(
        lines: &'a mut Lines<'b>,
        given: Option<Delimiter>,
        fits: impl Fn(&Table) -> Fit,
    ) -> Result<Self> {
        let head = lines.head()?.text;
        let first = head.split(['\n', '\r']).next().unwrap_or_default().trim_matches('"');
        if let Some(declared) = first.strip_prefix("sep=").and_then(|rest| rest.parse().ok()) {
            lines.next()?;
            return Ok(Self::new(lines, given.unwrap_or(declared)));
        }
        let merit = |&delimiter: &Delimiter| {
            let mut sample = Lines::of(head);
            let mut rows = UntilFault(Delimited::new(&mut sample, delimiter));
            let table = Table::new(Origin::Text(delimiter), &mut rows).ok()?;
            let regular = regular_rows(&table.head);
            // Any title splits at its spaces, so spaces have to split most rows alike.
            let is_space = delimiter == Delimiter::Space;
            let is_possible = if is_space { 2 * regular > table.head.len() } else { regular > 0 };
            is_possible.then(|| (fits(&table), !is_space && 2 * regular > table.head.len(), regular))
        };
        // Of equals the last wins, as the one that is least likely to be inside a cell.
        let candidates =
            [Delimiter::Space, Delimiter::Comma, Delimiter::Pipe, Delimiter::Semicolon, Delimiter::Tab];
        let best = || {
            candidates
                .into_iter()
                .filter_map(|delimiter| Some((merit(&delimiter)?, delimiter)))
                .max_by_key(|&(merit, _)| merit)
        };
        let delimiter = given.or_else(|| best().map(|(_, delimiter)| delimiter));
        Ok(Self::new(lines, delimiter.unwrap_or(Delimiter::Comma)))
    }
}

impl Rows for Delimited<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(line) = self.lines.next()? else { return Ok(false) };
        row.clear(line.number);
        if !self.splitter.start(&line, row) {
            self.splitter.finish(row, Some(self.lines))?;
        }
        Ok(true)
    }

    /// It stops at a row that is at fault or spans lines, since a block may start inside such a row.
    fn run_ahead(&mut self, spell: Spell, take: Take) -> Result<()> {
        let delimiter = self.delimiter;
        let scan = |block: &Block, Scanned { row, rows, stop }: &mut Scanned| {
            let (mut splitter, mut spare) = (Splitter::new(delimiter), String::new());
            row.clear(0);
            rows.clear();
            for line in block.lines() {
                row.begin(line.number);
                if !splitter.start(&line, row) && splitter.finish(row, None).is_err() {
                    *stop = Some(line.number);
                    break;
                }
                rows.push((row.mark(), spell(row, &mut spare)));
            }
        };
        self.lines.in_blocks(scan, |_, Scanned { row, rows, stop }| {
            for (mark, spelling) in &*rows {
                row.return_to(mark.clone());
                take(row, spelling)?;
            }
            Ok(stop.map_or(ControlFlow::Continue(()), ControlFlow::Break))
        })
    }
}

/// The rows of a block, in the buffers of one.
#[derive(Default)]
struct Scanned {
    row: Row,
    rows: Vec<(Mark, Spelling)>,
    /// The line at which they end early.
    stop: Option<u64>,
}

/// Ends at the first fault: a sample may stop inside a quote, and a real fault is met again later.
struct UntilFault<R>(R);

impl<R: Rows> Rows for UntilFault<R> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        Ok(self.0.next(row).unwrap_or(false))
    }
}

/// The largest number of rows that have the same length, of two cells or more.
fn regular_rows(rows: &[Row]) -> usize {
    let mut counts = HashMap::new();
    rows.iter().filter(|row| row.len() > 1).for_each(|row| *counts.entry(row.len()).or_insert(0) += 1);
    counts.into_values().max().unwrap_or(0)
}
