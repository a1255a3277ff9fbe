//! A fitted network seen from the nodes of some cascades, which are matched with its own by name.

use netrate_core::internal::Columns;
use netrate_core::{Dynamics, Names, NodeId, Span};
use serde::{Deserialize, Serialize};

/// One kernel of an edge into a known target.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Link {
    pub source: NodeId,
    /// The index of the model's kernel.
    pub kernel: usize,
    pub rate: f64,
    /// The times of the source's infection for which the rate holds.
    pub span: Span,
}

/// For each node of the network, the links from those of its parents that `names` has, under their ids there.
pub(crate) fn links_into(dynamics: &Dynamics, names: &Names) -> Vec<Vec<Link>> {
    let network = dynamics.network();
    let ids = network.names().translate(names);
    let mut links = vec![Vec::new(); network.names().len()];
    for kernel in 0..dynamics.model().kernels().len() {
        for (edge, rate, span) in dynamics.timed_rates(kernel) {
            if let Some(source) = ids[edge.source.index()] {
                links[edge.target.index()].push(Link { source, kernel, rate, span });
            }
        }
    }
    links.iter_mut().for_each(|links| links.sort_by_key(|link| link.source));
    links
}

/// The rates into each node of some cascades, under the ids of those cascades.
pub(crate) struct Rates {
    pub columns: Columns,
    /// By target and then by source.
    pub links: Vec<Vec<Link>>,
    /// By target and then by common column. A node that the fit does not know has none.
    pub common: Vec<Vec<f64>>,
}

impl Rates {
    pub(crate) fn empty(columns: Columns, nodes: usize) -> Self {
        Self { columns, links: vec![Vec::new(); nodes], common: vec![Vec::new(); nodes] }
    }

    pub(crate) fn new(dynamics: &Dynamics, names: &Names) -> Self {
        let (ids, mut links) = (names.translate(dynamics.network().names()), links_into(dynamics, names));
        let mut rates = Self::empty(dynamics.columns().renumbered(&ids), names.len());
        for (node, fitted) in ids.iter().enumerate().filter_map(|(node, id)| Some((node, (*id)?))) {
            rates.links[node] = std::mem::take(&mut links[fitted.index()]);
            rates.common[node] = dynamics.common_rates(fitted).to_vec();
        }
        rates
    }
}
