//! Arrays with an item for each event. A large one asks the system for huge pages.
//!
//! With small pages, the faults that fill such an array cost more than computing it, and nearly every look-up at a
//! random place also misses the processor's cache of pages.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;
/// A growing array has at most so many spare items, or as many as it has filled.
const MOST_SPARE: usize = 1 << 26;

/// An array of plain numbers.
#[derive(Debug)]
pub struct Buffer<T> {
    memory: Memory<T>,
    len: usize,
}

#[derive(Debug)]
enum Memory<T> {
    Heap(Vec<T>),
    Pages(MmapMut),
}

impl<T: Pod> Buffer<T> {
    /// `len` zeros. If they are many, each page takes memory only once it is written to.
    pub fn zeroed(len: usize) -> Self {
        let pages = huge_pages(len * size_of::<T>());
        Self { memory: pages.map_or_else(|| Memory::Heap(vec![T::zeroed(); len]), Memory::Pages), len }
    }

    /// The length, without a look at the memory.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        let len = self.len;
        match self.capacity_mut().get_mut(len) {
            Some(place) => *place = item,
            None => self.grow_with(item),
        }
        self.len = len + 1;
    }

    /// Spare pages cost nothing, so it grows in large steps and seldom copies.
    #[cold]
    fn grow_with(&mut self, item: T) {
        let mut larger = Self::zeroed(self.len + (15 * self.len).clamp(64, self.len.max(MOST_SPARE)));
        larger[..self.len].copy_from_slice(self);
        larger[self.len] = item;
        self.memory = larger.memory;
    }

    #[inline]
    fn capacity_mut(&mut self) -> &mut [T] {
        match &mut self.memory {
            Memory::Heap(items) => items,
            Memory::Pages(pages) => bytemuck::cast_slice_mut(pages),
        }
    }
}

fn huge_pages(bytes: usize) -> Option<MmapMut> {
    if bytes < HUGE_PAGE / 2 {
        return None;
    }
    let pages = MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE)).ok()?;
    // It is only advice, and small pages work too.
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    Some(pages)
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.memory {
            Memory::Heap(items) => &items[..self.len],
            Memory::Pages(pages) => &bytemuck::cast_slice(pages)[..self.len],
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        let len = self.len;
        &mut self.capacity_mut()[..len]
    }
}

impl<T: Pod> AsRef<[u8]> for Buffer<T> {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(self)
    }
}

impl<T> From<Vec<T>> for Buffer<T> {
    fn from(items: Vec<T>) -> Self {
        Self { len: items.len(), memory: Memory::Heap(items) }
    }
}

impl<T: Pod> From<&[T]> for Buffer<T> {
    fn from(items: &[T]) -> Self {
        let mut copy = Self::zeroed(items.len());
        copy.copy_from_slice(items);
        copy
    }
}

impl<T: Pod> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Self::from(&self[..])
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_its_items_when_it_moves_from_the_heap_to_pages() {
        let mut buffer = Buffer::default();
        (0..1_000_000_u64).for_each(|item| buffer.push(item));
        assert!(matches!(buffer.memory, Memory::Pages(_)));
        assert!(buffer.clone().iter().copied().eq(0..1_000_000));
    }
}
