//! The contacts of a cascade without repeats, and the pull of its crowds.
//!
//! Most edges between two events say little about their times: the order is certain, and the hazard is smooth or a
//! small part of the child's. Such an edge is no contact. It adds the first-order terms of its effect to both events.

use netrate_core::Cascade;

use super::{Contact, Shared, Timeline, dot};
use crate::clock::tables::Blurred;
use crate::prediction::links::Link;

/// An edge is a contact if moves can change its hazard by more than this share of the child's, or of one per tick.
const MAX_SPREAD: f64 = 0.3;
/// In a crowd, earlier ticks are lumped whose delays are within this factor.
const LUMP: f64 = 1.1;

/// An edge into one event, with its kernel across the recorded gap.
#[derive(Clone, Copy, Default)]
struct Edge {
    contact: Contact,
    across: Blurred,
    is_tied: bool,
}

/// Space that one cascade after another uses.
#[derive(Default)]
pub(super) struct Scratch {
    /// By node, one more than its position in the cascade. All are zero between cascades.
    slots: Vec<u32>,
    /// For one event, the indices of its node's links whose sources are in the cascade, and those that may be parents.
    present: Vec<usize>,
    edges: Vec<Edge>,
    /// The recorded times, and by group the memberships of all events before each and then of all.
    ticks: Vec<f64>,
    members: Vec<f64>,
}

impl Timeline<'_> {
    /// Adds the hazards of the background and the crowds, which are the same for all events of one tick.
    pub(super) fn add_common_of_first(&mut self, cascade: Cascade<'_>) {
        let (rates, tables) = (self.shared.rates, &self.shared.tables);
        let (groups, Scratch { ticks, members, .. }) = (rates.columns.groups(), &mut self.scratch);
        let (mut hazards, mut first) = (vec![1.0; rates.columns.common_count()], 0);
        let background = usize::from(rates.columns.model().has_background());
        ticks.clear();
        members.clear();
        members.resize(groups, 0.0);
        for tied in cascade.times.chunk_by(f64::eq) {
            let (now, nodes) = (tied[0] + self.shared.tick / 3.0, &cascade.nodes[first..][..tied.len()]);
            ticks.push(tied[0]);
            members.extend_from_within(members.len() - groups..);
            for &node in nodes {
                let sums = &mut members[ticks.len() * groups..];
                sums.iter_mut().zip(rates.columns.memberships(node)).for_each(|(sum, own)| *sum += own);
            }
            hazards[background..].fill(0.0);
            let mut end = if groups > 0 { ticks.len() } else { 0 };
            while end > 0 {
                let mut size = (1 + (ticks.len() - end) / 16).min(end);
                while now - ticks[end - size] > LUMP * (now - ticks[end - 1]) {
                    size /= 2;
                }
                let delay = now - (ticks[end - size] + ticks[end - 1]) / 2.0;
                let lump = members[end * groups..].iter().zip(&members[(end - size) * groups..]);
                for (kernel, sums) in hazards[background..].chunks_exact_mut(groups).enumerate() {
                    let hazard = tables.at(kernel, delay).0;
                    sums.iter_mut()
                        .zip(lump.clone())
                        .for_each(|(sum, (to, from))| *sum += hazard * (to - from));
                }
                end -= size;
            }
            for (event, node) in self.events[first..].iter_mut().zip(nodes) {
                event.outside += dot(&rates.common[node.index()], &hazards);
            }
            first += tied.len();
        }
    }

    /// Adds the edges between the cascade's nodes.
    pub(super) fn connect_first(&mut self, cascade: Cascade<'_>) {
        self.scratch.slots.resize(self.shared.rates.links.len(), 0);
        (1..).zip(cascade.nodes).for_each(|(slot, node)| self.scratch.slots[node.index()] = slot);
        for child in 0..cascade.nodes.len() {
            let count = self.find_edges(cascade, child);
            self.add_edges(child, count);
        }
        cascade.nodes.iter().for_each(|node| self.scratch.slots[node.index()] = 0);
    }

    /// Lists the edges that may have infected `child`, and says how many they are. It also takes the rates into
    /// `child` out of those that are `spared`.
    fn find_edges(&mut self, cascade: Cascade<'_>, child: usize) -> usize {
        let (Shared { rates, tables, tick, .. }, Scratch { slots, present, edges, .. }) =
            (self.shared, &mut self.scratch);
        let (links, kernels) =
            (&rates.links[cascade.nodes[child].index()][..], rates.columns.kernels().len());
        if present.len() < links.len() {
            present.resize(links.len(), 0);
            edges.resize(links.len(), Edge::default());
        }
        let (slots, present, edges, spared) =
            (&slots[..], &mut present[..], &mut edges[..], &mut self.spared[..]);
        // Both lists are sifted without branches, since none could be predicted.
        let mut count = 0;
        for (index, link) in links.iter().enumerate() {
            present[count] = index;
            count += usize::from(slots[link.source.index()] > 0);
        }
        let (time, almost_a_tick, mut possible) = (cascade.times[child], tick * (1.0 - 1e-6), 0);
        for &Link { source, kernel, rate, span } in present[..count].iter().map(|&index| &links[index]) {
            let parent = slots[source.index()] - 1;
            let since = cascade.times[parent as usize];
            if span.contains(since) {
                spared[parent as usize * kernels + kernel] -= rate;
                let (contact, gap) = (Contact { parent, child: child as u32, kernel, rate }, time - since);
                edges[possible] =
                    Edge { contact, across: tables.across(kernel, gap), is_tied: gap < almost_a_tick };
                possible += usize::from(gap > -almost_a_tick);
            }
        }
        possible
    }

    /// Makes each of the first `count` edges of the list a contact of `child`, or a part of its outside hazard.
    fn add_edges(&mut self, child: usize, count: usize) {
        let (Shared { tables, tick, .. }, events) = (self.shared, &mut self.events[..]);
        let edges = &mut self.scratch.edges[..count];
        let (mut outside, mut slope, mut near, mut far) = (events[child].outside, 0.0, 0.0, 0);
        let intensity =
            outside + edges.iter().map(|edge| edge.contact.rate * edge.across.hazard).sum::<f64>();
        let most = MAX_SPREAD * intensity.min(1.0 / tick);
        for index in 0..count {
            let Edge { contact: contact @ Contact { parent, kernel, rate, .. }, across, is_tied } =
                edges[index];
            if is_tied | (rate * across.spread > most) {
                self.contacts.push(contact);
                near += rate * tables.at(kernel, events[child].time - events[parent as usize].time).0;
            } else {
                (outside, slope) = (outside + rate * across.hazard, slope + rate * across.slope);
                edges[far] = edges[index];
                far += 1;
            }
        }
        // The hazard stays above a tenth of its mean throughout the tick.
        let (event, steepest) = (&mut events[child], 1.8 * outside / tick);
        (event.outside, event.slope) = (outside, slope.min(steepest).max(-steepest));
        event.drift -= outside;
        // A later parent gives less exposure, and the hazard of a shorter delay.
        let per_hazard = 1.0 / (outside + near);
        for Edge { contact, across, .. } in &edges[..far] {
            events[contact.parent as usize].drift +=
                contact.rate * (across.hazard - across.slope * per_hazard);
        }
    }
}
