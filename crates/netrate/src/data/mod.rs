//! Observed cascades, and what is known of them before any method runs.

mod dataset;
mod summary;

pub use dataset::Dataset;
pub(crate) use summary::DataSummary;
pub use summary::{LeftOut, WindowRule};
