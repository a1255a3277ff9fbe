//! The contacts of a cascade with repeated events, of which each event has a bounded number.
//!
//! Only events within a few ticks of each other say much about their times. The hazard from older ones is taken as
//! constant within a tick, as that of crowds is.

use netrate_core::Cascade;

use super::{Contact, Timeline, dot};
use crate::prediction::history::{Decays, History};

/// An event is near if it was recorded less than this many ticks before.
const NEAR: f64 = 2.5;
/// Where a source has more near events than this, evenly spaced ones stand for all.
const MAX_CONTACTS: usize = 8;

impl Timeline<'_> {
    pub(super) fn add_common_of_repeats(&mut self, cascade: Cascade<'_>, decays: &Decays) {
        let rates = self.shared.rates;
        let hazards = rates.columns.common_hazards_along(cascade, self.shared.tick / 3.0, decays);
        let by_event = hazards.chunks(rates.columns.common_count().max(1));
        for ((event, node), hazards) in self.events.iter_mut().zip(cascade.nodes).zip(by_event) {
            event.outside += dot(&rates.common[node.index()], hazards);
        }
    }

    pub(super) fn connect_repeats(&mut self, cascade: Cascade<'_>, decays: &Decays) {
        let (shared, history) = (self.shared, History::new(cascade, decays));
        for (child, (node, &time)) in cascade.nodes.iter().zip(cascade.times).enumerate() {
            for links in shared.rates.links[node.index()].chunk_by(|a, b| a.source == b.source) {
                let source = links[0].source;
                let near =
                    history.within(source, time - NEAR * shared.tick..time + shared.tick * (1.0 - 1e-6));
                let older = links
                    .iter()
                    .map(|link| link.rate * history.hazard(source, near.start, link.kernel, time));
                self.events[child].outside += older.sum::<f64>();

                let stride = near.len().div_ceil(MAX_CONTACTS).max(1);
                let parents =
                    near.skip(child % stride).step_by(stride).map(|rank| history.ranks.position(rank));
                for parent in parents.filter(|&parent| parent != child) {
                    self.contacts.extend(links.iter().map(|link| Contact {
                        parent: parent as u32,
                        child: child as u32,
                        kernel: link.kernel,
                        rate: link.rate * stride as f64,
                    }));
                }
            }
        }
    }
}
