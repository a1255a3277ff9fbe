//! The spread of repeated events: every event has a Poisson process of children along each of its edges.

use netrate_core::internal::CommonCause;
use netrate_core::random::Stream;
use netrate_core::{Dynamics, Error, Kernel, NodeId, Result};

use super::{Contacts, Event, exponential};
use crate::branching_ratio;

/// A simulation with repeats draws no more events than this, which take about a gigabyte.
pub(crate) const MAX_EVENTS: usize = 30_000_000;
/// A past event is forgotten once it has less than this much exposure left.
const FADED: f64 = 1e-12;

/// Fails if `dynamics` have repeats, and their events would multiply without bound.
pub(crate) fn refuse_explosion(dynamics: &Dynamics) -> Result<()> {
    let ratio = if dynamics.repeats().is_all() { branching_ratio(dynamics) } else { return Ok(()) };
    let reason = match ratio {
        ..1.0 => return Ok(()),
        f64::INFINITY => format!(
            "under `{}` an event causes ever more events, so its branching ratio is infinite; take a bounded kernel \
             such as fading:1",
            dynamics.model()
        ),
        _ => format!("its branching ratio is {ratio:.3}, and must be below 1; lower the rates"),
    };
    Err(Error::Data(format!("with --repeats all this process explodes: {reason}")))
}

pub(crate) fn too_many_events() -> Error {
    Error::Data(format!(
        "the limit is {MAX_EVENTS} repeated events; draw fewer or shorter cascades, or lower the rates"
    ))
}

impl Contacts<'_> {
    /// Whether `event` can still have children between `now` and `until`.
    pub(crate) fn is_active(&self, event: Event, now: f64, until: f64) -> bool {
        let left = |kernel: &Kernel| kernel.exposure(until - event.time) - kernel.exposure(now - event.time);
        self.dynamics.model().kernels().iter().any(|kernel| left(kernel) > FADED)
    }

    /// Draws the events in `(now, until]`, in no order, given those up to `now`.
    pub(crate) fn repeated_events(
        &self,
        past: &[Event],
        [now, until]: [f64; 2],
        stream: &mut Stream,
    ) -> Result<Vec<Event>> {
        let mut draw = Draw { events: Vec::new(), now, until, stream };
        for pressure in self.pressures.iter().filter(|pressure| pressure.cause == CommonCause::Background) {
            draw.children(now, pressure.kernel, pressure.total(), |stream| Some(pressure.choose(stream)))?;
        }
        let mut next = 0;
        while let Some(&Event { node, time }) = past.get(next).or_else(|| draw.events.get(next - past.len()))
        {
            for channel in &self.channels[self.bounds[node.index()]..self.bounds[node.index() + 1]] {
                draw.children(time, channel.kernel, channel.rate, |_| Some(channel.target))?;
            }
            for pressure in &self.pressures {
                if let CommonCause::Crowd { group, .. } = pressure.cause {
                    let rate = self.dynamics.columns().memberships(node)[group] * pressure.total();
                    // A node is not part of the crowd that acts on it.
                    let other =
                        |stream: &mut Stream| Some(pressure.choose(stream)).filter(|&child| child != node);
                    draw.children(time, pressure.kernel, rate, other)?;
                }
            }
            next += 1;
        }
        Ok(draw.events)
    }
}

/// One run.
struct Draw<'a> {
    events: Vec<Event>,
    now: f64,
    until: f64,
    stream: &'a mut Stream,
}

impl Draw<'_> {
    /// Adds a Poisson process with the hazard `rate · h(t − origin)`, whose events go to the nodes that are chosen.
    fn children(
        &mut self,
        origin: f64,
        kernel: Kernel,
        rate: f64,
        choose: impl Fn(&mut Stream) -> Option<NodeId>,
    ) -> Result<()> {
        let mut exposure = kernel.exposure(self.now - origin);
        loop {
            exposure += exponential(self.stream) / rate;
            // Rounding must not tie a child with its parent.
            let time = (origin + kernel.delay_at(exposure)).max(origin.max(self.now).next_up());
            if time > self.until || rate == 0.0 {
                return Ok(());
            }
            if self.events.len() == MAX_EVENTS {
                return Err(too_many_events());
            }
            self.events.extend(choose(self.stream).map(|node| Event { node, time }));
        }
    }
}
