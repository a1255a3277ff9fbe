//! The second pass: the links between posts, the network that they form, and the cascades along them.

use std::collections::BTreeMap;
use std::path::Path;

use netrate_core::{Edge, EventLog, Monitor, Network, NodeId};

use super::posts::{Index, Nodes, Post, Posts};
use super::{Tally, records};
use crate::Result;

const SECONDS_PER_HOUR: f64 = 3600.0;

/// The distinct links to earlier posts as sorted pairs of the linked and the linking post. They have no cycle.
pub(super) struct Links(Vec<(u32, u32)>);

impl Links {
    /// Resolves all links, after which `index` is no longer needed.
    pub(super) fn read(
        files: &[impl AsRef<Path>],
        posts: &Posts,
        index: Index,
        nodes: &Nodes,
        tally: &mut Tally,
        monitor: &dyn Monitor,
    ) -> Result<(Self, Network)> {
        let mut pairs = Vec::new();
        for path in files.iter().map(AsRef::as_ref) {
            // The first pass has counted the faults.
            records::read(path, &mut Tally::default(), monitor, |record| {
                let linking = index.find(record.address.fingerprint());
                let linking =
                    linking.ok_or_else(|| records::refusal(path, "it changed while it was read"))?;
                tally.links += record.links.len() as u64;
                pairs.extend(record.links.iter().filter_map(|&link| Some((index.find(link)?, linking))));
                Ok(())
            })?;
        }
        drop(index);
        let post = |number: u32| posts.all[number as usize];
        let is_to_earlier = |&(linked, linking): &(u32, u32)| post(linked).seconds < post(linking).seconds;
        tally.resolved_links = pairs.len() as u64;
        tally.links_not_to_earlier = pairs.iter().filter(|pair| !is_to_earlier(pair)).count() as u64;
        pairs.sort_unstable();
        pairs.dedup();
        let network = network(pairs.iter().map(|&(linked, linking)| (post(linked), post(linking))), nodes)?;
        pairs.retain(is_to_earlier);
        Ok((Self(pairs), network))
    }

    /// The cascade of every origin that has at least `min_size` nodes, labelled by the origin's number from 1.
    pub(super) fn cascades(
        &self,
        posts: &Posts,
        nodes: &Nodes,
        min_size: usize,
        tally: &mut Tally,
        monitor: &dyn Monitor,
    ) -> Result<EventLog> {
        let mut is_origin = vec![true; posts.all.len()];
        self.0.iter().for_each(|&(_, linking)| is_origin[linking as usize] = false);
        let (mut log, keys) = EventLog::with_nodes(&nodes.names);
        let (mut members, mut is_member) = (Vec::new(), vec![false; posts.all.len()]);
        let mut events: Vec<(NodeId, u32)> = Vec::new();
        monitor.begin("following links", is_origin.iter().filter(|&&is_origin| is_origin).count() as u64);
        for origin in (0..posts.all.len()).filter(|&post| is_origin[post]) {
            monitor.step(1)?;
            self.gather(origin as u32, &mut members, &mut is_member);
            let members = members.iter().map(|&member| posts.all[member as usize]);
            events.clear();
            events.extend(members.filter_map(|post| Some((nodes.of(post)?, post.seconds))));
            events.sort_unstable();
            events.dedup_by_key(|&mut (node, _)| node);
            if events.len() < min_size.max(1) {
                tally.small_cascades += u64::from(!events.is_empty());
                continue;
            }
            tally.cascades += 1;
            let cascade = log.cascade(&(origin + 1).to_string());
            for &(node, seconds) in &events {
                log.push(cascade, keys[node.index()], f64::from(seconds) / SECONDS_PER_HOUR)?;
            }
        }
        Ok(log)
    }

    /// Sets `members` to `origin` and all posts that reach it. `is_member` is all false before and after.
    fn gather(&self, origin: u32, members: &mut Vec<u32>, is_member: &mut [bool]) {
        members.clear();
        members.push(origin);
        let mut next = 0;
        while let Some(&post) = members.get(next) {
            let first = self.0.partition_point(|&(linked, _)| linked < post);
            let linking = self.0[first..].iter().take_while(|pair| pair.0 == post).map(|pair| pair.1);
            members.extend(linking.filter(|&post| !std::mem::replace(&mut is_member[post as usize], true)));
            next += 1;
        }
        members.iter().for_each(|&member| is_member[member as usize] = false);
    }
}

/// The edges between distinct nodes, each with its number of `(linked, linking)` pairs of posts.
fn network(pairs: impl Iterator<Item = (Post, Post)>, nodes: &Nodes) -> Result<Network> {
    let mut counts = BTreeMap::new();
    for (source, target) in pairs.filter_map(|(linked, linking)| nodes.of(linked).zip(nodes.of(linking))) {
        if source != target {
            *counts.entry(Edge { source, target }).or_insert(0.0) += 1.0;
        }
    }
    let (edges, counts) = counts.into_iter().unzip();
    Ok(Network::new(nodes.names.clone(), edges)?.with_column("links", counts)?)
}
