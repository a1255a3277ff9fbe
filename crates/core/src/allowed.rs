//! What is known beforehand about which pairs of nodes can be edges.

use serde::{Deserialize, Serialize};

use crate::{Edge, NodeId};

/// The ordered pairs that a method may turn into edges. By default that is all of them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct AllowedPairs {
    /// Whether the listed pairs are the only ones that are allowed. Otherwise they are the only ones that are not.
    is_only: bool,
    /// Targets and their sources, ascending.
    listed: Vec<(NodeId, NodeId)>,
    /// No node before this one is a source. Only [split sources](crate::internal::SplitSources) have any such.
    #[serde(skip)]
    first_source: NodeId,
}

impl AllowedPairs {
    /// The `candidates`, or all pairs if there is no such list, less the `forbidden` ones.
    ///
    /// The first `loops` nodes can be their own parents, which they are allowed to be unless that is forbidden.
    pub fn new(candidates: Option<&[Edge]>, forbidden: &[Edge], loops: usize) -> Self {
        let sorted = |edges: &[Edge], added_loops: usize| {
            let pairs = edges.iter().map(|edge| (edge.target, edge.source));
            let mut pairs: Vec<_> =
                pairs.filter(|(target, source)| target != source || target.index() < loops).collect();
            pairs.extend((0..added_loops as u32).map(|node| (NodeId(node), NodeId(node))));
            pairs.sort_unstable();
            pairs.dedup();
            pairs
        };
        let forbidden = sorted(forbidden, 0);
        match candidates.map(|candidates| sorted(candidates, loops)) {
            Some(mut listed) => {
                listed.retain(|pair| forbidden.binary_search(pair).is_err());
                Self { is_only: true, listed, ..Self::default() }
            }
            None => Self { is_only: false, listed: forbidden, ..Self::default() },
        }
    }

    pub(crate) fn with_sources_from(self, first_source: NodeId) -> Self {
        Self { first_source, ..self }
    }

    /// How many of so many `nodes` are targets. They are the first ones.
    pub fn targets(&self, nodes: usize) -> usize {
        if self.first_source.0 == 0 { nodes } else { self.first_source.index() }
    }

    /// Whether no pair is ruled out.
    pub fn is_all(&self) -> bool {
        !self.is_only && self.listed.is_empty() && self.first_source.0 == 0
    }

    /// Whether the listed pairs are the allowed ones, and not the forbidden ones.
    pub fn is_only(&self) -> bool {
        self.is_only
    }

    /// The mean number of nodes that may be a parent of one of so many `nodes`.
    pub fn mean_sources(&self, nodes: usize) -> f64 {
        let listed = self.listed.len() as f64 / self.targets(nodes).max(1) as f64;
        if self.is_only { listed } else { (nodes - self.first_source.index()) as f64 - listed }
    }

    /// The rule for the edges into `target`.
    pub fn into_target(&self, target: NodeId) -> AllowedSources<'_> {
        let first = self.listed.partition_point(|&(other, _)| other < target);
        let count = self.listed[first..].partition_point(|&(other, _)| other == target);
        AllowedSources {
            is_only: self.is_only,
            listed: &self.listed[first..][..count],
            first_source: self.first_source,
        }
    }

    pub(crate) fn listed(&self) -> &[(NodeId, NodeId)] {
        &self.listed
    }
}

/// The nodes that may be parents of one target.
#[derive(Debug, Clone, Copy, Default)]
pub struct AllowedSources<'a> {
    is_only: bool,
    listed: &'a [(NodeId, NodeId)],
    first_source: NodeId,
}

impl AllowedSources<'_> {
    /// Whether no source is ruled out.
    #[inline]
    pub fn is_all(self) -> bool {
        !self.is_only && self.listed.is_empty() && self.first_source.0 == 0
    }

    /// Whether `source` may be a parent.
    #[inline]
    pub fn contains(self, source: NodeId) -> bool {
        source >= self.first_source
            && self.listed.binary_search_by_key(&source, |&(_, source)| source).is_ok() == self.is_only
    }

    /// The sources on the list, ascending: the allowed ones if [`AllowedPairs::is_only`], and else the others.
    pub fn listed(self) -> impl Iterator<Item = NodeId> {
        self.listed.iter().map(|&(_, source)| source)
    }
}
