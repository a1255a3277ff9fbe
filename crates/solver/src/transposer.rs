//! Many columns of one target at once, from one pass over its pairs.

use netrate_core::NodeId;

use crate::simd::WIDTH;
use crate::target::Target;

/// Scratch space for turning the target's rows into columns.
#[derive(Debug, Default)]
pub(crate) struct Transposer {
    /// By node, one more than the index of its list of delays. All are zero between passes.
    lists: Vec<u32>,
    hazards: Vec<f64>,
}

impl Transposer {
    /// For each source and kernel of `candidates`, the rows with a hazard above zero, and those hazards.
    pub(crate) fn columns(
        &mut self,
        target: &Target<'_>,
        candidates: &[(NodeId, usize)],
    ) -> Vec<Vec<(u32, f64)>> {
        let problem = target.problem;
        self.lists.resize(problem.cascades.names().len(), 0);
        let mut delays: Vec<Vec<(u32, f64)>> = Vec::new();
        for (source, _) in candidates {
            if self.lists[source.index()] == 0 {
                delays.push(Vec::new());
                self.lists[source.index()] = delays.len() as u32;
            }
        }
        for (row, place) in (0..).zip(target.rows()) {
            let (nodes, times) = place.before(problem.cascades);
            for (node, time) in nodes.iter().zip(times) {
                if let Some(list) = self.lists[node.index()].checked_sub(1) {
                    delays[list as usize].push((row, place.time - time));
                }
            }
        }
        let column = |&(source, kernel): &(NodeId, usize)| {
            let delays = &delays[self.lists[source.index()] as usize - 1];
            self.hazards.clear();
            self.hazards.extend(delays.iter().map(|&(_, delay)| delay));
            self.hazards.resize(delays.len().next_multiple_of(WIDTH), 0.0);
            problem.simd.hazards(problem.kernels()[kernel], &mut self.hazards);
            let mut entries: Vec<_> =
                delays.iter().zip(&self.hazards).map(|(&(row, _), &h)| (row, h)).collect();
            entries.retain(|&(_, hazard)| hazard > 0.0);
            entries
        };
        let columns = candidates.iter().map(column).collect();
        candidates.iter().for_each(|(source, _)| self.lists[source.index()] = 0);
        columns
    }
}
