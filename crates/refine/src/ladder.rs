//! The time scales that a model may be given: round fractions of the longest observation window.
//!
//! They are short to print, and they change with the unit of time exactly as the data do.

use netrate_core::Cascades;

/// Ten nearly even steps from 10 to 100.
const DECADE: [f64; 10] = [10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0, 80.0];

/// Time scales by rung. Rung 0 is the longest window, and every ten rungs are a factor of ten.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ladder {
    window: f64,
}

impl Ladder {
    /// The lowest rung, at 1e-12 of the window.
    pub(crate) const BOTTOM: i32 = -120;

    pub(crate) fn new(cascades: &Cascades) -> Self {
        Self { window: cascades.iter().map(|cascade| cascade.end - cascade.start()).fold(0.0, f64::max) }
    }

    pub(crate) fn scale(self, rung: i32) -> f64 {
        let power = libm::exp10(f64::from(rung.div_euclid(10) - 1));
        let exact = self.window * DECADE[rung.rem_euclid(10) as usize] * power;
        // Nine digits drop the rounding errors of large times, and keep a window of years to the second.
        format!("{exact:.8e}").parse().unwrap_or(exact)
    }

    /// The highest rung that is clearly below `delay`.
    pub(crate) fn rung_below(self, delay: f64) -> i32 {
        (Self::BOTTOM..0).rev().find(|&rung| self.scale(rung) < delay * (1.0 - 1e-7)).unwrap_or(Self::BOTTOM)
    }
}
