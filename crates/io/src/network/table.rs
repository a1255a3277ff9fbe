//! Edge lists: a row for each edge.

use netrate_core::ChangingNetwork;

use super::Edges;

use super::builder::{Builder, is_rate};
use super::matrix::Matrix;
use crate::formula::unguard;
use crate::table::{Fit, Header, Origin, Role, Table, TableReader};
use crate::time::{is_date, is_missing};
use crate::warnings::Warnings;
use crate::{Clock, Error, Layout, ReadOptions, Result, TimeUnit, number};

const REMEDY: &str = "give the table a header with the columns source, target and, if it has rates, rate";
const SOURCE: Role = Role {
    name: "source",
    headings: &["source", "src from origin parent sender influencer sourcenode fromnode srcnode originnode"],
};
const TARGET: Role = Role {
    name: "target",
    headings: &["target", "dst dest to destination child receiver targetnode tonode dstnode destinationnode"],
};

/// The columns of an edge list.
pub(super) struct EdgeList {
    header: Header,
    source: usize,
    target: usize,
    /// A column that holds the rate under another heading, or under none.
    rate: Option<usize>,
    fit: Fit,
}

impl EdgeList {
    fn new(table: &Table, options: &ReadOptions) -> Result<Self> {
        if let Some(names) = &options.columns {
            return Self::given(table, &names.iter().map(|name| name.trim()).collect::<Vec<_>>());
        }
        let first = Header::first_full(table);
        for header in Header::candidates(table) {
            let find = |role: &Role| {
                let mut ranked = role.rank(&header, 0..header.len());
                ranked.retain(|&(_, score)| score > 1);
                role.choose(&header, &ranked, REMEDY)
            };
            if let (Some(source), Some(target)) = (find(&SOURCE)?, find(&TARGET)?) {
                return Ok(Self { header, source, target, rate: None, fit: Fit::ByHeadings });
            }
            if header.body >= first.body && starts_with_data(&header, &[0, 1]) {
                break;
            }
        }
        match first.used_columns(table)[..] {
            [source, target, ref rest @ ..]
                if rest.len() <= 1
                    && table.origin != Origin::Frame
                    && starts_with_data(&first, &[source, target]) =>
            {
                Ok(Self {
                    source,
                    target,
                    rate: rest.first().copied(),
                    header: first.into_data(),
                    fit: Fit::ByContent,
                })
            }
            _ => Err(Error::at(
                first.line(),
                format!("the source and the target cannot be told among {}; {REMEDY}", first.listed()),
            )),
        }
    }

    fn given(table: &Table, names: &[&str]) -> Result<Self> {
        if !(2..=3).contains(&names.len()) {
            let reason = format!("give SOURCE,TARGET and optionally RATE, not {} names", names.len());
            return Err(netrate_core::Error::setting("columns", reason).into());
        }
        // Words above words are taken for an edge, unless they are known as headings.
        let is_data = |first: &Header, columns: &[usize]| {
            let is_numeric = |column| first.sample(table, column).next().is_some_and(is_number);
            let is_known =
                |column| SOURCE.score(first.heading(column)) + TARGET.score(first.heading(column)) > 1;
            starts_with_data(first, &columns[..2])
                || !(0..first.len()).any(|column| is_numeric(column) || is_known(column))
        };
        let (header, columns) = Header::select(table, names, is_data)?;
        Ok(Self {
            header,
            source: columns[0],
            target: columns[1],
            rate: columns.get(2).copied(),
            fit: Fit::ByHeadings,
        })
    }

