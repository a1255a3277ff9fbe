//! The cascades seen from the side of the nodes.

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
pub struct Occurrences {
    bounds: Vec<usize>,
    cascades: Vec<u32>,
    earlier: Vec<u32>,
    times: Vec<f64>,
}

impl Occurrences {
    /// Indexes `cascades`.
    pub fn new(cascades: &Cascades) -> Self {
        // While filling, `bounds[node + 1]` is the node's next free place; it ends as the node's upper bound.
        let mut bounds = vec![0; cascades.names().len() + 2];
        cascades.nodes.iter().for_each(|node| bounds[node.index() + 2] += 1);
        for node in 2..bounds.len() {
            bounds[node] += bounds[node - 1];
        }
        let count = cascades.event_count();
        let mut index =
            Self { bounds, cascades: vec![0; count], earlier: vec![0; count], times: vec![0.0; count] };
        for (number, cascade) in cascades.iter().enumerate() {
            let mut earlier = 0;
            for (position, (node, &time)) in cascade.nodes.iter().zip(cascade.times).enumerate() {
                earlier = if cascade.times[earlier] < time { position } else { earlier };
                let place = &mut index.bounds[node.index() + 1];
                index.cascades[*place] = number as u32;
                index.earlier[*place] = earlier as u32;
                index.times[*place] = time;
                *place += 1;
            }
        }
        index
    }

    /// The infections of `node`.
    #[inline]
    pub fn of(&self, node: NodeId) -> Infections<'_> {
        let range = self.bounds[node.index()]..self.bounds[node.index() + 1];
        Infections {
            cascades: &self.cascades[range.clone()],
            earlier: &self.earlier[range.clone()],
            times: &self.times[range],
        }
    }
}
