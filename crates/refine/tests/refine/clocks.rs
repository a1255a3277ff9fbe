//! Times that are known only to within a tick.

use netrate_core::{Cascades, Dynamics, Edge, Names, Network, NodeId, Result, Silent, Window, random, score};
use netrate_refine::{Cause, Tick, refine, trees};
use rand::RngExt;

use crate::simulated::{PAPER_RATES, settings, simulate};

/// `cascades` on a clock with ticks of 1. Each starts at a random moment of a tick.
fn rounded(cascades: &Cascades) -> Result<Cascades> {
    let mut stream = random::stream(1, "test", 0);
    let rows = cascades.iter().enumerate().flat_map(|(index, cascade)| {
        let (start, events) = (stream.random::<f64>(), cascade.nodes.iter().zip(cascade.times));
        events.map(move |(node, time)| (index.to_string(), node.0.to_string(), (time + start).floor()))
    });
    Cascades::from_events(rows, Window::Horizon(10.0))
}

#[test]
fn drawing_times_recovers_what_ties_hide() -> Result<()> {
    let (truth, exact) = simulate("exp", PAPER_RATES, 128, 400, 21)?;
    let (cascades, mut settings) = (rounded(&exact)?, settings("auto")?);
    let best = score(&refine(&exact, &settings, &Silent)?.1.network, &truth);
    let (plan, refined) = refine(&cascades, &settings, &Silent)?;
    assert_eq!((plan.tick(), plan.model().name().as_str()), (Some(1.0), "exp"));
    settings.tick = Tick::Exact;
    let [drawn, tied] =
        [refined, refine(&cascades, &settings, &Silent)?.1].map(|refined| score(&refined.network, &truth));
    assert!(
        drawn.accuracy > best.accuracy - 0.03 && drawn.accuracy > tied.accuracy + 0.1,
        "{best:?} {drawn:?} {tied:?}"
    );
    assert!(drawn.mae.zip(best.mae).is_some_and(|(drawn, best)| drawn < best + 0.05), "{best:?} {drawn:?}");
    Ok(())
}

/// Two nodes share a tick, with edges of the rates a and b between them. The first is the parent with the weight
/// `∫ (1 − d) a e^(−ad) dd = 1 − (1 − e^(−a)) / a`, and the second likewise.
#[test]
fn a_parent_within_the_same_tick_has_its_exact_probability() -> Result<()> {
    let edges =
        [(0, 1), (1, 0)].map(|(source, target)| Edge { source: NodeId(source), target: NodeId(target) });
    let network = Network::new(Names::numbered(2), edges.into())?.with_column("rate", vec![3.0, 0.5])?;
    let dynamics = Dynamics::new(network, "exp".parse()?, Vec::new())?.with_tick(Some(1.0))?;
    let rows = (0..1000).flat_map(|index| ["0", "1"].map(|node| (index.to_string(), node, 7.0)));
    let causes = trees(&dynamics, &Cascades::from_events(rows, Window::Until(20.0))?, 3, &Silent)?;
    assert!(causes.iter().all(|row| row.time == 7.0));
    let share = |cause| {
        causes.iter().filter(|row| row.cause == cause).map(|row| row.probability / 1000.0).sum::<f64>()
    };
    let [first, second] = [3.0, 0.5].map(|rate: f64| 1.0 + (-rate).exp_m1() / rate);
    assert!((share(Cause::Parent(NodeId(0))) - first / (first + second)).abs() < 0.015);
    assert!((share(Cause::Root) - 1.0).abs() < 1e-3);
    Ok(())
}
