//! Keyword arguments in, and exceptions and JSON out.

use std::str::FromStr;

use netrate::{Error, io};
use pyo3::conversion::FromPyObjectOwned;
use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::keywords::with_keywords;

/// The library's error as an exception, whose message names keywords.
pub(crate) fn raise(error: impl Into<io::Error>) -> PyErr {
    match error.into() {
        io::Error::Core(Error::Cancelled) => PyKeyboardInterrupt::new_err(()),
        error => PyValueError::new_err(with_keywords(&error.to_string())),
    }
}

pub(crate) fn to_json(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// A dict of arguments. A value of the wrong kind is refused by name, like one that is out of range.
#[derive(FromPyObject)]
pub(crate) struct Arguments<'py>(Bound<'py, PyDict>);

/// What an argument can be, with its description for an error.
pub(crate) trait Kind: for<'py> FromPyObjectOwned<'py> {
    const WANTED: &str;
}

impl Kind for f64 {
    const WANTED: &str = "a number";
}

impl Kind for usize {
    const WANTED: &str = "a whole number of at least 0";
}

impl Kind for u32 {
    const WANTED: &str = "a whole number from 0 to 4 billion";
}

impl Kind for u64 {
    const WANTED: &str = usize::WANTED;
}

impl Kind for String {
    const WANTED: &str = "a string";
}

impl Kind for bool {
    const WANTED: &str = "True or False";
}

impl Kind for Vec<String> {
    const WANTED: &str = "a list of strings";
}

impl Arguments<'_> {
    /// The argument `name`, unless it is absent or `None`.
    pub(crate) fn get<T: Kind>(&self, name: &'static str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else { return Ok(None) };
        value
            .extract()
            .map(Some)
            .map_err(|_| raise(Error::setting(name, format!("{value:?} is not {}", T::WANTED))))
    }

    pub(crate) fn require<T: Kind>(&self, name: &'static str) -> PyResult<T> {
        self.get(name)?.ok_or_else(|| raise(Error::setting(name, format!("it must be {}", T::WANTED))))
    }

    /// The argument `name` read from its text, as the command line reads the flag.
    pub(crate) fn parse<T: FromStr<Err = Error>>(&self, name: &'static str) -> PyResult<Option<T>> {
        self.get::<String>(name)?.map(|text| text.parse().map_err(raise)).transpose()
    }
}
