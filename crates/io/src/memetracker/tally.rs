//! The account that an import gives of every record and link.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::Serialize;

/// What can be wrong with a record.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fault {
    /// The record has no `P` line with an `http` or `https` URL, and is skipped.
    Address,
    /// The record does not have exactly one `T` line with a time from 1970 to 2105, and is skipped.
    Time,
    /// An `L` line has no `http` or `https` URL, and is skipped.
    Link,
    /// A line starts with none of `P`, `T`, `Q` and `L`, or is over 1 MiB long, and is skipped.
    Line,
}

/// How often a [`Fault`] was found, and where first.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Faults {
    /// How many records or lines have it.
    pub count: u64,
    /// The file of the first.
    pub file: String,
    /// The line of the first, from 1.
    pub line: u64,
}

/// The counts of an import. Its text is a report of a few lines.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// Distinct posts.
    pub posts: u64,
    /// Further records of a known post. The post has the earliest of their times, and all their links.
    pub repeated_posts: u64,
    /// Distinct sites.
    pub sites: u64,
    /// Well-formed links of well-formed records.
    pub links: u64,
    /// Those that lead to a post of the corpus.
    pub resolved_links: u64,
    /// Those resolved links that lead to a post which is not earlier. They make edges, but no cascades.
    pub links_not_to_earlier: u64,
    /// Cascades that were kept.
    pub cascades: u64,
    /// Cascades that were left out because they have a node, but too few.
    pub small_cascades: u64,
    /// What was skipped.
    pub faults: BTreeMap<Fault, Faults>,
}

impl Tally {
    pub(super) fn add_fault(&mut self, fault: Fault, path: &Path, line: u64) {
        let first = || Faults { count: 0, file: path.display().to_string(), line };
        self.faults.entry(fault).or_insert_with(first).count += 1;
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "posts: {} on {} sites, and {} repeated records",
            self.posts, self.sites, self.repeated_posts
        )?;
        let Self { links, resolved_links, links_not_to_earlier, .. } = self;
        writeln!(
            f,
            "links: {links}, of which {resolved_links} lead to a post ({links_not_to_earlier} not to an earlier one)"
        )?;
        write!(f, "cascades: {}, and {} left out as too small", self.cascades, self.small_cascades)?;
        for (fault, Faults { count, file, line }) in &self.faults {
            let what = match fault {
                Fault::Address => "records without a web address",
                Fault::Time => "records without exactly one valid time",
                Fault::Link => "links that are not a web address",
                Fault::Line => "unknown or overlong lines",
            };
            write!(f, "\nskipped {what}: {count}, first in {file}, line {line}")?;
        }
        Ok(())
    }
}
