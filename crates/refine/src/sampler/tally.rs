//! The averages of one source over the states of a chain.
//!
//! Nothing is averaged that can be integrated instead. A source is *active* if it has a transmission, and otherwise
//! *silent*. Given its transmissions, the presence and the rate of each of its columns are known distributions. So
//! the chain is asked only how many it has while active, and for its chance to be so, which its [`Flux`] sharpens.

use std::mem;
use std::ops::Range;

use netrate_core::NodeId;
use netrate_core::internal::Origin;

use super::block_means::BlockMeans;
use super::chain::Column;
use super::estimate::{ByKernel, Marginal};
use super::flux::Flux;
use super::gamma::Gamma;

const LEAST_SHAPE: f64 = 0.05;

/// The averages of one source, which has one column for each of its kernels on the shortlist.
pub(super) struct Tally {
    pub source: NodeId,
    pub columns: Range<usize>,
    /// Rates are multiplied by this, which keeps their squares in range whatever the unit of time.
    unit: f64,
    /// Over the states in which it is silent, and those in which it is active.
    sums: [Sums; 2],
    /// The active states and the sum of their chances to count, at the end of the last block.
    earlier: (f64, f64),
    flux: Flux,
    /// The probability of the edge, block by block.
    pub series: BlockMeans,
}

/// Sums over states.
#[derive(Default)]
struct Sums {
    states: f64,
    /// The chances that the edge is present, that it counts, and that its rate is also high enough.
    present: f64,
    counted: f64,
    strong: f64,
    /// The square of its rate if it is present, times the chance that it counts.
    square: f64,
    transmissions: f64,
    /// By column, its rate likewise, and its plain mean. It stays empty until the first state.
    rates: ByKernel<[f64; 2]>,
}

impl Sums {
    /// Adds a state in which the column at each position has so many `transmissions`.
    #[inline]
    fn add(
        &mut self,
        columns: &[Column],
        transmissions: impl Fn(usize) -> u32,
        unit: f64,
        least: Option<f64>,
    ) {
        let moments = |at: usize| {
            let (column, count) = (&columns[at], transmissions(at));
            let (presence, shape) = (column.presence_with(count), column.shape + f64::from(count));
            let step = unit / column.scale;
            (presence * shape * step, presence * shape * (1.0 + (1.0 - presence) * shape) * step * step)
        };
        let (mut present, mut counted, mut mean, mut variance) = (0.0, 0.0, 0.0, 0.0);
        for (at, column) in columns.iter().enumerate() {
            let (count, (own_mean, own_variance)) = (transmissions(at), moments(at));
            present += (1.0 - present) * column.presence_with(count);
            counted += (1.0 - counted) * column.presence_with(count) * column.counts_with(count);
            (mean, variance) = (mean + own_mean, variance + own_variance);
            self.transmissions += f64::from(count);
        }
        let (weight, square) = (counted / present.max(f64::MIN_POSITIVE), mean * mean + variance);
        if self.rates.is_empty() {
            self.rates = ByKernel::from_elem([0.0; 2], columns.len());
        }
        for (at, rates) in self.rates.iter_mut().enumerate() {
            let (mean, _) = moments(at);
            *rates = [rates[0] + weight * mean, rates[1] + mean];
        }
        let survival = least.map_or(1.0, |least| {
            Gamma { shape: 1.0 / (present * square / (mean * mean) - 1.0), mean: mean / present }
                .survival(least * unit)
        });
        self.states += 1.0;
        self.present += present;
        self.counted += counted;
        self.strong += if counted > 0.0 { counted * survival } else { 0.0 };
        self.square += weight * square;
    }
}

impl Tally {
    /// One for each source among `columns`, whose own averages start afresh.
    pub(super) fn all(columns: &mut [Column]) -> Vec<Self> {
        let (mut tallies, mut first) = (Vec::new(), 0);
        for siblings in columns.chunk_by_mut(|a, b| a.source() == b.source()) {
            let columns = first..first + siblings.len();
            first = columns.end;
            let Some(source) = siblings[0].source() else { continue };
            take_flux(siblings);
            let unit = siblings.iter().map(|column| column.scale).fold(f64::INFINITY, f64::min);
            let (sums, earlier, flux, series) = Default::default();
            tallies.push(Self { source, columns, unit, sums, earlier, flux, series });
        }
        tallies
    }

