//! How strength turns into the width of an arrow, and the values that the legend shows for it.

const THINNEST: f64 = 1.0;
const THICKEST: f64 = 5.0;
/// Strengths further apart than this factor go on a logarithmic scale.
const MOST_LINEAR: f64 = 25.0;

pub(super) struct Scale {
    weakest: f64,
    strongest: f64,
}

impl Scale {
    /// Both strengths are positive.
    pub(super) fn new(weakest: f64, strongest: f64) -> Self {
        Self { weakest, strongest }
    }

    /// Where `strength` lies, from 0 to 1. A linear scale starts at zero, so small differences look small.
    pub(super) fn share(&self, strength: f64) -> f64 {
        if self.is_logarithmic() {
            (strength.ln() - self.weakest.ln()) / (self.strongest.ln() - self.weakest.ln())
        } else {
            strength / self.strongest
        }
    }

    pub(super) fn width(&self, strength: f64) -> f64 {
        let share = self.share(strength);
        if self.is_logarithmic() {
            THINNEST + (THICKEST - THINNEST) * share
        } else {
            (THICKEST * share).max(THINNEST)
        }
    }

    fn is_logarithmic(&self) -> bool {
        self.strongest > MOST_LINEAR * self.weakest
    }

    /// The weakest strength, one between and the strongest, each with its text, unless the texts are the same.
    pub(super) fn marks(&self) -> Vec<(f64, String)> {
        let between = if self.is_logarithmic() {
            self.weakest.sqrt() * self.strongest.sqrt()
        } else {
            self.weakest.midpoint(self.strongest)
        };
        let mut marks =
            Vec::from([self.weakest, between, self.strongest].map(|mark| (mark, two_digits(mark))));
        marks.dedup_by(|a, b| a.1 == b.1);
        marks
    }
}

fn two_digits(value: f64) -> String {
    let scientific = format!("{value:.1e}");
    match scientific.parse::<f64>() {
        Ok(rounded) if (1e-4..1e6).contains(&rounded) => rounded.to_string(),
        _ => scientific,
    }
}
