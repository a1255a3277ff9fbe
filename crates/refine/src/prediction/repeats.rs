//! The causes of events, and their likelihood, where every event counts and nodes stay at risk.

use netrate_core::{Cascade, Cascades, Dynamics};
use rayon::prelude::*;

use super::history::{Decays, History};
use super::links::{Rates, links_into};
use super::trees::{Cause, Causes, common_causes};
use crate::HeldOut;
use crate::exposure::{full_exposures, total_window};

/// For each event of `cascade`, the hazard of each cause. A parent's sums over all its earlier events.
pub(super) fn hazards(rates: &Rates, cascade: Cascade<'_>, decays: &Decays) -> impl Iterator<Item = Causes> {
    let (history, count) = (History::new(cascade, decays), rates.columns.common_count());
    let common = rates.columns.common_hazards_along(cascade, 0.0, decays);
    cascade.nodes.iter().zip(cascade.times).enumerate().map(move |(event, (&node, &time))| {
        let parents = rates.links[node.index()].chunk_by(|a, b| a.source == b.source).map(|links| {
            let (source, rank) = (links[0].source, history.rank(links[0].source, time));
            let hazards =
                links.iter().map(|link| link.rate * history.hazard(source, rank, link.kernel, time));
            (Cause::Parent(source), hazards.sum())
        });
        parents.chain(common_causes(rates, node, &common[event * count..][..count])).collect()
    })
}

/// The score of `unseen`, with the background of every node raised to at least `least`.
pub(super) fn held_out(dynamics: &Dynamics, unseen: &Cascades, least: f64, decays: &Decays) -> HeldOut {
    let (fitted, names) = (dynamics.network().names(), unseen.names());
    let rates = Rates::new(dynamics, names);
    let floor = |node| (least - dynamics.background(node)).max(0.0);
    let floors: Vec<_> = names.translate(fitted).into_iter().map(|id| id.map(floor)).collect();
    let of_cascade = |index: usize| {
        let (cascade, mut score) = (unseen.get(index), HeldOut::default());
        for ((node, &time), causes) in
            cascade.nodes.iter().zip(cascade.times).zip(hazards(&rates, cascade, decays))
        {
            if time > cascade.start() {
                let intensity: f64 = causes.iter().map(|(_, hazard)| hazard).sum();
                score.log_likelihood += libm::log(intensity + floors[node.index()].unwrap_or(least));
                score.events += 1;
            }
        }
        (score, rates.columns.common_exposures(cascade, cascade.end))
    };
    let (mut score, mut common) = (HeldOut::default(), vec![0.0; rates.columns.common_count()]);
    for (part, exposures) in (0..unseen.len()).into_par_iter().map(of_cascade).collect::<Vec<_>>() {
        score = score.plus(part);
        common.iter_mut().zip(exposures).for_each(|(sum, exposure)| *sum += exposure);
    }

    let mut unknown: Vec<_> = unseen.iter().flat_map(|cascade| cascade.nodes).collect();
    unknown.retain(|node| floors[node.index()].is_none());
    unknown.sort_unstable();
    unknown.dedup();
    let window = total_window(unseen);
    let exposures: Vec<_> =
        rates.columns.kernels().iter().map(|&kernel| full_exposures(unseen, kernel)).collect();
    let mut expected = least * window * unknown.len() as f64;
    for ((node, id), links) in fitted.ids().zip(fitted.translate(names)).zip(links_into(dynamics, names)) {
        let mut common = common.clone();
        if let Some(id) = id {
            rates.columns.leave_out(id, |kernel| exposures[kernel][id.index()], &mut common);
        }
        expected += floor(node) * window;
        expected += dynamics.common_rates(node).iter().zip(&common).map(|(rate, b)| rate * b).sum::<f64>();
        expected +=
            links.iter().map(|link| link.rate * exposures[link.kernel][link.source.index()]).sum::<f64>();
    }
    HeldOut { log_likelihood: score.log_likelihood - expected, unknown_nodes: unknown.len(), ..score }
}
