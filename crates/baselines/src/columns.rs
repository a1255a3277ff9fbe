//! One target's sparse matrix: a row per infection, a column per candidate parent, a value per delay.
//!
//! A target's pairs are at most as many as all events, so memory never grows with pairs.

use netrate_core::{Cascades, Error, Monitor, NodeId, Occurrences, Result};
use rayon::prelude::*;

/// A candidate's value for one infection. Packing saves a quarter of the memory traffic.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Entry {
    pub(crate) row: u32,
    pub(crate) value: f64,
}

/// The matrix of the current target, and the space in which the next one is built.
pub(crate) struct Columns<'a> {
    cascades: &'a Cascades,
    occurrences: &'a Occurrences,
    target: NodeId,
    /// For each row, how many events at the start of its cascade are possible parents.
    prefixes: Vec<usize>,
    /// The candidates, ascending.
    sources: Vec<NodeId>,
    /// Column `j` has the entries `bounds[j]..bounds[j + 1]`.
    bounds: Vec<usize>,
    entries: Vec<Entry>,
    /// A counter per node. All are zero between calls.
    counters: Vec<u32>,
}

/// Solves `targets` in parallel, with one [`Columns`] per job.
pub(crate) fn map_targets<T: Send>(
    cascades: &Cascades,
    targets: &[NodeId],
    stage: &str,
    monitor: &dyn Monitor,
    solve: impl Fn(&mut Columns<'_>, NodeId) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let nodes = cascades.names().len();
    if let Some(target) = targets.iter().find(|target| target.index() >= nodes) {
        return Err(Error::Data(format!("there is no node {}, as there are only {nodes}", target.0)));
    }
    let occurrences = Occurrences::new(cascades);
    monitor.begin(stage, targets.len() as u64);
    // Each job clears a counter for every node, so a large network gets few, long jobs.
    let jobs = targets.par_iter().with_min_len(nodes.div_ceil(1024));
    jobs.map_init(
        || Columns::new(cascades, &occurrences),
        |columns, &target| {
            let solution = solve(columns, target)?;
            monitor.step(1).map(|()| solution)
        },
    )
    .collect()
}

impl<'a> Columns<'a> {
    fn new(cascades: &'a Cascades, occurrences: &'a Occurrences) -> Self {
        Self {
            cascades,
            occurrences,
            target: NodeId(0),
            prefixes: Vec::new(),
            sources: Vec::new(),
            bounds: Vec::new(),
            entries: Vec::new(),
            counters: vec![0; cascades.names().len()],
        }
    }

    /// Builds the matrix of `target`, with `value(delay)` for every event more than `min_delay` before it.
    pub(crate) fn build(&mut self, target: NodeId, min_delay: f64, value: impl Fn(f64) -> f64) {
        self.target = target;
        self.lay_out(min_delay);
        let infections = self.occurrences.of(target);
        let (places, entries) = (self.counters.as_mut_slice(), self.entries.as_mut_slice());
        for (row, &prefix) in self.prefixes.iter().enumerate() {
            let (cascade, time) =
                (self.cascades.get(infections.cascades[row] as usize), infections.times[row]);
            for (node, earlier) in cascade.nodes[..prefix].iter().zip(cascade.times) {
                let place = &mut places[node.index()];
                entries[*place as usize] = Entry { row: row as u32, value: value(time - earlier) };
                *place += 1;
            }
        }
        self.sources.iter().for_each(|source| places[source.index()] = 0);
    }

    /// Finds the candidates and their columns' bounds, and points each one's counter at its first entry.
    fn lay_out(&mut self, min_delay: f64) {
        self.prefixes.clear();
        self.sources.clear();
        let (infections, counts) = (self.occurrences.of(self.target), self.counters.as_mut_slice());
        for ((&index, &position), &time) in
            infections.cascades.iter().zip(infections.positions).zip(infections.times)
        {
            let cascade = self.cascades.get(index as usize);
            // The answer is close to the target's own event, where a binary search would miss the cache.
            let earlier = cascade.times[..position as usize].iter();
            let prefix =
                earlier.len() - earlier.rev().take_while(|&earlier| time - earlier <= min_delay).count();
            self.prefixes.push(prefix);
            for &node in &cascade.nodes[..prefix] {
                if counts[node.index()] == 0 {
                    self.sources.push(node);
                }
                counts[node.index()] += 1;
            }
        }
        self.sources.sort_unstable();
        self.bounds.clear();
        let mut total = 0;
        for source in &self.sources {
            self.bounds.push(total);
            total += std::mem::replace(&mut counts[source.index()], total as u32) as usize;
        }
        self.bounds.push(total);
        if self.entries.len() < total {
            self.entries.resize(total, Entry::default());
        }
    }

    /// For each candidate, the number of cascades that hold it and not the target.
    pub(crate) fn misses(&mut self) -> Vec<f64> {
        let infections = self.occurrences.of(self.target);
        let suffixes = (infections.cascades.iter().zip(&self.prefixes))
            .map(|(&index, &prefix)| &self.cascades.get(index as usize).nodes[prefix..]);
        let later = self.counters.as_mut_slice();
        suffixes.clone().flatten().for_each(|node| later[node.index()] += 1);
        let misses = self.sources.iter().zip(self.bounds.windows(2)).map(|(&source, bounds)| {
            let shared = bounds[1] - bounds[0] + later[source.index()] as usize;
            (self.occurrences.of(source).cascades.len() - shared) as f64
        });
        let misses = misses.collect();
        suffixes.flatten().for_each(|node| later[node.index()] = 0);
        misses
    }

    /// The number of the target's infections. Those without a possible parent have empty rows.
    pub(crate) fn rows(&self) -> usize {
        self.prefixes.len()
    }

    /// The candidate of each column.
    pub(crate) fn sources(&self) -> &[NodeId] {
        &self.sources
    }

    pub(crate) fn get(&self, column: usize) -> &[Entry] {
        &self.entries[self.bounds[column]..self.bounds[column + 1]]
    }

    pub(crate) fn get_mut(&mut self, column: usize) -> &mut [Entry] {
        &mut self.entries[self.bounds[column]..self.bounds[column + 1]]
    }
}
