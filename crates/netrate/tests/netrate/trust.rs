//! Crowds and ticks through the whole library, and what the summary says of them.

use netrate::cluster::{Merger, Plan, Shard, Worker, infer_on};
use netrate::simulator::Simulation;
use netrate::{Cascades, Dataset, Dynamics, Fit, Method, Settings, Silent, Window, infer};

use crate::simulated;

/// Whole units of time, and a few pairs ruled out.
fn coarse() -> Dataset {
    let (truth, cascades) = simulated("exp", 100, 1);
    let rows = cascades.iter().enumerate().flat_map(|(index, cascade)| {
        cascade
            .nodes
            .iter()
            .zip(cascade.times)
            .map(move |(node, time)| (index.to_string(), node.0.to_string(), time.floor()))
    });
    let mut dataset = Dataset::from(Cascades::from_events(rows, Window::Horizon(5.0)).unwrap());
    dataset.restrict(None, Some(&truth.select(0..3))).unwrap();
    dataset
}

#[test]
fn crowds_and_ticks_survive_shards_workers_and_saving() {
    let dataset = coarse();
    for (method, model, tick) in [
        (Method::Refined, "auto", Some(1.0)),
        (Method::Refined, "exp+crowd:3", Some(1.0)),
        (Method::Mle, "exp+ray+background+crowd", None),
    ] {
        let settings = Settings::new(method).with_model(model);
        let fit = dataset.infer(&settings, &Silent).unwrap();
        assert!(fit.summary.tick == tick && fit.summary.converged != Some(false), "{model}");

        let plan = Plan::new(&dataset, &settings, &Silent).unwrap().to_bytes().unwrap();
        let (plan, mut merger) =
            (Plan::from_bytes("plan", &plan, &dataset, &settings).unwrap(), Merger::default());
        (1..=3).for_each(|part| {
            merger.add("shard", &Shard::new(part, 3).unwrap().run(&dataset, &plan, &Silent).unwrap().bytes)
        });
        let worker = Worker::new(&Worker::pack(&dataset.cascades).unwrap()).unwrap();
        let remote = infer_on(&dataset, &settings, 3, |round| {
            round.iter().rev().map(|batch| worker.run(batch, &Silent)).collect()
        });
        let mut json = Vec::new();
        fit.write_json(&mut json).unwrap();
        for other in [merger.finish(), remote, Fit::from_json("fit.json", &json)].map(Result::unwrap) {
            assert_eq!((&other.network, other.dynamics()), (&fit.network, fit.dynamics()), "{model}");
        }
    }
}

#[test]
fn a_tick_can_be_given_or_denied() {
    let (dataset, mut settings) = (coarse(), Settings::default().with_model("exp"));
    let mut tick_of = |text: &str| {
        settings.tick = Some(text.into());
        dataset.infer(&settings, &Silent).map(|fit| fit.summary.tick).map_err(|error| error.to_string())
    };
    assert_eq!([tick_of("none"), tick_of("0.5")], [Ok(None), Ok(Some(0.5))]);
    for wrong in ["0", "-1", "daily", "3600"] {
        assert!(tick_of(wrong).unwrap_err().starts_with("invalid tick"), "{wrong}");
    }
}

#[test]
fn the_summary_warns_when_edges_do_not_stand_out_and_only_then() {
    let settings = Settings::default().with_model("exp");
    let summary = infer(&simulated("exp", 300, 1).1, &settings, &Silent).unwrap().summary;
    assert!(summary.warnings.is_empty() && summary.specific_edges == Some(summary.edges), "{summary:?}");

    // Every other cascade reaches all nodes, in an order that is always different.
    let rows = (0..400_u64).flat_map(|cascade| {
        let time =
            move |node| netrate::random::derive_seed(cascade, &format!("{node}")) as f64 / u64::MAX as f64;
        let nodes = (0..24).filter(move |&node| cascade % 2 == 0 || node == cascade / 2 % 24);
        nodes.map(move |node| (cascade.to_string(), node.to_string(), time(node)))
    });
    let summary = infer(&Cascades::from_events(rows, Window::Horizon(1.0)).unwrap(), &settings, &Silent)
        .unwrap()
        .summary;
    assert!(summary.specific_edges.is_some_and(|count| count <= 10), "{summary:?}");
    assert!(summary.edges > 30 && summary.warnings[0].contains("--specific"), "{summary:?}");

    // Nodes fall ill on their own.
    let nothing = simulated("exp", 1, 1).0.select(0..0);
    let dynamics = Dynamics::new(nothing, "exp+background".parse().unwrap(), vec![0.02; 32]).unwrap();
    let cascades = Simulation::new(500, 5.0, 1).run(&dynamics, &Silent).unwrap();
    let summary = infer(&cascades, &Settings::default(), &Silent).unwrap().summary;
    assert!(
        summary.warnings.iter().any(|warning| warning.contains("no evidence of a network")),
        "{summary:?}"
    );
}
