//! Synthetic networks: [`kronecker`] and [`ForestFire`] draw the edges, and [`Rates`] gives them rates.
//!
//! A seed gives the same network on every platform.
//!
//! ```
//! use netrate_generators::{Rates, kronecker};
//!
//! let network = kronecker(&"hierarchical".parse()?, 1024, 2048, 7)?;
//! let network = Rates::Uniform { low: 0.01, high: 1.0 }.assign(network, &"exp".parse()?, 7)?;
//! assert_eq!(network.rates().map(<[f64]>::len), Some(2048));
//! # Ok::<(), netrate_core::Error>(())
//! ```

mod forest_fire;
mod initiator;
mod kronecker;
mod rates;
mod size;

pub use forest_fire::ForestFire;
pub use initiator::Initiator;
pub use kronecker::kronecker;
pub use rates::Rates;
