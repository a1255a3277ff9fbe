//! Times far from all others: a mistyped year, a Unix time of 0, or a row in another unit.
//!
//! One such time stretches the observation of every cascade, and so shrinks every rate. A gap that is wider than
//! the span of the ordinary times must contain the middle of the whole range, so one pass finds it, with no sorting.

use netrate_core::EventLog;

use crate::Clock;
use crate::error::shown;
use crate::time::{UNIX_SECONDS, YEARS};
use crate::warnings::Warnings;

/// Outliers can hide one another, so the range is narrowed up to this many times.
const ROUNDS: usize = 3;
/// Larger files are first judged from this many of their times.
const SAMPLE: usize = 4096;

/// The earliest and the latest time so far, each with its line.
pub(crate) struct Outliers {
    earliest: (f64, u64),
    latest: (f64, u64),
}

/// Some of the times.
#[derive(Clone, Copy)]
struct Group {
    count: usize,
    low: f64,
    high: f64,
}

impl Outliers {
    pub(crate) fn new() -> Self {
        Self { earliest: (f64::INFINITY, 0), latest: (f64::NEG_INFINITY, 0) }
    }

    #[inline]
    pub(crate) fn add(&mut self, line: u64, time: f64) {
        if time < self.earliest.0 {
            self.earliest = (time, line);
        }
        if time > self.latest.0 {
            self.latest = (time, line);
        }
    }

    /// `log` has the times that were added, now on `clock`.
    pub(crate) fn warn(&self, log: &EventLog, clock: &Clock, warnings: &mut Warnings) {
        let (first, last) = (clock.of_file(self.earliest.0), clock.of_file(self.latest.0));
        let all = |count| Group { count, low: first, high: last };
        // A sample with both extremes has every gap that the whole has, and spares most files a pass.
        let step = log.event_count().div_ceil(SAMPLE);
        let sample: Vec<f64> = log.times().step_by(step).chain([first, last]).collect();
        if step > 1 && all(sample.len()).narrow(|| sample.iter().copied(), clock).0 == [false; 2] {
            return;
        }
        let (found, ordinary) = all(log.event_count()).narrow(|| log.times(), clock);
        for (side, (time, line)) in [(first, self.earliest.1), (last, self.latest.1)].into_iter().enumerate()
        {
            if found[side] {
                let is_out =
                    |&other: &f64| if side == 0 { other < ordinary.low } else { other > ordinary.high };
                let count = log.times().filter(is_out).count();
                let total = if count > 1 { format!(" ({count} such times in all)") } else { String::new() };
                let [time, low, high] = [time, ordinary.low, ordinary.high].map(|time| clock.format(time));
                let cause = format!(
                    "the time {} is far from the others, which run from {low} to {high}",
                    shown(&time)
                );
                let remedy = "if it is a slip or in another unit, mend it: it can change every rate";
                warnings.push(line, format!("{cause}; {remedy}{total}"));
            }
        }
    }
}

impl Group {
    /// Whether there are outliers among the early and among the late times, and the times that are ordinary.
    fn narrow<I: Iterator<Item = f64>>(self, times: impl Fn() -> I, clock: &Clock) -> ([bool; 2], Self) {
        let (mut rest, mut ordinary, mut found) = (self, self, [false; 2]);
        // Each part that was split off, with its gap and its side.
        let mut parts = Vec::new();
        for _ in 0..ROUNDS {
            let [early, late] = rest.halves(times());
            let is_late = late.count < early.count && !(early.low == 0.0 && early.high == 0.0);
            let (few, many) = if is_late { (late, early) } else { (early, late) };
            if few.count == 0 {
                break;
            }
            let gap = late.low - early.high;
            if !(few.is_rare_beside(many) || few.is_far_from(many, gap, clock)) {
                break;
            }
            parts.push((few, gap, usize::from(is_late)));
            if few.is_far_from(many, gap, clock) {
                ordinary = many;
                parts.iter().for_each(|&(part, gap, side)| found[side] |= part.is_far_from(many, gap, clock));
            }
            rest = many;
        }
        (found, ordinary)
    }

    /// The times of this group on either side of the middle of its range.
    fn halves(self, times: impl Iterator<Item = f64>) -> [Self; 2] {
        let middle = self.low.midpoint(self.high);
        let (mut early, mut late) =
            (Self { count: 0, high: self.low, ..self }, Self { count: 0, low: self.high, ..self });
        for time in times.filter(|time| (self.low..=self.high).contains(time)) {
            if time <= middle {
                (early.count, early.high) = (early.count + 1, early.high.max(time));
            } else {
                (late.count, late.low) = (late.count + 1, late.low.min(time));
            }
        }
        [early, late]
    }

    fn is_rare_beside(self, many: Self) -> bool {
        self.count <= (many.count / 20).max(2) && many.count >= 3 * self.count
    }

    fn is_far_from(self, many: Self, gap: f64, clock: &Clock) -> bool {
        let (span, start) = (many.high - many.low, clock.as_written(many.low));
        let is_unix = start.abs() >= *UNIX_SECONDS.start();
        // Delays have long tails, and dates seldom do. Among few times, a wide gap comes about by chance.
        let of_kind = if is_unix || YEARS.contains(&start) { 1.0 } else { 10.0 };
        let of_count = match many.count {
            ..8 => 50.0,
            8..30 => 8.0,
            _ => 2.0,
        };
        // A default of 0, another unit and a code for never can each be on many rows.
        let is_zero = is_unix && self.low == 0.0 && self.high == 0.0;
        let is_other_unit = is_unix && 2 * self.count <= many.count && gap > 0.5 * many.low.abs().max(span);
        let is_code = self.low == self.high && self.count < many.count && gap > 1000.0 * span;
        is_zero
            || span > 0.0
                && gap > of_kind * of_count * span
                && (self.is_rare_beside(many) || is_other_unit || is_code)
    }
}
