//! Scores a ranking of all ordered pairs of nodes against the true network.

use std::collections::{HashMap, HashSet};

use netrate::{Cascades, Edge, Names, Network};

use crate::rows::{Ranked, round};

/// Pairs that a ranking does not tell apart.
struct Tie {
    pairs: usize,
    true_edges: usize,
}

pub(crate) struct Ranking {
    /// From the highest score down. The last has the pairs without a score.
    ties: Vec<Tie>,
    /// With those that name a node outside the cascades, which no ranking can find.
    true_edges: usize,
}

impl Ranking {
    /// Ranks the distinct pairs of `names` in `scored` by their scores, and all other pairs below them.
    pub(crate) fn new(names: &Names, scored: impl IntoIterator<Item = (Edge, f64)>, truth: &Network) -> Self {
        let is_edge = |&index: &usize| truth.rates().is_none_or(|rates| rates[index] != 0.0);
        let truth = truth.select((0..truth.edges().len()).filter(is_edge));
        let ids = truth.names().translate(names);
        let translate =
            |edge: &Edge| Some(Edge { source: ids[edge.source.index()]?, target: ids[edge.target.index()]? });
        let mut unranked: HashSet<Edge> =
            truth.edges().iter().filter_map(translate).filter(|edge| edge.source != edge.target).collect();

        let mut scored: Vec<_> = scored.into_iter().collect();
        scored.sort_by(|a, b| b.1.total_cmp(&a.1));
        let tie = |pairs: &[(Edge, f64)]| Tie {
            pairs: pairs.len(),
            true_edges: pairs.iter().filter(|(edge, _)| unranked.remove(edge)).count(),
        };
        let mut ties: Vec<Tie> = scored.chunk_by(|a, b| a.1 == b.1).map(tie).collect();
        let pairs = names.len() * names.len().saturating_sub(1);
        ties.push(Tie { pairs: pairs - scored.len(), true_edges: unranked.len() });
        Self { ties, true_edges: truth.edges().len() }
    }

    /// The mean over the true edges of the precision at their rank, expected when ties are in random order.
    pub(crate) fn average_precision(&self) -> f64 {
        let (mut above, mut found, mut sum) = (0.0, 0.0, 0.0);
        for tie in &self.ties {
            let (pairs, true_edges) = (tie.pairs as f64, tie.true_edges as f64);
            // Given that one pair of the tie is true, each other one is true with this chance.
            let chance = (true_edges - 1.0) / (pairs - 1.0).max(1.0);
            let precision = |before: f64| (found + 1.0 + before * chance) / (above + 1.0 + before);
            sum += (0..tie.pairs).map(|before| true_edges / pairs * precision(before as f64)).sum::<f64>();
            (above, found) = (above + pairs, found + true_edges);
        }
        sum / self.true_edges.max(1) as f64
    }

    /// The accuracy of the pairs above the best threshold, which only the truth can pick out.
    fn best_accuracy(&self) -> f64 {
        let (mut listed, mut found, mut best) = (0, 0, 0.0_f64);
        for tie in &self.ties {
            (listed, found) = (listed + tie.pairs, found + tie.true_edges);
            best = best.max(2.0 * found as f64 / (listed + self.true_edges).max(1) as f64);
        }
        best
    }
}

/// What a method must beat: counting the cascades in which the source came before the target, and chance.
pub(crate) fn yardsticks(cascades: &Cascades, truth: &Network) -> [Ranked; 2] {
    [("counting", ordered_pairs(cascades)), ("chance", HashMap::new())].map(|(method, scored)| {
        let ranking = Ranking::new(cascades.names(), scored, truth);
        let (average_precision, accuracy) = (ranking.average_precision(), ranking.best_accuracy());
        Ranked { method, average_precision: round(average_precision), accuracy: round(accuracy) }
    })
}

/// With repeats every node comes before every other, so only the event just before counts.
fn ordered_pairs(cascades: &Cascades) -> HashMap<Edge, f64> {
    let mut counts = HashMap::new();
    for cascade in cascades.iter() {
        for (&target, &time) in cascade.nodes.iter().zip(cascade.times) {
            let earlier = &cascade.nodes[..cascade.times.partition_point(|&other| other < time)];
            let skipped = if cascades.repeats().is_all() { earlier.len().saturating_sub(1) } else { 0 };
            for &source in earlier[skipped..].iter().filter(|&&source| source != target) {
                *counts.entry(Edge { source, target }).or_default() += 1.0;
            }
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use netrate::NodeId;

    use super::*;

    const PAIRS: [(u32, u32); 6] = [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)];

    fn edge(index: usize) -> Edge {
        Edge { source: NodeId(PAIRS[index].0), target: NodeId(PAIRS[index].1) }
    }

    /// The first pairs have `scores`, and the pairs 0, 2 and 3 are true.
    fn average_precision(scores: &[f64]) -> f64 {
        let truth = Network::new(Names::numbered(3), [0, 2, 3].map(edge).into()).unwrap();
        let scored = scores.iter().enumerate().map(|(index, &score)| (edge(index), score));
        Ranking::new(truth.names(), scored, &truth).average_precision()
    }

    #[test]
    fn without_ties_it_is_the_mean_precision_at_the_true_edges() {
        let expected = (1.0 + 2.0 / 3.0 + 3.0 / 4.0) / 3.0;
        assert!((average_precision(&[4.0, 3.0, 2.0, 1.0]) - expected).abs() < 1e-12);
    }

    #[test]
    fn a_tie_scores_the_mean_of_all_its_orders() {
        let orders =
            [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]].map(|o| o.map(f64::from));
        let mean = |scores: fn([f64; 3]) -> Vec<f64>| {
            orders.iter().map(|&order| average_precision(&scores(order))).sum::<f64>() / 6.0
        };
        let tied = mean(|[a, b, c]| vec![9.0, a, b, c]);
        assert!((average_precision(&[9.0, 1.0, 1.0, 1.0]) - tied).abs() < 1e-12);
        let unlisted = mean(|[a, b, c]| vec![9.0, 8.0, 7.0, a, b, c]);
        assert!((average_precision(&[9.0, 8.0, 7.0]) - unlisted).abs() < 1e-12);
    }
}
