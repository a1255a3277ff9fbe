//! The cascades seen from the side of the nodes.

mod transposition;

use std::sync::Arc;

use crate::shared::Shared;
use crate::{Cascades, NodeId};

/// One node's infections, in the order of the cascades and then of time.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Infections<'a> {
    /// The index of each cascade that holds the node, ascending.
    pub cascades: &'a [u32],
    /// The number of strictly earlier events in each of them.
    pub earlier: &'a [u32],
    /// The node's infection time in each of them.
    pub times: &'a [f64],
}

/// For every node, the cascades that hold it. It takes 16 bytes per event.
#[derive(Debug, Clone)]
pub struct Occurrences(pub(crate) Arc<Index>);

#[derive(Debug)]
pub(crate) struct Index {
    /// Node `n` has the infections `bounds[n]..bounds[n + 1]`.
    pub(crate) bounds: Shared<[usize]>,
    pub(crate) cascades: Shared<[u32]>,
    pub(crate) earlier: Shared<[u32]>,
    pub(crate) times: Shared<[f64]>,
}

impl Occurrences {
    /// Indexes `cascades`. That takes no time and no memory while another index of them is alive.
    pub fn new(cascades: &Cascades) -> Self {
        Self(cascades.memo.index(|| transposition::transpose(cascades)))
    }

    /// The infections of `node`.
    #[inline]
    pub fn of(&self, node: NodeId) -> Infections<'_> {
        let Index { bounds, cascades, earlier, times } = &*self.0;
        let range = bounds[node.index()]..bounds[node.index() + 1];
        Infections {
            cascades: &cascades[range.clone()],
            earlier: &earlier[range.clone()],
            times: &times[range],
        }
    }
}
