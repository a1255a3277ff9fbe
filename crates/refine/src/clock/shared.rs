//! The network and the clock, arranged for the moves of all cascades.

use netrate_core::{Cascades, Result, Span};

use super::tables::Tables;
use crate::exposure::total_window;
use crate::prediction::history::{Decays, decays_for};
use crate::prediction::links::{Link, Rates};

/// What all cascades share.
pub(super) struct Shared<'a> {
    pub rates: &'a Rates,
    pub tick: f64,
    pub tables: Tables,
    /// By source and then by kernel, the sum of the rates of its edges that always hold.
    pub outgoing: Vec<f64>,
    /// By source, its other edges.
    pub changing: Vec<Vec<&'a Link>>,
    /// The sum of all backgrounds.
    pub background: f64,
    /// The hazard that stands for the edges that the fit has missed.
    pub floor: f64,
    /// Present if all repeats count.
    pub decays: Option<Decays>,
}

impl<'a> Shared<'a> {
    pub(super) fn new(cascades: &Cascades, rates: &'a Rates, tick: f64) -> Result<Self> {
        let kernels = rates.columns.kernels().len();
        let mut outgoing = vec![0.0; rates.links.len() * kernels];
        let mut changing = vec![Vec::new(); rates.links.len()];
        for link in rates.links.iter().flatten() {
            if link.span == Span::ALWAYS {
                outgoing[link.source.index() * kernels + link.kernel] += link.rate;
            } else {
                changing[link.source.index()].push(link);
            }
        }
        let floor = 0.5 / (total_window(cascades) + tick * cascades.len() as f64);
        let background = (0..rates.common.len()).map(|node| background(rates, node)).sum();
        Ok(Self {
            rates,
            tick,
            tables: Tables::new(rates.columns.kernels(), cascades.longest_window(), tick),
            outgoing,
            changing,
            background,
            floor,
            decays: decays_for(cascades, rates.columns.model())?,
        })
    }
}

pub(super) fn background(rates: &Rates, node: usize) -> f64 {
    rates.common[node].first().copied().filter(|_| rates.columns.model().has_background()).unwrap_or(0.0)
}
