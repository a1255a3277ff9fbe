//! Columns that say whether a row is an infection at all, as in a panel or a table with censored rows.

use super::{is_among, mentions};
use crate::error::{listed, shown, typed};
use crate::table::{Header, Row, Table};
use crate::time::is_missing;
use crate::warnings::Warnings;

/// A column with more values than this is no indicator.
const MOST_VALUES: usize = 6;

const YES: &str = "1 1.0 true t yes y x ja wahr oui si";
const NO: &str = "0 0.0 false f no n nein falsch non";
const INFECTED: &str =
    "infected infectious infection adopted adopter adoption positive confirmed case event active i";
const NOT_INFECTED: &str = "susceptible censored uninfected healthy negative recovered recovery removed removal repeal exposed control \
    inactive s e r";
const HEADINGS: &str = "status event infected infection adopt adopted adoption censored censor censoring cens \
    observed outcome result compartment classification action";

pub(crate) struct Indicators {
    /// The distinct values of each column, for as long as they are few.
    columns: Vec<(usize, Vec<String>)>,
    /// A column that counts cases, and the first line on which it has none.
    count: Option<(usize, Option<u64>)>,
}

impl Indicators {
    pub(crate) fn new(header: &Header, columns: &[usize]) -> Self {
        let count = columns.iter().copied().find(|&column| is_count(header.heading(column)));
        let others = columns.iter().filter(|&&column| Some(column) != count);
        Self {
            columns: others.map(|&column| (column, Vec::new())).collect(),
            count: count.map(|column| (column, None)),
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, row: &Row) {
        if self.count.is_some() || !self.columns.is_empty() {
            self.examine(row);
        }
    }

    #[inline(never)]
    fn examine(&mut self, row: &Row) {
        if let Some((column, zero @ None)) = &mut self.count {
            *zero = matches!(row.get(*column), "0" | "0.0").then_some(row.number);
        }
        self.columns.retain_mut(|(column, values)| {
            let cell = row.get(*column);
            if !values.iter().any(|value| value == cell) {
                values.push(cell.into());
            }
            values.len() <= MOST_VALUES && cell.len() <= 40
        });
    }

    /// Once the caller `has_filtered` the rows, only a column that is headed as a status still needs a word.
    pub(crate) fn warn(mut self, header: &Header, has_filtered: bool, warnings: &mut Warnings) {
        if let Some((column, Some(line))) = self.count {
            let cause =
                format!("the row is read as an infection, though its {} is 0", shown(header.heading(column)));
            warnings.push(line, format!("{cause}; remove such rows, or add a column of 0 and 1 for --where"));
        }
        let is_headed = |column| is_status(header.heading(column));
        self.columns.retain(|(column, values)| {
            let filled = || values.iter().map(String::as_str).filter(|value| !is_missing(value));
            let is_binary = filled().count() > 0 && filled().all(is_yes_or_no);
            values.len() > 1 && (is_headed(*column) || !has_filtered && (are_states(filled()) || is_binary))
        });
        self.columns.sort_by_key(|&(column, _)| !is_headed(column));
        let Some(((column, values), others)) = self.columns.split_first_mut() else { return };
        values.sort();
        let label = header.label(*column);
        let wanted =
            if mentions(&label, "censored censor censoring") { [NO, INFECTED] } else { [YES, INFECTED] };
        let value = values.iter().find(|value| wanted.iter().any(|list| is_among(value, list)));
        let others: Vec<String> = others.iter().map(|(other, _)| header.label(*other)).collect();
        let also = match &others[..] {
            [] => String::new(),
            others => format!(" (likewise {})", listed(others.iter().map(String::as_str))),
        };
        let cause = format!(
            "every row is read as an infection, whatever its value in the column {}, which has {}{also}",
            shown(&label),
            listed(values.iter().map(String::as_str))
        );
        let filter = typed(&format!("{label}={}", value.map_or("VALUE", String::as_str)));
        warnings.push(header.line(), format!("{cause}; if only some are, keep them with --where {filter}"));
    }
}

/// Whether `column` starts with only states, or only yes and no under the heading of a status.
pub(crate) fn is_indicator(table: &Table, header: &Header, column: usize) -> bool {
    let cells = || header.sample(table, column).filter(|cell| !is_missing(cell));
    is_status(header.heading(column)) && cells().all(is_yes_or_no)
        || cells().all(|cell| is_among(cell, INFECTED) || is_among(cell, NOT_INFECTED)) && are_states(cells())
}

pub(crate) fn is_status(heading: &str) -> bool {
    mentions(heading, HEADINGS) && !mentions(heading, "id date time year day")
}

/// Whether `heading` is that of a number of cases.
pub(crate) fn is_count(heading: &str) -> bool {
    mentions(heading, "cases incidence infections adoptions") || is_among(heading, "count n")
}

fn are_states<'a>(mut values: impl Iterator<Item = &'a str> + Clone) -> bool {
    values.clone().any(|value| is_among(value, INFECTED)) && values.any(|value| is_among(value, NOT_INFECTED))
}

fn is_yes_or_no(cell: &str) -> bool {
    is_among(cell, YES) || is_among(cell, NO)
}
