//! Rows, columns and scores where every event counts and the target stays at risk.
//!
//! Each of the target's events is a row, and its hazard from a source sums over all the source's earlier events.
//! A source's exposure is then the same for every target. Kernels are sums of [`Decay`]s, so a column is one pass forward
//! over the events of two nodes, and pricing is one pass backward over those of all.

use netrate_core::internal::{Columns, Decay};
use netrate_core::{Cascades, NodeId, Result};

use crate::simd::{InstructionSet, Place, WIDTH};
use crate::target::Target;

/// A sum is dropped once only this share of it is left: with a background, and without one.
///
/// A background keeps every intensity above one over the observed time. Without it the floor of the kernel does,
/// which is `e^(−200)`. Beside either, what is dropped is rounding error.
const NEGLIGIBLE: [f64; 2] = [1e-18, 1e-104];

/// What all targets share.
#[derive(Debug)]
pub(crate) struct Sequences {
    /// By kernel, its decays. Each has, by event, the share that is left at the next event of the cascade.
    decays: Vec<Vec<(Decay, Vec<f64>)>>,
    /// By event and then by common column.
    common_hazards: Vec<f64>,
    negligible: f64,
}

impl Sequences {
    pub(crate) fn new(cascades: &Cascades, columns: &Columns, simd: InstructionSet) -> Result<Self> {
        let decays = Decay::of_model(columns.model(), cascades.longest_window())?;
        let (mut gaps, mut common_hazards) = (Vec::new(), Vec::new());
        for cascade in cascades.iter() {
            gaps.extend(cascade.times.windows(2).map(|pair| pair[1] - pair[0]).chain([0.0]));
            common_hazards.extend(columns.common_hazards_along(cascade, 0.0, &decays));
        }
        let with_steps = |decay: Decay| {
            let mut steps = Vec::new();
            left_after(simd, decay, &gaps, &mut steps);
            (decay, steps)
        };
        let decays = decays.into_iter().map(|all| all.into_iter().map(with_steps).collect()).collect();
        let negligible = NEGLIGIBLE[usize::from(!columns.model().has_background())];
        Ok(Self { decays, common_hazards, negligible })
    }

    /// Adds `Σ_c w_c h_cj` under one kernel to the score of every node `j`, which is at its slot.
    pub(crate) fn price(
        &self,
        target: &Target<'_>,
        kernel: usize,
        weights: &[f64],
        slot_of: impl Fn(NodeId) -> usize,
        scores: &mut [f64],
    ) {
        let (rows, cascades) = (target.rows(), target.problem.cascades);
        for (decay, steps) in &self.decays[kernel] {
            // The weights of all later rows, faded back to the event that is being visited.
            let mut sum = 0.0;
            for (row, place) in rows.iter().enumerate().rev() {
                let previous = rows[..row].last().filter(|other| other.cascade == place.cascade);
                let between = previous.map_or(0, |other| other.reach as usize)..place.reach as usize;
                let nodes = &place.before(cascades).0[between.clone()];
                let steps = &steps[cascades.first_event(place.cascade as usize)..][between];
                sum += decay.height * weights[row];
                let least = self.negligible * sum;
                for (node, step) in nodes.iter().zip(steps).rev() {
                    sum *= step;
                    if sum <= least {
                        break;
                    }
                    scores[slot_of(*node)] += sum;
                }
                if sum <= least || previous.is_none() {
                    sum = 0.0;
                }
            }
        }
    }
}

/// What the columns of the loaded target share.
#[derive(Debug, Default)]
pub(crate) struct RowSteps {
    /// The last row of each cascade.
    pub(crate) last_rows: Vec<Place>,
    /// By kernel, by decay and then by row, the share that is left since the row before.
    steps: Vec<Vec<Vec<f64>>>,
}

