//! The contacts of a cascade without repeats, and the pull of its crowds.
//!
//! Most edges between two events say little about their times: the order is certain, and the hazard is smooth or a
//! small part of the child's. Such an edge is no contact. It adds the first-order terms of its effect to both events.

use netrate_core::Cascade;

use super::{Contact, Timeline};

/// An edge is a contact if moves can change its hazard by more than this share of the child's, or of one per tick.
const MAX_SPREAD: f64 = 0.3;
/// In a crowd, earlier ticks are lumped whose delays are within this factor.
const LUMP: f64 = 1.1;

/// Space that one cascade after another uses.
#[derive(Default)]
pub(super) struct Scratch {
    /// By node, one more than its position in the cascade. All are zero between cascades.
    slots: Vec<u32>,
    /// The edges into one event: their indices among its node's links, and the positions of their sources.
    edges: Vec<(u32, u32)>,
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
                event.outside += super::dot(&rates.common[node.index()], &hazards);
            }
            first += tied.len();
        }
    }

    /// Adds the edges between the cascade's nodes.
    pub(super) fn connect_first(&mut self, cascade: Cascade<'_>) {
        let Self { shared, events, contacts, spared, scratch: Scratch { slots, edges, .. }, .. } = self;
        let (tick, tables, kernels) = (shared.tick, &shared.tables, shared.rates.columns.kernels().len());
        let almost_a_tick = tick * (1.0 - 1e-6);
        slots.resize(shared.rates.links.len(), 0);
        (1..).zip(cascade.nodes).for_each(|(slot, node)| slots[node.index()] = slot);
        for (child, (node, &time)) in cascade.nodes.iter().zip(cascade.times).enumerate() {
            // The edges are sifted without branches, since none could be predicted.
            let (links, mut present, mut possible) = (&shared.rates.links[node.index()], 0, 0);
            edges.resize(edges.len().max(links.len()), (0, 0));
            for (index, link) in (0..).zip(links) {
                edges[present] = (index, slots[link.source.index()].wrapping_sub(1));
                present += usize::from(slots[link.source.index()] > 0);
            }
            let mut intensity = events[child].outside;
            for index in 0..present {
                let (link, parent) = (&links[edges[index].0 as usize], edges[index].1 as usize);
                if link.span.contains(cascade.times[parent]) {
                    let gap = time - cascade.times[parent];
                    spared[parent * kernels + link.kernel] -= link.rate;
                    intensity += link.rate * tables.across(link.kernel, gap).hazard;
                    edges[possible] = edges[index];
                    possible += usize::from(gap > -almost_a_tick);
                }
            }

            let (most, mut far) = (MAX_SPREAD * intensity.min(1.0 / tick), 0);
            let (mut outside, mut slope, mut near) = (events[child].outside, 0.0, 0.0);
            for index in 0..possible {
                let (link, parent) = (&links[edges[index].0 as usize], edges[index].1);
                let (gap, kernel, rate) = (time - cascade.times[parent as usize], link.kernel, link.rate);
                let blurred = tables.across(kernel, gap);
                if (gap < almost_a_tick) | (rate * blurred.spread > most) {
                    contacts.push(Contact { parent, child: child as u32, kernel, rate });
                    near += rate * tables.at(kernel, events[child].time - events[parent as usize].time).0;
                } else {
                    (outside, slope) = (outside + rate * blurred.hazard, slope + rate * blurred.slope);
                    edges[far] = edges[index];
                    far += 1;
                }
            }
            // The hazard stays above a tenth of its mean throughout the tick.
            let steepest = 1.8 * outside / tick;
            let event = &mut events[child];
            (event.outside, event.slope) = (outside, slope.min(steepest).max(-steepest));
            event.drift -= outside;
            let per_hazard = 1.0 / (outside + near);
            for &(index, parent) in &edges[..far] {
                let link = &links[index as usize];
                let blurred = tables.across(link.kernel, time - cascade.times[parent as usize]);
                events[parent as usize].drift += link.rate * (blurred.hazard - blurred.slope * per_hazard);
            }
        }
        cascade.nodes.iter().for_each(|node| slots[node.index()] = 0);
    }
}
