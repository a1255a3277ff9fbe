//! The question that is put to a fit, with its time and its seeds given as text.

use netrate_core::{Error, Names, NodeId, Result};
use netrate_io::{Clock, TimeUnit};

use crate::messages::listed;

/// What [`Fit::influence`](crate::Fit::influence) is asked.
///
/// With neither `seeds` nor `choose`, that is each node's spread as the only seed.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct InfluenceSettings {
    /// How long a cascade has: a number in the unit of the rates, one with its own unit such as `7d`, or `inf`.
    pub within: String,
    /// The unit of the rates, for a fit that does not know it.
    pub time_unit: Option<TimeUnit>,
    /// Asks how far these nodes spread together, and for each node's chance of being reached.
    pub seeds: Option<Vec<String>>,
    /// Asks for so many seeds that spread as far as possible together.
    pub choose: Option<usize>,
    /// With `choose`: stops once the seeds are proven to reach this share of the best spread.
    pub guarantee: Option<f64>,
    /// Without `choose`: the number of cascades from the seeds, or of searches from each node. The default aims
    /// at a standard error of 0.5%.
    pub runs: Option<u32>,
    /// The seed of all draws.
    pub seed: u64,
}

impl InfluenceSettings {
    /// Asks for each node's spread within the time `span`.
    pub fn within(span: impl ToString) -> Self {
        Self { within: span.to_string(), ..Self::default() }
    }

    /// Asks for the spread of these `seeds` instead.
    pub fn with_seeds(self, seeds: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { seeds: Some(seeds.into_iter().map(Into::into).collect()), ..self }
    }

    /// Asks for the best `count` seeds instead.
    pub fn choosing(self, count: usize) -> Self {
        Self { choose: Some(count), ..self }
    }

    /// Refuses settings that do not go together.
    pub(super) fn check(&self) -> Result<()> {
        match self {
            Self { seeds: Some(_), choose: Some(_), .. } => {
                Err(Error::setting("choose", "seeds are either given with --seeds or chosen, not both"))
            }
            Self { guarantee: Some(_), choose: None, .. } => {
                Err(Error::setting("guarantee", "it needs --choose"))
            }
            Self { runs: Some(_), choose: Some(_), .. } => {
                Err(Error::setting("runs", "with --choose the effort follows from --guarantee"))
            }
            _ => Ok(()),
        }
    }

    /// The time that a cascade has, in the `unit` of the rates.
    pub(super) fn time_limit(&self, unit: Option<TimeUnit>) -> Result<f64> {
        let text = self.within.trim();
        if text.parse() == Ok(f64::INFINITY) {
            return Ok(f64::INFINITY);
        }
        let clock = unit.map(Clock::numbers).unwrap_or_default();
        clock.duration(text).map_err(|error| {
            let reason = match Clock::numbers(TimeUnit::Day).duration(text) {
                Ok(_) => format!(
                    "`{text}` has a unit, and that of the network's rates is unknown; give a plain number, or name \
                     their unit with --time-unit"
                ),
                Err(_) => error.to_string(),
            };
            Error::setting("within", reason)
        })
    }
}

/// The distinct nodes that `seeds` name.
pub(super) fn find_seeds(seeds: &[String], names: &Names) -> Result<Vec<NodeId>> {
    let find = |seed: &String| names.find(seed).or_else(|| names.find(seed.trim()));
    let describe = |seed: &String| {
        let lowercase = seed.trim().to_lowercase();
        match names.iter().find(|name| name.to_lowercase() == lowercase) {
            Some(name) => format!("`{seed}` (but it has `{name}`)"),
            None => format!("`{seed}`"),
        }
    };
    let unknown = listed(seeds.iter().filter(|seed| find(seed).is_none()).map(describe));
    if !unknown.is_empty() {
        return Err(Error::setting("seeds", format!("the network has no node {unknown}")));
    }
    let mut nodes: Vec<NodeId> = seeds.iter().filter_map(find).collect();
    nodes.sort_unstable();
    nodes.dedup();
    Ok(nodes)
}
