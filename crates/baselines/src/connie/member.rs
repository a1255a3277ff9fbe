//! The members of a working set, and the chance `γ_c = 1 − Π_j (1 − w_cj·A_j)` that they give each infection.

use crate::columns::Entry;

/// The chance of an infection that no member explains. It is lost in rounding beside any real chance, and
/// keeps logarithms and squared odds finite.
pub(super) const UNEXPLAINED: f64 = 1e-140;

/// A candidate in the working set.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member<'a> {
    pub(super) column: usize,
    pub(super) weights: &'a [Entry],
    /// `n_j`.
    pub(super) misses: f64,
    /// `y_j`. It is infinite for a candidate that costs nothing, whose probability is exactly 1.
    pub(super) strength: f64,
}

impl Member<'_> {
    pub(super) fn probability(&self) -> f64 {
        -libm::expm1(-self.strength)
    }

    /// Adds this parent's part to the `chances` of all infections.
    pub(super) fn explain(&self, chances: &mut [f64]) {
        let probability = self.probability();
        for entry in self.weights {
            let chance = &mut chances[entry.row as usize];
            *chance += entry.value * probability * (1.0 - *chance);
        }
    }
}

/// Sets `chances` to the `γ_c` that `members` give.
pub(super) fn explain_all(members: &[Member<'_>], chances: &mut [f64]) {
    chances.fill(UNEXPLAINED);
    members.iter().for_each(|member| member.explain(chances));
}

/// The odds `(1 − γ)/γ` against an infection: how much its term falls per unit of `w·A` from a new parent.
pub(super) fn odds(chance: f64) -> f64 {
    (1.0 - chance) / chance
}
