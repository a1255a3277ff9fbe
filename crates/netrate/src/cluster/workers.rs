//! A driver and its live workers.

use std::sync::OnceLock;

use netrate_core::{Cascades, Error, Monitor, NodeId, Occurrences, Result};

use super::balance::Workload;
use super::envelope::{VERSION, open, seal};
use crate::inference::infer_in_rounds;
use crate::inference::{Outcomes, Round};
use crate::{Dataset, Fit, Settings};

const CASCADES: &str = "dataset";
const BATCH: &str = "batch";
const ANSWER: &str = "answer";

/// Holds the cascades, and answers the batches of [`infer_on`].
#[derive(Debug)]
pub struct Worker {
    cascades: Cascades,
    /// The first batch indexes the cascades, and all later ones share that index.
    index: OnceLock<Occurrences>,
}

impl Worker {
    /// What the driver sends to each worker, once. It takes about 11 bytes per event.
    pub fn pack(cascades: &Cascades) -> Result<Vec<u8>> {
        seal(CASCADES, &(VERSION, cascades))
    }

    /// A worker for what [`pack`](Self::pack) gave. The driver must run the same release.
    pub fn new(packed: &[u8]) -> Result<Self> {
        match open::<(String, Cascades)>(CASCADES, "from the driver", packed)? {
            (version, cascades) if version == VERSION => Ok(Self { cascades, index: OnceLock::new() }),
            (version, _) => {
                Err(Error::Data(format!("the driver has netrate {version}, and a worker has {VERSION}")))
            }
        }
    }

    /// The answer to one batch. A batch can be run again, on any worker.
    pub fn run(&self, batch: &[u8], monitor: &dyn Monitor) -> Result<Vec<u8>> {
        let (round, targets): (Round, Vec<NodeId>) = open(BATCH, "from the driver", batch)?;
        _ = self.index.set(Occurrences::new(&self.cascades));
        seal(ANSWER, &round.run(&self.cascades, &targets, monitor)?)
    }
}

/// Runs `mle` or `refined` on workers, in rounds of at most `batches` batches of about equal work.
///
/// `run` gets one round, and returns what [`Worker::run`] answers to each batch, in any order. `mle` with a given
/// model has one round. The choice of a model and the prior of `refined` take further, smaller rounds, whose
/// answers are reduced here.
pub fn infer_on(
    dataset: &Dataset,
    settings: &Settings,
    batches: usize,
    mut run: impl FnMut(Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>>,
) -> Result<Fit> {
    let workload = Workload::of(&dataset.cascades);
    let checked = settings.checked_with(&dataset.cascades, dataset.clock)?;
    infer_in_rounds(&dataset.cascades, &dataset.summary(), settings, checked, &mut |round, targets| {
        let mut parts =
            workload.deal(|node| targets.binary_search(&node).is_ok(), batches.min(targets.len()).max(1));
        parts.retain(|part| !part.is_empty());
        parts.iter_mut().for_each(|part| part.sort_unstable());
        let batches = parts.iter().map(|part| seal(BATCH, &(round, part))).collect::<Result<_>>()?;
        let answers = run(batches)?.into_iter().map(|answer| open(ANSWER, "from a worker", &answer));
        Outcomes::join(answers.collect::<Result<Vec<_>>>()?, targets)
    })
}
