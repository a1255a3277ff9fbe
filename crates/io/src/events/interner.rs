//! Finds the key of a name quickly, and notices names that are probably one.

use std::borrow::Cow;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::shown;
use crate::numbered::Numbered;
use crate::warnings::Warnings;

/// Slips are looked for among this many names. More than that were not typed by hand.
const COMPARED_NAMES: usize = 20_000;

pub(super) struct Interner<Key> {
    numbered: Numbered<Key>,
    /// The first spelling of each name beyond ASCII, by its composed form: `é` is one character or two.
    spellings: HashMap<String, String>,
    compared: HashSet<Key>,
    /// The first name with each [`fold`].
    folded: HashMap<String, String>,
    lookalikes: Vec<(u64, String, String)>,
}

impl<Key: Copy + Eq + Hash> Interner<Key> {
    pub(super) fn new() -> Self {
        Self {
            numbered: Numbered::new(),
            spellings: HashMap::default(),
            compared: HashSet::default(),
            folded: HashMap::default(),
            lookalikes: Vec::new(),
        }
    }

    /// The key of `name`, which `declare` knows.
    #[inline]
    pub(super) fn key(&mut self, line: u64, name: &str, declare: impl FnOnce(&str) -> Key) -> Key {
        if let Some(key) = self.numbered.get(name) {
            return key;
        }
        let key = declare(if name.is_ascii() { name } else { self.first_spelling(name) });
        if !self.numbered.offer(name, key)
            && self.compared.len() < COMPARED_NAMES
            && self.compared.insert(key)
        {
            let first = self.folded.entry(fold(name)).or_insert_with(|| name.into());
            if first != name {
                self.lookalikes.push((line, name.into(), first.clone()));
            }
        }
        key
    }

    fn first_spelling(&mut self, name: &str) -> &str {
        let composed = if is_nfc(name) { Cow::Borrowed(name) } else { Cow::Owned(name.nfc().collect()) };
        if !self.spellings.contains_key(&*composed) {
            self.spellings.insert(composed.to_string(), name.into());
        }
        &self.spellings[&*composed]
    }

    /// Warns of names that differ only as a slip would make them. `kind` says what they name.
    pub(super) fn warn(&self, kind: &'static str, warnings: &mut Warnings) {
        for (line, name, first) in &self.lookalikes {
            warnings.add(kind, *line, || {
                format!("{} and {} look alike, and are two {kind}", shown(name), shown(first))
            });
        }
    }
}

/// A name without its case, its spaces, the width of its letters, and a final full stop.
fn fold(name: &str) -> String {
    let letters = name.trim_end_matches('.').nfkc().filter(|letter| !letter.is_whitespace());
    letters.flat_map(char::to_lowercase).collect()
}
