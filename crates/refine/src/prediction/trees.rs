//! Who infected whom: the likely causes of each infection under a fitted network.

use netrate_core::internal::CommonCause;
use netrate_core::{Cascade, Cascades, Dynamics, Error, Monitor, NodeId, Result, random};
use rayon::prelude::*;

use super::history::{Decays, decays_for};
use super::links::Rates;
use super::ranks::Ranks;
use super::repeats;
use crate::clock::DrawnTimes;

/// On a coarse clock this many draws of the times forget the first, and the second number are averaged.
const DRAWS: (u32, u32) = (3, 24);
/// With repeats every parent that ever fired is a possible cause. Those below this share are left out.
const FADED: f64 = 1e-6;

/// Where an infection came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// From this node of the cascades. With repeats, from any of its earlier events.
    Parent(NodeId),
    /// From outside the network.
    Background,
    /// The model has no background, and none of the node's parents could have infected it.
    Unexplained,
    /// No event of the cascade is earlier.
    Root,
    /// From the crowd of earlier events, and from none of them in particular.
    Crowd,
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

pub(super) type Causes = Vec<(Cause, f64)>;

/// For each event in order, its likeliest causes, at most `max_parents` of them and the likeliest first.
///
/// Nodes are matched by name, and all ids in the result are those of `cascades`. If the dynamics have a
/// [tick](Dynamics::tick), the shares are averaged over the times within ticks, so a parent can be of the same one.
pub fn trees(
    dynamics: &Dynamics,
    cascades: &Cascades,
    max_parents: usize,
    monitor: &dyn Monitor,
) -> Result<Vec<Attribution>> {
    if max_parents == 0 {
        return Err(Error::setting("parents", "it must be at least 1"));
    }
    dynamics.check_repeats(cascades)?;
    let (rates, decays) = (Rates::new(dynamics, cascades.names()), decays_for(cascades, dynamics.model())?);
    let rows = |index: usize, causes: Vec<Causes>| {
        let (cascade, mut found) = (cascades.get(index), Vec::new());
        for ((&node, &time), mut causes) in cascade.nodes.iter().zip(cascade.times).zip(causes) {
            causes.sort_by(|a, b| b.1.total_cmp(&a.1));
            let row = |(cause, probability)| Attribution { cascade: index, node, time, cause, probability };
            found.extend(causes.into_iter().take(max_parents).map(row));
        }
        found
    };
    if let Some(tick) = dynamics.tick() {
        let by_cascade = averaged(&rates, decays.as_ref(), cascades, tick, monitor)?.into_iter().enumerate();
        return Ok(by_cascade.flat_map(|(index, causes)| rows(index, causes)).collect());
    }
    monitor.begin("tracing infections", cascades.len() as u64);
    let trace = |index: usize| {
        monitor.step(1).map(|()| rows(index, causes(&rates, decays.as_ref(), cascades.get(index))))
    };
    Ok((0..cascades.len()).into_par_iter().map(trace).collect::<Result<Vec<_>>>()?.concat())
}

/// The causes by cascade and then by event, averaged over draws of the times within their ticks.
fn averaged(
    rates: &Rates,
    decays: Option<&Decays>,
    cascades: &Cascades,
    tick: f64,
    monitor: &dyn Monitor,
) -> Result<Vec<Vec<Causes>>> {
    monitor.begin("tracing infections", (DRAWS.0 + DRAWS.1).into());
    let mut sums: Vec<_> = cascades.iter().map(|cascade| vec![Causes::new(); cascade.nodes.len()]).collect();
    let mut times = DrawnTimes::uniform(cascades, tick, 0);
    for draw in 0..DRAWS.0 + DRAWS.1 {
        monitor.step(1)?;
        times.redraw(cascades, rates, random::derive_seed(draw.into(), "trees"))?;
        if draw < DRAWS.0 {
            continue;
        }
        let drawn = times.apply(cascades)?;
        sums.par_iter_mut().enumerate().for_each(|(index, sums)| {
            let (recorded, drawn) = (Ranks::new(cascades.get(index)), drawn.get(index));
            let causes = causes(rates, decays, drawn);
            // A node's events are matched in their order, since those within one tick cannot be told apart.
            for (recorded, drawn) in recorded.positions().zip(Ranks::new(drawn).positions()) {
                let sums = &mut sums[recorded];
                for &(cause, share) in &causes[drawn] {
                    match sums.iter_mut().find(|(known, _)| *known == cause) {
                        Some((_, sum)) => *sum += share,
                        None => sums.push((cause, share)),
                    }
                }
            }
        });
    }
    sums.iter_mut().flatten().flatten().for_each(|(_, sum)| *sum /= f64::from(DRAWS.1));
    Ok(sums)
}

/// The causes of each event of `cascade`, with their probabilities.
fn causes(rates: &Rates, decays: Option<&Decays>, cascade: Cascade<'_>) -> Vec<Causes> {
    let least = if decays.is_some() { FADED } else { 0.0 };
    let shares = |(mut causes, &time): (Causes, &f64)| {
        if time == cascade.start() {
            return vec![(Cause::Root, 1.0)];
        }
        let total: f64 = causes.iter().map(|(_, hazard)| hazard).sum();
        causes.retain(|&(_, hazard)| hazard > least * total);
        causes.iter_mut().for_each(|(_, hazard)| *hazard /= total);
        causes.shrink_to_fit();
        if causes.is_empty() { vec![(Cause::Unexplained, 1.0)] } else { causes }
    };
    match decays {
        Some(decays) => repeats::hazards(rates, cascade, decays).zip(cascade.times).map(shares).collect(),
        None => hazards(rates, cascade).zip(cascade.times).map(shares).collect(),
    }
}

/// For each event of a cascade without repeats, the hazard of each cause.
fn hazards(rates: &Rates, cascade: Cascade<'_>) -> impl Iterator<Item = Causes> {
    let (ranks, kernels) = (Ranks::new(cascade), rates.columns.kernels());
    cascade.nodes.iter().zip(cascade.times).map(move |(&node, &time)| {
        let parents = rates.links[node.index()].chunk_by(|a, b| a.source == b.source).filter_map(|links| {
            let since = cascade.times[ranks.position_of(links[0].source)?];
            let active = links.iter().filter(|link| link.span.contains(since));
            let hazard = active.map(|link| link.rate * kernels[link.kernel].hazard(time - since)).sum();
            Some((Cause::Parent(links[0].source), hazard))
        });
        parents.chain(common_causes(rates, node, &rates.columns.common_hazards(cascade, time))).collect()
    })
}

/// What the background and the crowds give `node`, from the `hazards` of the common columns.
pub(super) fn common_causes(rates: &Rates, node: NodeId, hazards: &[f64]) -> [(Cause, f64); 2] {
    let mut common = [(Cause::Background, 0.0), (Cause::Crowd, 0.0)];
    for ((cause, hazard), rate) in rates.columns.common().zip(hazards).zip(&rates.common[node.index()]) {
        common[usize::from(cause != CommonCause::Background)].1 += rate * hazard;
    }
    common
}
