//! Consecutive stretches of time, in each of which an edge has a rate of its own.

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The times from `from` up to, but not including, `to`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Span {
    /// The first time inside.
    pub from: f64,
    /// The first time after it.
    pub to: f64,
}

impl Span {
    /// All times.
    pub const ALWAYS: Self = Self { from: f64::NEG_INFINITY, to: f64::INFINITY };

    /// Whether `time` is inside.
    #[inline]
    pub fn contains(self, time: f64) -> bool {
        self.from <= time && time < self.to
    }

    /// `to − from`.
    pub fn length(self) -> f64 {
        self.to - self.from
    }

    /// The time halfway through.
    pub fn middle(self) -> f64 {
        self.from + self.length() / 2.0
    }

    pub(crate) fn is_valid(self) -> bool {
        self.from < self.to && self.length().is_finite()
    }
}

/// One or more spans, each of which starts where the last one ends.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct Periods {
    bounds: Vec<f64>,
}

impl Periods {
    /// The periods between two or more ascending `bounds`.
    pub fn new(bounds: Vec<f64>) -> Result<Self> {
        let periods = Self { bounds };
        if periods.bounds.len() >= 2 && periods.iter().all(Span::is_valid) {
            return Ok(periods);
        }
        Err(Error::setting("periods", "they need two or more finite bounds in ascending order"))
    }

    /// The number of periods.
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// All periods, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Span> {
        self.bounds.windows(2).map(|ends| Span { from: ends[0], to: ends[1] })
    }

    /// From the start of the first period to the end of the last.
    pub fn whole(&self) -> Span {
        Span { from: self.bounds[0], to: self.bounds[self.count()] }
    }

    /// The index of the period that holds `time`. Earlier times belong to the first, and later ones to the last.
    #[inline]
    pub fn of(&self, time: f64) -> usize {
        self.bounds[1..self.count()].partition_point(|&bound| bound <= time)
    }
}

impl TryFrom<Vec<f64>> for Periods {
    type Error = Error;

    fn try_from(bounds: Vec<f64>) -> Result<Self> {
        Self::new(bounds)
    }
}

impl From<Periods> for Vec<f64> {
    fn from(periods: Periods) -> Self {
        periods.bounds
    }
}
