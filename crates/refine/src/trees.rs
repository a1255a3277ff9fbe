//! Who infected whom: the likely causes of each infection under a fitted network.

use netrate_core::{Cascade, Cascades, Dynamics, Error, Monitor, NodeId, Result};
use rayon::prelude::*;

use crate::links::{Link, links_into};

/// Where an infection came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// From this node of the cascades.
    Parent(NodeId),
    /// From outside the network.
    Background,
    /// The model has no background, and none of the node's parents could have infected it.
    Unexplained,
    /// No event of the cascade is earlier.
    Root,
}

/// One possible cause of one infection.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Attribution {
    /// The index of the cascade.
    pub cascade: usize,
    /// The infected node.
    pub node: NodeId,
    /// When it was infected.
    pub time: f64,
    /// What may have infected it.
    pub cause: Cause,
    /// The cause's share of the node's hazard at that time. The shares of all causes add up to 1.
    pub probability: f64,
}

/// For each event in order, its likeliest causes, at most `max_parents` of them and the likeliest first.
///
/// Nodes are matched by name, and all ids in the result are those of `cascades`.
pub fn trees(
    dynamics: &Dynamics,
    cascades: &Cascades,
    max_parents: usize,
    monitor: &dyn Monitor,
) -> Result<Vec<Attribution>> {
    if max_parents == 0 {
        return Err(Error::setting("parents", "it must be at least 1"));
    }
    let links = links_into(dynamics, cascades.names());
    let fitted_ids = cascades.names().translate(dynamics.network().names());
    let attribute = |index: usize| {
        monitor.step(1)?;
        let cascade = cascades.get(index);
        let times = Times::new(cascade);
        let mut found = Vec::new();
        for (&node, &time) in cascade.nodes.iter().zip(cascade.times) {
            let causes = match fitted_ids[node.index()] {
                _ if time == cascade.start() => vec![(Cause::Root, 1.0)],
                Some(fitted) => causes(&links[fitted.index()], dynamics.background(fitted), &times, time),
                None => vec![(Cause::Unexplained, 1.0)],
            };
            let row = |(cause, probability)| Attribution { cascade: index, node, time, cause, probability };
            found.extend(causes.into_iter().take(max_parents).map(row));
        }
        Ok(found)
    };
    monitor.begin("tracing infections", cascades.len() as u64);
    let by_cascade: Vec<_> = (0..cascades.len()).into_par_iter().map(attribute).collect::<Result<_>>()?;
    Ok(by_cascade.concat())
}

/// The events of one cascade, by node.
struct Times(Vec<(NodeId, f64)>);

impl Times {
    fn new(cascade: Cascade<'_>) -> Self {
        let mut events: Vec<_> = cascade.nodes.iter().copied().zip(cascade.times.iter().copied()).collect();
        events.sort_unstable_by_key(|&(node, _)| node);
        Self(events)
    }

    fn of(&self, node: NodeId) -> Option<f64> {
        self.0.binary_search_by_key(&node, |&(node, _)| node).ok().map(|index| self.0[index].1)
    }
}

/// The causes of an infection at `time` with their probabilities, the likeliest first.
fn causes(links: &[Link], background: f64, times: &Times, time: f64) -> Vec<(Cause, f64)> {
    let parents = links.chunk_by(|a, b| a.source == b.source).filter_map(|links| {
        let delay = time - times.of(links[0].source)?;
        Some((
            Cause::Parent(links[0].source),
            links.iter().map(|link| link.rate * link.kernel.hazard(delay)).sum(),
        ))
    });
    let mut causes: Vec<(Cause, f64)> =
        parents.chain([(Cause::Background, background)]).filter(|&(_, hazard)| hazard > 0.0).collect();
    if causes.is_empty() {
        return vec![(Cause::Unexplained, 1.0)];
    }
    let total: f64 = causes.iter().map(|(_, hazard)| hazard).sum();
    causes.iter_mut().for_each(|(_, hazard)| *hazard /= total);
    causes.sort_by(|a, b| b.1.total_cmp(&a.1));
    causes
}
