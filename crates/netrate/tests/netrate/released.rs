//! A program written against release 0.1.0. It must compile and run as it is, so never adapt it to a change.

use netrate::cluster::{Merger, Plan, Shard, Worker, infer_on};
use netrate::generators::{ForestFire, Rates, kronecker};
use netrate::io::{self, Column, NetworkFormat, ReadOptions, TimeUnit, Values, WriteOptions};
use netrate::simulator::{Deadline, Forecast, Simulation};
use netrate::{
    Attribution, Cascades, Cause, Dataset, Dynamics, Error, Fit, Input, Kernel, LeftOut, Method, Model,
    NodeId, Prior, Settings, Silent, Summary, Trial, Window, WindowRule, connie_rhos, connie_sweep, infer,
    score, trees, wording,
};

type Outcome = Result<(), Box<dyn std::error::Error>>;

const EVENTS: &str = "cascade,node,time\n1,a,0\n1,b,1\n2,a,0\n2,b,3\n3,a,0\n";

#[test]
fn reads_infers_predicts_and_writes() -> Outcome {
    let mut input = Input::default();
    (input.horizon, input.options.time_unit) = (Some("10".into()), Some(TimeUnit::Day));
    let dataset: Dataset = input.read(io::Input::reader("events.csv", EVENTS.as_bytes()))?;
    let (WindowRule { rule, .. }, LeftOut { repeats, .. }) = (dataset.window(), dataset.left_out());
    assert_eq!((rule.as_str(), repeats, dataset.clock.unit()), ("horizon", 0, Some(TimeUnit::Day)));

    let mut fit: Fit = dataset.infer(&Settings::new(Method::Mle).with_model("exp"), &Silent)?;
    assert!((fit.network.rates().ok_or("no rates")?[0] - 2.0 / 14.0).abs() < 1e-9);
    let unseen = dataset.read_more(io::Input::reader("more.csv", EVENTS.as_bytes()))?;
    assert!(dataset.validate(&mut fit, &unseen)? < 0.0);
    let Summary { edges, converged, heldout_events, .. } = fit.summary;
    assert_eq!((wording::counted(edges, "edge").as_str(), converged), ("1 edge", Some(true)));
    assert_eq!(heldout_events, Some(2));

    let causes: Vec<Attribution> = trees(fit.dynamics()?, &dataset.cascades, 1, &Silent)?;
    assert_eq!(causes.iter().filter(|found| found.cause == Cause::Parent(NodeId(0))).count(), 2);
    let chances = Forecast::new(Deadline::After(7.0), 1).run(fit.dynamics()?, &dataset.cascades, &Silent)?;
    assert!((chances[0].probability - (1.0 - (-1_f64).exp())).abs() < 0.02);

    let mut file = Vec::new();
    io::write_network(&mut file, &fit.network, NetworkFormat::Csv, &WriteOptions::default())?;
    let read = io::read_network(io::Input::reader("edges.csv", &file[..]), &ReadOptions::default())?;
    assert_eq!(read.network, fit.network);
    Ok(())
}

#[test]
fn reads_a_frame_and_tells_errors_apart() -> Outcome {
    let text = |cells: [&str; 2]| Values::Text(cells.map(|cell| Some(cell.into())).into());
    let columns = [
        Column { name: "cascade".into(), values: text(["1", "1"]) },
        Column { name: "node".into(), values: text(["a", "b"]) },
        Column { name: "time".into(), values: Values::Numbers(vec![0.0, 1.0]) },
    ];
    assert_eq!(Input::default().read_frame(&columns)?.cascades.event_count(), 2);
    assert!(matches!(Input::default().read(io::Input::path("absent.csv")), Err(io::Error::Io { .. })));
    let cascades = Cascades::from_events([("1", "a", 0.0), ("1", "b", 1.0)], Window::Until(2.0))?;
    let refusal = infer(&cascades, &Settings::default().with_model("gauss"), &Silent);
    assert!(matches!(refusal, Err(Error::Setting { name: "model", .. })));
    Ok(())
}

#[test]
fn simulates_and_recovers_a_network_alone_in_shards_and_on_workers() -> Outcome {
    let model = Model::new([Kernel::Exponential], false)?;
    assert_eq!((model.kernels(), model.has_background()), (&[Kernel::Exponential][..], false));
    assert_eq!(ForestFire::new(32).generate(1)?.names().len(), 32);
    let truth = Rates::of_paper(&model).assign(kronecker(&"random".parse()?, 32, 48, 1)?, &model, 1)?;
    let cascades =
        Simulation::new(400, 10.0, 1).run(&Dynamics::new(truth.clone(), model, vec![])?, &Silent)?;
    let sweep = connie_sweep(&cascades, &Settings::new(Method::Connie), &connie_rhos(&cascades, 2), &Silent)?;
    assert!(sweep[0].summary.edges > sweep[1].summary.edges);

    let (dataset, settings) = (Dataset::from(cascades), Settings::default());
    let fit = infer(&dataset.cascades, &settings, &Silent)?;
    assert!(score(&fit.network, &truth).accuracy > 0.8);
    assert!(fit.summary.comparison.iter().any(|&Trial { chosen, .. }| chosen));
    assert!(matches!(fit.summary.priors[0], Prior { edge_probability: 0.0..1.0, .. }));

    let plan = Plan::new(&dataset, &settings, &Silent)?.to_bytes()?;
    let plan = Plan::from_bytes("run.plan", &plan, &dataset, &settings)?;
    let mut merger = Merger::default();
    for number in 1..=2 {
        merger.add("a shard", &Shard::new(number, 2)?.run(&dataset, &plan, &Silent)?.bytes);
    }
    assert_eq!(merger.finish()?.network, fit.network);

    let worker = Worker::new(&Worker::pack(&dataset.cascades)?)?;
    let run = |batches: Vec<Vec<u8>>| batches.iter().map(|batch| worker.run(batch, &Silent)).collect();
    assert_eq!(infer_on(&dataset, &settings, 3, run)?.network, fit.network);
    Ok(())
}
