//! The first pass: every post's site and time, and a way to find a post by its address.

use std::cmp::Reverse;
use std::path::Path;

use hashbrown::HashTable;
use netrate_core::{Monitor, Names, NamesBuilder, NodeId, NodeKey};

use super::Tally;
use super::records::{self, Record};
use crate::Result;

/// Posts are numbered by 32 bits, in the order of their first records.
const MAX_POSTS: usize = 4_000_000_000;

#[derive(Clone, Copy)]
pub(super) struct Post {
    site: NodeKey,
    pub(super) seconds: u32,
}

#[derive(Default)]
pub(super) struct Posts {
    pub(super) all: Vec<Post>,
    sites: NamesBuilder,
    /// Each site with its number of posts, by the index of its key.
    sizes: Vec<(NodeKey, u32)>,
}

/// Finds a post's number from its fingerprint. The table holds only numbers, to stay small.
#[derive(Default)]
pub(super) struct Index {
    fingerprints: Vec<u64>,
    table: HashTable<u32>,
}

impl Index {
    pub(super) fn find(&self, fingerprint: u64) -> Option<u32> {
        self.table.find(fingerprint, |&post| self.fingerprints[post as usize] == fingerprint).copied()
    }

    fn push(&mut self, fingerprint: u64) {
        let post = self.fingerprints.len() as u32;
        self.fingerprints.push(fingerprint);
        self.table.insert_unique(fingerprint, post, |&post| self.fingerprints[post as usize]);
    }
}

/// The sites that are nodes.
pub(super) struct Nodes {
    pub(super) names: Names,
    of_site: Vec<Option<NodeId>>,
}

impl Nodes {
    pub(super) fn of(&self, post: Post) -> Option<NodeId> {
        self.of_site[post.site.index()]
    }
}

impl Posts {
    pub(super) fn read(
        files: &[impl AsRef<Path>],
        tally: &mut Tally,
        monitor: &dyn Monitor,
    ) -> Result<(Self, Index)> {
        let (mut posts, mut index, mut records) = (Self::default(), Index::default(), 0);
        for path in files.iter().map(AsRef::as_ref) {
            records::read(path, tally, monitor, |record| {
                if posts.all.len() == MAX_POSTS {
                    return Err(records::refusal(
                        path,
                        &format!("the limit is {MAX_POSTS} posts; give fewer files"),
                    ));
                }
                records += 1;
                posts.add(&record, &mut index);
                Ok(())
            })?;
        }
        (tally.posts, tally.sites) = (posts.all.len() as u64, posts.sites.len() as u64);
        tally.repeated_posts = records - tally.posts;
        Ok((posts, index))
    }

    fn add(&mut self, record: &Record<'_>, index: &mut Index) {
        let fingerprint = record.address.fingerprint();
        if let Some(known) = index.find(fingerprint) {
            let known = &mut self.all[known as usize];
            known.seconds = known.seconds.min(record.seconds);
            return;
        }
        let site = self.sites.insert(&record.address.site());
        self.sizes.resize(self.sites.len(), (site, 0));
        self.sizes[site.index()].1 += 1;
        self.all.push(Post { site, seconds: record.seconds });
        index.push(fingerprint);
    }

    /// The `count` sites with the most posts.
    pub(super) fn top_sites(&self, count: usize) -> Nodes {
        let mut ranking = self.sizes.clone();
        ranking.sort_unstable_by_key(|&(site, size)| (Reverse(size), self.sites.name(site)));
        ranking.truncate(count);
        let mut top = NamesBuilder::default();
        ranking.iter().for_each(|&(site, _)| _ = top.insert(self.sites.name(site)));
        let (names, ids) = top.finish();
        let mut of_site = vec![None; self.sites.len()];
        ranking.iter().zip(ids).for_each(|(&(site, _), id)| of_site[site.index()] = Some(id));
        Nodes { names, of_site }
    }
}
