//! Finds the key of a name quickly, and shows each new name to the checks.

use std::borrow::Cow;

use foldhash::HashMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::Result;
use crate::checks::NameChecks;
use crate::numbered::Numbered;

pub(crate) struct Interner<Key> {
    numbered: Numbered<Key>,
    /// The first spelling of each name beyond ASCII, by its composed form: `é` is one character or two.
    spellings: HashMap<String, String>,
    count: usize,
    pub(crate) checks: NameChecks,
}

impl<Key: Copy> Interner<Key> {
    /// `kind` is what the names stand for: `nodes` or `cascades`.
    pub(crate) fn new(kind: &'static str) -> Self {
        Self {
            numbered: Numbered::new(),
            spellings: HashMap::default(),
            count: 0,
            checks: NameChecks::new(kind),
        }
    }

    /// The key of `name`. `declare` gives it, with the number of names that there are by then.
    #[inline]
    pub(crate) fn key(
        &mut self,
        line: u64,
        name: &str,
        declare: impl FnOnce(&str) -> (Key, usize),
    ) -> Result<Key> {
        self.numbered(name).map_or_else(|| self.look_up(line, name, declare), Ok)
    }

    /// The key of `name`, if it is a small number that has come before.
    #[inline]
    pub(crate) fn numbered(&self, name: &str) -> Option<Key> {
        self.numbered.get(name)
    }

    /// As [`numbered`](Self::numbered), for the name that spells `number`.
    #[inline]
    pub(crate) fn at(&self, number: u32) -> Option<Key> {
        self.numbered.at(number)
    }

    #[inline(never)]
    fn look_up(&mut self, line: u64, name: &str, declare: impl FnOnce(&str) -> (Key, usize)) -> Result<Key> {
        let (key, count) = declare(if name.is_ascii() { name } else { self.first_spelling(name) });
        self.numbered.offer(name, key);
        if count > self.count {
            self.count = count;
            self.checks.add(line, name)?;
        }
        Ok(key)
    }

    fn first_spelling(&mut self, name: &str) -> &str {
        let composed = if is_nfc(name) { Cow::Borrowed(name) } else { Cow::Owned(name.nfc().collect()) };
        if !self.spellings.contains_key(&*composed) {
            self.spellings.insert(composed.to_string(), name.into());
        }
        &self.spellings[&*composed]
    }
}
