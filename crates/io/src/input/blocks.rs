//! Reads a text on many threads, with the result of one.
//!
//! The text is cut into blocks of whole lines. *Scanning* a block finds its fields and parses its times, and depends on
//! nothing else, so any thread does it. One thread *takes* the scanned blocks in order, and does all that depends on
//! earlier lines: names, conventions, warnings and errors. Meanwhile the next blocks are scanned.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::lines::lines_of;
use super::{Line, Lines};
use crate::Result;

/// Blocks are small enough to stay in cache from their decoding until they are taken.
const BLOCK_BYTES: usize = 32 << 10;
const BLOCKS_PER_THREAD: usize = 8;
/// More threads than this would only wait for the one that takes the blocks.
const MOST_THREADS: usize = 8;

/// Whole lines of a text.
#[derive(Default)]
pub(crate) struct Block {
    pub(super) text: String,
    pub(super) lines_before: u64,
}

/// Where a piece of text is in its [`Block`].
#[derive(Clone, Copy)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Block {
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        lines_of(&self.text, self.lines_before)
    }

    /// The place of `piece`, which is empty or a slice of one of the lines.
    #[inline]
    pub(crate) fn span(&self, piece: &str) -> Span {
        let start = if piece.is_empty() { 0 } else { piece.as_ptr().addr() - self.text.as_ptr().addr() };
        Span { start: start as u32, end: (start + piece.len()) as u32 }
    }

    #[inline]
    pub(crate) fn get(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }
}

/// Blocks with what was found in each. The first `count` are in use, and the others keep their memory for later.
#[derive(Default)]
struct Batch<T> {
    blocks: Vec<(Block, T)>,
    count: usize,
}

impl<T: Default> Batch<T> {
    fn refill(&mut self, lines: &mut Lines) {
        let threads = rayon::current_num_threads().min(MOST_THREADS);
        let wanted = if threads == 1 { 1 } else { threads * BLOCKS_PER_THREAD };
        self.blocks.resize_with(wanted, Default::default);
        let (mut bytes, mut blocks) = (0, self.blocks.iter_mut());
        self.count = 0;
        // Very long lines fill a batch sooner.
        while let Some((block, _)) =
            blocks.next().filter(|_| self.count < 2 || bytes < 16 * wanted * BLOCK_BYTES)
            && lines.next_block(block, BLOCK_BYTES)
        {
            (self.count, bytes) = (self.count + 1, bytes + block.text.len());
        }
    }

    fn used(&mut self) -> &mut [(Block, T)] {
        &mut self.blocks[..self.count]
    }
}

impl Lines<'_> {
    /// Gives each block of the lines that are left to `scan`, with a value to overwrite, and then to `take`.
    ///
    /// `take` may break off with the number of a line of its block. That line is then the [`next`](Self::next).
    pub(crate) fn in_blocks<T: Default + Send>(
        &mut self,
        scan: impl Fn(&Block, &mut T) + Sync,
        mut take: impl FnMut(&Block, &mut T) -> Result<ControlFlow<u64>>,
    ) -> Result<()> {
        let (mut scanned, mut fresh) = (Batch::<T>::default(), Batch::default());
        fresh.refill(self);
        while scanned.count + fresh.count > 0 {
            let stop = rayon::in_place_scope(|scope| -> Result<_> {
                let blocks = fresh.used().par_iter_mut().with_max_len(1);
                scope.spawn(|_| blocks.for_each(|(block, found)| scan(block, found)));
                for (index, (block, found)) in scanned.used().iter_mut().enumerate() {
                    if let ControlFlow::Break(line) = take(block, found)? {
                        return Ok(Some((index, line)));
                    }
                }
                scanned.refill(self);
                Ok(None)
            })?;
            if let Some((index, first)) = stop {
                let blocks = scanned.used()[index..].iter().chain(&*fresh.used());
                let lines = blocks.flat_map(|(block, _)| block.lines()).filter(|line| line.number >= first);
                self.unread(&lines.flat_map(|line| [line.text, line.ending]).collect::<String>(), first - 1);
                return Ok(());
            }
            std::mem::swap(&mut scanned, &mut fresh);
        }
        self.next().map(drop)
    }
}
