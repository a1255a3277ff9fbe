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
const INFECTED: &str = "infected infectious adopted adopter positive confirmed case event active i";
const NOT_INFECTED: &str = "susceptible censored uninfected healthy negative recovered removed exposed control \
    inactive s e r";
const HEADINGS: &str = "status event infected infection adopt adopted adoption censored censor censoring cens \
    observed outcome result compartment classification action";

/// The distinct values of ignored columns, for as long as they are few.
pub(crate) struct Indicators(Vec<(usize, Vec<String>)>);

impl Indicators {
    pub(crate) fn new(columns: impl IntoIterator<Item = usize>) -> Self {
        Self(columns.into_iter().map(|column| (column, Vec::new())).collect())
    }

    #[inline]
    pub(crate) fn add(&mut self, row: &Row) {
        self.0.retain_mut(|(column, values)| {
            let cell = row.get(*column);
            if !values.iter().any(|value| value == cell) {
                values.push(cell.into());
            }
            values.len() <= MOST_VALUES && cell.len() <= 40
        });
    }

    /// Once the caller `has_filtered` the rows, only a column that is headed as a status still needs a word.
    pub(crate) fn warn(mut self, header: &Header, has_filtered: bool, warnings: &mut Warnings) {
        let is_headed = |column| mentions(header.heading(column), HEADINGS);
        self.0.retain(|(column, values)| {
            let filled = || values.iter().map(String::as_str).filter(|value| !is_missing(value));
            let is_state = filled().any(|value| is_among(value, INFECTED))
                && filled().any(|value| is_among(value, NOT_INFECTED));
            let is_binary = filled().count() > 0 && filled().all(is_yes_or_no);
            values.len() > 1 && (is_headed(*column) || !has_filtered && (is_state || is_binary))
        });
        self.0.sort_by_key(|&(column, _)| !is_headed(column));
        let Some(((column, values), others)) = self.0.split_first_mut() else { return };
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

/// Whether `column` is headed as a status and starts with only yes and no, so that it is no cascade and no time.
pub(crate) fn is_indicator(table: &Table, header: &Header, column: usize) -> bool {
    mentions(header.heading(column), HEADINGS)
        && header.sample(table, column).all(|cell| is_yes_or_no(cell) || is_missing(cell))
}

fn is_yes_or_no(cell: &str) -> bool {
    is_among(cell, YES) || is_among(cell, NO)
}
