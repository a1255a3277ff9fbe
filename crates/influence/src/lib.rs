//! How far cascades spread on a network within a time, and the seeds that spread furthest.
//!
//! Every edge draws a delay of its own, so a cascade reaches the nodes whose distance from a seed is at most the
//! time allowed. The *spread* of some seeds is the expected number of those nodes, the seeds included.
//!
//! | question | call | method |
//! |---|---|---|
//! | How far do these seeds spread? | [`Diffusion::spread_of`] | searches along the edges, from the seeds |
//! | How far does each node spread? | [`Diffusion::node_spreads`] | searches against the edges, from every node |
//! | Which seeds spread furthest? | [`Diffusion::choose`] | a greedy cover of such reverse searches |
//!
//! A seed gives the same result for any number of threads and any order of the edges.
//!
//! ```
//! use netrate_core::{Dynamics, Edge, Names, Network, NodeId, Silent};
//! use netrate_influence::Diffusion;
//!
//! let edge = Edge { source: NodeId(0), target: NodeId(1) };
//! let network = Network::new(Names::numbered(2), vec![edge])?.with_column("rate", vec![0.5])?;
//! let dynamics = Dynamics::new(network, "exp".parse()?, vec![])?;
//!
//! let spread = Diffusion::new(&dynamics, 2.0, 0)?.spread_of(&[NodeId(0)], None, &Silent)?.spread;
//! assert!((spread.mean - (2.0 - f64::exp(-1.0))).abs() < 4.0 * spread.error);
//! # Ok::<(), netrate_core::Error>(())
//! ```

mod adjacency;
mod choice;
mod confidence;
mod cover;
mod delays;
mod diffusion;
mod node_spreads;
mod sampling;
mod search;
mod seed_spread;

pub use choice::{CONFIDENCE, Choice};
pub use diffusion::{Diffusion, Estimate};
pub use node_spreads::NodeSpreads;
pub use seed_spread::SeedSpread;
