//! Joins shards into one fit, or names every shard that is at fault.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use netrate_core::{Error, NamesBuilder, NodeId, Result};

use super::envelope::Envelope;
use super::format1::StoredV1;
use super::shard::{KIND, Stored};
use crate::Fit;
use crate::inference::Outcomes;

/// Collects the shards of one run, in any order.
#[derive(Debug, Default)]
pub struct Merger {
    /// The readable shards with their names, grouped by the run that they belong to.
    runs: Vec<Vec<(String, Stored)>>,
    faults: Vec<String>,
}

impl Merger {
    /// Adds the shard in the file `name`. If it is at fault, [`finish`](Self::finish) says so.
    pub fn add(&mut self, name: &str, bytes: &[u8]) {
        let envelope = Envelope::open(KIND, name, bytes).and_then(Envelope::alone);
        match envelope.and_then(|envelope| envelope.decode_stored::<StoredV1, Stored>()) {
            Ok(stored) => match self.runs.iter_mut().find(|run| difference(&stored, &run[0].1).is_none()) {
                Some(run) => run.push((name.into(), stored)),
                None => self.runs.push(vec![(name.into(), stored)]),
            },
            Err(error) => self.faults.push(error.to_string()),
        }
    }

    /// The fit that one run would have given.
    ///
    /// The error has a line for each shard that is missing, repeated, truncated, damaged or foreign. A foreign
    /// shard is one that does not belong to the same run as most others.
    pub fn finish(self) -> Result<Fit> {
        let Self { mut runs, mut faults } = self;
        runs.sort_by_key(|run| Reverse(run.len()));
        let mut runs = runs.into_iter();
        let run = runs.next().unwrap_or_default();
        if let Some((first_name, first)) = run.first() {
            faults.extend(runs.flatten().filter_map(|(name, other)| {
                let difference = difference(&other, first)?;
                Some(format!(
                    "{name}: shard {} is foreign: unlike {first_name}, it was made {difference}",
                    other.shard
                ))
            }));
            faults.extend(repeated_and_missing(&run, first.shard.count));
        }
        if faults.is_empty() { join(run) } else { Err(Error::Data(faults.join("\n"))) }
    }
}

/// Why `stored` is not of the same run as `reference`, in words that follow "made".
fn difference(stored: &Stored, reference: &Stored) -> Option<String> {
    let count = reference.shard.count;
    (stored.plan.difference(reference.plan.data, &reference.plan.settings))
        .or_else(|| {
            (stored.shard.count != count).then(|| format!("for {} shards, not {count}", stored.shard.count))
        })
        .or_else(|| {
            let (own, other) = (&stored.version, &reference.version);
            (own != other).then(|| format!("by netrate {own}, not {other}"))
        })
        .or_else(|| (stored.plan != reference.plan).then(|| "with another plan".into()))
}

fn repeated_and_missing(run: &[(String, Stored)], count: usize) -> Vec<String> {
    let (mut seen, mut faults) = (BTreeMap::new(), Vec::new());
    for (name, Stored { shard, .. }) in run {
        if let Some(earlier) = seen.insert(shard.number, name) {
            faults.push(format!("{name}: shard {shard} is repeated: {earlier} holds it too"));
        }
    }
    let missing: Vec<usize> = (1..=count).filter(|number| !seen.contains_key(number)).collect();
    faults.extend(missing.chunk_by(|a, b| a + 1 == *b).map(|gap| match gap {
        [first, _, .., last] => format!("shards {first}/{count} to {last}/{count} are missing"),
        [first, second] => format!("shards {first}/{count} and {second}/{count} are missing"),
        _ => format!("shard {}/{count} is missing", gap[0]),
    }));
    faults
}

fn join(run: Vec<(String, Stored)>) -> Result<Fit> {
    let (_, first) = run.first().ok_or_else(|| Error::Data("there are no shards to merge".into()))?;
    let (estimator, data) = (first.plan.estimator.clone(), first.data.clone());
    let seconds = run.iter().map(|(_, stored)| stored.seconds).sum();
    let mut builder = NamesBuilder::default();
    run.iter().flat_map(|(_, stored)| &stored.names).for_each(|name| _ = builder.insert(name));
    let (names, _) = builder.finish();

    let targets: Vec<NodeId> = names.ids().collect();
    let outcomes = Outcomes::join(run.into_iter().map(|(_, stored)| stored.outcomes), &targets)?;
    let mut fit = estimator.assemble(&names, outcomes, &data)?;
    fit.summary.seconds = seconds;
    Ok(fit)
}
