//! Whether the times were read off a clock that is coarse enough to matter.

use netrate_core::Cascades;

use crate::sampler::estimate::significant;

/// A tick matters if this share of the events, and at least the second number, are tied with the one before.
const TIES: (f64, usize) = (0.02, 10);
/// A gap is a whole number of ticks if it is within this share of one. Months have 28 to 31 days.
const SLACK: f64 = 0.12;

/// The tick of the clock, if many events are tied and the gaps between the others are multiples of one length.
pub(crate) fn detect_tick(cascades: &Cascades) -> Option<f64> {
    let all = cascades.iter().flat_map(|cascade| cascade.times.windows(2).map(|pair| pair[1] - pair[0]));
    let count = cascades.event_count() - cascades.len();
    let ties = all.clone().filter(|&gap| gap == 0.0).count();
    if ties < TIES.1 || (ties as f64) < TIES.0 * count as f64 || ties == count {
        return None;
    }
    // The shortest gap but for one in a hundred, so that a few finer times do not hide the clock.
    let mut gaps: Vec<f64> = all.filter(|&gap| gap > 0.0).collect();
    let rank = gaps.len() / 100;
    let tick = *gaps.select_nth_unstable_by(rank, f64::total_cmp).1;
    let near = gaps.iter().map(|gap| gap / tick).filter(|&ticks| ticks < 2.5);
    let is_whole = |ticks: &f64| (ticks - ticks.round()).abs() <= SLACK * ticks.round();
    let whole = near.clone().filter(is_whole).count();
    // Ties of a fine clock, such as those of a batch of posts, have few gaps of one tick beside them.
    let is_grid = whole * 10 >= near.count() * 8 && whole * 20 >= gaps.len();
    // Gaps that are all alike are no evidence of a clock, except that a busy stream leaves no tick empty.
    (is_grid && (cascades.repeats().is_all() || gaps.iter().any(|&gap| gap > 1.5 * tick)))
        .then(|| significant(tick, 6))
}

#[cfg(test)]
mod tests {
    use netrate_core::{Window, random};
    use rand::RngExt;

    use super::*;

    /// 200 cascades of ten events within ten units of time, read off `clock`.
    fn tick_of(clock: impl Fn(usize, f64) -> f64) -> Option<f64> {
        let mut stream = random::stream(1, "test", 0);
        let row = |event: usize| {
            ((event / 10).to_string(), (event % 10).to_string(), clock(event, stream.random_range(0.0..10.0)))
        };
        detect_tick(&Cascades::from_events((0..2000).map(row), Window::Latest).unwrap())
    }

    #[test]
    fn a_grid_with_ties_is_a_tick_and_nothing_else_is() {
        const MONTHS: [f64; 10] = [0.0, 31.0, 59.0, 90.0, 120.0, 151.0, 181.0, 212.0, 243.0, 273.0];
        assert_eq!(tick_of(|_, time| 1990.0 + time.floor()), Some(1.0));
        assert_eq!(tick_of(|_, time| 5e4 + (time * 10.0).floor() / 10.0), Some(0.1));
        assert_eq!(tick_of(|_, time| MONTHS[time as usize]), Some(28.0));
        assert_eq!(tick_of(|event, time| if event % 500 == 0 { time } else { time.floor() }), Some(1.0));
        assert_eq!(tick_of(|_, time| time), None);
        assert_eq!(tick_of(|_, time| (time * 1000.0).floor()), None);
        assert_eq!(tick_of(|event, time| if event % 10 < 3 { 0.0 } else { time }), None);
    }
}