    /// Adds the present state of the chain's `columns`, if that at `index` is the source's first with a transmission.
    /// An edge may count only above a `least_rate`.
    #[inline]
    pub(super) fn observe(&mut self, columns: &[Column], index: usize, least_rate: Option<f64>) {
        if columns[self.columns.start..index].iter().all(|column| column.transmissions == 0) {
            let columns = &columns[self.columns.clone()];
            self.sums[1].add(columns, |at| columns[at].transmissions, self.unit, least_rate);
        }
    }

    /// Ends a block of so many `states`, which is this `fraction` of all so far. Every column was toggled in it.
    pub(super) fn end_block(
        &mut self,
        columns: &mut [Column],
        (states, fraction): (f64, f64),
        least_rate: Option<f64>,
    ) {
        let columns = &mut columns[self.columns.clone()];
        let [silent, active] = &mut self.sums;
        // Only the profiles of edges that have transmitted change what silence means.
        if silent.states == 0.0 || active.states > 0.0 {
            silent.add(columns, |_| 0, self.unit, least_rate);
        }
        let flux = take_flux(columns);
        self.flux += flux;
        let (before, strong) = mem::replace(&mut self.earlier, (active.states, active.strong));
        let (if_silent, if_active) = (
            silent.strong / silent.states,
            if active.states > 0.0 { active.strong / active.states } else { 1.0 },
        );
        let seen = (active.strong - strong + (states - (active.states - before)) * if_silent) / states;
        self.series.add(seen + (if_active - if_silent) * self.flux.correction(&flux, fraction));
    }

    /// The posterior under a model of so many `kernels`, unless the edge is present with less than the `least` chance.
    pub(super) fn marginal(
        mut self,
        columns: &[Column],
        (kernels, states): (usize, f64),
        least: f64,
        least_rate: Option<f64>,
    ) -> Option<Marginal> {
        let columns = &columns[self.columns.clone()];
        let activity = (self.sums[1].states / states + self.flux.correction(&self.flux, 1.0)).clamp(0.0, 1.0);
        if activity + (1.0 - activity) * self.sums[0].present / self.sums[0].states < least {
            return None;
        }
        if self.sums[1].states == 0.0 {
            // No state held the edge, so its likeliest column's proposal has to speak for it.
            let chance = |at: &usize| columns[*at].activity.mean().unwrap_or(0.0);
            let likeliest = (0..columns.len()).max_by(|a, b| chance(a).total_cmp(&chance(b)))?;
            let count = (columns[likeliest].guess - columns[likeliest].shape).round().max(1.0) as u32;
            self.sums[1].add(columns, |at| if at == likeliest { count } else { 0 }, self.unit, least_rate);
        }
        let [silent, active] = &self.sums;
        let mean = |of: &dyn Fn(&Sums) -> f64| {
            (1.0 - activity) * of(silent) / silent.states + activity * of(active) / active.states
        };
        let counted = mean(&|sums| sums.counted);
        let (mut means, mut expected) =
            (ByKernel::from_elem(0.0, kernels), ByKernel::from_elem(0.0, kernels));
        for (at, column) in columns.iter().enumerate() {
            let Origin::Edge(_, kernel) = column.origin else { continue };
            means[kernel] = mean(&|sums| sums.rates[at][0]) / counted / self.unit;
            expected[kernel] = mean(&|sums| sums.rates[at][1]) / self.unit;
        }
        let rate: f64 = means.iter().sum();
        let shape = 1.0 / (mean(&|sums| sums.square) / counted / (rate * self.unit).powi(2) - 1.0);
        (counted > 0.0).then(|| Marginal {
            source: self.source,
            probability: mean(&|sums| sums.strong).min(1.0),
            variance: self.series.variance(),
            // A sliver of a huge rate beside a small one would give a shape whose quantiles are all zero.
            rate: Gamma {
                shape: if shape.is_finite() { shape.max(LEAST_SHAPE) } else { columns[0].shape },
                mean: rate,
            },
            means,
            expected,
            transmissions: mean(&|sums| sums.transmissions),
        })
    }
}

/// The flux of a source since the last call. Each of its `columns` was toggled at a pace of its own.
fn take_flux(columns: &mut [Column]) -> Flux {
    let (mut all, mut surplus, mut toggles) = (Flux::default(), 0.0, 0.0_f64);
    for flux in columns.iter_mut().map(|column| mem::take(&mut column.flux)) {
        all += flux;
        (surplus, toggles) = (surplus + flux.surplus / flux.toggles.max(1.0), toggles.max(flux.toggles));
    }
    Flux { toggles, surplus: surplus * toggles, ..all }
}
