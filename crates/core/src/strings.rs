//! Many short strings in one allocation.

use std::ops::Deref;

use crate::shared::Shared;

/// String `i` is `text[ends[i - 1]..ends[i]]`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Strings<Text = String, Ends = Vec<usize>> {
    pub(crate) text: Text,
    pub(crate) ends: Ends,
}

/// Strings to which none is added any more.
pub(crate) type SharedStrings = Strings<Shared<str>, Shared<[usize]>>;

impl<Text: Deref<Target = str>, Ends: Deref<Target = [usize]>> Strings<Text, Ends> {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..self.ends[index]]
    }
}

impl Strings {
    pub(crate) fn push(&mut self, string: &str) -> u32 {
        self.text.push_str(string);
        self.ends.push(self.text.len());
        (self.ends.len() - 1) as u32
    }

    pub(crate) fn share(self) -> SharedStrings {
        Strings { text: self.text.into(), ends: self.ends.into() }
    }
}

impl<S: AsRef<str>> FromIterator<S> for SharedStrings {
    fn from_iter<I: IntoIterator<Item = S>>(items: I) -> Self {
        let mut strings = Strings::<String>::default();
        for item in items {
            strings.push(item.as_ref());
        }
        strings.share()
    }
}
