//! A look-up by array for names that are small whole numbers, which most large files have.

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
        *self.values.get(index(name)?)?
    }

    /// Keeps `value` unless the name is no number, or so large that the array would be mostly empty.
    pub(crate) fn offer(&mut self, name: &str, value: T) -> bool {
        let Some(index) = index(name) else { return false };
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

/// The number that `name` spells in the one plain way: `007` is another name than `7`.
#[inline]
fn index(name: &str) -> Option<usize> {
    let digits = name.as_bytes();
    if digits.is_empty() || digits.len() > 8 || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    digits
        .iter()
        .try_fold(0, |number, digit| digit.is_ascii_digit().then(|| number * 10 + usize::from(digit - b'0')))
}
