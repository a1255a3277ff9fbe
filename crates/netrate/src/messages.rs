//! The pieces that messages share. The command line uses them too; they are no part of the stable interface.

/// A message names at most this many things.
const MAX_LISTED: usize = 20;

/// `1 edge`, `2 edges`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b, c`, or the first few of many and the number of the others.
pub fn listed(mut items: impl Iterator<Item = String>) -> String {
    let first = items.by_ref().take(MAX_LISTED).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => first,
        others => format!("{first} and {others} more"),
    }
}
