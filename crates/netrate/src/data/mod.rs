//! Observed cascades, and what is known of them before any method runs.

mod dataset;
mod inspection;
mod restriction;
mod summary;

pub use dataset::Dataset;
pub use inspection::{CascadeSizes, Inspection};
pub(crate) use summary::DataSummary;
pub use summary::{LeftOut, WindowRule};
