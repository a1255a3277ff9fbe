//! The contacts of a cascade with repeated events, of which each event has a bounded number.
//!
//! Only events within a few ticks of each other say much about their times. The hazard from older ones is taken as
//! constant within a tick, as that of crowds is.

use netrate_core::Cascade;

use super::{Shared, Timeline};
use crate::prediction::history::{Decays, History};

/// An event is near if it was recorded less than this many ticks before.
const NEAR: f64 = 2.5;
/// Where a source has more near events than this, evenly spaced ones stand for all.
const MAX_CONTACTS: usize = 8;

impl Timeline<'_> {
    pub(super) fn connect_repeats(&mut self, shared: &Shared<'_>, cascade: Cascade<'_>, decays: &Decays) {
        let history = History::new(cascade, decays);
        for (child, (node, &time)) in cascade.nodes.iter().zip(cascade.times).enumerate() {
            for links in shared.rates.links[node.index()].chunk_by(|a, b| a.source == b.source) {
                let source = links[0].source;
                let near =
                    history.within(source, time - NEAR * shared.tick..time + shared.tick * (1.0 - 1e-6));
                let older = links
                    .iter()
                    .map(|link| link.rate * history.hazard(source, near.start, link.kernel, time));
                let (older, event) = (older.sum::<f64>(), &mut self.events[child]);
                (event.outside, event.intensity) = (event.outside + older, event.intensity + older);

                let stride = near.len().div_ceil(MAX_CONTACTS).max(1);
                let parents =
                    near.skip(child % stride).step_by(stride).map(|rank| history.positions.at_rank(rank));
                for parent in parents.filter(|&parent| parent != child) {
                    links
                        .iter()
                        .for_each(|link| self.connect(parent, child, link.kernel, link.rate * stride as f64));
                }
            }
        }
    }
}
