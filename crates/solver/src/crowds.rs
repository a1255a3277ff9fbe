//! The crowds' hazards and exposures at one infection, in a time that grows with the logarithm of its cascade's length.
//!
//! A crowd sums a kernel over all earlier events. Over a block of events that is no longer than its distance from
//! the infection, the kernel is a polynomial of low degree to about twelve digits. The block then acts like a few
//! *proxies* at Chebyshev's points, whose memberships depend neither on the kernel nor on the target.

use std::f64::consts::PI;
use std::sync::{LazyLock, OnceLock};

use foldhash::HashMap;
use netrate_core::internal::Columns;
use netrate_core::{Cascade, Cascades, Kernel};

use crate::simd::{InstructionSet, Place, Sums, WIDTH};

const PROXIES: usize = 16;
/// The events of the smallest blocks. Each larger block joins two.
const LEAF: usize = 64;
/// With fewer events before an infection than this, they are summed one by one.
const LONG: usize = 8 * LEAF;

/// The memberships of the proxies of one block.
type Block = [Sums; PROXIES];

/// By proxy, Chebyshev's polynomials at its point. The second of them is the point itself.
static POLYNOMIALS: LazyLock<[[f64; PROXIES]; PROXIES]> = LazyLock::new(|| {
    std::array::from_fn(|proxy| polynomials(libm::cos(PI * (proxy as f64 + 0.5) / PROXIES as f64)))
});

/// Up to [`WIDTH`] groups. They take 64 bytes per node, and 32 per event of a long cascade once it is needed.
#[derive(Debug)]
pub(crate) struct Crowds {
    /// By node.
    memberships: Vec<Sums>,
    /// For each long cascade, its whole blocks by level and then by time.
    blocks: HashMap<u32, OnceLock<Vec<Vec<Block>>>>,
}

impl Crowds {
    /// The groups from `first` on.
    pub(crate) fn new(cascades: &Cascades, columns: &Columns, first: usize) -> Self {
        let lanes =
            |all: &[f64]| Sums(std::array::from_fn(|lane| all.get(first + lane).copied().unwrap_or(0.0)));
        let long = (0..).zip(cascades.iter()).filter(|(_, cascade)| cascade.nodes.len() >= LONG);
        Self {
            memberships: cascades.names().ids().map(|node| lanes(columns.memberships(node))).collect(),
            blocks: long.map(|(index, _)| (index, OnceLock::new())).collect(),
        }
    }

    /// The hazards and the exposures at `place`.
    pub(crate) fn at(
        &self,
        simd: InstructionSet,
        kernel: Kernel,
        cascades: &Cascades,
        place: Place,
    ) -> [Sums; 2] {
        let ((nodes, times), mut sums) = (place.before(cascades), [Sums::default(); 2]);
        let add_events = |first: usize, end: usize, sums: &mut [Sums; 2]| {
            let membership = |event: usize| &self.memberships[nodes[first + event].index()];
            simd.add_crowds(kernel, place.time, &times[first..end], membership, sums);
        };
        let mut end = if nodes.len() < LONG { 0 } else { nodes.len() / LEAF * LEAF };
        add_events(end, nodes.len(), &mut sums);
        if end == 0 {
            return sums;
        }
        let levels =
            self.blocks[&place.cascade].get_or_init(|| self.levels(cascades.get(place.cascade as usize)));
        let least_delay = place.time - times[times.len() - 1];
        while end > 0 {
            let span = smooth_span(kernel, place.time - times[end - 1], least_delay);
            let is_smooth = |&level: &u32| times[end - 1] - times[end - (LEAF << level)] <= span;
            let level = (0..=(end / LEAF).trailing_zeros()).take_while(is_smooth).last();
            let first = end - (LEAF << level.unwrap_or(0));
            if let Some(level) = level {
                let block = &levels[level as usize][first / (LEAF << level)];
                let offsets = proxy_offsets(times[end - 1] - times[first]);
                simd.add_crowds(
                    kernel,
                    place.time - times[first],
                    &offsets,
                    |proxy| &block[proxy],
                    &mut sums,
                );
            } else {
                add_events(first, end, &mut sums);
            }
            end = first;
        }
        // A proxy's membership may be negative, and a sum that is all but zero too.
        sums.map(|sums| Sums(sums.0.map(|sum| sum.max(0.0))))
    }

