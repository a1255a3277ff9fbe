//! The row of headings: where it is, and what is below each heading.

use std::collections::HashSet;

use super::{Origin, Row, Table};
use crate::error::{listed, shown};
use crate::{Error, Result};

/// At most this many titles and notes stand above a header.
const TITLE_ROWS: usize = 50;

/// The heading under which pandas puts an index that has no name, after the columns.
const PANDAS_INDEX: &str = "__index_level_0__";

/// The headings of a table, or the lack of them.
#[derive(Debug, Clone)]
pub(crate) struct Header {
    /// One cell for each column. All are empty in a table without a header.
    headings: Row,
    is_present: bool,
    /// The index in the table's head of the first row of data.
    pub(crate) body: usize,
}

impl Header {
    /// Each row that could be the header, from the top.
    pub(crate) fn candidates<'a>(table: &'a Table) -> impl Iterator<Item = Self> + 'a {
        let count = if table.origin == Origin::Frame { 1 } else { table.head.len().min(TITLE_ROWS) };
        (0..count).map(|index| Self::at(table, index))
    }

    /// The first row that is about as full as the table is wide: the header, or the first row of data.
    pub(crate) fn first_full(table: &Table) -> Self {
        let widest = table.head.iter().filter(|row| !row.is_comment()).map(Row::filled).max().unwrap_or(0);
        let is_full = |header: &Self| {
            let (row, next) = (&table.head[header.body - 1], table.head.get(header.body));
            let is_note = matches!(row.get(0), "#" | "%")
                || row.is_comment() && next.is_some_and(|next| next.len() != row.len());
            let is_labelled = row.get(0).ends_with(':');
            let filled = row.filled() + usize::from(header.heading(0).is_empty());
            !is_note
                && !is_labelled
                && filled >= 2
                && 3 * filled > 2 * widest
                && (row.filled() > 1 || widest <= 2)
        };
        Self::candidates(table).find(is_full).unwrap_or_else(|| Self::at(table, 0))
    }

    fn at(table: &Table, index: usize) -> Self {
        let (row, body) = (&table.head[index], &table.head[index + 1..]);
        // R's write.table gives its row names no heading.
        let mut names = HashSet::new();
        let has_row_names = table.delimiter().is_some()
            && body.len() > 1
            && body.iter().all(|below| below.len() == row.len() + 1 && names.insert(below.get(0)))
            && body.iter().any(|below| below.width() > row.len());
        let mut headings = Row::default();
        headings.clear(row.number);
        has_row_names.then_some("").into_iter().chain(row.iter()).for_each(|heading| headings.push(heading));
        Self { headings, is_present: true, body: index + 1 }
    }

    /// The same table, if this row is data and no header.
    pub(crate) fn into_data(mut self) -> Self {
        let length = self.len();
        self.headings.clear(self.line());
        (0..length).for_each(|_| self.headings.push(""));
        Self { is_present: false, body: self.body - 1, ..self }
    }

    pub(crate) fn line(&self) -> u64 {
        self.headings.number
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.headings.len()
    }

    #[inline]
    pub(crate) fn heading(&self, column: usize) -> &str {
        self.headings.get(column)
    }

    /// The heading of `column`, or its position if it has none.
    pub(crate) fn label(&self, column: usize) -> String {
        Some(self.heading(column))
            .filter(|heading| !heading.is_empty())
            .map_or_else(|| (column + 1).to_string(), Into::into)
    }

    /// The headings as a message shows them.
    pub(crate) fn listed(&self) -> String {
        listed(self.headings.iter().filter(|&heading| !heading.is_empty() && heading != PANDAS_INDEX))
    }

    /// The number of rows above the header.
    pub(super) fn titles(&self) -> usize {
        self.body - usize::from(self.is_present)
    }

    pub(super) fn row(&self) -> &Row {
        &self.headings
    }

    #[inline(always)]
    pub(super) fn is_repeated_by(&self, row: &Row) -> bool {
        row.get(0) == self.heading(0) && row.iter().eq(self.headings.iter())
    }

    /// The cells of `column` in the head of `table`.
    pub(crate) fn sample<'a>(
        &self,
        table: &'a Table,
        column: usize,
    ) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        table.head[self.body..].iter().map(move |row| row.get(column))
    }

    /// The columns that have a heading or a value.
    pub(crate) fn used_columns(&self, table: &Table) -> Vec<usize> {
        let is_used = |&column: &usize| {
            !self.heading(column).is_empty() || self.sample(table, column).any(|cell| !cell.is_empty())
        };
        (0..self.len()).filter(is_used).collect()
    }

    /// Whether `column` holds the row numbers that R and pandas put first.
    pub(crate) fn is_row_numbers(&self, table: &Table, column: usize) -> bool {
        matches!(self.heading(column), "" | "X" | "...1" | "Unnamed: 0" | "index" | PANDAS_INDEX)
            && self.is_present
            && self.sample(table, column).all(|cell| cell.parse::<u64>().is_ok())
    }

    /// The last column, if it is the index of a pandas frame.
    pub(crate) fn pandas_index(&self) -> Option<usize> {
        self.len().checked_sub(1).filter(|&last| self.heading(last) == PANDAS_INDEX)
    }

    /// Whether a value comes twice in the head of `column`.
    pub(crate) fn repeats(&self, table: &Table, column: usize) -> bool {
        let mut seen = HashSet::new();
        self.sample(table, column).any(|cell| !seen.insert(cell))
    }

    /// The column with the heading `name`, in any case. It is an error if there are two.
    pub(crate) fn named(&self, name: &str) -> Result<Option<usize>> {
        let matching = |is_same: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.len()).filter(|&column| !name.is_empty() && is_same(self.heading(column))).collect()
        };
        let mut columns = matching(&|heading| heading == name);
        if columns.is_empty() {
            columns = matching(&|heading| heading.to_lowercase() == name.to_lowercase());
        }
        if columns.len() > 1 {
            let cause =
                format!("several columns are called {}; give --columns their positions, from 1", shown(name));
            return Err(Error::at(self.line(), cause));
        }
        Ok(columns.pop())
    }

    /// The column that `flag` names by its heading, or by its position from 1.
    pub(super) fn find(&self, flag: &str, name: &str) -> Result<usize> {
        let position = name.parse::<usize>().ok().filter(|position| (1..=self.len()).contains(position));
        self.named(name)?.or(position.map(|position| position - 1)).ok_or_else(|| {
            Error::at(
                self.line(),
                format!("{flag} names {}, and the columns are {}", shown(name), self.listed()),
            )
        })
    }

    /// The header and the columns that `--columns` names. Positions alone need no header: `is_data` tells from
    /// the first row and the columns whether there is one.
    pub(crate) fn select(
        table: &Table,
        names: &[&str],
        is_data: impl Fn(&Self, &[usize]) -> bool,
    ) -> Result<(Self, Vec<usize>)> {
        let find_all = |header: &Self| -> Result<Vec<usize>> {
            names.iter().map(|name| header.find("--columns", name)).collect()
        };
        let first = Self::first_full(table);
        let (header, columns) = if names.iter().all(|name| name.parse::<usize>().is_ok()) {
            let headless = first.clone().into_data();
            let columns = find_all(&headless).or_else(|_| find_all(&first))?;
            (
                if table.origin != Origin::Frame && is_data(&first, &columns) { headless } else { first },
                columns,
            )
        } else {
            let header = Self::candidates(table).find(|header| find_all(header).is_ok()).unwrap_or(first);
            let columns = find_all(&header)?;
            (header, columns)
        };
        if columns.iter().collect::<HashSet<_>>().len() < columns.len() {
            return Err(netrate_core::Error::setting("columns", "one column is named twice").into());
        }
        Ok((header, columns))
    }
}
