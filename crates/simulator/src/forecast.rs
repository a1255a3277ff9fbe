//! Each node's chance of joining a cascade that is still under way.

use std::collections::BTreeMap;

use netrate_core::{Cascade, Cascades, Dynamics, Error, EventLog, Monitor, NodeId, Result, random};
use rayon::prelude::*;

use crate::outbreak::repeats::refuse_explosion;
use crate::outbreak::{Contacts, Event, Outbreak};

/// The time by which a [`Forecast`] counts infections.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Deadline {
    /// This time, on the clock of the cascades.
    At(f64),
    /// This long after each cascade's own end of observation.
    After(f64),
}

impl Deadline {
    fn of(self, cascade: Cascade<'_>) -> f64 {
        match self {
            Self::At(time) => time,
            Self::After(span) => cascade.end + span,
        }
    }
}

/// One node's chance of infection in one cascade, between the end of observation and the deadline.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Chance {
    /// The index of the cascade.
    pub cascade: usize,
    /// A node of the network, by the network's names. It was not infected when observation ended, unless all
    /// repeats count: the chance is then that of at least one more event.
    pub node: NodeId,
    /// The share of the runs that infected it. Its standard error is at most `0.5 / √runs`.
    pub probability: f64,
}

/// Monte Carlo continuations of cascades, given that no other node was infected before observation ended.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// When the continuations end.
    pub deadline: Deadline,
    /// The number of continuations of each cascade. The default is 10,000.
    pub runs: u32,
    /// The seed of all draws.
    pub seed: u64,
}

impl Forecast {
    /// A forecast with the default number of runs.
    pub fn new(deadline: Deadline, seed: u64) -> Self {
        Self { deadline, runs: 10_000, seed }
    }

    /// The chances above zero, by cascade and then from the highest down.
    ///
    /// Nodes are matched by name, and one that the network lacks infects nobody. A cascade that was observed
    /// up to the deadline has no chances; it is an error if all were.
    pub fn run(
        &self,
        dynamics: &Dynamics,
        cascades: &Cascades,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Chance>> {
        self.check(cascades)?;
        dynamics.check_repeats(cascades)?;
        refuse_explosion(dynamics)?;
        let ids = cascades.names().translate(dynamics.network().names());
        if ids.iter().all(Option::is_none) {
            return Err(Error::Data("the cascades and the network have no node in common".into()));
        }
        let contacts = Contacts::new(dynamics);
        let continue_cascade = |outbreak: &mut Outbreak<'_>, index: usize| {
            let cascade = cascades.get(index);
            let known = |(node, &time): (&NodeId, &f64)| ids[node.index()].map(|node| Event { node, time });
            let mut past: Vec<Event> = cascade.nodes.iter().zip(cascade.times).filter_map(known).collect();
            let (now, until, has_repeats) =
                (cascade.end, self.deadline.of(cascade), dynamics.repeats().is_all());
            past.retain(|&event| !has_repeats || contacts.is_active(event, now, until));
            let mut stream =
                random::stream(random::derive_seed(self.seed, "forecast"), cascades.label(index), 0);
            let mut counts = BTreeMap::<NodeId, u32>::new();
            for _ in 0..self.runs {
                if monitor.is_cancelled() {
                    break;
                }
                let events = if has_repeats {
                    let mut events = contacts.repeated_events(&past, [now, until], &mut stream)?;
                    events.sort_unstable_by_key(|event| event.node);
                    events.dedup_by_key(|event| event.node);
                    events
                } else {
                    outbreak.run(&past, now, until, &mut stream)
                };
                for event in events {
                    *counts.entry(event.node).or_default() += 1;
                }
            }
            monitor.step(1)?;
            let runs = f64::from(self.runs);
            let chance =
                |(node, count)| Chance { cascade: index, node, probability: f64::from(count) / runs };
            let mut chances: Vec<Chance> = counts.into_iter().map(chance).collect();
            chances.sort_by(|a, b| b.probability.total_cmp(&a.probability));
            Ok(chances)
        };
        monitor.begin("forecasting", cascades.len() as u64);
        let chances =
            (0..cascades.len()).into_par_iter().map_init(|| Outbreak::new(&contacts), continue_cascade);
        Ok(chances.collect::<Result<Vec<_>>>()?.concat())
    }

    fn check(&self, cascades: &Cascades) -> Result<()> {
        if self.runs == 0 {
            return Err(Error::setting("runs", "a forecast needs at least 1"));
        }
        let (Deadline::At(value) | Deadline::After(value)) = self.deadline;
        if !(..=EventLog::MAX_TIME).contains(&value.abs()) {
            return Err(Error::setting("deadline", format!("{value} is not a number within ±1e100")));
        }
        if cascades.iter().all(|cascade| self.deadline.of(cascade) <= cascade.end) {
            return Err(Error::setting("deadline", "it is not after the end of observation of any cascade"));
        }
        Ok(())
    }
}
