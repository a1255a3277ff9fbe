//! What all targets share, and the parallel loop over them.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use netrate_core::internal::{Buffer, Columns};
use netrate_core::{Cascades, Error, Kernel, Model, Monitor, NodeId, Occurrences, Result};
use rayon::prelude::*;

use crate::common::CommonTotals;
use crate::exposures::full_exposures;
use crate::repeats::Sequences;
use crate::screen::Grid;
use crate::simd::{InstructionSet, Tails};
use crate::{NodeFit, Subproblem};

/// A thread takes this many targets at a time.
const GROUP: usize = 8;
/// Targets are taken in about so many stretches of neighbours, none shorter than the second number.
const STRETCHES: usize = 4096;
const MIN_STRETCH: usize = 128;

/// The maximum-likelihood problem of a model on cascades. It takes 16 bytes per event, 8 more for each kernel
/// other than `exp` and `ray`, and up to 16 more for the events of cascades that hold many of the nodes.
#[derive(Debug)]
pub struct Problem<'a> {
    pub(crate) cascades: &'a Cascades,
    pub(crate) columns: Columns,
    pub(crate) occurrences: Occurrences,
    /// Each cascade's end of observation.
    pub(crate) ends: &'a [f64],
    /// By kernel and then by node, its exposure to a target that is never infected: `Σ_c s(end_c − t_j)`.
    pub(crate) full_exposures: Vec<Buffer<f64>>,
    /// By kernel, the terms of those sums, unless the kernel is a polynomial.
    pub(crate) tails: Vec<Option<Tails>>,
    pub(crate) grid: Option<Grid>,
    pub(crate) common: CommonTotals,
    /// Present if all repeats count.
    pub(crate) sequences: Option<Sequences>,
    pub(crate) simd: InstructionSet,
}

impl<'a> Problem<'a> {
    /// Indexes `cascades` for a model without crowds, in time proportional to their events.
    pub fn new(cascades: &'a Cascades, model: &Model) -> Result<Self> {
        Self::with_columns(cascades, &Columns::new(model.clone())?)
    }

    /// As [`new`](Self::new), for any model.
    pub fn with_columns(cascades: &'a Cascades, columns: &Columns) -> Result<Self> {
        columns.check_nodes(cascades.names().len())?;
        let (simd, occurrences) = (InstructionSet::chosen()?, Occurrences::new(cascades));
        let has_repeats = cascades.repeats().is_all();
        let sequences = has_repeats.then(|| Sequences::new(cascades, columns, simd)).transpose()?;
        let ends = cascades.ends();
        let of_kernel =
            |&kernel: &Kernel| Buffer::from(&full_exposures(cascades, &occurrences, ends, kernel, simd)[..]);
        let full_exposures: Vec<_> = columns.kernels().iter().map(of_kernel).collect();
        let tails = |&kernel: &Kernel| if has_repeats { None } else { Tails::new(simd, kernel, cascades) };
        Ok(Self {
            cascades,
            columns: columns.clone(),
            grid: if has_repeats { None } else { Grid::new(cascades, columns.kernels(), &full_exposures) },
            full_exposures,
            tails: columns.kernels().iter().map(tails).collect(),
            common: CommonTotals::new(cascades, columns),
            sequences,
            occurrences,
            ends,
            simd,
        })
    }

    #[inline]
    pub(crate) fn kernels(&self) -> &[Kernel] {
        self.columns.kernels()
    }

    /// Runs on `instructions` in place of the fastest ones, or of those that `NETRATE_SIMD` names.
    pub fn with_instructions(self, instructions: InstructionSet) -> Self {
        Self { simd: instructions, ..self }
    }

    /// Solves `targets` in parallel, and steps `monitor` once for each.
    ///
    /// A fit depends on its target alone: not on the other targets, the threads or the instruction set.
    pub fn solve(&self, targets: &[NodeId], monitor: &dyn Monitor) -> Result<Vec<NodeFit>> {
        self.open_with(targets, monitor, |subproblem| subproblem.solve(monitor))
    }

    /// Returns what `visit` makes of the subproblem of each of `targets`, in parallel, and steps `monitor` once for each.
    pub fn open_with<T: Send>(
        &self,
        targets: &[NodeId],
        monitor: &dyn Monitor,
        visit: impl Fn(&mut Subproblem<'_>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let count = self.cascades.names().len();
        if let Some(target) = targets.iter().find(|target| target.index() >= count) {
            return Err(Error::Data(format!("there is no node {} among {count} nodes", target.0)));
        }
        let order = self.by_company(targets);
        // Scratch space is as large as the network, so each thread makes one and takes groups in turn.
        let next = AtomicUsize::new(0);
        let work = |_| {
            let (mut subproblem, mut done) = (Subproblem::new(self), Vec::new());
            while let Some(group) = order.chunks(GROUP).nth(next.fetch_add(1, Ordering::Relaxed)) {
                for &position in group {
                    subproblem.open(targets[position as usize]);
                    done.push((position, visit(&mut subproblem)?));
                }
                monitor.step(group.len() as u64)?;
            }
            Ok(done)
        };
        let threads = (0..rayon::current_num_threads().min(targets.len().div_ceil(GROUP))).into_par_iter();
        let parts = threads.with_max_len(1).map(work).collect::<Result<Vec<_>>>()?;
        let mut done = parts
            .into_iter()
            .reduce(|mut all, part| {
                all.extend(part);
                all
            })
            .unwrap_or_default();
        done.sort_unstable_by_key(|&(position, _)| position);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }

    /// The positions in `targets`, in an order in which neighbours tend to read the same events: by their place in
    /// their largest cascade.
    fn by_company(&self, targets: &[NodeId]) -> Vec<u32> {
        let key = |(position, &target): (usize, &NodeId)| {
            let infections = self.occurrences.of(target);
            let places = infections.cascades.iter().copied().zip(infections.earlier.iter().copied());
            let size = |cascade: u32| self.cascades.get(cascade as usize).nodes.len();
            (places.min_by_key(|&(cascade, _)| Reverse(size(cascade))).unwrap_or_default(), position as u32)
        };
        let mut order: Vec<_> = targets.par_iter().enumerate().map(key).collect();
        order.par_sort_unstable();
        // Its stretches come scattered, so that the first ones tell how long all will take.
        let mut stretches: Vec<_> =
            order.chunks((order.len() / STRETCHES).max(MIN_STRETCH)).zip(0_u32..).collect();
        stretches.sort_unstable_by_key(|(_, index)| index.reverse_bits());
        stretches.into_iter().flat_map(|(stretch, _)| stretch).map(|&(_, position)| position).collect()
    }
}

/// An estimate of what each target costs to solve, in visits to an event, for sharing out the work.
pub fn work(cascades: &Cascades) -> Vec<u64> {
    /// What an infection costs in Newton's method.
    const PER_ROW: u64 = 300;
    /// How often an earlier event is visited, on average.
    const PER_EARLIER_EVENT: u64 = 3;
    /// In a long cascade the screens spare the other visits.
    const MOST_VISITS: u64 = 600;
    let mut work = vec![PER_ROW; cascades.names().len()];
    for cascade in cascades.iter() {
        for (position, node) in cascade.nodes.iter().enumerate() {
            let visits = cascade.nodes.len() as u64 + PER_EARLIER_EVENT * position as u64;
            work[node.index()] +=
                PER_ROW + if cascades.repeats().is_all() { 0 } else { visits.min(MOST_VISITS) };
        }
    }
    work
}
