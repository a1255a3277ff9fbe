//! A table of the library's results, as plain lists.

use netrate::io::Clock;
use netrate::{Field, Span, Table};
use pyo3::prelude::*;

/// The columns, each as its heading, its kind and its cells, and then the warnings.
#[derive(IntoPyObject)]
pub(crate) struct Rows(Vec<Column>, Vec<String>);

type Column = (&'static str, &'static str, Cells);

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
            Field::Time(time) => times(heading, rows().map(time), clock),
        });
        Self(columns.collect(), table.warnings)
    }

    /// The columns `from` and `to`.
    pub(crate) fn of_spans(spans: &[Span], clock: Clock) -> Self {
        let (from, to) = (spans.iter().map(|span| span.from), spans.iter().map(|span| span.to));
        Self(vec![times("from", from, clock), times("to", to, clock)], Vec::new())
    }
}

fn times(heading: &'static str, times: impl Iterator<Item = f64>, clock: Clock) -> Column {
    let printed = times.map(|time| clock.format(time));
    if clock.is_calendar() {
        (heading, "dates", Cells::Text(printed.map(Some).collect()))
    } else {
        (heading, "numbers", Cells::Numbers(printed.map(|text| text.parse().unwrap_or(f64::NAN)).collect()))
    }
}
