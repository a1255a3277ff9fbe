//! The cascades that hold many of the nodes, as a table of 16-bit times with a cell for every node.

use std::cmp::Reverse;

use netrate_core::internal::Buffer;
use netrate_core::{Cascades, Kernel};
use rayon::prelude::*;

use crate::simd::{Clock, RUN, Shape};

/// A cascade has a line if that takes at most this many cells for each of its events.
const MAX_CELLS_PER_EVENT: usize = 32;
/// The same for all lines together.
const MEAN_CELLS_PER_EVENT: usize = 8;

/// What the [`Scan`](super::Scan)s of all targets share. It takes at most 16 bytes per event.
#[derive(Debug)]
pub(crate) struct Grid {
    pub(super) clock: Clock,
    /// By kernel.
    pub(super) shapes: Vec<Shape>,
    /// By kernel and then by node, the full exposure in the unit of the kernel's shape.
    pub(super) full_exposures: Vec<Vec<f32>>,
    /// By cascade, the index of its line.
    lines: Vec<Option<u32>>,
    /// By line and then by node, the ticks from its infection to the cascade's end, or 0.
    cells: Buffer<u16>,
    /// The number of nodes, padded to whole runs.
    width: usize,
}

impl Grid {
    /// The grid, if any cascade is large enough and every kernel has a [`Shape`].
    pub(crate) fn new(
        cascades: &Cascades,
        kernels: &[Kernel],
        full_exposures: &[Buffer<f64>],
    ) -> Option<Self> {
        let (nodes, size) = (cascades.names().len(), |index: usize| cascades.get(index).nodes.len());
        let mut large: Vec<_> =
            (0..cascades.len()).filter(|&index| size(index) * MAX_CELLS_PER_EVENT >= nodes).collect();
        large.sort_by_key(|&index| Reverse(size(index)));
        let (width, mut events) = (nodes.next_multiple_of(RUN), 0);
        let count = large.iter().zip(1..).take_while(|&(&index, lines)| {
            events += size(index);
            lines * width <= MEAN_CELLS_PER_EVENT * events
        });
        large.truncate(count.count());
        if large.is_empty() {
            return None;
        }
        large.sort_unstable();

        let clock = Clock::new(cascades.longest_window())?;
        let shapes = kernels.iter().map(|&kernel| Shape::new(kernel, clock)).collect::<Option<Vec<_>>>()?;
        let (mut lines, mut cells) = (vec![None; cascades.len()], Buffer::zeroed(large.len() * width));
        large.iter().zip(0..).for_each(|(&index, line)| lines[index] = Some(line));
        cells.par_chunks_mut(width).zip(&large).for_each(|(cells, &index)| {
            let cascade = cascades.get(index);
            for (node, time) in cascade.nodes.iter().zip(cascade.times) {
                cells[node.index()] = clock.ticks(cascade.end - time);
            }
        });
        let in_units = |(all, shape): (&Buffer<f64>, &Shape)| {
            all.iter()
                .map(|exposure| (exposure / shape.exposure_unit) as f32)
                .chain(vec![0.0; width - nodes])
                .collect()
        };
        let full_exposures = full_exposures.iter().zip(&shapes).map(in_units).collect();
        Some(Self { clock, shapes, full_exposures, lines, cells, width })
    }

    /// The cells of `cascade` by node, if it has a line.
    #[inline(always)]
    pub(super) fn line(&self, cascade: u32) -> Option<&[u16]> {
        self.lines[cascade as usize].map(|line| &self.cells[line as usize * self.width..][..self.width])
    }
}
