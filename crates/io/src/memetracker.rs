//! Turns MemeTracker's raw files (Leskovec, Backstrom and Kleinberg, KDD 2009) into hyperlink cascades and the
//! network of links behind them.
//!
//! The files are read twice, first for the posts and then for their links. Most links lead outside the corpus,
//! and so are never stored. Neither is any text but the names of the sites.

mod address;
mod links;
mod posts;
mod records;
mod tally;

use std::path::Path;

use netrate_core::{EventLog, Monitor, Network};

use self::links::Links;
use self::posts::Posts;
pub use self::tally::{Fault, Faults, Tally};
use crate::{Error, Result};

/// How to cut cascades out of a corpus.
///
/// An *origin* is a post that links to no earlier post. Its cascade is the origin and all posts that reach it by
/// a chain of links, each to an earlier post. Chains may pass through any site, but only the top sites are nodes.
/// A site is infected by its first post in the cascade.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Import {
    /// The number of nodes: the sites with the most posts. Ties go to the earlier name.
    pub top_sites: usize,
    /// Cascades with fewer nodes are left out. The default is 2, as nobody links to most posts.
    pub min_cascade_size: usize,
}

/// What an [`Import`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Corpus {
    /// The cascades, in hours since 1970. All top sites are declared.
    pub log: EventLog,
    /// The true network: an edge from the linked site to the linking one, with the column `links`.
    pub network: Network,
    /// An account of all records and links.
    pub tally: Tally,
}

impl Import {
    /// An import onto the `top_sites` sites with the most posts. The paper has 500.
    pub fn new(top_sites: usize) -> Self {
        Self { top_sites, min_cascade_size: 2 }
    }

    /// Reads `files`, gzipped or not and in any order, as one corpus. Bad records are skipped and counted.
    pub fn run(&self, files: &[impl AsRef<Path>], monitor: &dyn Monitor) -> Result<Corpus> {
        if self.top_sites < 2 {
            let reason = format!("a network needs 2 sites, not {}", self.top_sites);
            return Err(netrate_core::Error::setting("top_sites", reason).into());
        }
        if files.is_empty() {
            return Err(netrate_core::Error::setting("files", "name at least one").into());
        }
        for path in files.iter().map(AsRef::as_ref) {
            if path == Path::new("-") || !path.metadata().map_err(|cause| Error::io(path, cause))?.is_file() {
                return Err(records::refusal(path, "it is read twice, so it must be a regular file"));
            }
        }
        let mut tally = Tally::default();
        let (posts, index) = Posts::read(files, &mut tally, monitor)?;
        let nodes = posts.top_sites(self.top_sites);
        let (links, network) = Links::read(files, &posts, index, &nodes, &mut tally, monitor)?;
        let log = links.cascades(&posts, &nodes, self.min_cascade_size, &mut tally, monitor)?;
        Ok(Corpus { log, network, tally })
    }
}
