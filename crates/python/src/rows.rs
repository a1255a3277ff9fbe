//! A table of the library's results, as plain lists.

use netrate::io::Clock;
use netrate::{Field, Table};
use pyo3::prelude::*;

/// The columns, each as its heading, its kind and its cells, and then the warnings.
#[derive(IntoPyObject)]
pub(crate) struct Rows(Vec<(&'static str, &'static str, Cells)>, Vec<String>);

#[derive(IntoPyObject)]
enum Cells {
    Text(Vec<Option<String>>),
    Numbers(Vec<f64>),
}

impl Rows {
    /// Times become what the command line prints: ISO dates, or numbers in the unit of the user's table.
    pub(crate) fn new<Row>(table: Table<Row>, clock: Clock) -> Self {
        let rows = || table.rows.iter();
        let columns = table.fields.iter().map(|(heading, field)| match field {
            Field::Name(name) => {
                let names = rows().map(name).map(|name| (!name.is_empty()).then(|| name.into()));
                (*heading, "text", Cells::Text(names.collect()))
            }
            Field::Number(number) => (*heading, "numbers", Cells::Numbers(rows().map(number).collect())),
            Field::Time(time) => {
                let printed = rows().map(|row| clock.format(time(row)));
                if clock.is_calendar() {
                    (*heading, "dates", Cells::Text(printed.map(Some).collect()))
                } else {
                    let numbers = printed.map(|text| text.parse().unwrap_or(f64::NAN));
                    (*heading, "numbers", Cells::Numbers(numbers.collect()))
                }
            }
        });
        Self(columns.collect(), table.warnings)
    }
}
