//! Influence against popularity.

use netrate_core::internal::Columns;
use netrate_core::{
    Cascades, Dynamics, Edge, Kernel, Names, Network, NodeId, Result, Silent, Window, random, score,
};
use netrate_generators::{Rates, kronecker};
use netrate_refine::{Cause, held_out, refine, trees};
use netrate_simulator::Simulation;
use rand::RngExt;
use rand_distr::{Exp1, LogNormal};

use crate::simulated::{PAPER_RATES, column, fit, settings, simulate};

const NODES: usize = 128;

/// Each cascade has a popularity of its own, and appeals to one of so many `topics`. It also spreads along `edges`.
fn confounded(topics: usize, edges: usize, seed: u64) -> Result<(Network, Cascades)> {
    let truth = kronecker(&"random".parse()?, NODES, edges.max(1), seed)?.select(0..edges);
    let truth = Rates::Uniform { low: 0.05, high: 0.5 }.assign(truth, &"exp".parse()?, seed)?;
    let (mut stream, mut rows) = (random::stream(seed, "test", 0), Vec::new());
    // An impulse of strength a, which fades with the time scale 1, infects after this delay if at all.
    let delay =
        |draw: f64, strength: f64| if draw < strength { -(-draw / strength).ln_1p() } else { f64::INFINITY };
    for cascade in 0..1500 {
        let (popularity, topic) =
            (stream.sample(LogNormal::new(0.0, 1.0).unwrap()), stream.random_range(0..topics));
        let appeal = |node: usize| if node % topics == topic { 0.01 + 0.01 * topics as f64 } else { 0.003 };
        let mut times: Vec<f64> =
            (0..NODES).map(|node| 2.0 * delay(stream.sample(Exp1), popularity * appeal(node))).collect();
        let delays: Vec<f64> =
            column(&truth, "rate").iter().map(|&rate| delay(stream.sample(Exp1), rate)).collect();
        for (edge, delay) in (0..12).flat_map(|_| truth.edges().iter().zip(&delays)) {
            times[edge.target.index()] = times[edge.target.index()].min(times[edge.source.index()] + delay);
        }
        let events = times.into_iter().enumerate().filter(|(_, time)| time.is_finite());
        rows.extend(events.map(|(node, time)| (cascade.to_string(), node.to_string(), time)));
    }
    Ok((truth, Cascades::from_events(rows, Window::Horizon(10.0))?))
}

fn above(network: &Network, name: &str, least: f64) -> Network {
    network.select((0..network.edges().len()).filter(|&row| column(network, name)[row] > least))
}

#[test]
fn common_causes_alone_leave_no_specific_edge() -> Result<()> {
    for topics in [1, 4] {
        let (plan, refined) = fit(&confounded(topics, 0, 11)?.1, "auto")?;
        let [likely, sure] =
            [0.5, 0.95].map(|least| above(&refined.network, "specific", least).edges().len());
        assert!(likely <= 10 && sure == 0, "{topics} topics: {likely}, {sure}");
        // The common cause fades with the time scale 2.
        let is_sensible =
            |kernel: &Kernel| kernel.parameter().is_some_and(|(_, scale)| (0.05..5.0).contains(&scale));
        assert!(plan.model().kernels().iter().all(is_sensible), "{}", plan.model());
        assert!(refined.crowd_share.is_some_and(|share| share > 0.5));
    }
    Ok(())
}

#[test]
fn true_edges_stand_out_from_common_causes() -> Result<()> {
    for topics in [1, 4] {
        let (truth, cascades) = confounded(topics, 2 * NODES, 12)?;
        let mut settings = settings("fading:1+background")?;
        let plain = refine(&cascades, &settings, &Silent)?.1;
        settings.specific = true;
        let specific = refine(&cascades, &settings, &Silent)?.1;
        let [without, with] = [&plain, &specific].map(|refined| score(&refined.network, &truth).accuracy);
        assert!(without < 0.7 && with > 0.87, "{topics} topics: {without}, {with}");
        assert_eq!(plain.crowd_share, specific.crowd_share);
        // The default's column is the probability of that very model.
        for (edge, value) in plain.network.edges().iter().zip(column(&plain.network, "specific")) {
            let row = specific.network.edges().iter().position(|other| other == edge);
            assert_eq!(
                row.map(|row| column(&specific.network, "probability")[row]),
                Some(*value).filter(|&value| value > 0.5)
            );
        }
    }
    Ok(())
}

#[test]
fn crowds_cost_a_true_network_next_to_nothing() -> Result<()> {
    let (truth, cascades) = simulate("exp", PAPER_RATES, 256, 1000, 13)?;
    let [plain, with_crowds] = [fit(&cascades, "exp")?.1, fit(&cascades, "exp+crowd")?.1];
    let [without, with] = [&plain, &with_crowds].map(|refined| score(&refined.network, &truth).accuracy);
    assert!(
        with > without - 0.01 && with_crowds.crowd_share.is_some_and(|share| share < 0.01),
        "{without}, {with}"
    );
    Ok(())
}

/// A crowd is the same as an edge from every member, of the rate membership × weight.
#[test]
fn a_crowd_is_simulated_scored_and_traced_as_its_edges_would_be() -> Result<()> {
    let (memberships, weights) =
        ([[1.0, 0.0], [0.5, 0.5], [0.2, 2.0], [0.0, 1.0]], [[0.1, 0.3], [0.6, 0.0], [0.2, 0.2], [0.9, 0.1]]);
    let (names, model) = (Names::numbered(4), "fading:1".parse()?);
    let nothing = Network::new(names.clone(), Vec::new())?.with_column("rate", Vec::new())?;
    let crowd = Dynamics::with_columns(
        nothing,
        Columns::with_crowds(&model, 2, memberships.concat())?,
        weights.concat(),
    )?;
    let pairs = (0..16).map(|pair| Edge { source: NodeId(pair / 4), target: NodeId(pair % 4) });
    let edges: Vec<Edge> = pairs.filter(|edge| edge.source != edge.target).collect();
    let rate = |edge: &Edge| {
        (0..2)
            .map(|group| memberships[edge.source.index()][group] * weights[edge.target.index()][group])
            .sum()
    };
    let rates = edges.iter().map(rate).collect();
    let dense = Dynamics::new(Network::new(names, edges)?.with_column("rate", rates)?, model, Vec::new())?;

    let [cascades, expected] =
        [&crowd, &dense].map(|dynamics| Simulation::new(20_000, 3.0, 1).run(dynamics, &Silent).unwrap());
    assert!((cascades.event_count() as f64 / expected.event_count() as f64 - 1.0).abs() < 0.015);
    let score = |dynamics, unseen| held_out(dynamics, &expected, unseen).unwrap().per_event();
    assert!((score(&crowd, &cascades) - score(&dense, &cascades)).abs() < 1e-9);
    assert!((score(&dense, &cascades) - score(&dense, &expected)).abs() < 0.04);
    let causes = trees(&crowd, &cascades, 3, &Silent)?;
    assert_eq!(
        causes.iter().filter(|row| row.cause == Cause::Crowd).count(),
        cascades.event_count() - cascades.len()
    );
    Ok(())
}
