//! The rows that pass the caller's filters.

use super::{Header, Row};
use crate::error::{listed, shown};
use crate::{Error, Filter, Result};

/// A message lists this many of the values that a filter turned down.
const EXAMPLES: usize = 8;

pub(crate) struct Selection<'a> {
    /// Each filtered column with the values that it may have.
    columns: Vec<(usize, Vec<&'a str>)>,
    has_kept: bool,
    left_out: u64,
    examples: Vec<String>,
}

impl<'a> Selection<'a> {
    pub(crate) fn new(header: &Header, filters: &'a [Filter]) -> Result<Self> {
        let mut columns: Vec<(usize, Vec<&str>)> = Vec::new();
        for filter in filters {
            let (column, value) = (header.find("--where", &filter.column)?, plain(&filter.value));
            match columns.iter_mut().find(|(own, _)| *own == column) {
                Some((_, values)) => values.push(value),
                None => columns.push((column, vec![value])),
            }
        }
        Ok(Self { columns, has_kept: false, left_out: 0, examples: Vec::new() })
    }

    pub(crate) fn filters(&self, column: usize) -> bool {
        self.columns.iter().any(|&(own, _)| own == column)
    }

    #[inline]
    pub(crate) fn keeps(&mut self, row: &Row) -> bool {
        self.columns.is_empty() || self.passes(row)
    }

    #[inline(never)]
    fn passes(&mut self, row: &Row) -> bool {
        let fails = |(column, values): &&(usize, Vec<&str>)| {
            let cell = plain(row.get(*column));
            !values.iter().any(|value| value.eq_ignore_ascii_case(cell))
        };
        let Some(cell) = self.columns.iter().find(fails).map(|&(column, _)| row.get(column)) else {
            self.has_kept = true;
            return true;
        };
        self.left_out += 1;
        if !self.has_kept && self.examples.len() < EXAMPLES && !self.examples.iter().any(|seen| seen == cell)
        {
            self.examples.push(cell.into());
        }
        false
    }

    /// The number of rows that were left out. It is an error if that is all of them.
    pub(crate) fn finish(self) -> Result<u64> {
        if self.has_kept || self.left_out == 0 {
            return Ok(self.left_out);
        }
        let wanted: Vec<String> =
            self.columns.iter().flat_map(|(_, values)| values).map(|value| shown(value)).collect();
        let found = listed(self.examples.iter().map(String::as_str));
        Err(Error::whole(format!(
            "--where keeps no row: it asks for {}, and the rows have {found}",
            wanted.join(", ")
        )))
    }
}

/// One spelling for `1`, `1.0` and `true`, as programs export the same column in any of them.
fn plain(value: &str) -> &str {
    match value.strip_suffix(".0") {
        Some(whole) if whole.parse::<i64>().is_ok() => whole,
        _ if value.eq_ignore_ascii_case("true") => "1",
        _ if value.eq_ignore_ascii_case("false") => "0",
        _ => value,
    }
}
