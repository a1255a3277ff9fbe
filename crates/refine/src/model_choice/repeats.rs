//! What the choice of a model does differently where every event counts.
//!
//! One long sequence cannot be dealt into folds, so stretches of time are. Only `fading` is tried, alone and in
//! mixtures, which can follow any falling hazard. Under it, the hazard from all of a source's events is that of its
//! latest one times a sum that does not depend on the target, so one binned delay for each source is enough.

use std::borrow::Cow;

use netrate_core::{Cascades, Kernel};

use crate::lanes::{Lanes, vectorised};

/// No stretch has more than one in this many of all events, unless that is fewer than the second number.
const STRETCHES: (usize, usize) = (16, 16);

/// What is dealt into folds: the cascades, or with repeats their stretches.
pub(super) fn foldable(cascades: &Cascades) -> Cow<'_, Cascades> {
    if cascades.repeats().is_first() {
        return Cow::Borrowed(cascades);
    }
    Cow::Owned(cascades.in_stretches(cascades.event_count().div_ceil(STRETCHES.0).max(STRETCHES.1)))
}

/// By event, what is left of the events so far in its cascade, that one included. It is empty without repeats.
#[derive(Default)]
pub(super) struct Sums {
    /// Of the events of the same node.
    pub own: Vec<Lanes>,
    /// Of all events.
    pub everyone: Vec<Lanes>,
}

impl Sums {
    /// Under each of up to eight `kernels`, which fade.
    pub(super) fn new(cascades: &Cascades, kernels: &[Kernel]) -> Self {
        let paces = Lanes::from_fn(|lane| match kernels.get(lane) {
            Some(Kernel::Fading { tau }) => 1.0 / tau,
            _ => 0.0,
        });
        let empty = || Vec::with_capacity(cascades.event_count());
        let (mut own, mut everyone) = (empty(), empty());
        // By node, its latest event so far among all events.
        let mut latest: Vec<Option<usize>> = vec![None; cascades.names().len()];
        vectorised(
            #[inline(always)]
            || {
                for cascade in cascades.iter() {
                    let first = own.len();
                    for (position, (node, time)) in cascade.nodes.iter().zip(cascade.times).enumerate() {
                        let of_node = latest[node.index()].replace(first + position);
                        let of_node = of_node.and_then(|event| event.checked_sub(first));
                        for (sums, before) in [(&mut own, of_node), (&mut everyone, position.checked_sub(1))]
                        {
                            let mut sum = Lanes::all(1.0);
                            if let Some(at) = before {
                                sum +=
                                    sums[first + at] * faded((paces * (time - cascade.times[at])).narrowed());
                            }
                            sums.push(sum);
                        }
                    }
                }
            },
        );
        Self { own, everyone }
    }
}

/// `e^(−x)` for `x ≥ 0`, to within 1e-4. It is one over the 8th power of the series of `e^(x/8)`.
#[inline(always)]
fn faded(x: Lanes) -> Lanes {
    let x = x.min(Lanes::all(100.0)) * 0.125;
    // The excess over 1 keeps its digits where little has faded, and many events add up.
    let mut excess = (((x * (1.0 / 24.0) + 1.0 / 6.0) * x + 0.5) * x + 1.0) * x;
    for _ in 0..3 {
        excess *= excess + 2.0;
    }
    Lanes::all(1.0) / (excess + 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fading_follows_the_exponential() {
        for x in (0..2000).map(|step| step as f32 * 0.01).chain([1e3, f32::INFINITY]) {
            assert!((faded(Lanes::all(x)).0[0] - (-x).exp()).abs() < 1e-4, "{x}");
        }
    }
}
