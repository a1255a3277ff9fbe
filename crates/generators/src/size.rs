//! The sizes that a generator accepts.

use netrate_core::{Error, EventLog, Result};

/// The most edges of a generated network, which then takes about 10 GB to build.
pub(crate) const MAX_EDGES: usize = 400_000_000;

/// Returns `nodes` as a count of 32-bit ids, if a network can have that many.
pub(crate) fn check_nodes(nodes: usize) -> Result<u32> {
    if (2..=EventLog::MAX_NODES).contains(&nodes) {
        Ok(nodes as u32)
    } else {
        Err(Error::setting("nodes", format!("{nodes} is not between 2 and {}", EventLog::MAX_NODES)))
    }
}

/// Checks that `edges` lies in `fewest..=most`, the range that `generator` can give.
pub(crate) fn check_edges(edges: usize, fewest: u64, most: u64, generator: &str) -> Result<()> {
    let most = most.min(MAX_EDGES as u64);
    if (fewest..=most).contains(&(edges as u64)) {
        Ok(())
    } else {
        Err(Error::setting("edges", format!("{generator} gives {fewest} to {most} edges, not {edges}")))
    }
}