impl Target<'_> {
    /// Makes a row of each event of `node` that has a possible cause.
    pub(crate) fn load_repeats(&mut self, sequences: &Sequences, node: NodeId) {
        let (problem, count) = (self.problem, self.problem.columns.common_count());
        self.allowed = problem.cascades.allowed().into_target(node);
        self.common.reset(problem, &[]);
        problem.columns.leave_out(
            node,
            |kernel| problem.full_exposures[kernel][node.index()],
            &mut self.common.exposures,
        );
        self.places.clear();
        let events = problem.occurrences.of(node);
        // The present cascade, and the position of its first event that may be a parent.
        let mut first_parent = (u32::MAX, None);
        for ((&cascade, &reach), &time) in events.cascades.iter().zip(events.earlier).zip(events.times) {
            let nodes = problem.cascades.get(cascade as usize).nodes;
            if first_parent.0 != cascade {
                first_parent = (cascade, nodes.iter().position(|&source| self.allowed.contains(source)));
            }
            // Tied events are in the order of their nodes.
            let tied = problem.cascades.get(cascade as usize).times[reach as usize..]
                .partition_point(|&other| other <= time);
            let tied_before = nodes[reach as usize..][..tied].partition_point(|&other| other < node);
            let event = problem.cascades.first_event(cascade as usize) + reach as usize + tied_before;
            let hazards = &sequences.common_hazards[event * count..][..count];
            let has_parent = first_parent.1.is_some_and(|position| position < reach as usize);
            if has_parent || hazards.iter().any(|&hazard| hazard > 0.0) {
                self.common.hazards.iter_mut().zip(hazards).for_each(|(column, &hazard)| column.push(hazard));
                self.places.push(Place { cascade, reach, time });
            }
        }
        (self.node, self.rows) = (node, self.places.len());

        let by_cascade = self.places.chunk_by(|a, b| a.cascade == b.cascade);
        let last_rows = by_cascade.clone().map(|rows| rows[rows.len() - 1]).collect();
        let gaps: Vec<f64> = by_cascade
            .flat_map(|rows| {
                [f64::NAN].into_iter().chain(rows.windows(2).map(|pair| pair[1].time - pair[0].time))
            })
            .collect();
        let steps = |&(decay, _): &(Decay, _)| {
            let mut steps = Vec::new();
            left_after(problem.simd, decay, &gaps, &mut steps);
            // Nothing passes from one cascade to the next.
            steps.iter_mut().zip(&gaps).filter(|(_, gap)| gap.is_nan()).for_each(|(step, _)| *step = 0.0);
            steps
        };
        let steps = sequences.decays.iter().map(|decays| decays.iter().map(steps).collect()).collect();
        self.row_steps = RowSteps { last_rows, steps };
    }
}

/// Scratch space for the hazards of one source.
#[derive(Debug, Default)]
pub(crate) struct SourceSums {
    /// For each event of the source that is before a row: the next such row, the delay, and the share left by then.
    next_rows: Vec<u32>,
    delays: Vec<f64>,
    shares: Vec<f64>,
    /// By row, the sum of those shares.
    arrivals: Vec<f64>,
}

impl SourceSums {
    /// Sets `hazards` to those of `source` in every row of `target`.
    pub(crate) fn hazards(
        &mut self,
        sequences: &Sequences,
        target: &Target<'_>,
        (source, kernel): (NodeId, usize),
        hazards: &mut Vec<f64>,
    ) {
        let (rows, events) = (target.rows(), target.problem.occurrences.of(source));
        self.next_rows.resize(events.times.len() + 1, 0);
        self.delays.resize(events.times.len() + 1, 0.0);
        // Which list moves on is unpredictable, so this merge does not branch on it.
        let (mut row, mut event, mut count) = (0, 0, 0);
        while let (Some(place), Some(&time)) = (rows.get(row), events.times.get(event)) {
            let is_same = events.cascades[event] == place.cascade;
            let is_parent = is_same & (time < place.time);
            let is_before = is_parent | (events.cascades[event] < place.cascade);
            (self.next_rows[count], self.delays[count]) = (row as u32, place.time - time);
            count += usize::from(is_parent);
            event += usize::from(is_before);
            row += usize::from(!is_before);
        }

        hazards.clear();
        hazards.resize(rows.len(), 0.0);
        // Below the bound of pricing, so that a source with a score has an entry.
        let least = sequences.negligible / 2.0;
        for (&(decay, _), steps) in sequences.decays[kernel].iter().zip(&target.row_steps.steps[kernel]) {
            left_after(target.problem.simd, decay, &self.delays[..count], &mut self.shares);
            self.arrivals.clear();
            self.arrivals.resize(rows.len(), 0.0);
            for (&row, share) in self.next_rows[..count].iter().zip(&self.shares) {
                self.arrivals[row as usize] += share;
            }
            let mut sum = 0.0;
            for ((hazard, step), arrival) in hazards.iter_mut().zip(steps).zip(&self.arrivals) {
                sum = sum * step + arrival;
                sum = std::hint::select_unpredictable(sum < least, 0.0, sum);
                *hazard += decay.height * sum;
            }
        }
    }
}

/// Sets `shares` to what is left of `decay` after each of `delays`.
fn left_after(simd: InstructionSet, decay: Decay, delays: &[f64], shares: &mut Vec<f64>) {
    shares.clear();
    shares.extend(delays.iter().map(|delay| (-decay.pace * delay).max(-Decay::MAX_FADE)));
    shares.resize(delays.len().next_multiple_of(WIDTH), 0.0);
    simd.exponentiate(shares);
}
