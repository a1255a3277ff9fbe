//! A model's rates, arranged for a walk through a cascade's events.

use netrate_core::{Cascade, Dynamics, Kernel, NodeId, Span};

/// One kernel of one edge, seen from one of its ends.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The other end.
    pub(crate) node: NodeId,
    /// The index of the model's kernel.
    pub(crate) kernel: usize,
    pub(crate) rate: f64,
    /// The times of the source's infection for which the rate holds.
    pub(crate) span: Span,
}

pub(crate) struct Hazards<'a> {
    pub(crate) dynamics: &'a Dynamics,
    pub(crate) kernels: &'a [Kernel],
    /// By source.
    pub(crate) outgoing: Vec<Vec<Link>>,
    /// By target.
    pub(crate) incoming: Vec<Vec<Link>>,
}

impl<'a> Hazards<'a> {
    pub(crate) fn new(dynamics: &'a Dynamics) -> Self {
        let (network, kernels) = (dynamics.network(), dynamics.model().kernels());
        let mut outgoing = vec![Vec::new(); network.names().len()];
        let mut incoming = outgoing.clone();
        for kernel in 0..kernels.len() {
            for (edge, rate, span) in dynamics.timed_rates(kernel) {
                if rate > 0.0 && edge.source != edge.target {
                    outgoing[edge.source.index()].push(Link { node: edge.target, kernel, rate, span });
                    incoming[edge.target.index()].push(Link { node: edge.source, kernel, rate, span });
                }
            }
        }
        Self { dynamics, kernels, outgoing, incoming }
    }
}

/// Where each node stands among the events of the present cascade.
pub(crate) struct Positions(Vec<Option<usize>>);

impl Positions {
    pub(crate) fn new(hazards: &Hazards<'_>) -> Self {
        Self(vec![None; hazards.outgoing.len()])
    }

    /// Runs `work` with the positions in `cascade`. Its time does not grow with the number of all nodes.
    pub(crate) fn within(&mut self, cascade: Cascade<'_>, work: impl FnOnce(&[Option<usize>])) {
        cascade.nodes.iter().enumerate().for_each(|(position, node)| self.0[node.index()] = Some(position));
        work(&self.0);
        cascade.nodes.iter().for_each(|node| self.0[node.index()] = None);
    }
}

pub(crate) fn dot(rates: &[f64], values: &[f64]) -> f64 {
    rates.iter().zip(values).map(|(rate, value)| rate * value).sum()
}
