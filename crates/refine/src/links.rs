//! A fitted network seen from the nodes of some cascades, which are matched with its own by name.

use netrate_core::{Dynamics, Kernel, Names, NodeId};

/// One kernel of an edge into a known target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    pub source: NodeId,
    pub kernel: Kernel,
    pub rate: f64,
}

/// For each node of the network, the links from those of its parents that `names` has, under their ids there.
pub(crate) fn links_into(dynamics: &Dynamics, names: &Names) -> Vec<Vec<Link>> {
    let network = dynamics.network();
    let ids = network.names().translate(names);
    let mut links = vec![Vec::new(); network.names().len()];
    for (index, &kernel) in dynamics.model().kernels().iter().enumerate() {
        for (edge, &rate) in network.edges().iter().zip(dynamics.rates(index)) {
            if let Some(source) = ids[edge.source.index()].filter(|_| rate > 0.0) {
                links[edge.target.index()].push(Link { source, kernel, rate });
            }
        }
    }
    links.iter_mut().for_each(|links| links.sort_by_key(|link| link.source));
    links
}
