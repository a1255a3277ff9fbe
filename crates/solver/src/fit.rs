//! The solution for one target node.

use netrate_core::NodeId;
use serde::{Deserialize, Serialize};

/// A source whose rate into the target is above zero.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Parent {
    /// The node that infects.
    pub source: NodeId,
    /// The index of the model's kernel that the rate belongs to.
    pub kernel: usize,
    /// The transmission rate `a_j`.
    pub rate: f64,
    /// The exposure `b_j`. Times the rate, it is the expected number of infections along this edge.
    pub exposure: f64,
}

/// The maximum-likelihood rates into one node, and how close to the optimum they provably are.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct NodeFit {
    /// The node that is infected.
    pub target: NodeId,
    /// The rates above zero, by source and then by kernel.
    pub parents: Vec<Parent>,
    /// The rate of each common column: the background first, and then the crowds.
    pub common: Vec<f64>,
    /// The objective at these rates.
    pub neg_log_likelihood: f64,
    /// A bound on how far the objective is above its minimum.
    pub duality_gap: f64,
    /// The number of infections that have a possible cause, and so a log term.
    pub rows: usize,
    /// Whether the gap is at most `1e-8` times the number of rows.
    pub certified: bool,
}
