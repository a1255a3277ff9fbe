//! Coarse clocks. A recorded time t stands for some moment in `[t, t + tick)`, which is drawn with the network.
//!
//! If A infects B, and B infects C within the same tick, the tie hides B's part and A gets a false edge to C.
//! Given the times, targets are independent. Given the network, cascades are.

mod detection;
mod metropolis;
mod shared;
mod tables;

use netrate_core::{Cascade, Cascades, Dynamics, Error, Result, random};
use rand::RngExt;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::prediction::links::Rates;
pub(crate) use detection::detect_tick;
use metropolis::Timeline;
use shared::Shared;

/// How often each event is offered a new time between two fits of the network.
const SWEEPS: usize = 4;

/// A draw has forgotten its uniform start after so many redraws.
const BURN_IN: u64 = 4;

/// `cascades` at one draw of their times under `dynamics`, or as they are if those have no tick.
pub fn with_drawn_times(dynamics: &Dynamics, cascades: Cascades) -> Result<Cascades> {
    let Some(tick) = dynamics.tick() else { return Ok(cascades) };
    let (rates, mut times) =
        (Rates::new(dynamics, cascades.names()), DrawnTimes::uniform(&cascades, tick, 0));
    (0..BURN_IN)
        .try_for_each(|draw| times.redraw(&cascades, &rates, random::derive_seed(draw, "one draw")))?;
    times.apply(&cascades)
}

/// One draw of all times.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct DrawnTimes {
    pub tick: f64,
    /// For each recorded event in order, how far into its tick it is, in 65,536 steps.
    offsets: Vec<u16>,
}

impl DrawnTimes {
    /// Times that know nothing of the network.
    pub(crate) fn uniform(cascades: &Cascades, tick: f64, seed: u64) -> Self {
        let mut stream = random::stream(seed, "first times", 0);
        Self { tick, offsets: (0..cascades.event_count()).map(|_| stream.random()).collect() }
    }

    /// The recorded `cascades` at these times.
    pub(crate) fn apply(&self, cascades: &Cascades) -> Result<Cascades> {
        if self.offsets.len() != cascades.event_count() {
            return Err(Error::Data("the times within ticks were drawn for other cascades".into()));
        }
        let mut offsets = self.offsets.iter();
        Ok(cascades.retimed(|index, times| {
            times.iter_mut().zip(&mut offsets).for_each(|(time, &offset)| *time += within(self.tick, offset));
            let start = times.iter().copied().fold(f64::INFINITY, f64::min);
            End::of(cascades, cascades.get(index), self.tick).given(start)
        }))
    }

    /// Moves the events of the recorded `cascades` towards their distribution under `rates`.
    pub(crate) fn redraw(&mut self, cascades: &Cascades, rates: &Rates, seed: u64) -> Result<()> {
        let (shared, mut rest) = (Shared::new(cascades, rates, self.tick)?, &mut self.offsets[..]);
        let parts: Vec<_> =
            cascades.iter().filter_map(|cascade| rest.split_off_mut(..cascade.nodes.len())).collect();
        // A timeline has a slot for each node, so it is used for many cascades.
        let work = parts.into_par_iter().enumerate().with_min_len(cascades.names().len().div_ceil(4096));
        work.for_each_init(
            || Timeline::new(&shared),
            |timeline, (index, offsets)| {
                let (cascade, mut stream) =
                    (cascades.get(index), random::stream(seed, "times", index as u64));
                timeline.load(cascade, End::of(cascades, cascade, self.tick), offsets);
                for event in (0..SWEEPS).flat_map(|_| 0..cascade.nodes.len()) {
                    let offset = stream.random();
                    if timeline.try_move(event, cascade.times[event] + within(self.tick, offset), &mut stream)
                    {
                        offsets[event] = offset;
                    }
                }
            },
        );
        Ok(())
    }
}

fn within(tick: f64, offset: u16) -> f64 {
    tick * (f64::from(offset) + 0.5) / 65_536.0
}

/// When the observation of a cascade really ended.
#[derive(Debug, Clone, Copy)]
enum End {
    /// With the last tick that was observed.
    At(f64),
    /// This long after the true time of the first event.
    After(f64),
}

impl End {
    /// If a horizon leaves out no event, the record itself is taken to end there. Otherwise it was cut by ticks.
    fn of(cascades: &Cascades, cascade: Cascade<'_>, tick: f64) -> Self {
        let (report, start) = (cascades.report(), cascade.start());
        match report.window.horizon() {
            Some(horizon) if report.outside_window == 0 && cascade.end == start + horizon => {
                Self::After(horizon)
            }
            _ => {
                let last = cascade.times[cascade.times.len() - 1];
                Self::At(last + (((cascade.end - last) / tick + 1e-6).floor() + 1.0) * tick)
            }
        }
    }

    fn given(self, start: f64) -> f64 {
        match self {
            Self::At(time) => time,
            Self::After(horizon) => start + horizon,
        }
    }
}
