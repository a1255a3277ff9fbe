//! The start of a target's chain: the candidates that are worth sampling, found by pricing all of them.
//!
//! A first shortlist begins as the parents of the maximum-likelihood fit. A short run of the chain prunes those, and
//! the solver's pricing pass then shows which other candidates could take over their infections. A target that
//! is left with weak edges gets a second, much wider choice, and one with slow edges a third. A later chain of the same target needs none of that,
//! since it has a [`Start`].

use std::cmp::Reverse;

use netrate_core::internal::Origin;
use netrate_core::{Cascades, Error, Monitor, NodeId, Result, random};
use netrate_solver::{Candidate, Subproblem};

use super::Sampler;
use super::chain::{Chain, Column, WithHazards};
use super::start::Start;
use super::target_priors::TargetPriors;
use crate::crowds::starting_point;
use crate::prior::activity::Activity;

/// The sweeps of a short run.
const PILOT: usize = 4;
/// Every shortlist gets this many candidates besides the fit's parents, or one per parent if that is more.
const RIVALS: usize = 24;
/// A weak edge has many more rivals: this many are added for each, up to the second number in all.
const WIDE: (usize, usize) = (64, 256);
/// Slow edges get this many rivals between them.
const COMMON: usize = 16;
/// Any other candidate is added if the prior alone gives it this many transmissions.
const EXPECTED: f64 = 0.005;
/// A column stays for the next chain if it has transmitted with this chance.
const KEPT: f64 = 0.03;

/// Turns the candidates of one target into the columns of a chain.
pub(crate) struct Shortlist<'a, 'b> {
    pub subproblem: &'a mut Subproblem<'b>,
    priors: TargetPriors<'a>,
}

impl<'a, 'b> Shortlist<'a, 'b> {
    pub(crate) fn new(
        sampler: &'a Sampler,
        activity: &'a Activity,
        subproblem: &'a mut Subproblem<'b>,
    ) -> Self {
        Self { priors: TargetPriors::new(sampler, activity, subproblem.target()), subproblem }
    }

    /// A chain that has forgotten its `start`. Without one that explains every row, it starts at the optimum.
    pub(crate) fn chain(
        &mut self,
        cascades: &Cascades,
        start: Option<&Start>,
        monitor: &dyn Monitor,
    ) -> Result<Chain> {
        // In a stream only the optimum tells which entries have faded.
        if let Some(mut chain) =
            start.filter(|_| cascades.repeats().is_first()).and_then(|start| self.begin(start))
        {
            let [first, second] = start.map_or([0; 2], Start::burn_in);
            (0..first).for_each(|_| chain.sweep_briefly());
            chain.find_pairs();
            chain.adapt();
            (0..second).for_each(|_| chain.sweep_briefly());
            return Ok(chain);
        }
        let fit = self.subproblem.solve_roughly(monitor)?;
        let start =
            Start::at_optimum(&starting_point(cascades, &self.priors.sampler.columns, fit, self.subproblem));
        let mut chain = self.begin(&start).ok_or_else(|| {
            let name = cascades.names().name(self.subproblem.target());
            Error::Data(format!(
                "the hazards of `{name}` are too small for this model's arithmetic; use another unit of time"
            ))
        })?;
        let weights = pilot(&mut chain);
        let parents = chain.columns().iter().filter(|column| column.transmissions > 0).count();
        let rivals = self.new_rivals(&chain, &weights, RIVALS.max(parents));
        chain.extend(self.columns(&rivals));
        let weights = pilot(&mut chain);
        let weak_edges = chain.weak_edges();
        // Fewer rivals than were asked for are all that there are.
        if weak_edges > 0 && rivals.len() >= RIVALS {
            let rivals = self.new_rivals(&chain, &weights, (WIDE.0 * weak_edges).min(WIDE.1));
            self.widen(&mut chain, &rivals);
        }
        if let Some(weights) = chain.rows_of_slow_edges() {
            let sources = self.common_sources(&chain, &weights);
            self.widen(&mut chain, &sources);
        }
        Ok(chain)
    }

    /// Where a chain under a similar prior, or at similar times, can take over from `chain`. The `weights` are its
    /// mean `1 / u_c`. Columns that were of no use give way to the most promising candidates.
    pub(crate) fn next_start(&mut self, chain: &Chain, weights: &[f64]) -> Start {
        let is_kept = |column: &&Column| {
            column.transmissions > 0 || column.activity.mean().is_some_and(|mean| mean > KEPT)
        };
        let mut start = Start::of_columns(
            chain.columns().iter().filter(|column| column.source().is_none() || is_kept(column)),
        );
        let count = RIVALS + (WIDE.0 * chain.weak_edges()).min(WIDE.1);
        let count = count.saturating_sub(start.edges.len()).max(RIVALS);
        let rivals = self.rivals(weights, count, |source, kernel| start.has(source, kernel));
        start.edges.extend(rivals);
        start.edges.sort_unstable_by_key(|&(source, kernel, _)| (source, kernel));
        start
    }

