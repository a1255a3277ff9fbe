//! The readers and writers, through the public interface.

mod checks;
mod forms;
mod layouts;
mod memetracker;
mod networks;
mod outputs;
#[cfg(feature = "parquet")]
mod parquet;
mod properties;
mod public_data;
mod reading;
mod refusals;
mod threads;
mod times;
mod workbooks;
