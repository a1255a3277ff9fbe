//! The cascades that are checked: a random sample of bounded cost, over the model's nodes.
//!
//! On a coarse clock their times are one draw from the posterior. Under the true model that is as good as the true
//! times, so the checks need no rule of their own for ticks.

use netrate_core::{Cascades, Error, EventLog, Result, Window, random};
use rand::seq::SliceRandom;

use crate::hazards::Hazards;

/// The sample is full with this many cascades, or this many pairs of events and edges of events.
const MOST_CASCADES: usize = 20_000;
const MOST_WORK: usize = 20_000_000;
/// A longer cascade is observed only until it has this many events.
pub(crate) const MOST_EVENTS: usize = 1_000;

/// The indices of so many cascades, in an order that says nothing about their content.
pub(crate) fn shuffled(count: usize, purpose: &str) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.shuffle(&mut random::stream(0, purpose, 0));
    indices
}

/// The sample, whose node ids are those of the model.
pub(crate) fn draw(hazards: &Hazards<'_>, cascades: &Cascades) -> Result<Cascades> {
    let names = hazards.dynamics.network().names();
    let ids = cascades.names().translate(names);
    let mut work = 0;
    let has_room = |&index: &usize| {
        let known = cascades.get(index).nodes.iter().filter_map(|node| ids[node.index()]).take(MOST_EVENTS);
        let before = work;
        work += known
            .enumerate()
            .map(|(earlier, node)| earlier + hazards.outgoing[node.index()].len())
            .sum::<usize>();
        before < MOST_WORK
    };
    let order = shuffled(cascades.len(), "sample for checks");
    let chosen = cascades.select(order.into_iter().take(MOST_CASCADES).take_while(has_room));
    let chosen = netrate_refine::with_drawn_times(hazards.dynamics, chosen)?;

    let (mut log, keys) = EventLog::with_nodes(names);
    for (index, cascade) in chosen.iter().enumerate() {
        let events = cascade.nodes.iter().zip(cascade.times);
        let known = events.filter_map(|(node, &time)| Some((keys[ids[node.index()]?.index()], time)));
        let events: Vec<_> = known.take(MOST_EVENTS).collect();
        let Some(&(_, last)) = events.last() else { continue };
        let key = log.cascade(chosen.label(index));
        log.set_end(key, if events.len() == MOST_EVENTS { last } else { cascade.end })?;
        events.into_iter().try_for_each(|(node, time)| log.push(key, node, time))?;
    }
    if log.event_count() == 0 {
        return Err(Error::Data("no event of the cascades is of a node of the network".into()));
    }
    log.observe(Window::Latest)
}
