//! What the user already knows about which pairs can be edges.

use netrate_core::{Edge, Error, Network, Result};

use crate::Dataset;
use crate::messages::{counted, listed};

impl Dataset {
    /// Lets every method find edges only among the `candidates`, such as a follower graph, and never among the
    /// pairs of `forbid`.
    ///
    /// Nodes are matched by name, and a row whose rate is 0 names no pair. Names that match no node are among the
    /// [`warnings`](Self::warnings). A list of which no pair matches is an error.
    pub fn restrict(&mut self, candidates: Option<&Network>, forbid: Option<&Network>) -> Result<()> {
        let candidates = candidates.map(|network| self.matched("candidates", network)).transpose()?;
        let forbidden = forbid.map(|network| self.matched("forbid", network)).transpose()?;
        if candidates.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::setting("candidates", "the list has no pair, so no edge could be found"));
        }
        self.cascades.restrict(candidates.as_deref(), &forbidden.unwrap_or_default())
    }

    /// The pairs of `network`, which the `setting` gave, under the ids of the cascades.
    fn matched(&mut self, setting: &'static str, network: &Network) -> Result<Vec<Edge>> {
        let (names, rates) = (network.names(), network.rates());
        let ids = names.translate(self.cascades.names());
        let rows = network
            .edges()
            .iter()
            .enumerate()
            .filter(|&(row, _)| rates.is_none_or(|rates| rates[row] != 0.0));
        let pair = |(_, edge): (usize, &Edge)| {
            Some(Edge { source: ids[edge.source.index()]?, target: ids[edge.target.index()]? })
        };
        let pairs: Vec<Edge> = rows.filter_map(pair).collect();
        let unknown: Vec<_> = names
            .iter()
            .zip(&ids)
            .filter(|(_, id)| id.is_none())
            .map(|(name, _)| format!("`{name}`"))
            .collect();
        if !unknown.is_empty() {
            let (count, unknown) = (counted(unknown.len(), "name"), listed(unknown.into_iter()));
            if pairs.is_empty() {
                return Err(Error::setting(
                    setting,
                    format!("none of its pairs joins two nodes of the cascades, which lack {unknown}"),
                ));
            }
            self.restriction_warnings.push(format!("the cascades lack {count} of --{setting}: {unknown}"));
        }
        Ok(pairs)
    }
}
