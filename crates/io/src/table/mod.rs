//! Rows of text cells: the one shape in which CSV, JSON, workbooks, Parquet and frames reach the readers.

mod delimited;
mod frame;
mod header;
mod json_lines;
#[cfg(feature = "parquet")]
mod parquet;
mod role;
mod row;
mod selection;
mod splitter;
mod workbook;

use std::panic::{self, AssertUnwindSafe};

use self::delimited::Delimited;
pub(crate) use self::frame::Frame;
pub use self::frame::{Column, Values};
pub(crate) use self::header::Header;
use self::json_lines::JsonLines;
pub(crate) use self::json_lines::is_json;
pub(crate) use self::role::{Role, words};
pub(crate) use self::row::Row;
pub(crate) use self::selection::Selection;
use crate::error::shown;
use crate::input::Content;
use crate::time::Spelling;
use crate::warnings::Warnings;
use crate::{Delimiter, Error, Layout, ReadOptions, Result, limits};

/// A table is told from this many rows, or from fewer that have this many cells.
const HEAD_ROWS: usize = 200;
const HEAD_CELLS: usize = 1 << 20;

/// A source of rows.
pub(crate) trait Rows {
    /// Replaces `row` by the next one, and says whether there was one.
    fn next(&mut self, row: &mut Row) -> Result<bool>;

    /// Gives `take` as many of the next rows as other threads can prepare, each with what `spell` makes of it.
    fn run_ahead(&mut self, _spell: Spell, _take: Take) -> Result<()> {
        Ok(())
    }
}

/// Parses the time of a row, on any thread. It gets a buffer to put the time together in.
type Spell<'a> = &'a (dyn Fn(&Row, &mut String) -> Spelling + Sync);
type Take<'a> = &'a mut dyn FnMut(&Row, &Spelling) -> Result<()>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Text(Delimiter),
    /// Rows end at their last cell with a value.
    Sheet,
    /// The first row is the header.
    Frame,
}

/// How well a table suits a reader, which decides between delimiters and between sheets.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Not,
    ByContent,
    ByHeadings,
}

/// What reads a table: events or edges.
pub(crate) trait TableReader {
    type Output;

    fn fit(table: &Table, options: &ReadOptions) -> Fit;

    fn read(
        table: Table,
        options: &ReadOptions,
        layout: &mut Layout,
        warnings: &mut Warnings,
    ) -> Result<Self::Output>;
}

/// Rows that are not blank, of which the first are at hand.
pub(crate) struct Table<'a> {
    pub(crate) origin: Origin,
    pub(crate) head: Vec<Row>,
    is_whole: bool,
    rest: &'a mut dyn Rows,
}

impl<'a> Table<'a> {
    pub(crate) fn new(origin: Origin, rest: &'a mut dyn Rows) -> Result<Self> {
        let (mut head, mut cells, mut bytes, mut row) = (Vec::new(), 0, 0, Row::default());
        while head.len() < HEAD_ROWS && (cells < HEAD_CELLS || head.len() < 4) && rest.next(&mut row)? {
            if !row.is_blank() || (origin == Origin::Frame && head.is_empty()) {
                (cells, bytes) = (cells + row.len(), bytes + row.bytes());
                limits::check_head(row.number, bytes)?;
                head.push(row.clone());
            }
        }
        if head.is_empty() {
            return Err(Error::at(1, "the table is empty"));
        }
        let is_whole = head.len() < HEAD_ROWS && cells < HEAD_CELLS;
        Ok(Self { origin, head, is_whole, rest })
    }

    /// Whether the head has all rows.
    pub(crate) fn is_whole(&self) -> bool {
        self.is_whole
    }

    pub(crate) fn delimiter(&self) -> Option<Delimiter> {
        if let Origin::Text(delimiter) = self.origin { Some(delimiter) } else { None }
    }

    /// Visits the rows below `header`. One that runs past the header is an error, and so is a line of text that
    /// ends before one of the columns that are `used`.
    pub(crate) fn for_each(
        self,
        header: &Header,
        used: &[usize],
        warnings: &mut Warnings,
        mut visit: impl FnMut(&Row, &mut Warnings) -> Result<()>,
    ) -> Result<()> {
        self.for_each_timed(header, used, warnings, &|_, _| Spelling::Other, |row, _, warnings| {
            visit(row, warnings)
        })
    }

