//! The [`score`] of networks that may change, and what a user should know before trusting a score.

use netrate_core::{ChangingNetwork, Error, Network, Result, Score, score, score_periods};
use netrate_io::Edges;

/// The [`score`] of `inferred` against `truth`, in both of which an edge needs a rate above `min_rate`.
///
/// If either changes, it is the mean over the periods of `inferred`, or else of `truth`. The two are compared at
/// the middle of each period, unless that lies outside the times that `truth` covers. The numbers of edges are
/// then sums over the periods.
pub fn score_edges(inferred: &Edges, truth: &Edges, min_rate: f64) -> Result<Score> {
    if !(min_rate >= 0.0 && min_rate.is_finite()) {
        return Err(Error::setting("min_rate", format!("{min_rate} is not a finite number of at least 0")));
    }
    let strong = |network: &Network| {
        let is_strong = |&row: &usize| network.rates().is_none_or(|rates| rates[row] > min_rate);
        network.select((0..network.edges().len()).filter(is_strong))
    };
    let [own, true_periods] =
        [inferred, truth].map(|edges| edges.changing.as_ref().map(ChangingNetwork::periods));
    let Some(periods) = own.or(true_periods) else {
        return Ok(score(&strong(&inferred.network), &strong(&truth.network)));
    };
    let is_known = |time: f64| true_periods.is_none_or(|periods| periods.whole().contains(time));
    if !periods.iter().any(|period| is_known(period.middle())) {
        return Err(Error::Data("the two networks have no period in common".into()));
    }
    score_periods(periods, |time| {
        [inferred, truth].map(|edges| match &edges.changing {
            _ if !is_known(time) => edges.network.select([]),
            Some(changing) => strong(&changing.at(time)),
            None => strong(&edges.network),
        })
    })
}

/// The warnings that go with the [`score`] of `inferred` against `truth`, one sentence each.
pub fn score_warnings(inferred: &Network, truth: &Network) -> Vec<String> {
    let ids = inferred.names().translate(truth.names());
    let is_foreign = !ids.is_empty() && ids.iter().all(Option::is_none);
    Vec::from_iter(is_foreign.then(|| "the two networks have no node name in common".into()))
}
