//! Who truly infected whom, and how often a fit names that parent.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use netrate::{Attribution, Cascades, Cause, Method, NodeId};

use crate::rows::{Traced, round};
use crate::table::Table;

/// With fewer earlier events than this, there is nothing to choose.
const MIN_CANDIDATES: usize = 2;

/// The infections that have a known parent and a choice of candidates, by cascade and node.
pub(crate) struct Parents(HashMap<(usize, NodeId), Infection>);

struct Infection {
    /// None if the parent is not among the nodes, and then every guess is wrong.
    parent: Option<NodeId>,
    /// The node of the latest earlier event.
    previous: NodeId,
}

impl Parents {
    /// Reads a CSV table with the columns `cascade`, `node` and `parent`. An empty parent is an unknown one.
    pub(crate) fn read(path: &Path, cascades: &Cascades) -> Result<Self> {
        let table = Table::from_csv(&fs::read(path)?)?;
        let cells = |column| table.texts(column).map(|cells| cells.into_iter().map(str::trim));
        let rows = cells("cascade")?.zip(cells("node")?).zip(cells("parent")?);
        let mut known = HashMap::new();
        for (event @ (cascade, node), parent) in rows.filter(|(_, parent)| !parent.is_empty()) {
            ensure!(
                known.insert(event, parent).is_none(),
                "`{node}` has two rows in the cascade `{cascade}`"
            );
        }
        let (names, mut infections) = (cascades.names(), HashMap::new());
        for (index, cascade) in cascades.iter().enumerate() {
            for (&node, &time) in cascade.nodes.iter().zip(cascade.times) {
                let earlier = cascade.times.partition_point(|&other| other < time);
                if let Some(parent) = known.get(&(cascades.label(index), names.name(node)))
                    && earlier >= MIN_CANDIDATES
                {
                    let previous = cascade.nodes[earlier - 1];
                    infections.insert((index, node), Infection { parent: names.find(parent), previous });
                }
            }
        }
        ensure!(
            !infections.is_empty(),
            "it names no infection that has {MIN_CANDIDATES} or more earlier events"
        );
        Ok(Self(infections))
    }

    /// Scores each infection's `likeliest` cause. Naming the background, or no cause, is wrong.
    pub(crate) fn score(&self, method: Method, likeliest: &[Attribution]) -> Traced {
        let (mut right, mut claimed) = (0, 0.0);
        for guess in likeliest {
            if let Some(infection) = self.0.get(&(guess.cascade, guess.node)) {
                right += usize::from(infection.parent.map(Cause::Parent) == Some(guess.cause));
                claimed += if guess.cause == Cause::Unexplained { 0.0 } else { guess.probability };
            }
        }
        self.row(method.name(), right, Some(claimed))
    }

    /// Scores the rule that the latest earlier event is the parent.
    pub(crate) fn previous(&self) -> Traced {
        let right = self.0.values().filter(|infection| infection.parent == Some(infection.previous));
        self.row("previous", right.count(), None)
    }

    fn row(&self, method: &'static str, right: usize, claimed: Option<f64>) -> Traced {
        let infections = self.0.len();
        let mean = |sum: f64| round(sum / infections as f64);
        Traced { method, infections, right: mean(right as f64), claimed: claimed.map(mean) }
    }
}
