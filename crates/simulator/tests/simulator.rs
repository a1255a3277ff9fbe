//! Simulated delays and forecasts against their distributions, written out by hand.

use netrate_core::{Cascades, Dynamics, Edge, Model, Names, Network, NodeId, Result, Silent, Window};
use netrate_generators::{Rates, kronecker};
use netrate_simulator::{Deadline, Forecast, Simulation};

/// The cumulative hazard at a delay, for the rate 0.7 and the background 0.2.
type CumulativeHazard = fn(f64) -> f64;

const MODELS: [(&str, CumulativeHazard); 10] = [
    ("exp", |d| 0.7 * d),
    ("pow", |d| 0.7 * d.ln().max(0.0)),
    ("pow:0.25", |d| 0.7 * (d / 0.25).ln().max(0.0)),
    ("ray", |d| 0.35 * d * d),
    ("weibull:0.5", |d| 0.7 * d.sqrt()),
    ("fading:2", |d| 0.7 * (1.0 - (-d / 2.0).exp())),
    ("heavy:2", |d| 0.7 * (1.0 - (1.0 + d / 2.0).powf(-0.5))),
    ("lognormal:2:1", |d| -0.7 * (libm::erfc((d / 2.0).ln() / 2_f64.sqrt()) / 2.0).ln()),
    ("exp+ray", |d| 0.7 * d + 0.35 * d * d),
    ("ray+background", |d| 0.35 * d * d + 0.2 * d),
];

fn dynamics(nodes: u32, edges: &[(u32, u32)], model: &str) -> Result<Dynamics> {
    let model: Model = model.parse()?;
    let edges = edges.iter().map(|&(source, target)| Edge { source: NodeId(source), target: NodeId(target) });
    let network = Network::new(Names::numbered(nodes), edges.collect())?;
    let background = vec![0.2; if model.has_background() { nodes as usize } else { 0 }];
    Dynamics::new(Rates::Equal(0.7).assign(network, &model, 0)?, model, background)
}

/// The Kolmogorov–Smirnov test, at the level 0.001, of when `node` joins the cascades that start at node 0.
fn assert_distribution(cascades: &Cascades, node: u32, cdf: impl Fn(f64) -> f64, label: &str) {
    let from_zero: Vec<_> = cascades.iter().filter(|cascade| cascade.nodes[0].0 == 0).collect();
    let mut times: Vec<f64> = (from_zero.iter())
        .filter_map(|cascade| cascade.nodes.iter().position(|id| id.0 == node).map(|at| cascade.times[at]))
        .collect();
    times.push(from_zero[0].end);
    times.sort_by(f64::total_cmp);
    let count = from_zero.len() as f64;
    let distances = times.iter().enumerate().map(|(rank, &time)| (rank as f64 / count - cdf(time)).abs());
    let distance = distances.fold(0.0, f64::max);
    assert!(distance < 1.95 / count.sqrt(), "{label}: {distance}");
}

#[test]
fn delays_follow_each_model() -> Result<()> {
    // The two horizons take the two ways of drawing a background.
    for ((model, hazard), horizon) in MODELS.into_iter().flat_map(|model| [(model, 2.0), (model, 8.0)]) {
        let cascades = Simulation::new(20_000, horizon, 1).run(&dynamics(2, &[(0, 1)], model)?, &Silent)?;
        assert_distribution(&cascades, 1, |delay| 1.0 - (-hazard(delay)).exp(), model);
    }
    Ok(())
}

#[test]
fn the_first_infection_wins_and_roots_are_uniform() -> Result<()> {
    let triangle = dynamics(3, &[(0, 1), (1, 2), (0, 2)], "exp")?;
    let cascades = Simulation::new(30_000, 10.0, 2).run(&triangle, &Silent)?;
    assert_distribution(&cascades, 2, |t| 1.0 - (-1.4 * t).exp() * (1.0 + 0.7 * t), "two paths");
    for root in 0..3 {
        assert!(cascades.iter().filter(|cascade| cascade.nodes[0].0 == root).count().abs_diff(10_000) < 300);
    }
    assert_eq!((cascades.report().repeats, cascades.report().outside_window), (0, 0));
    Ok(())
}

#[test]
fn the_thread_count_changes_nothing() -> Result<()> {
    let model: Model = "exp+background".parse()?;
    let network = Rates::of_paper(&model).assign(kronecker(&"random".parse()?, 64, 128, 1)?, &model, 1)?;
    let dynamics = Dynamics::new(network, model, vec![0.01; 64])?;
    let run = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let cascades = Simulation::new(200, 2.0, 1).run(&dynamics, &Silent)?;
            let mut forecast = Forecast::new(Deadline::After(1.0), 1);
            forecast.runs = 20;
            forecast.run(&dynamics, &cascades, &Silent).map(|chances| (cascades, chances))
        })
    };
    assert_eq!(run(1)?, run(3)?);
    Ok(())
}

#[test]
fn a_forecast_is_conditioned_on_survival() -> Result<()> {
    let cascades =
        Cascades::from_events([("c", "0", 100.0), ("c", "stranger", 100.5)], Window::Until(101.5))?;
    for (model, hazard) in MODELS {
        let forecast = Forecast::new(Deadline::At(102.5), 1);
        let chances = forecast.run(&dynamics(2, &[(0, 1), (1, 0)], model)?, &cascades, &Silent)?;
        let expected = 1.0 - (hazard(1.5) - hazard(2.5)).exp();
        assert_eq!(chances.iter().map(|chance| chance.node.0).collect::<Vec<_>>(), [1]);
        assert!((chances[0].probability - expected).abs() < 0.017, "{model}: {chances:?}, not {expected}");
    }
    Ok(())
}

#[test]
fn no_new_event_precedes_the_end_of_observation() -> Result<()> {
    // Node 1 falls after the end, so node 2 cannot follow within the minimum delay of 1.
    let cascades = Cascades::from_events([("c", "0", 0.0)], Window::Until(3.0))?;
    let chain = dynamics(3, &[(0, 1), (1, 2)], "pow")?;
    let reached = |span| Forecast::new(Deadline::After(span), 1).run(&chain, &cascades, &Silent);
    assert_eq!((reached(1.0)?.len(), reached(2.0)?.len()), (1, 2));
    for span in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(reached(span).unwrap_err().to_string().starts_with("invalid deadline"));
    }
    Ok(())
}
