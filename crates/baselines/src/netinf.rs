//! NetInf: lazy greedy selection for each target, merged by gain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use netrate_core::{Cascades, Edge, Error, Kernel, Monitor, Network, NodeId, Result};

use crate::columns::{Columns, Entry, map_targets};
use crate::density::{Density, LN_EPSILON};

/// NetInf (Gomez-Rodriguez, Leskovec and Krause, KDD 2010).
///
/// It keeps adding the edge that most raises the sum, over infections, of
/// `ln max(ε, density of the best chosen parent)`, with `ε = 1e-64`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct NetInf {
    /// The shape of the density: exponential, power law or Rayleigh.
    pub kernel: Kernel,
    /// The rate that all edges share, by default [`default_alpha`](crate::default_alpha). For the power law it
    /// is SNAP's α minus 1.
    pub alpha: Option<f64>,
    /// The most edges to choose. With or without it, selection ends when no edge gains anything.
    pub edges: Option<usize>,
}

impl NetInf {
    /// NetInf at the default rate, with no limit on edges.
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, alpha: None, edges: None }
    }

    /// The edges in the order chosen, with the column `gain`. The first k are the answer for k edges.
    ///
    /// Of equal gains, the lower target comes first, and then the lower source.
    pub fn run(&self, cascades: &Cascades, monitor: &dyn Monitor) -> Result<Network> {
        self.run_on(cascades, &cascades.names().ids().collect::<Vec<_>>(), monitor)
    }

    /// As [`run`](Self::run), among the edges into the distinct `targets`.
    pub fn run_on(&self, cascades: &Cascades, targets: &[NodeId], monitor: &dyn Monitor) -> Result<Network> {
        let density = Density::new(self.kernel, self.alpha, cascades)?;
        let limit = self.edges.unwrap_or(usize::MAX);
        if limit == 0 {
            return Err(Error::setting("edges", "ask for at least 1"));
        }
        let parents = map_targets(cascades, targets, "choosing edges", monitor, |columns, target| {
            columns.build(target, density.min_delay, |delay| density.ln_at(delay));
            Ok(choose_parents(columns, target, limit))
        })?;
        // A gain depends only on edges into the same target, and never rises. So the greedy order over all
        // edges is the order by gain.
        let mut chosen = parents.concat();
        let rank = |&(edge, gain): &(Edge, f64)| (Reverse(gain.to_bits()), edge.target, edge.source);
        if limit < chosen.len() {
            chosen.select_nth_unstable_by_key(limit, rank);
            chosen.truncate(limit);
        }
        chosen.sort_unstable_by_key(rank);
        let (edges, gains) = chosen.into_iter().unzip();
        Network::new(cascades.names().clone(), edges)?.with_column("gain", gains)
    }
}

/// A column's gain when it was last computed, which bounds its present gain.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    /// Positive numbers are ordered as their bits are.
    gain_bits: u64,
    column: Reverse<u32>,
    /// How many of the column's first entries could still gain.
    useful: u32,
}

/// Up to `limit` edges into `target` with their gains, from columns of log densities, which it uses up.
fn choose_parents(columns: &mut Columns<'_>, target: NodeId, limit: usize) -> Vec<(Edge, f64)> {
    let mut best = vec![LN_EPSILON; columns.rows()];
    let mut offers: BinaryHeap<Offer> = (0..columns.sources().len())
        .filter_map(|column| offer(column as u32, columns.get_mut(column), &best))
        .collect();
    let mut chosen = Vec::new();
    while chosen.len() < limit
        && let Some(Offer { column: Reverse(column), useful, .. }) = offers.pop()
    {
        let entries = &mut columns.get_mut(column as usize)[..useful as usize];
        let Some(fresh) = offer(column, entries, &best) else { continue };
        if offers.peek().is_some_and(|rival| *rival > fresh) {
            offers.push(fresh);
        } else {
            entries[..fresh.useful as usize].iter().for_each(|entry| best[entry.row as usize] = entry.value);
            let source = columns.sources()[column as usize];
            chosen.push((Edge { source, target }, f64::from_bits(fresh.gain_bits)));
        }
    }
    chosen
}

/// Sums what `entries` gain over the `best` of their rows, and moves those that gain to the front. The others
/// never gain again, so columns shrink quickly.
fn offer(column: u32, entries: &mut [Entry], best: &[f64]) -> Option<Offer> {
    let (mut gain, mut useful) = (0.0, 0);
    for index in 0..entries.len() {
        let entry = entries[index];
        let rise = entry.value - best[entry.row as usize];
        entries[useful] = entry;
        useful += usize::from(rise > 0.0);
        gain += rise.max(0.0);
    }
    (useful > 0).then(|| Offer { gain_bits: gain.to_bits(), column: Reverse(column), useful: useful as u32 })
}
