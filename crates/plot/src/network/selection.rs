//! The part of a network that one page can show.

use netrate_core::{Network, NodeId};

/// Beyond these a picture turns into a tangle.
const MOST_EDGES: usize = 70;
const MOST_NODES: usize = 60;

/// The strongest edges, and the nodes at their ends.
pub(super) struct Selection {
    pub(super) nodes: Vec<NodeId>,
    /// `([source, target], strength)`, strongest first. The ends are positions in `nodes`.
    pub(super) edges: Vec<([usize; 2], f64)>,
    /// The index of each of them in the network.
    pub(super) rows: Vec<usize>,
    edge_count: usize,
    node_count: usize,
}

impl Selection {
    /// Loops, and edges whose strength is not a positive number, do not count as edges.
    pub(super) fn new(network: &Network, strengths: &[f64], most_edges: Option<usize>) -> Self {
        let mut ranked: Vec<_> = network.edges().iter().zip(strengths.iter().copied()).zip(0..).collect();
        ranked.retain(|((edge, strength), _)| {
            edge.source != edge.target && *strength > 0.0 && strength.is_finite()
        });
        ranked.sort_unstable_by(|(a, _), (b, _)| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
        let (edge_count, node_count) = (ranked.len(), network.names().len());

        let (mut nodes, mut edges, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for ((edge, strength), row) in ranked.into_iter().take(most_edges.unwrap_or(MOST_EDGES)) {
            let ends = [edge.source, edge.target];
            let newcomers: Vec<NodeId> = ends.into_iter().filter(|end| !nodes.contains(end)).collect();
            if most_edges.is_none() && nodes.len() + newcomers.len() > MOST_NODES {
                break;
            }
            nodes.extend(newcomers);
            rows.push(row);
            edges.push((ends.map(|end| nodes.iter().take_while(|&&node| node != end).count()), strength));
        }
        if edges.is_empty() {
            nodes.extend(network.names().ids().take(MOST_NODES));
        }
        Self { nodes, edges, rows, edge_count, node_count }
    }

    /// Says what is shown, and of how much.
    pub(super) fn caption(&self) -> String {
        let counted =
            |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let all_nodes = counted(self.node_count, "node");
        let nodes = match self.nodes.len() {
            shown if shown < self.node_count => format!("{shown} of {all_nodes}"),
            _ => all_nodes,
        };
        match (self.edges.len(), self.edge_count) {
            (_, 0) => format!("No edges. Shown: {nodes}."),
            (shown, all) if shown == all => format!("{} among {nodes}.", counted(all, "edge")),
            (shown, all) => format!("Only the {shown} strongest of {all} edges are shown, among {nodes}."),
        }
    }

    /// Each node's total outgoing strength, as a share of the largest.
    pub(super) fn influence(&self) -> Vec<f64> {
        let mut totals = vec![0.0; self.nodes.len()];
        self.edges.iter().for_each(|&([source, _], strength)| totals[source] += strength / self.edges[0].1);
        let largest = totals.iter().copied().fold(1.0, f64::max);
        totals.iter().map(|total| total / largest).collect()
    }
}
