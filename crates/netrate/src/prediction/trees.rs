//! Who infected whom, by name.

use netrate_core::{Monitor, Result};
use netrate_refine::{Attribution, Cause};

use super::{Field, Table};
use crate::{Dataset, Fit};

/// One possible cause of one infection.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TreeRow<'a> {
    /// The cascade.
    pub cascade: &'a str,
    /// The infected node.
    pub node: &'a str,
    /// When it was infected, on the clock of the dataset.
    pub time: f64,
    /// The node that infected it, if the cause is `parent`.
    pub parent: Option<&'a str>,
    /// The cause's share of the node's hazard at that time.
    pub probability: f64,
    /// `parent`, `root` (no event is earlier), `background` (from outside the network), `crowd` or `unexplained`.
    pub cause: &'static str,
}

impl Fit {
    /// For each event of `dataset`, its likeliest causes: at most `parents` of them, the likeliest first.
    ///
    /// Nodes are matched by name. Read `dataset` in the unit of [`time_unit_for`](Self::time_unit_for).
    pub fn trees<'a>(
        &self,
        dataset: &'a Dataset,
        parents: usize,
        monitor: &dyn Monitor,
    ) -> Result<Table<TreeRow<'a>>> {
        let (report, warnings) = self.match_with(dataset)?;
        let (cascades, names) = (&dataset.cascades, dataset.cascades.names());
        let row = |Attribution { cascade, node, time, cause, probability, .. }| {
            let (parent, cause) = match cause {
                Cause::Parent(parent) => (Some(names.name(parent)), "parent"),
                Cause::Root => (None, "root"),
                Cause::Background => (None, "background"),
                Cause::Crowd => (None, "crowd"),
                _ => (None, "unexplained"),
            };
            let (cascade, node) = (cascades.label(cascade), names.name(node));
            TreeRow { cascade, node, time, parent, probability, cause }
        };
        let attributions = netrate_refine::trees(self.dynamics()?, cascades, parents, monitor)?;
        let fields: Vec<(_, Field<TreeRow<'a>>)> = vec![
            ("cascade", Field::Name(|row| row.cascade)),
            ("node", Field::Name(|row| row.node)),
            ("time", Field::Time(|row| row.time)),
            ("parent", Field::Name(|row| row.parent.unwrap_or_default())),
            ("probability", Field::Number(|row| row.probability)),
            ("cause", Field::Name(|row| row.cause)),
        ];
        Ok(Table { rows: attributions.into_iter().map(row).collect(), report, warnings, fields })
    }
}
