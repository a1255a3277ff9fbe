//! A saved table, and the few questions that figures and claims ask of it. All of polars stays in here.

use std::io::Cursor;

use anyhow::Result;
use polars::prelude::*;

/// Every cell is text, and is read as a number on request: a setting called `007` keeps its name.
#[derive(Clone)]
pub(crate) struct Table(DataFrame);

impl Table {
    pub(crate) fn from_csv(bytes: &[u8]) -> Result<Self> {
        let options = CsvReadOptions::default().with_infer_schema_length(Some(0));
        Ok(Self(options.into_reader_with_file_handle(Cursor::new(bytes)).finish()?))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.height()
    }

    pub(crate) fn column_names(&self) -> impl Iterator<Item = &str> {
        self.0.columns().iter().map(|column| column.name().as_str())
    }

    pub(crate) fn texts(&self, column: &str) -> Result<Vec<&str>> {
        Ok(self.0.column(column)?.str()?.iter().map(Option::unwrap_or_default).collect())
    }

    /// The cells of `column`, with NaN for the empty ones.
    pub(crate) fn numbers(&self, column: &str) -> Result<Vec<f64>> {
        Ok(self.floats(column)?.iter().map(|value| value.unwrap_or(f64::NAN)).collect())
    }

    /// The mean of the cells that are not empty, or NaN if there is none.
    pub(crate) fn mean(&self, column: &str) -> Result<f64> {
        Ok(self.floats(column)?.mean().unwrap_or(f64::NAN))
    }

    /// The sample standard deviation, or 0 for a single value.
    pub(crate) fn deviation(&self, column: &str) -> Result<f64> {
        Ok(self.floats(column)?.std(1).unwrap_or(0.0))
    }

    pub(crate) fn sum(&self, column: &str) -> Result<f64> {
        Ok(self.floats(column)?.sum().unwrap_or(0.0))
    }

    fn floats(&self, column: &str) -> Result<Float64Chunked> {
        Ok(self.0.column(column)?.strict_cast(&DataType::Float64)?.f64()?.clone())
    }

    /// The rows whose cell in `column` passes `test`.
    pub(crate) fn filter(&self, column: &str, test: impl Fn(&str) -> bool) -> Result<Self> {
        let mask: BooleanChunked = self.texts(column)?.into_iter().map(test).collect();
        Ok(Self(self.0.filter(&mask)?))
    }

    /// The rows that have `value` in `column`.
    pub(crate) fn with(&self, column: &str, value: &str) -> Result<Self> {
        self.filter(column, |cell| cell == value)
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
