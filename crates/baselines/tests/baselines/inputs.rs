//! Cascades for the tests, and the densities as their papers write them.

use netrate_core::{Cascade, Cascades, Dynamics, Kernel, Model, Network, NodeId, Result, Silent, Window};
use netrate_generators::{Rates, kronecker};
use netrate_simulator::Simulation;

pub(crate) const KERNELS: [Kernel; 5] = [
    Kernel::Exponential,
    Kernel::PowerLaw { delta: 1.0 },
    Kernel::PowerLaw { delta: 0.25 },
    Kernel::Rayleigh,
    Kernel::LogNormal { median: 1.5, sigma: 0.8 },
];

pub(crate) fn density(kernel: Kernel, alpha: f64, delay: f64) -> f64 {
    match kernel {
        Kernel::Exponential if delay > 0.0 => alpha * (-alpha * delay).exp(),
        Kernel::PowerLaw { delta } if delay > delta => alpha / delta * (delay / delta).powf(-1.0 - alpha),
        Kernel::Rayleigh if delay > 0.0 => alpha * delay * (-alpha * delay * delay / 2.0).exp(),
        Kernel::LogNormal { median, sigma } if delay > 0.0 => {
            let z = (delay / median).ln() / sigma;
            let survival = libm::erfc(z / 2_f64.sqrt()) / 2.0;
            alpha * survival.powf(alpha - 1.0) * (-z * z / 2.0).exp()
                / (sigma * delay * std::f64::consts::TAU.sqrt())
        }
        _ => 0.0,
    }
}

pub(crate) fn time_of(node: NodeId, cascade: Cascade<'_>) -> Option<f64> {
    cascade.nodes.iter().position(|&other| other == node).map(|position| cascade.times[position])
}

/// A core-periphery network with two edges per node, and cascades on it.
pub(crate) fn simulated(
    kernel: Kernel,
    nodes: usize,
    cascades: usize,
    seed: u64,
) -> Result<(Network, Cascades)> {
    let model = Model::new([kernel], false)?;
    let network = kronecker(&"core-periphery".parse()?, nodes, 2 * nodes, seed)?;
    let network = Rates::of_paper(&model).assign(network, &model, seed)?;
    let dynamics = Dynamics::new(network.clone(), model, vec![])?;
    Ok((network, Simulation::new(cascades, 5.0, seed).run(&dynamics, &Silent)?))
}

/// The same events, each at the time that `convert` gives.
pub(crate) fn retimed(cascades: &Cascades, convert: impl Fn(f64) -> f64) -> Result<Cascades> {
    let mut rows = Vec::new();
    for (index, cascade) in cascades.iter().enumerate() {
        for (&node, &time) in cascade.nodes.iter().zip(cascade.times) {
            rows.push((cascades.label(index), cascades.names().name(node), convert(time)));
        }
    }
    Cascades::from_events(rows, Window::Latest)
}

pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
