//! One target's sparse matrix: a row per infection, a column per candidate parent, a value per delay.
//!
//! A target's pairs are at most as many as all events, so memory never grows with pairs.

use std::ops::Range;

use netrate_core::{Cascade, Cascades, Error, Infections, Monitor, NodeId, Occurrences, Result};
use rayon::prelude::*;

/// A candidate's value for one infection. Packing saves a quarter of the memory traffic.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Entry {
    pub(crate) row: u32,
    pub(crate) value: f64,
}

/// The product of a column and a dense `vector`.
// Inlined among calls, the sums of such loops end up on the stack, at half the speed.
#[inline(never)]
pub(crate) fn dot(column: &[Entry], vector: &[f64]) -> f64 {
    let term = |entry: &Entry| entry.value * vector[entry.row as usize];
    let (groups, rest) = column.as_chunks::<4>();
    let sums = groups.iter().map(|[a, b, c, d]| (term(a) + term(b)) + (term(c) + term(d)));
    sums.chain(rest.iter().map(term)).sum()
}

/// The matrix of the current target, and the space in which the next one is built.
pub(crate) struct Columns<'a> {
    cascades: &'a Cascades,
    occurrences: &'a Occurrences,

    /// For each row, its cascade and how many events at the start of that are possible parents.
    prefixes: Vec<(Cascade<'a>, usize)>,
    /// The candidates, ascending, each with the place of its entries.
    columns: Vec<(NodeId, Range<usize>)>,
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
        let counters = vec![0; cascades.names().len()];
        Self {
            cascades,
            occurrences,
            prefixes: Vec::new(),
            columns: Vec::new(),
            entries: Vec::new(),
            counters,
        }
    }

    /// Builds the matrix of `target`, with `value(delay)` for every event more than `min_delay` before it.
    #[inline(never)]
    pub(crate) fn build(&mut self, target: NodeId, min_delay: f64, value: impl Fn(f64) -> f64) {
        let infections = self.occurrences.of(target);
        self.find_prefixes(infections, min_delay);
        self.preload();
        self.columns.clear();
        // A node's counter is the place of its next entry. Place 0 stays unused, to mean that it has no column.
        let mut reserved = 1;
        for (row, (&(cascade, prefix), time)) in self.prefixes.iter().zip(infections.times).enumerate() {
            for (&node, earlier) in cascade.nodes[..prefix].iter().zip(cascade.times) {
                let place = &mut self.counters[node.index()];
                if *place == 0 {
                    // Room for as many entries as there can be saves a pass that counts them.
                    *place = reserved as u32;
                    self.columns.push((node, reserved..reserved));
                    reserved += self.occurrences.of(node).cascades.len().min(self.prefixes.len() - row);
                    self.entries.resize(reserved.max(self.entries.len()), Entry::default());
                }
                self.entries[*place as usize] = Entry { row: row as u32, value: value(time - earlier) };
                *place += 1;
            }
        }
        for (node, places) in &mut self.columns {
            places.end = std::mem::take(&mut self.counters[node.index()]) as usize;
        }
        let allowed = self.cascades.allowed().into_target(target);
        self.columns.retain(|&(node, _)| allowed.contains(node));
        self.columns.sort_unstable_by_key(|&(node, _)| node);
    }

    /// Reads one value from each cache line of the prefixes. These loads overlap, while those of the loop that
    /// builds the columns would wait for one another.
    fn preload(&self) {
        let mut sink = 0;
        for &(cascade, prefix) in &self.prefixes {
            for position in (0..prefix).step_by(8) {
                sink ^= u64::from(cascade.nodes[position].0) ^ cascade.times[position].to_bits();
            }
        }
        std::hint::black_box(sink);
    }

    fn find_prefixes(&mut self, infections: Infections<'_>, min_delay: f64) {
        self.prefixes.clear();
        for ((&index, &earlier), time) in
            infections.cascades.iter().zip(infections.earlier).zip(infections.times)
        {
            let cascade = self.cascades.get(index as usize);
            // The answer is close to the target's own event, where a binary search would miss the cache.
            let last = cascade.times[..earlier as usize].iter().rposition(|other| time - other > min_delay);
            self.prefixes.push((cascade, last.map_or(0, |last| last + 1)));
        }
    }

    /// For each candidate, the number of cascades that hold it and not the target.
    pub(crate) fn misses(&mut self) -> Vec<f64> {
        let suffixes = self.prefixes.iter().map(|&(cascade, prefix)| &cascade.nodes[prefix..]);
        let later = self.counters.as_mut_slice();
        suffixes.clone().flatten().for_each(|node| later[node.index()] += 1);
        let misses = self.columns.iter().map(|(source, places)| {
            let shared = places.len() + later[source.index()] as usize;
            (self.occurrences.of(*source).cascades.len() - shared) as f64
        });
        let misses = misses.collect();
        suffixes.flatten().for_each(|node| later[node.index()] = 0);
        misses
    }

    /// The number of the target's infections. Those without a possible parent have empty rows.
    pub(crate) fn rows(&self) -> usize {
        self.prefixes.len()
    }

    /// The number of columns.
    pub(crate) fn len(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn source(&self, column: usize) -> NodeId {
        self.columns[column].0
    }

    pub(crate) fn get(&self, column: usize) -> &[Entry] {
        &self.entries[self.columns[column].1.clone()]
    }

    pub(crate) fn get_mut(&mut self, column: usize) -> &mut [Entry] {
        &mut self.entries[self.columns[column].1.clone()]
    }
}
