//! Node names and the dense numbers that stand for them.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use hashbrown::HashTable;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::strings::{SharedStrings, Strings};

/// A node: the position of its name in [`Names`].
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, Pod, Zeroable,
)]
#[repr(transparent)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The position as an index.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node whose [`NodeId`] is not settled yet, because more names may come.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeKey(pub(crate) u32);

impl NodeKey {
    /// The key of the name before which so many `others` came.
    #[doc(hidden)]
    #[inline]
    pub fn after(others: u32) -> Self {
        Self(others)
    }

    /// How many distinct names came before this one.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Distinct node names in a fixed order: whole numbers by value, then other names by their bytes.
///
/// The order depends on the names alone, so no result depends on the order of rows in a file.
/// Cloning is cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Names(pub(crate) Arc<SharedStrings>);

impl Default for Names {
    fn default() -> Self {
        Self::numbered(0)
    }
}

impl Names {
    /// The names `0`, `1`, ... up to `count - 1`, each with the [`NodeId`] of the same number.
    pub fn numbered(count: u32) -> Self {
        Self(Arc::new((0..count).map(|number| number.to_string()).collect()))
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no node.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The name of `node`, which must belong to these names.
    pub fn name(&self, node: NodeId) -> &str {
        self.0.get(node.index())
    }

    /// The node called `name`.
    pub fn find(&self, name: &str) -> Option<NodeId> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            match compare(self.0.get(middle), name) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(NodeId(middle as u32)),
                Ordering::Greater => high = middle,
            }
        }
        None
    }

    /// All nodes, in order.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    /// All names, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        self.ids().map(|node| self.name(node))
    }

    /// For each of these nodes, the node of the same name in `other`.
    pub fn translate(&self, other: &Self) -> Vec<Option<NodeId>> {
        if self == other {
            self.ids().map(Some).collect()
        } else {
            self.iter().map(|name| other.find(name)).collect()
        }
    }

    /// The names of `nodes`, which must ascend.
    pub(crate) fn subset(&self, nodes: &[NodeId]) -> Self {
        Self(Arc::new(nodes.iter().map(|&node| self.name(node)).collect()))
    }
}

fn compare(left: &str, right: &str) -> Ordering {
    sort_key(left).cmp(&sort_key(right))
}

fn sort_key(name: &str) -> (usize, &str) {
    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
    (if is_number { name.len() } else { usize::MAX }, name)
}

/// Collects names as they turn up.
#[derive(Debug, Clone, Default)]
pub struct NamesBuilder {
    strings: Strings,
    /// So many names came first as `0`, `1`, `2` and so on. They are their own keys, and stay out of the table.
    counted: u32,
    table: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
}

impl NamesBuilder {
    /// The key of `name`, which is added if it is new.
    pub fn insert(&mut self, name: &str) -> NodeKey {
        let Self { strings, counted, table, hasher } = self;
        match plain_number(name) {
            Some(number) if number < *counted => return NodeKey(number),
            Some(number) if number == *counted && table.is_empty() => {
                *counted += 1;
                return NodeKey(strings.push(name));
            }
            _ => {}
        }
        let entry = table.entry(
            hasher.hash_one(name),
            |&key| strings.get(key as usize) == name,
            |&key| hasher.hash_one(strings.get(key as usize)),
        );
        NodeKey(*entry.or_insert_with(|| strings.push(name)).get())
    }

    /// The key of `name`, if it has been added.
    pub fn find(&self, name: &str) -> Option<NodeKey> {
        let in_table = || {
            self.table
                .find(self.hasher.hash_one(name), |&key| self.strings.get(key as usize) == name)
                .copied()
        };
        plain_number(name).filter(|&number| number < self.counted).or_else(in_table).map(NodeKey)
    }

    /// The name behind `key`.
    pub fn name(&self, key: NodeKey) -> &str {
        self.strings.get(key.index())
    }

    /// The number of distinct names.
    pub fn len(&self) -> usize {
        self.strings.len()
    }

    /// Whether no name has been added.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The ordered names, and the [`NodeId`] of each key at [`NodeKey::index`].
    pub fn finish(self) -> (Names, Vec<NodeId>) {
        self.finish_by(|order, strings| order.sort_by_cached_key(|&key| sort_key(strings.get(key))))
    }

    /// As [`finish`](Self::finish), on the current thread pool.
    pub(crate) fn par_finish(self) -> (Names, Vec<NodeId>) {
        self.finish_by(|order, strings| order.par_sort_by_cached_key(|&key| sort_key(strings.get(key))))
    }

    fn finish_by(self, sort: impl FnOnce(&mut [usize], &Strings)) -> (Names, Vec<NodeId>) {
        if self.table.is_empty() {
            return (Names(Arc::new(self.strings.share())), (0..self.counted).map(NodeId).collect());
        }
        let mut order: Vec<usize> = (0..self.len()).collect();
        sort(&mut order, &self.strings);
        let mut ids = vec![NodeId(0); order.len()];
        for (position, &key) in order.iter().enumerate() {
            ids[key] = NodeId(position as u32);
        }
        (Names(Arc::new(order.iter().map(|&key| self.strings.get(key)).collect())), ids)
    }

    pub(crate) fn into_strings(self) -> Strings {
        self.strings
    }
}

/// The number that `name` spells in the one plain way, if it has at most 9 digits: `007` is another name than `7`.
#[inline]
pub fn plain_number(name: &str) -> Option<u32> {
    let digits = name.as_bytes();
    if digits.is_empty() || digits.len() > 9 || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    digits
        .iter()
        .try_fold(0, |number, digit| digit.is_ascii_digit().then(|| number * 10 + u32::from(digit - b'0')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_by_value_and_padded_numbers_stay_distinct() {
        let mut builder = NamesBuilder::default();
        let keys = ["b", "10", "007", "7", "a", "7"].map(|name| builder.insert(name));
        let (names, ids) = builder.finish();
        assert_eq!(names.iter().collect::<Vec<_>>(), ["7", "10", "007", "a", "b"]);
        assert_eq!(keys.map(|key| ids[key.index()].0), [4, 1, 2, 0, 3, 0]);
        assert_eq!(names.find("007"), Some(NodeId(2)));
        assert_eq!(names.find("07"), None);
    }

    #[test]
    fn names_keep_their_keys_when_counting_from_zero_breaks_off() {
        let (mut builder, names) = (NamesBuilder::default(), ["0", "1", "0", "3", "2", "1", "01", "3", "2"]);
        assert_eq!(names.map(|name| builder.insert(name).0), [0, 1, 0, 2, 3, 1, 4, 2, 3]);
        assert_eq!(
            ["1", "2", "4"].map(|name| builder.find(name).map(NodeKey::index)),
            [Some(1), Some(3), None]
        );
        assert_eq!(builder.finish().0.iter().collect::<Vec<_>>(), ["0", "1", "2", "3", "01"]);
    }
}
