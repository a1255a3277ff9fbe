//! A look-up by array for names that are small whole numbers, which most large files have.

use netrate_core::internal::plain_number;

/// Values for names such as `0` and `1023`. It may decline any name, so it needs a map behind it.
#[derive(Debug)]
pub(crate) struct Numbered<T> {
    values: Vec<Option<T>>,
    offered: usize,
}

impl<T: Copy> Numbered<T> {
    pub(crate) fn new() -> Self {
        Self { values: Vec::new(), offered: 0 }
    }

    #[inline]
    pub(crate) fn get(&self, name: &str) -> Option<T> {
        self.at(plain_number(name)?)
    }

    /// The value of the name that spells `number`.
    #[inline]
    pub(crate) fn at(&self, number: u32) -> Option<T> {
        *self.values.get(number as usize)?
    }

    /// Keeps `value` unless the name is no number, or so large that the array would be mostly empty.
    pub(crate) fn offer(&mut self, name: &str, value: T) -> bool {
        let Some(index) = plain_number(name).map(|number| number as usize) else { return false };
        self.offered += 1;
        if index >= (1 << 16) + 2 * self.offered.min(1 << 21) {
            return false;
        }
        if index >= self.values.len() {
            self.values.resize(index + 1, None);
        }
        self.values[index] = Some(value);
        true
    }
}
