//! The moves against the exact distribution of the times in one small cascade.

use netrate_core::internal::Columns;
use netrate_core::{Cascades, Model, NodeId, Result, Span, Window};

use crate::clock::{DrawnTimes, within};
use crate::prediction::links::{Link, Rates};

/// Two events share a tick, one follows in the next, and one comes late. Node 4 is never infected.
const RECORDED: [f64; 4] = [0.0, 0.0, 1.0, 4.0];
const EDGES: [(usize, usize, f64); 7] =
    [(0, 1, 1.5), (1, 0, 0.4), (0, 2, 0.1), (1, 2, 1.0), (1, 3, 0.2), (2, 3, 0.3), (3, 4, 0.6)];
const BACKGROUND: f64 = 0.02;
const END: f64 = 6.0;

fn likelihood(model: &Model, times: [f64; 4]) -> f64 {
    let (kernel, start) = (model.kernels()[0], times[0].min(times[1]));
    let of_node = |node: usize| {
        let time = times.get(node).copied().unwrap_or(END);
        let edges = EDGES.iter().filter(|edge| edge.1 == node).map(|edge| (edge.2, time - times[edge.0]));
        let hazard: f64 = edges.clone().map(|(rate, delay)| rate * kernel.hazard(delay)).sum();
        let exposure: f64 = edges.map(|(rate, delay)| rate * kernel.exposure(delay)).sum();
        let survival = (-exposure - BACKGROUND * (time - start)).exp();
        if time == start || time == END { survival } else { survival * (hazard + BACKGROUND) }
    };
    (0..5).map(of_node).product()
}

/// How far into its tick each event is on average. Each has a grid of its own, so that none are tied.
fn exact_means(model: &Model) -> [f64; 4] {
    const STEPS: [usize; 4] = [48, 47, 16, 8];
    let (mut sums, mut total) = ([0.0; 4], 0.0);
    for mut cell in 0..STEPS.iter().product() {
        let offsets = STEPS.map(|steps| {
            let step = cell % steps;
            cell /= steps;
            (step as f64 + 0.5) / steps as f64
        });
        let weight = likelihood(model, std::array::from_fn(|event| RECORDED[event] + offsets[event]));
        sums.iter_mut().zip(offsets).for_each(|(sum, offset)| *sum += weight * offset);
        total += weight;
    }
    sums.map(|sum| sum / total)
}

#[test]
fn the_drawn_times_have_the_exact_means() -> Result<()> {
    const COPIES: usize = 5000;
    let rows = (0..COPIES).flat_map(|copy| (0..4).map(move |node| (copy, node, RECORDED[node])));
    let rows = rows
        .chain([(COPIES, 4, END - 1.0)])
        .map(|(copy, node, time)| (copy.to_string(), node.to_string(), time));
    let cascades = Cascades::from_events(rows, Window::Latest)?;
    let id = |node: usize| cascades.names().find(&node.to_string()).unwrap_or(NodeId(0));
    for kernel in ["exp", "ray", "fading:1.5", "fading:0.4", "heavy:0.3", "pow:0.3", "lognormal:2:0.4"] {
        let model: Model = format!("{kernel}+background").parse()?;
        let mut rates = Rates::empty(Columns::new(model.clone())?, 5);
        rates.common.fill(vec![BACKGROUND]);
        for (source, target, rate) in EDGES {
            rates.links[id(target).index()].push(Link {
                source: id(source),
                kernel: 0,
                rate,
                span: Span::ALWAYS,
            });
        }
        let mut times = DrawnTimes::uniform(&cascades, 1.0, 0);
        (0..8).try_for_each(|seed| times.redraw(&cascades, &rates, seed))?;
        for (node, exact) in exact_means(&model).into_iter().enumerate() {
            let events = cascades.iter().flat_map(|cascade| cascade.nodes).zip(&times.offsets);
            let own = events.filter(|&(&other, _)| other == id(node)).map(|(_, &offset)| within(1.0, offset));
            let mean = own.sum::<f64>() / COPIES as f64;
            assert!((mean - exact).abs() < 0.02, "{kernel}, node {node}: {mean} for {exact}");
        }
    }
    Ok(())
}
