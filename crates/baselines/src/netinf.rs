//! NetInf: lazy greedy selection for each target, merged by gain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Mutex, PoisonError};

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
    /// The shape of the density: exponential, power law, Rayleigh or log-normal.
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
        // A gain depends only on edges into the same target, and never rises. So the greedy order over all
        // edges is the order by gain, and a target is finished once its gains are below the leaders'.
        let leaders = Mutex::new(Leaders { limit, heap: BinaryHeap::new() });
        let lock = || leaders.lock().unwrap_or_else(PoisonError::into_inner);
        map_targets(cascades, targets, "choosing edges", monitor, |columns, target| {
            columns.build(target, density.min_delay, |delay| density.ln_at(delay));
            let floor = lock().floor();
            let choices = choose_parents(columns, target, density.ln_peak(), floor);
            lock().extend(choices);
            Ok(())
        })?;
        let mut chosen = std::mem::take(&mut lock().heap).into_vec();
        chosen.sort_unstable();
        let rows =
            chosen.iter().map(|&Choice { gain, target, source }| (Edge { source, target }, gain.0.value()));
        let (edges, gains) = rows.unzip();
        Network::new(cascades.names().clone(), edges)?.with_column("gain", gains)
    }
}

/// A number that is not negative, kept as its bits, which are ordered as the numbers are.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Gain(u64);

impl Gain {
    fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// A chosen edge. The earlier choice is the smaller one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    gain: Reverse<Gain>,
    target: NodeId,
    source: NodeId,
}

/// The best `limit` choices of the targets so far, with the worst on top.
struct Leaders {
    limit: usize,
    heap: BinaryHeap<Choice>,
}

impl Leaders {
    /// No smaller gain can get in.
    fn floor(&self) -> Gain {
        self.heap
            .peek()
            .filter(|_| self.heap.len() == self.limit)
            .map_or(Gain::default(), |worst| worst.gain.0)
    }

    fn extend(&mut self, choices: Vec<Choice>) {
        self.heap.extend(choices);
        while self.heap.len() > self.limit {
            self.heap.pop();
        }
    }
}

/// An upper bound on a column's gain, such as its gain before the latest choices.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    gain: Gain,
    column: Reverse<u32>,
    /// How many of the column's first entries could still gain.
    useful: u32,
}

/// The edges into `target` that gain at least `floor`, from columns of log densities, which it uses up.
fn choose_parents(columns: &mut Columns<'_>, target: NodeId, ln_peak: f64, floor: Gain) -> Vec<Choice> {
    let mut best = vec![LN_EPSILON; columns.rows()];
    // A column's length bounds its first gain, so it need not be read yet. The 1 leaves room for rounding.
    let most_per_entry = (ln_peak - LN_EPSILON).max(0.0) + 1.0;
    let bounds = (0..columns.len()).map(|column| {
        let useful = columns.get(column).len() as u32;
        Offer { gain: Gain::new(f64::from(useful) * most_per_entry), column: Reverse(column as u32), useful }
    });
    let mut offers: BinaryHeap<Offer> = bounds.filter(|offer| offer.gain >= floor).collect();
    let mut chosen = Vec::new();
    while let Some(Offer { column: Reverse(column), useful, .. }) = offers.pop() {
        let entries = &mut columns.get_mut(column as usize)[..useful as usize];
        let Some(fresh) = offer(column, entries, &best, floor) else { continue };
        if offers.peek().is_some_and(|rival| *rival > fresh) {
            offers.push(fresh);
        } else {
            entries[..fresh.useful as usize].iter().for_each(|entry| best[entry.row as usize] = entry.value);
            let source = columns.source(column as usize);
            chosen.push(Choice { gain: Reverse(fresh.gain), target, source });
        }
    }
    chosen
}

/// Sums what `entries` gain over the `best` of their rows, and moves those that gain to the front. The others
/// never gain again, so columns shrink quickly.
#[inline(never)]
fn offer(column: u32, entries: &mut [Entry], best: &[f64], floor: Gain) -> Option<Offer> {
    let (mut gain, mut useful) = (0.0, 0);
    for index in 0..entries.len() {
        let entry = entries[index];
        let rise = entry.value - best[entry.row as usize];
        entries[useful] = entry;
        useful += usize::from(rise > 0.0);
        gain += rise.max(0.0);
    }
    let gain = Gain::new(gain);
    (useful > 0 && gain >= floor).then_some(Offer { gain, column: Reverse(column), useful: useful as u32 })
}
