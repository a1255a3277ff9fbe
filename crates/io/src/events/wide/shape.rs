//! Where a wide table has its names and its times.

use std::collections::HashSet;

use crate::checks::{describes_nodes, is_line_list};
use crate::events::roles::{CASCADE, NODE, TIME, is_case_id};
use crate::table::{Header, Origin, Role, Table};
use crate::time::{is_date, is_missing, is_time};
use crate::{Error, Format, Result};

/// The shape of a wide table.
pub(in crate::events) struct Wide {
    pub(super) header: Header,
    /// The column of names. None for a bare matrix, whose rows and columns are numbered from 0.
    pub(super) names: Option<usize>,
    /// The columns of times: those after the names, or those before them if they come last.
    pub(super) times: Vec<usize>,
    /// The columns among those that hold only words, and are left out.
    pub(super) words: Vec<usize>,
    /// Whether a row is a cascade, and not a node.
    pub(super) is_transposed: bool,
}

impl Wide {
    /// The shape of a table that is known to have `format`.
    pub(in crate::events) fn given(table: &Table, format: Format) -> Result<Self> {
        let (header, is_transposed) = (Header::first_full(table), format == Format::WideTransposed);
        let is_value = |column| is_time(header.heading(column)) || is_missing(header.heading(column));
        if table.origin != Origin::Frame
            && !header.heading(0).is_empty()
            && (0..header.len()).all(is_value)
            && !holds_words(table, &header, 0)
        {
            let times = (0..header.len()).collect();
            return Ok(Self {
                header: header.into_data(),
                names: None,
                times,
                words: Vec::new(),
                is_transposed,
            });
        }
        let index = header.pandas_index();
        let end = index.unwrap_or(header.len());
        let mut used = header.used_columns(table);
        used.retain(|&column| column < end);
        let holds_names = |column| holds_names(table, &header, column);
        let (names, range) = match (&used[..], index) {
            (&[first, second, _, ..], _)
                if (header.is_row_numbers(table, first)
                    || describes_nodes(header.heading(first)) && !holds_words(table, &header, first))
                    && holds_names(second) =>
            {
                (second, second + 1..end)
            }
            (&[first, .., last], _) if NODE.score(header.heading(last)) > 2 && !holds_names(first) => {
                (last, first + usize::from(header.is_row_numbers(table, first))..last)
            }
            (&[first, ..], Some(index))
                if !holds_names(first) && index_has_names(table, &header, first, index) =>
            {
                (index, first..end)
            }
            (&[first, _, ..], _) => (first, first + 1..end),
            _ => {
                return Err(Error::at(
                    header.line(),
                    "a wide table needs a column of names and columns of times",
                ));
            }
        };
        let is_words = |&column: &usize| {
            let mut cells = header.sample(table, column).filter(|cell| !is_missing(cell)).peekable();
            // A formula without a result and a mistyped date are faults, and no words.
            cells.peek().is_some()
                && cells.all(|cell| cell.starts_with(char::is_alphabetic) && !is_time(cell))
        };
        let (words, times) = range.partition(is_words);
        Ok(Self { header, names: Some(names), times, words, is_transposed })
    }

    /// The shape of a table that can only be wide.
    pub(in crate::events) fn detect(table: &Table) -> Option<Self> {
        let wide = Self::given(table, Format::Wide).ok()?;
        let (header, names_column) = (&wide.header, wide.names?);
        let (corner, is_index) = (header.heading(names_column), wide.names == header.pandas_index());
        let mut columns = header.used_columns(table);
        columns.retain(|column| wide.times.binary_search(column).is_ok());
        let cells = || columns.iter().take(1000).flat_map(|&column| header.sample(table, column));
        let has_gaps = cells().any(is_missing);
        // A stray word is then reported where it stands, but a column of names means a long table.
        let is_all_times =
            cells().any(is_time) && !columns.iter().any(|&column| holds_names(table, header, column));
        let headings = || columns.iter().map(|&column| header.heading(column));
        let timed: Vec<usize> =
            columns.iter().copied().filter(|&column| TIME.score(header.heading(column)) > 0).collect();
        let has_dates =
            |column| header.sample(table, column).any(|cell| is_date(cell) && cell.parse::<f64>().is_err());
        let has_one_time = matches!(timed[..], [time] if columns.len() <= 3
            || !wide.words.is_empty()
            || has_dates(time) && columns.iter().filter(|&&column| has_dates(column)).count() == 1);

        let (as_node, as_cascade) = (NODE.score(corner), CASCADE.score(corner));
        let is_transposed = as_cascade > as_node.max(2);
        let has_header = wide.has_corner(names_column)
            || is_index
            || !headings().any(|heading| is_time(heading) || is_missing(heading));
        let names: Vec<&str> = header.sample(table, names_column).collect();
        let is_mostly_distinct = 10 * names.iter().collect::<HashSet<_>>().len() >= 9 * names.len();
        let is_named = as_node > 2 || is_transposed;
        let is_clear = if wide.words.is_empty() {
            has_gaps || is_named || !names.iter().copied().all(is_time) || is_index && columns.len() > 4
        } else {
            let has_role = |role: &Role, columns: &[usize]| {
                columns.iter().any(|&column| role.score(header.heading(column)) > 1)
            };
            let may_be_long = has_role(&TIME, &columns)
                || has_role(if is_transposed { &NODE } else { &CASCADE }, &wide.words);
            (has_gaps || is_named) && !may_be_long && !is_line_list(header, names_column, &columns)
        };
        let is_wide = columns.len() > 1
            && is_all_times
            && !has_one_time
            && has_header
            && is_mostly_distinct
            && is_clear;
        is_wide.then_some(Self { is_transposed, ..wide })
    }

    /// Whether the cell above the `names` is one that a header has: blank, or a word for nodes or cascades.
    pub(super) fn has_corner(&self, names: usize) -> bool {
        let corner = self.header.heading(names);
        corner.is_empty() || NODE.score(corner) + CASCADE.score(corner) > 0
    }

    /// Whether the column of names could as well be one of times: it has numbers, under a heading like any other.
    pub(super) fn has_doubtful_names(&self, table: &Table, names: usize) -> bool {
        let heading = self.header.heading(names);
        !(holds_names(table, &self.header, names)
            || identifies(heading)
            || heading.is_empty()
            || self.header.is_row_numbers(table, names)
            || self.names == self.header.pandas_index())
    }
}

/// Whether the `index` of a pandas frame names its rows, and the `first` column does not.
fn index_has_names(table: &Table, header: &Header, first: usize, index: usize) -> bool {
    let heading = header.heading(first);
    let is_default = header.sample(table, index).enumerate().all(|(row, cell)| cell.parse() == Ok(row));
    let may_be_ids =
        header.sample(table, first).all(|cell| cell.parse::<u64>().is_ok()) && !header.repeats(table, first);
    !(may_be_ids && (identifies(heading) || is_default && !is_time(heading)))
}

fn identifies(heading: &str) -> bool {
    describes_nodes(heading) || is_case_id(heading) || NODE.score(heading) > 0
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
