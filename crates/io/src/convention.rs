//! Settles a convention, such as the order of day and month, from all of a file while the file streams by.
//!
//! Each value rules out the conventions under which it makes no sense. A value that still has two meanings waits
//! until the end of the file, so that nothing is ever read on a guess.

/// A value under each convention, with NaN where it has none.
pub(crate) type Readings = [f64; 3];

/// The conventions that all values so far allow, and the values that wait, each with where it goes.
#[derive(Debug)]
pub(crate) struct Conventions<Slot> {
    open: [bool; 3],
    /// The last value that ruled a convention out.
    witness: Option<String>,
    first_doubt: Option<(u64, String)>,
    waiting: Vec<(Slot, Readings)>,
}

/// A value that none of the remaining conventions can read.
#[derive(Debug)]
pub(crate) struct Conflict {
    /// The earlier value that it disagrees with, or none if the caller chose the convention.
    pub(crate) witness: Option<String>,
}

impl<Slot> Conventions<Slot> {
    /// The first `count` conventions, or only the one that the caller has `chosen`.
    pub(crate) fn new(count: usize, chosen: Option<usize>) -> Self {
        let open = std::array::from_fn(|index| chosen.map_or(index < count, |chosen| chosen == index));
        Self { open, witness: None, first_doubt: None, waiting: Vec::new() }
    }

    #[inline]
    pub(crate) fn allows(&self, convention: usize) -> bool {
        self.open[convention]
    }

    /// The convention, if only one is left.
    pub(crate) fn settled(&self) -> Option<usize> {
        let mut open = (0..3).filter(|&index| self.open[index]);
        open.next().filter(|_| open.next().is_none())
    }

    /// The value of `text` if it has only one. Otherwise `slot` waits for [`finish`](Self::finish).
    pub(crate) fn resolve(
        &mut self,
        line: u64,
        text: &str,
        readings: Readings,
        slot: Slot,
    ) -> Result<Option<f64>, Conflict> {
        let open = std::array::from_fn(|index| self.open[index] && !readings[index].is_nan());
        if open == [false; 3] {
            return Err(Conflict { witness: self.witness.clone() });
        }
        if open != self.open {
            (self.open, self.witness) = (open, Some(text.into()));
        }
        let value = agreed(open, readings);
        if value.is_none() {
            self.first_doubt.get_or_insert_with(|| (line, text.into()));
            self.waiting.push((slot, readings));
        }
        Ok(value)
    }

    /// The values that waited, under `fallback` if the file did not settle it, or the first one in doubt.
    pub(crate) fn finish(&mut self, fallback: Option<usize>) -> Result<Vec<(Slot, f64)>, (u64, String)> {
        if let Some(fallback) = fallback.filter(|&fallback| self.open[fallback]) {
            self.open = std::array::from_fn(|index| index == fallback);
        }
        let settle = |(slot, readings)| Some((slot, agreed(self.open, readings)?));
        let settled: Option<_> = std::mem::take(&mut self.waiting).into_iter().map(settle).collect();
        settled.ok_or_else(|| self.first_doubt.take().unwrap_or_default())
    }
}

fn agreed(open: [bool; 3], readings: Readings) -> Option<f64> {
    let mut values = readings.into_iter().zip(open).filter_map(|(value, is_open)| is_open.then_some(value));
    values.next().filter(|&first| values.all(|value| value == first))
}