    /// The column that says whether an edge is directed, as Gephi's `Type` does, and its words for no.
    fn direction(&self) -> Option<(usize, &'static [&'static str])> {
        let column = |name| self.header.named(name).ok().flatten();
        let by_type = column("type").map(|column| (column, &["undirected", "mutual"][..]));
        by_type.or(column("directed").map(|column| (column, &["false", "no", "0"][..])))
    }

    /// Whether `column` is `from` or `to`.
    fn is_span(&self, column: usize) -> bool {
        ChangingNetwork::SPAN_COLUMNS
            .iter()
            .any(|name| name.eq_ignore_ascii_case(self.header.heading(column)))
    }

    /// Whether `column` is `from` or `to`, and holds dates.
    fn has_dates(&self, table: &Table, column: usize) -> bool {
        self.is_span(column)
            && self.header.sample(table, column).any(|cell| !is_number(cell) && is_date(cell))
    }

    /// The columns of numbers, with their names.
    fn number_columns(&self, table: &Table) -> Vec<(usize, String)> {
        let name = |column: usize| {
            let (heading, lower) =
                (unguard(self.header.heading(column)), self.header.heading(column).to_lowercase());
            let cells = self.header.sample(table, column);
            let is_word = |cell: &&str| !is_number(cell) && !is_missing(cell) && cell.parse::<f64>().is_err();
            if Some(column) == self.rate {
                Some("rate".into())
            } else if is_rate(&lower) || ["probability", "gain"].contains(&lower.as_str()) {
                (self.rate.is_none() || lower != "rate").then_some(lower)
            } else if self.is_span(column)
                && (self.has_dates(table, column) || !cells.clone().any(|cell| is_word(&cell)))
            {
                Some(lower)
            } else {
                let is_named = !heading.is_empty() && Some(column) != self.header.pandas_index();
                (is_named && cells.filter(is_word).count() == 0).then(|| heading.into())
            }
        };
        let others = (0..self.header.len()).filter(|&column| column != self.source && column != self.target);
        others.filter_map(|column| Some((column, name(column)?))).collect()
    }
}

fn is_number(cell: &str) -> bool {
    number::readings(cell).is_some()
}

/// Whether a would-be header has numbers for both `nodes`, or in another column.
fn starts_with_data(first: &Header, nodes: &[usize]) -> bool {
    let has_number = |column| is_number(first.heading(column));
    nodes.iter().all(|&column| has_number(column))
        || (0..first.len()).any(|column| !nodes.contains(&column) && has_number(column))
}

impl TableReader for EdgeList {
    type Output = Edges;

    fn fit(table: &Table, options: &ReadOptions) -> Fit {
        let as_matrix = if Matrix::detect(table, options).is_some() { Fit::ByContent } else { Fit::Not };
        Self::new(table, options).map_or(Fit::Not, |list| list.fit).max(as_matrix)
    }

    fn read(table: Table, options: &ReadOptions, _: &mut Layout, warnings: &mut Warnings) -> Result<Edges> {
        let list = Self::new(&table, options);
        if !list.as_ref().is_ok_and(|list| list.fit == Fit::ByHeadings)
            && let Some(matrix) = Matrix::detect(&table, options)
        {
            return matrix.read(table, options, warnings);
        }
        let list = list?;
        if list.fit == Fit::ByContent && list.rate.is_some() {
            warnings.add("no header", list.header.line(), || {
                "there is no header, and the columns are read as source, target and rate".into()
            });
        }
        let mut builder = Builder::new(options.decimal_mark, table.delimiter());
        let columns = list.number_columns(&table);
        columns.iter().try_for_each(|(_, name)| builder.column(list.header.line(), name).map(drop))?;
        let used: Vec<usize> =
            columns.iter().map(|&(column, _)| column).chain([list.source, list.target]).collect();
        let direction = list.direction();
        let are_dates: Vec<bool> =
            columns.iter().map(|&(column, _)| list.has_dates(&table, column)).collect();
        let calendar = Clock::calendar(options.time_unit.unwrap_or(TimeUnit::Day));
        table.for_each(&list.header, &used, warnings, |row, warnings| {
            builder.named_edge(row.number, &unguard(row.get(list.source)), &unguard(row.get(list.target)))?;
            if direction
                .is_some_and(|(column, no)| no.iter().any(|word| word.eq_ignore_ascii_case(row.get(column))))
            {
                builder.undirected();
                warnings.add("undirected", row.number, || {
                    "an undirected edge is read as one in each direction".into()
                });
            }
            for (index, &(column, _)) in columns.iter().enumerate() {
                if are_dates[index] {
                    builder.number(index, calendar.time(row.get(column)).unwrap_or(f64::NAN));
                } else {
                    builder.value(row.number, index, row.get(column))?;
                }
            }
            Ok(())
        })?;
        builder.finish(warnings)
    }
}