    fn begin(&mut self, start: &Start) -> Option<Chain> {
        let (edges, target) = (self.columns(&start.edges), self.subproblem.target());
        let common = self.subproblem.common().enumerate().map(|(index, (exposure, hazards))| {
            // The optimum prefers many free edges to a common cause, and one that starts at nothing grows too slowly
            // to take over from them. One that starts too high shrinks at once.
            let least = if start.is_continued { 0.0 } else { self.priors.typical_rate(index) };
            let rate = start.common.get(index).map_or(least, |rate| rate.max(least));
            (Column::new(Origin::Common(index), &self.priors.of_common(index), exposure, rate), hazards)
        });
        let stream = random::stream(self.priors.sampler.seed, "refine", target.0.into());
        Chain::new(self.subproblem.rows(), common.collect(), edges, stream)
    }

    /// The columns of some sources and kernels, each given with its first rate.
    fn columns(&mut self, edges: &[(NodeId, usize, f64)]) -> Vec<WithHazards> {
        let keys: Vec<_> = edges.iter().map(|&(source, kernel, _)| (source, kernel)).collect();
        let found =
            edges.iter().zip(self.subproblem.columns(&keys)).filter(|(_, (_, hazards))| !hazards.is_empty());
        let column = |(&(source, kernel, rate), (exposure, hazards))| {
            (
                Column::new(
                    Origin::Edge(source, kernel),
                    self.priors.of_edge(source, kernel),
                    exposure,
                    rate,
                ),
                hazards,
            )
        };
        found.map(column).collect()
    }

    /// Adds any `edges` to `chain`, and lets them take over.
    fn widen(&mut self, chain: &mut Chain, edges: &[(NodeId, usize, f64)]) {
        if !edges.is_empty() {
            chain.extend(self.columns(edges));
            pilot(chain);
        }
        chain.find_pairs();
    }

    fn new_rivals(&mut self, chain: &Chain, weights: &[f64], count: usize) -> Vec<(NodeId, usize, f64)> {
        self.rivals(weights, count, |source, kernel| chain.has(Origin::Edge(source, kernel)))
    }

    /// The candidates outside `chain` that come before the most of the rows with `weights`. Their rates are 0.
    ///
    /// A slow edge has a large exposure, so it never looks promising while a few others share its infections by chance.
    /// But it alone comes before them all.
    fn common_sources(&mut self, chain: &Chain, weights: &[f64]) -> Vec<(NodeId, usize, f64)> {
        let candidates = self.subproblem.price_roughly(weights).iter();
        let mut ranked: Vec<_> = candidates
            .map(|next| (Reverse((next.score as f32).to_bits()), next.source, next.kernel))
            .collect();
        if COMMON < ranked.len() {
            ranked.select_nth_unstable(COMMON);
            ranked.truncate(COMMON);
        }
        ranked.retain(|&(_, source, kernel)| !chain.has(Origin::Edge(source, kernel)));
        ranked.into_iter().map(|(_, source, kernel)| (source, kernel, 0.0)).collect()
    }

    /// Of the candidates that are not yet taken, the `count` that would gain the most transmissions per unit of
    /// strength, and all that the prior expects to transmit. Their rates are 0.
    fn rivals(
        &mut self,
        weights: &[f64],
        count: usize,
        is_taken: impl Fn(NodeId, usize) -> bool,
    ) -> Vec<(NodeId, usize, f64)> {
        let (Self { subproblem, priors, .. }, mut ranked) = (self, Vec::new());
        for &Candidate { source, kernel, exposure, score, .. } in subproblem.price_roughly(weights) {
            if score > 0.0 && !is_taken(source, kernel) {
                let prior = priors.of_edge(source, kernel).prior;
                let promise = score / (prior.exposure() + exposure);
                let most = prior.edge_probability * prior.shape * promise;
                let is_expected = most > EXPECTED && most * prior.log_silence(exposure).exp() > EXPECTED;
                // Single precision makes ties of what differs only by rounding.
                ranked.push((Reverse((promise as f32).to_bits()), source, kernel, is_expected));
            }
        }
        if count < ranked.len() {
            ranked.select_nth_unstable(count);
        }
        let chosen =
            ranked.into_iter().enumerate().filter(|&(rank, (.., is_expected))| rank < count || is_expected);
        chosen.map(|(_, (_, source, kernel, _))| (source, kernel, 0.0)).collect()
    }
}

/// Runs `chain` briefly, and returns the mean of `1 / u_c` over the later sweeps.
fn pilot(chain: &mut Chain) -> Vec<f64> {
    (0..PILOT / 2).for_each(|_| chain.sweep_briefly());
    chain.adapt();
    let mut weights = vec![0.0; chain.rows()];
    for _ in PILOT / 2..PILOT {
        chain.sweep_briefly();
        let shares = chain.inverse_intensities().map(|weight| weight / (PILOT / 2) as f64);
        weights.iter_mut().zip(shares).for_each(|(mean, share)| *mean += share);
    }
    weights
}
