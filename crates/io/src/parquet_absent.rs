//! What stands in for Parquet in a build without the `parquet` feature: it says how to get it.

use std::io::{self, Write};

use netrate_core::Network;

use crate::table::Rows;
use crate::{Error, Result};

fn absent() -> io::Error {
    let remedy = "build netrate with `--features parquet`, or use CSV";
    io::Error::new(io::ErrorKind::Unsupported, format!("this build has no Parquet support; {remedy}"))
}

pub(crate) fn check_available() -> io::Result<()> {
    Err(absent())
}

pub(crate) fn rows(_: &[u8]) -> Result<Box<dyn Rows>> {
    Err(Error::reading(absent()))
}

pub(crate) fn write(_: &mut dyn Write, _: &Network) -> io::Result<()> {
    Err(absent())
}
