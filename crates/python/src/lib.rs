//! `netrate._native`: converts between Python and the library, and does nothing else.
//!
//! The package in `netrate/` is the interface that users see, and `netrate/_native.pyi` has this module's types.

#![cfg(feature = "extension")]

mod arguments;
mod dataset;
mod fit;
mod inference;
mod keywords;
mod network;
mod rows;
mod running;
mod synthetic;
mod table;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        dataset::{Dataset, Worker},
        fit::Fit,
        inference::{Settings, infer},
        keywords::with_keywords,
        network::{Network, score},
        synthetic::{forest_fire, kronecker},
        table::check_expansion,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
