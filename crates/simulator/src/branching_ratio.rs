//! Whether repeated events die out or explode.

use netrate_core::internal::CommonCause;
use netrate_core::{Dynamics, NodeId};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// The power iteration ends when its two bounds are this close, or after the second number of steps.
const CONVERGED: (f64, usize) = (1e-9, 2000);

/// The factor by which each generation of repeated events outnumbers the one before, in the long run.
///
/// It is the spectral radius of the matrix of the mean numbers of events that one event causes, along edges and
/// through crowds. From 1 on, the process explodes. It is infinite if an unbounded kernel such as `exp` acts
/// along a cycle.
pub fn branching_ratio(dynamics: &Dynamics) -> f64 {
    let nodes = dynamics.network().names().len();
    let (mut graph, mut arcs) = (DiGraph::<(), (), usize>::default(), arcs(dynamics));
    graph.extend_with_edges(arcs.iter().map(|&(from, to, _)| (from, to)));
    // Only cycles matter, and the iteration converges quickly within one strongly connected component.
    let (components, mut places) = (kosaraju_scc(&graph), vec![(0, 0); graph.node_count()]);
    for (component, members) in components.iter().enumerate() {
        members.iter().enumerate().for_each(|(index, member)| places[member.index()] = (component, index));
    }
    arcs.retain(|&(from, to, _)| places[from].0 == places[to].0);
    arcs.sort_by_key(|&(from, to, _)| (places[from].0, to < nodes));
    let radius = |arcs: &[Arc]| {
        let members = &components[places[arcs[0].0].0];
        let is_node: Vec<bool> = members.iter().map(|member| member.index() < nodes).collect();
        let arcs: Vec<Arc> =
            arcs.iter().map(|&(from, to, mean)| (places[from].1, places[to].1, mean)).collect();
        spectral_radius(&arcs, &is_node)
    };
    arcs.chunk_by(|a, b| places[a.0].0 == places[b.0].0).map(radius).fold(0.0, f64::max)
}

/// From where to where, and the mean number of events. Each common column is one more vertex, after the nodes.
type Arc = (usize, usize, f64);

fn arcs(dynamics: &Dynamics) -> Vec<Arc> {
    let (network, columns) = (dynamics.network(), dynamics.columns());
    let total = |kernel: usize| {
        let kernel = columns.kernels()[kernel];
        if kernel.delay_at(1.0).is_finite() { f64::INFINITY } else { 1.0 }
    };
    let mut arcs = Vec::new();
    for kernel in 0..columns.kernels().len() {
        let edges = network.edges().iter().zip(dynamics.rates(kernel));
        arcs.extend(
            edges.map(|(edge, rate)| (edge.source.index(), edge.target.index(), rate * total(kernel))),
        );
    }
    for (index, cause) in columns.common().enumerate() {
        if let CommonCause::Crowd { kernel, group } = cause {
            let crowd = network.names().len() + index;
            let of_node = |node: NodeId| {
                let (membership, rate) =
                    (columns.memberships(node)[group], dynamics.common_rates(node)[index]);
                let (node, mean) = (node.index(), rate * total(kernel));
                // The last arc takes back what the node would get from its own events.
                [(node, crowd, membership), (crowd, node, mean), (node, node, -membership * rate)]
            };
            arcs.extend(network.names().ids().flat_map(of_node));
        }
    }
    arcs.retain(|&(.., mean)| mean.abs() > 0.0);
    arcs
}

/// The upper bound of Collatz and Wielandt for one component, in which the arcs into crowds come first.
fn spectral_radius(arcs: &[Arc], is_node: &[bool]) -> f64 {
    let (mut parents, mut children, mut high) = (vec![1.0; is_node.len()], Vec::new(), f64::INFINITY);
    for _ in 0..CONVERGED.1 {
        children.clear();
        children.resize(is_node.len(), 0.0);
        // A crowd passes its events on within the same generation.
        for &(from, to, mean) in arcs {
            children[to] += mean * if is_node[from] { parents[from] } else { children[from] };
        }
        let nodes = || (0..is_node.len()).filter(|&index| is_node[index]);
        let ratios = nodes().map(|node| children[node].max(0.0) / parents[node]);
        let (low, bound) = ratios.fold((f64::INFINITY, 0.0), |(low, high), r| (r.min(low), r.max(high)));
        high = high.min(bound);
        if bound.is_infinite() || high - low <= CONVERGED.0 * high {
            break;
        }
        // Keeping some of the parents stops a cycle from oscillating for ever.
        nodes().for_each(|node| parents[node] = (parents[node] + 2.0 * children[node] / bound).max(1e-200));
        let largest = nodes().map(|node| parents[node]).fold(0.0, f64::max);
        nodes().for_each(|node| parents[node] /= largest);
    }
    high
}
