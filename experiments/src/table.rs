//! A CSV table, and the few questions that figures and claims ask of it.

use anyhow::{Context, Result, ensure};
use csv::StringRecord;

/// Every cell is text, and is read as a number on request: a setting called `007` keeps its name.
#[derive(Clone)]
pub(crate) struct Table {
    header: StringRecord,
    rows: Vec<StringRecord>,
}

impl Table {
    pub(crate) fn from_csv(bytes: &[u8]) -> Result<Self> {
        let mut reader = csv::Reader::from_reader(bytes);
        Ok(Self { header: reader.headers()?.clone(), rows: reader.records().collect::<Result<_, _>>()? })
    }

    pub(crate) fn to_csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        [&self.header].into_iter().chain(&self.rows).try_for_each(|row| writer.write_record(row))?;
        Ok(writer.into_inner()?)
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn column_names(&self) -> impl Iterator<Item = &str> {
        self.header.iter()
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.position(column).is_ok()
    }

    fn position(&self, column: &str) -> Result<usize> {
        let position = self.column_names().position(|name| name == column);
        position.with_context(|| format!("there is no column `{column}`"))
    }

    pub(crate) fn texts(&self, column: &str) -> Result<Vec<&str>> {
        let position = self.position(column)?;
        Ok(self.rows.iter().map(|row| &row[position]).collect())
    }

    /// The cells of `column`, with NaN for the empty ones.
    pub(crate) fn numbers(&self, column: &str) -> Result<Vec<f64>> {
        let read = |cell: &str| if cell.is_empty() { Ok(f64::NAN) } else { number(column, cell) };
        self.texts(column)?.into_iter().map(read).collect()
    }

    /// The cells of `column` that are not empty.
    fn values(&self, column: &str) -> Result<Vec<f64>> {
        let cells = self.texts(column)?.into_iter().filter(|cell| !cell.is_empty());
        cells.map(|cell| number(column, cell)).collect()
    }

    /// The mean of the cells that are not empty, or NaN if there is none.
    pub(crate) fn mean(&self, column: &str) -> Result<f64> {
        let values = self.values(column)?;
        Ok(values.iter().sum::<f64>() / values.len() as f64)
    }

    /// The sample standard deviation, or 0 for a single value.
    pub(crate) fn deviation(&self, column: &str) -> Result<f64> {
        let (values, mean) = (self.values(column)?, self.mean(column)?);
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Ok(if values.len() > 1 { (squares / (values.len() - 1) as f64).sqrt() } else { 0.0 })
    }

    pub(crate) fn sum(&self, column: &str) -> Result<f64> {
        Ok(self.values(column)?.iter().sum())
    }

    /// The rows whose cell in `column` passes `test`.
    pub(crate) fn filter(&self, column: &str, test: impl Fn(&str) -> bool) -> Result<Self> {
        let position = self.position(column)?;
        let rows = self.rows.iter().filter(|row| test(&row[position])).cloned().collect();
        Ok(Self { header: self.header.clone(), rows })
    }

    /// The rows that have `value` in `column`.
    pub(crate) fn with(&self, column: &str, value: &str) -> Result<Self> {
        self.filter(column, |cell| cell == value)
    }

    /// These rows, and then those of `other`.
    pub(crate) fn chain(mut self, other: Self) -> Result<Self> {
        ensure!(self.header == other.header, "the tables have different columns");
        self.rows.extend(other.rows);
        Ok(self)
    }

    /// The rows in the order of `keys`, of which each row has one. Rows with equal keys keep their order.
    pub(crate) fn sorted_by(self, keys: Vec<impl Ord>) -> Self {
        let mut rows: Vec<_> = keys.into_iter().zip(self.rows).collect();
        rows.sort_by(|a, b| a.0.cmp(&b.0));
        Self { header: self.header, rows: rows.into_iter().map(|(_, row)| row).collect() }
    }

    /// Each value of `column` with its rows, in the order of first appearance.
    pub(crate) fn groups(&self, column: &str) -> Result<Vec<(String, Self)>> {
        let mut values: Vec<&str> = Vec::new();
        for value in self.texts(column)? {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        values.into_iter().map(|value| Ok((value.into(), self.with(column, value)?))).collect()
    }
}

fn number(column: &str, cell: &str) -> Result<f64> {
    cell.parse().with_context(|| format!("`{cell}` in the column `{column}` is not a number"))
}
