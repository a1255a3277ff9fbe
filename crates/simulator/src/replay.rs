//! Observed cascades drawn afresh, each from its own roots and over its own window.

use netrate_core::{Cascade, Dynamics, random};

use crate::outbreak::{Contacts, Event, Outbreak};

/// Draws what a model would have made of the starts of real cascades. It is no part of the stable interface.
pub struct Replay<'a>(Contacts<'a>);

impl<'a> Replay<'a> {
    /// Replays under `dynamics`.
    pub fn new(dynamics: &'a Dynamics) -> Self {
        Self(Contacts::new(dynamics))
    }

    /// For each of `cascades`, whose node ids are those of the dynamics, the size of one new draw.
    pub fn sizes<'b>(
        &self,
        cascades: impl Iterator<Item = Cascade<'b>>,
        seed: u64,
    ) -> impl Iterator<Item = usize> {
        let (mut outbreak, mut stream) = (Outbreak::new(&self.0), random::stream(seed, "replay", 0));
        cascades.map(move |cascade| {
            let events = cascade.nodes.iter().zip(cascade.times).map(|(&node, &time)| Event { node, time });
            let roots: Vec<Event> = events.take_while(|event| event.time == cascade.start()).collect();
            roots.len() + outbreak.run(&roots, cascade.start(), cascade.end, &mut stream).len()
        })
    }
}
