//! What the choice of a model does differently where every event counts.
//!
//! One long sequence cannot be dealt into folds, so stretches of time are. Only `fading` is tried, alone and in
//! mixtures, which can follow any falling hazard. Under it, the hazard from all of a source's events is that of its
//! latest one times a sum that does not depend on the target, so one binned delay for each source is enough.

use std::borrow::Cow;

use netrate_core::internal::Decay;
use netrate_core::{Cascades, Kernel};

/// No stretch has more than one in this many of all events, unless that is fewer than the second number.
const STRETCHES: (usize, usize) = (16, 16);

/// What is dealt into folds: the cascades, or with repeats their stretches.
pub(super) fn foldable(cascades: &Cascades) -> Cow<'_, Cascades> {
    if cascades.repeats().is_first() {
        return Cow::Borrowed(cascades);
    }
    Cow::Owned(cascades.in_stretches(cascades.event_count().div_ceil(STRETCHES.0).max(STRETCHES.1)))
}

/// By event, what is left of the events so far in its cascade, that one included. It is empty without repeats.
#[derive(Default)]
pub(super) struct Sums {
    /// Of the events of the same node.
    pub own: Vec<f32>,
    /// Of all events.
    pub everyone: Vec<f32>,
}

impl Sums {
    pub(super) fn new(cascades: &Cascades, kernel: Kernel) -> Self {
        let mut sums = Self::default();
        let (Kernel::Fading { tau }, true) = (kernel, cascades.repeats().is_all()) else { return sums };
        let decay = Decay { pace: 1.0 / tau, height: 1.0 };
        let add = |(sum, last): &mut (f64, f64), time: f64| {
            (*sum, *last) = (*sum * decay.left_after(time - *last) + 1.0, time);
            *sum as f32
        };
        let empty = (0.0, f64::NEG_INFINITY);
        let mut by_node = vec![empty; cascades.names().len()];
        for cascade in cascades.iter() {
            let mut everyone = empty;
            for (node, &time) in cascade.nodes.iter().zip(cascade.times) {
                sums.own.push(add(&mut by_node[node.index()], time));
                sums.everyone.push(add(&mut everyone, time));
            }
            cascade.nodes.iter().for_each(|node| by_node[node.index()] = empty);
        }
        sums
    }
}
