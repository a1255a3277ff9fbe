//! The one place where events become [`Cascades`].

use std::cmp::Reverse;

use rayon::prelude::*;

use super::ordering::{Observed, assemble};
use super::{Event, EventLog, checked};
use crate::{Cascades, Error, Names, NodeId, Observation, Report, Result, Window};

pub(super) fn observe(log: EventLog, observation: Observation) -> Result<Cascades> {
    observation.check()?;
    let EventLog { names, labels, mut events, own_ends, is_mixed, .. } = log;
    let ((mut names, ids), count) = (names.par_finish(), events.len());
    let are_keys_ids = ids.is_sorted();
    if is_mixed {
        events.par_sort_unstable_by_key(|event| event.cascade);
    }
    let cascades = events.par_chunk_by_mut(|a, b| a.cascade == b.cascade).map_init(
        || vec![0; names.len().div_ceil(64)],
        |seen, events| {
            if !are_keys_ids {
                events.iter_mut().for_each(|event| event.node = ids[event.node as usize].0);
            }
            events.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(a.node.cmp(&b.node)));
            let last = events[events.len() - 1].time;
            (if observation.repeats.is_first() { without_repeats(events, seen) } else { events }, last)
        },
    );
    let (mut cascades, lasts): (Vec<&mut [Event]>, Vec<f64>) = cascades.unzip();
    let latest =
        lasts.into_iter().reduce(f64::max).ok_or_else(|| Error::Data("there are no events".into()))?;
    let left = |cascades: &[&mut [Event]]| cascades.iter().map(|events| events.len()).sum::<usize>();
    let mut report =
        Report { window: observation.window, latest, repeats: count - left(&cascades), ..Report::default() };
    if let Some(top) = observation.top_nodes {
        names = keep_top_nodes(&mut cascades, &names, top);
        report.of_other_nodes = count - report.repeats - left(&cascades);
    }

    let mut observed = Vec::with_capacity(cascades.len());
    for all in cascades {
        let own_end = own_ends.get(all[0].cascade as usize).copied().flatten();
        let end = match observation.window {
            Window::Latest => own_end.unwrap_or(latest),
            Window::Horizon(horizon) => own_end.unwrap_or(f64::INFINITY).min(all[0].time + horizon),
            Window::Until(time) => own_end.unwrap_or(f64::INFINITY).min(time),
            Window::Both { horizon, until } => own_end.unwrap_or(until).min(until).min(all[0].time + horizon),
        };
        let inside = &all[..all.iter().rposition(|event| event.time <= end).map_or(0, |last| last + 1)];
        report.outside_window += all.len() - inside.len();
        if inside.len() >= observation.min_cascade_size.max(1) {
            report.own_ends += usize::from(own_end == Some(end));
            observed.push(Observed::new(inside, checked(end)?));
        } else {
            report.in_small_cascades += inside.len();
        }
    }
    if observed.is_empty() {
        return Err(Error::Data(format!(
            "no cascade is left: {} events are after the end of observation, and {} are in cascades below the \
             minimum size",
            report.outside_window, report.in_small_cascades
        )));
    }
    Ok(assemble(observed, names, &labels.into_strings(), report, observation.repeats))
}

/// Each node's first event. `seen` has a bit for each node, all of which are clear before and after.
fn without_repeats<'a>(events: &'a mut [Event], seen: &mut [u64]) -> &'a mut [Event] {
    let kept = retain(events, |event| {
        let (word, bit) = (&mut seen[event.node as usize / 64], 1 << (event.node % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    });
    kept.iter().for_each(|event| seen[event.node as usize / 64] = 0);
    kept
}

/// Keeps and renumbers the `count` nodes with the most events. Ties go to the earlier name.
fn keep_top_nodes(cascades: &mut Vec<&mut [Event]>, names: &Names, count: usize) -> Names {
    let mut activity = vec![0_u32; names.len()];
    cascades.iter().flat_map(|events| events.iter()).for_each(|event| activity[event.node as usize] += 1);
    let mut kept: Vec<NodeId> = names.ids().collect();
    kept.sort_by_key(|node| Reverse(activity[node.index()]));
    kept.truncate(count);
    kept.sort_unstable();
    let renumber =
        |event: &mut Event| kept.binary_search(&NodeId(event.node)).map(|id| event.node = id as u32).is_ok();
    cascades.par_iter_mut().for_each(|events| *events = retain(std::mem::take(events), renumber));
    cascades.retain(|events| !events.is_empty());
    names.subset(&kept)
}

/// Moves the events that `keep` accepts to the front, and returns them.
fn retain(events: &mut [Event], mut keep: impl FnMut(&mut Event) -> bool) -> &mut [Event] {
    let mut count = 0;
    for at in 0..events.len() {
        if keep(&mut events[at]) {
            if count < at {
                events[count] = events[at];
            }
            count += 1;
        }
    }
    &mut events[..count]
}
