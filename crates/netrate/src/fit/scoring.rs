//! What a user should know before trusting a [`score`](crate::score).

use netrate_core::Network;

/// The warnings that go with the [`score`](crate::score) of `inferred` against `truth`, one sentence each.
pub fn score_warnings(inferred: &Network, truth: &Network) -> Vec<String> {
    let ids = inferred.names().translate(truth.names());
    let is_foreign = !ids.is_empty() && ids.iter().all(Option::is_none);
    Vec::from_iter(is_foreign.then(|| "the two networks have no node name in common".into()))
}