    fn levels(&self, cascade: Cascade<'_>) -> Vec<Vec<Block>> {
        let leaves =
            cascade.times.chunks_exact(LEAF).zip(cascade.nodes.chunks(LEAF)).map(|(times, nodes)| {
                let events = times.iter().zip(nodes);
                block(times, events.map(|(time, node)| (time - times[0], &self.memberships[node.index()])))
            });
        let mut levels: Vec<Vec<Block>> = vec![leaves.collect()];
        while let Some(halves) = levels.last().filter(|blocks| blocks.len() > 1) {
            let size = LEAF << levels.len();
            let joined = cascade.times.chunks_exact(size).zip(halves.chunks(2)).map(|(times, halves)| {
                let proxies = times.chunks(size / 2).zip(halves).flat_map(|(half, block)| {
                    let offsets = proxy_offsets(half[half.len() - 1] - half[0]);
                    offsets.map(|offset| (half[0] - times[0]) + offset).into_iter().zip(block)
                });
                block(times, proxies)
            });
            levels.push(joined.collect());
        }
        levels
    }
}

/// The longest block that acts like its proxies, if its last event has this `delay`. No event has less than `least`.
fn smooth_span(kernel: Kernel, delay: f64, least: f64) -> f64 {
    match kernel {
        _ if delay <= kernel.min_delay() => -1.0,
        Kernel::Exponential | Kernel::Rayleigh => f64::INFINITY,
        // Beyond that, the hazard is rounding error beside the latest event's.
        Kernel::Fading { tau } if delay < least + 40.0 * tau => 5.0 * tau,
        Kernel::Fading { .. } => f64::INFINITY,
        Kernel::LogNormal { sigma, .. } => delay * sigma.min(1.0),
        _ => delay,
    }
}

/// How long after the first event of a block each proxy is.
fn proxy_offsets(span: f64) -> [f64; PROXIES] {
    POLYNOMIALS.each_ref().map(|values| 0.5 * span * (1.0 + values[1]))
}

/// The block over `times` that acts like `members`, each of which is so long after the first time.
fn block<'a>(times: &[f64], members: impl Iterator<Item = (f64, &'a Sums)>) -> Block {
    let add = |sum: &mut Sums, factor: f64, terms: &Sums| {
        (0..WIDTH).for_each(|lane| sum.0[lane] += factor * terms.0[lane]);
    };
    let (span, mut moments) = (times[times.len() - 1] - times[0], Block::default());
    for (offset, membership) in members {
        let values = polynomials(if span > 0.0 { 2.0 * offset / span - 1.0 } else { 0.0 });
        moments.iter_mut().zip(values).for_each(|(moment, value)| add(moment, value, membership));
    }
    POLYNOMIALS.each_ref().map(|values| {
        let mut proxy = Sums::default();
        for (degree, (moment, value)) in moments.iter().zip(values).enumerate() {
            add(&mut proxy, value * if degree == 0 { 1.0 } else { 2.0 } / PROXIES as f64, moment);
        }
        proxy
    })
}

/// Chebyshev's polynomials at `x`, by degree.
fn polynomials(x: f64) -> [f64; PROXIES] {
    let mut values = [1.0; PROXIES];
    values[1] = x;
    (2..PROXIES).for_each(|degree| values[degree] = 2.0 * x * values[degree - 1] - values[degree - 2]);
    values
}

#[cfg(test)]
mod tests {
    use netrate_core::{Window, random};
    use rand::RngExt;

    use super::*;

    #[test]
    fn proxies_give_the_sums_over_all_events() {
        let mut stream = random::stream(1, "test", 0);
        // Most events are early, and a fifth are tied.
        let mut time =
            |node: usize| if node.is_multiple_of(5) { 3.0 } else { 50.0 * stream.random::<f64>().powi(3) };
        let events = (0..5000).map(|node| ("c", node.to_string(), 1.7e9 + time(node)));
        let cascades = Cascades::from_events(events, Window::Latest).unwrap();
        let memberships = (0..10_000).map(|index| f64::from(1 + index * index % 7)).collect();
        let model = "exp+pow:0.1+ray+weibull:0.1+weibull:10+fading:0.01+fading:3+heavy:0.1+lognormal:1:0.2+lognormal:9:3";
        let columns = Columns::with_crowds(&model.parse().unwrap(), 2, memberships).unwrap();
        let (crowds, cascade) = (Crowds::new(&cascades, &columns, 0), cascades.get(0));
        for &time in cascade.times.iter().skip(400).step_by(331) {
            let place =
                Place { cascade: 0, reach: cascade.times.partition_point(|&t| t < time) as u32, time };
            let expected = [columns.common_hazards(cascade, time), columns.common_exposures(cascade, time)];
            for (index, &kernel) in columns.kernels().iter().enumerate() {
                let found = crowds.at(InstructionSet::chosen().unwrap(), kernel, &cascades, place);
                for (found, expected) in found.iter().zip(&expected) {
                    let (found, expected) = (found.0[1], expected[2 * index + 1]);
                    assert!(
                        (found - expected).abs() <= 1e-11 * expected,
                        "{kernel}: {found} is not {expected}"
                    );
                }
            }
        }
    }
}
