//! Adjacency matrices: a row for each source, a column for each target, and 0 or a blank for no edge.

use std::collections::HashSet;

use super::Edges;

use super::builder::Builder;
use crate::formula::unguard;
use crate::table::{Header, Origin, Table};
use crate::time::is_missing;
use crate::warnings::Warnings;
use crate::{Error, ReadOptions, Result, number};

pub(super) struct Matrix {
    header: Header,
    /// The column that names the sources. Without one, the rows are in the order of the columns.
    sources: Option<usize>,
    /// Each column of values, and the target that it stands for.
    targets: Vec<(usize, String)>,
}

impl Matrix {
    pub(super) fn detect(table: &Table, options: &ReadOptions) -> Option<Self> {
        let header = Some(Header::first_full(table))
            .filter(|_| options.columns.is_none() && options.format.is_none())?;
        let index = header.pandas_index();
        let end = index.unwrap_or(header.len());
        let named = |sources, first: usize| {
            let targets =
                (first..end).map(|column| (column, unguard(header.heading(column)).into())).collect();
            Self { header: header.clone(), sources, targets }
        };
        let numbered = (0..end).map(|column| (column, column.to_string())).collect();
        let bare = Self { header: header.clone().into_data(), sources: None, targets: numbered };
        let shapes =
            [Some(named(Some(0), 1)), (table.origin != Origin::Frame).then_some(bare), Some(named(None, 0))];
        let by_index = index.map(|index| named(Some(index), 0));
        by_index.into_iter().chain(shapes.into_iter().flatten()).find(|matrix| matrix.fits(table))
    }

    fn fits(&self, table: &Table) -> bool {
        let (rows, size) = (&table.head[self.header.body..], self.targets.len());
        let names: HashSet<&str> = self.targets.iter().map(|(_, name)| &**name).collect();
        let cells =
            || self.targets.iter().take(1000).flat_map(|&(column, _)| self.header.sample(table, column));
        let is_square = size >= 2 && (rows.len() == size || !table.is_whole() && rows.len() < size);
        if !(is_square
            && names.len() == size
            && cells().all(|cell| is_missing(cell) || number::readings(cell).is_some()))
        {
            return false;
        }
        let has_diagonal =
            || rows.iter().zip(&self.targets).any(|(row, &(column, _))| !is_no_edge(row.get(column)));
        match self.sources {
            Some(column) => {
                let are_known = rows.iter().all(|row| names.contains(&*unguard(row.get(column))));
                let corner = self.header.heading(column);
                are_known && !self.header.repeats(table, column) && number::finite(corner).is_none()
            }
            None if size > 3 => !names.contains("") && (self.header.heading(0).is_empty() || !has_diagonal()),
            // So small a table may be a list of edges, unless that would have odd nodes or edges.
            None => {
                let mut pairs = HashSet::new();
                let is_node = |cell: &str| cell.parse::<u64>().is_ok();
                let is_odd = rows.iter().map(|row| (row.get(0), row.get(1))).any(|(source, target)| {
                    !is_node(source)
                        || !is_node(target)
                        || source == target
                        || !pairs.insert((source, target))
                });
                is_odd && !has_diagonal()
            }
        }
    }

    pub(super) fn read(self, table: Table, options: &ReadOptions, warnings: &mut Warnings) -> Result<Edges> {
        let (mut builder, line) = (Builder::new(options.decimal_mark, table.delimiter()), self.header.line());
        let rate = builder.column(line, "rate")?;
        let targets: Vec<_> =
            self.targets.iter().map(|(_, name)| builder.node(line, name)).collect::<Result<_>>()?;
        let used: Vec<usize> = self.targets.iter().map(|&(column, _)| column).collect();
        let size = targets.len();
        let not_square = |line| {
            Error::at(line, format!("a matrix with {size} columns needs a row for each of their nodes"))
        };
        let mut count = 0;
        table.for_each(&self.header, &used, warnings, |row, _| {
            let source = match self.sources {
                Some(column) => Some(builder.node(row.number, &unguard(row.get(column)))?),
                None => targets.get(count).copied(),
            };
            let source =
                source.filter(|source| source.index() < size).ok_or_else(|| not_square(row.number))?;
            count += 1;
            for (&column, &target) in
                used.iter().zip(&targets).filter(|&(&column, _)| !is_no_edge(row.get(column)))
            {
                builder.edge(row.number, source, target)?;
                builder.value(row.number, rate, row.get(column))?;
            }
            Ok(())
        })?;
        if count != size {
            return Err(not_square(0));
        }
        builder.drop_ones();
        let values = if builder.column_count() > 0 { ", and its values are rates" } else { "" };
        warnings.push(
            0,
            format!("this is read as an adjacency matrix: its rows are sources, its columns targets{values}"),
        );
        builder.finish(warnings)
    }
}

fn is_no_edge(cell: &str) -> bool {
    cell == "0" || is_missing(cell) || number::readings(cell).is_some_and(|readings| readings.contains(&0.0))
}
