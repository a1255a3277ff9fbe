//! Continuous-time cascades: a [`Simulation`] draws new ones, and a [`Forecast`] continues unfinished ones.
//!
//! Every edge from an infected node draws a delay from its kernels, and a node's first infection wins. If the
//! dynamics have repeats, every event counts and has children of its own. A seed
//! gives the same result on every platform and for any number of threads.
//!
//! ```
//! use netrate_core::{Dynamics, Model, Silent};
//! use netrate_generators::{Rates, kronecker};
//! use netrate_simulator::Simulation;
//!
//! let model: Model = "ray".parse()?;
//! let network = Rates::of_paper(&model).assign(kronecker(&"random".parse()?, 64, 128, 1)?, &model, 1)?;
//! let cascades = Simulation::new(100, 10.0, 1).run(&Dynamics::new(network, model, vec![])?, &Silent)?;
//! assert_eq!(cascades.len(), 100);
//! # Ok::<(), netrate_core::Error>(())
//! ```

mod branching_ratio;
mod common;
mod forecast;
mod outbreak;
mod replay;
mod simulation;

pub use branching_ratio::branching_ratio;
pub use forecast::{Chance, Deadline, Forecast};
#[doc(hidden)]
pub use replay::Replay;
pub use simulation::Simulation;
