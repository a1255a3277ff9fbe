//! A source's column split by the period of its infection, as cascades that the solver takes unchanged.
//!
//! Every event gets a twin at the same time, whose node stands for "this source in this period". The original
//! nodes are then the only targets, and the new ones the only sources.

use crate::allowed::AllowedPairs;
use crate::cascades::CascadeList;
use crate::columns::Columns;
use crate::{Cascade, Cascades, Edge, Names, NodeId, Periods, Repeats};

/// Cascades in which each node has another one for each period in which it is infected.
#[derive(Debug, Clone)]
pub struct SplitSources {
    /// The original nodes keep their ids, and the new ones follow them.
    pub cascades: Cascades,
    /// The node and the period of each new node, ascending.
    sources: Vec<(NodeId, usize)>,
}

impl SplitSources {
    /// Splits the sources of `cascades` by `periods`.
    pub fn new(cascades: &Cascades, periods: &Periods) -> Self {
        let source = |(&node, &time): (&NodeId, &f64)| (node, periods.of(time));
        let mut sources: Vec<_> = cascades.nodes.iter().zip(&*cascades.times).map(source).collect();
        sources.sort_unstable();
        sources.dedup();
        let targets = cascades.names().len();
        let id = |source| NodeId((targets + sources.partition_point(|&other| other < source)) as u32);

        let mut split = CascadeList::default();
        let (mut events, mut nodes, mut times) = (Vec::new(), Vec::new(), Vec::new());
        for (index, cascade) in cascades.iter().enumerate() {
            for event in cascade.nodes.iter().zip(cascade.times) {
                events.extend([(*event.0, *event.1), (id(source(event)), *event.1)]);
            }
            events.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            nodes.splice(.., events.iter().map(|event| event.0));
            times.splice(.., events.drain(..).map(|event| event.1));
            split.push(cascades.label(index), Cascade { nodes: &nodes, times: &times, end: cascade.end });
        }

        let twins = |&(target, source): &(NodeId, NodeId)| {
            (id((source, 0)).0..id((source, usize::MAX)).0)
                .map(move |twin| Edge { source: NodeId(twin), target })
        };
        let listed: Vec<Edge> = cascades.allowed.listed().iter().flat_map(twins).collect();
        let allowed = if cascades.allowed.is_only() {
            AllowedPairs::new(Some(&listed), &[], 0)
        } else {
            AllowedPairs::new(None, &listed, 0)
        };
        let split = Cascades {
            names: Names::numbered((targets + sources.len()) as u32),
            allowed: allowed.with_sources_from(NodeId(targets as u32)),
            repeats: Repeats::First,
            ..split.observed_as(cascades)
        };
        Self { cascades: split, sources }
    }

    /// The node and the period that the new node `source` stands for.
    pub fn origin(&self, source: NodeId) -> (NodeId, usize) {
        self.sources[source.index() - self.targets()]
    }

    /// `columns` for these cascades. Only the original nodes are in crowds, so that no event counts twice.
    pub fn columns(&self, columns: &Columns) -> Columns {
        let ids = self.cascades.names().ids().map(|node| (node.index() < self.targets()).then_some(node));
        columns.renumbered(&ids.collect::<Vec<_>>())
    }

    fn targets(&self) -> usize {
        self.cascades.names().len() - self.sources.len()
    }
}
