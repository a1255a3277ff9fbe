//! The time scales that a model may be given: round fractions of the longest observation window.
//!
//! They are short to print, and they change with the unit of time exactly as the data do.

use netrate_core::Cascades;

/// Ten nearly even steps from 10 to 100.
const DECADE: [f64; 10] = [10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0, 80.0];
/// The lowest step, at 1e-12 of the window.
const BOTTOM: i32 = -120;

/// Time scales by step. Step 0 is the longest window, and every ten steps are a factor of ten.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeScales {
    window: f64,
    /// The data say nothing of a scale below this step.
    pub finest: i32,
    /// The steps below the shortest and the median delay from a cascade's start to its next event. That is the
    /// only delay whose parent is beyond doubt. With repeats they are of the gaps between any two events in a row.
    pub shortest: i32,
    pub typical: i32,
}

impl TimeScales {
    /// For `recorded` cascades of which some have events at two times, on a clock with this `tick`.
    pub(super) fn new(recorded: &Cascades, tick: Option<f64>) -> Self {
        let (mut all, mut first) = (Vec::new(), Vec::new());
        for cascade in recorded.iter() {
            let gaps = cascade.times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0);
            first.extend(gaps.clone().take(if recorded.repeats().is_all() { usize::MAX } else { 1 }));
            all.extend(gaps);
        }
        let mut scales = Self { window: recorded.longest_window(), finest: 0, shortest: 0, typical: 0 };
        let quantile = |delays: &mut Vec<f64>, level: f64| {
            let rank = (level * delays.len() as f64) as usize;
            *delays.select_nth_unstable_by(rank, f64::total_cmp).1
        };
        scales.finest = scales.step_below(tick.map_or_else(|| quantile(&mut all, 0.01), |tick| tick / 4.0));
        scales.shortest = scales.step_below(quantile(&mut first, 0.0)).max(scales.finest);
        scales.typical = scales.step_below(quantile(&mut first, 0.5)).max(scales.finest);
        scales
    }

    pub(super) fn at(self, step: i32) -> f64 {
        let power = libm::exp10(f64::from(step.div_euclid(10) - 1));
        let exact = self.window * DECADE[step.rem_euclid(10) as usize] * power;
        // Nine digits drop the rounding errors of large times, and keep a window of years to the second.
        format!("{exact:.8e}").parse().unwrap_or(exact)
    }

    /// The highest step that is clearly below `delay`.
    fn step_below(self, delay: f64) -> i32 {
        (BOTTOM..0).rev().find(|&step| self.at(step) < delay * (1.0 - 1e-7)).unwrap_or(BOTTOM)
    }
}