    /// As [`for_each`](Self::for_each), with what `spell` makes of each row.
    pub(crate) fn for_each_timed(
        self,
        header: &Header,
        used: &[usize],
        warnings: &mut Warnings,
        spell: Spell,
        mut visit: impl FnMut(&Row, &Spelling, &mut Warnings) -> Result<()>,
    ) -> Result<()> {
        let is_text = self.delimiter().is_some();
        let needed = used.iter().max().map_or(0, |last| last + 1);
        if let Some(headings) = self.head[..header.body].get(header.titles()) {
            check_formulas(headings, used, warnings)?;
        }
        for title in self.head[..header.titles()].iter().filter(|title| !title.is_comment()) {
            warnings.add("title", title.number, || format!("{} is skipped as a title", title.shown()));
        }
        let is_header_timed = spell(header.row(), &mut String::new()).is_time();
        let mut take = |row: &Row, spelling: &Spelling| {
            // A full line with a time is neither blank, nor a comment, nor the header again.
            if is_text && spelling.is_time() && !is_header_timed && row.len() == header.len() && row.len() > 1
            {
                visit(row, spelling, warnings)?;
            } else if row.is_blank() {
                return Ok(());
            } else if row.len() == 1 && row.is_comment() {
                warnings.add("comment", row.number, || format!("{} is skipped as a comment", row.shown()));
            } else if header.is_repeated_by(row) {
                warnings.add("header", row.number, || "the header is repeated, and is skipped".into());
            } else if row.len() > header.len() && row.width() > header.len() || is_text && row.len() < needed
            {
                let (found, expected) = (row.len(), header.len());
                let hint =
                    if found > expected { "; put quotes around a cell that holds the delimiter" } else { "" };
                let cause =
                    format!("{} has {found} fields where the table has {expected}{hint}", row.shown());
                return Err(Error::at(row.number, cause));
            } else {
                if !row.uncomputed.is_empty() {
                    check_formulas(row, used, warnings)?;
                }
                visit(row, spelling, warnings)?;
            }
            Ok(())
        };
        let (mut row, mut spare) = (Row::default(), String::new());
        self.head[header.body..].iter().try_for_each(|row| take(row, &spell(row, &mut spare)))?;
        self.rest.run_ahead(spell, &mut take)?;
        while self.rest.next(&mut row)? {
            take(&row, &spell(&row, &mut spare))?;
        }
        Ok(())
    }
}

/// Refuses a formula without a result in a column that is `used`. A result of 0 may be true, and gets a warning.
#[cold]
fn check_formulas(row: &Row, used: &[usize], warnings: &mut Warnings) -> Result<()> {
    const REMEDY: &str = "open the workbook in a spreadsheet program, recalculate it and save it";
    for &column in row.uncomputed.iter().filter(|column| used.contains(column)) {
        let cell = row.get(column);
        if cell.starts_with('=') {
            return Err(Error::at(
                row.number,
                format!("the formula {} has no computed value; {REMEDY}", shown(cell)),
            ));
        }
        warnings.add("formula", row.number, || {
            format!(
                "the formula in column {} is read as 0, and seems never to have been computed; {REMEDY}",
                column + 1
            )
        });
    }
    Ok(())
}

/// Reads `content` as a table, with the delimiter or the sheet that suits the reader best.
pub(crate) fn read<R: TableReader>(
    content: &mut Content,
    options: &ReadOptions,
    layout: &mut Layout,
    warnings: &mut Warnings,
) -> Result<R::Output> {
    match content {
        Content::Text(lines) => {
            if options.delimiter.is_none() && is_json(lines.head()?) {
                layout.container = "jsonl";
                return R::read(
                    Table::new(Origin::Frame, &mut JsonLines::new(lines)?)?,
                    options,
                    layout,
                    warnings,
                );
            }
            let mut rows = Delimited::detect(lines, options.delimiter, |table| R::fit(table, options))?;
            layout.delimiter = Some(rows.delimiter);
            R::read(Table::new(Origin::Text(rows.delimiter), &mut rows)?, options, layout, warnings)
        }
        Content::Workbook(bytes) => {
            contained("workbook", || workbook::read::<R>(bytes, options, layout, warnings))
        }
        #[cfg(feature = "parquet")]
        Content::Parquet(bytes) => contained("Parquet file", || {
            R::read(Table::new(Origin::Frame, &mut *parquet::rows(bytes)?)?, options, layout, warnings)
        }),
    }
}

/// Runs `read` through a decoder from another crate, which may panic on a damaged file of its `kind`.
fn contained<T>(kind: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(Error::whole(format!("the {kind} is damaged"))))
}
