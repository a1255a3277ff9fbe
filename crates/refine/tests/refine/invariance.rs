//! What must not change the answer, and inputs that must not break it.

use netrate_core::{Cascades, Error, Monitor, NodeId, Result, Silent, Window};
use netrate_refine::{Job, Outcome, Plan, plan, refine};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::simulated::{PAPER_RATES, column, fit, settings, simulate};

fn sent<T: Serialize + DeserializeOwned>(value: &T) -> T {
    postcard::from_bytes(&postcard::to_stdvec(value).unwrap()).unwrap()
}

#[test]
fn threads_batches_and_storage_change_no_bit() -> Result<()> {
    let (_, cascades) = simulate("heavy:1+background", PAPER_RATES, 64, 300, 1)?;
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let expected = pool(1).install(|| fit(&cascades, "auto"))?;
    assert_eq!(pool(3).install(|| fit(&cascades, "auto"))?, expected);

    let mut run = |job: &Job, targets: &[NodeId]| -> Result<Vec<Outcome>> {
        let batches = targets.chunks(23).rev().map(|batch| sent(job).run(&cascades, batch, &Silent));
        Ok(sent(&batches.collect::<Result<Vec<_>>>()?.concat()))
    };
    let plan: Plan = sent(&plan(&cascades, &settings("auto")?, &mut run)?);
    let outcomes = run(&plan.job(), &cascades.names().ids().collect::<Vec<_>>())?;
    assert_eq!((plan.assemble(cascades.names(), outcomes)?, plan), (expected.1, expected.0));
    Ok(())
}

#[test]
fn the_unit_of_time_changes_only_units() -> Result<()> {
    for (model, power) in [("exp", 1), ("ray", 2), ("pow", 0), ("heavy:1+background", 0)] {
        let (_, cascades) = simulate(model, PAPER_RATES, 64, 400, 2)?;
        let in_unit = |factor: f64| {
            let rows = cascades.iter().enumerate().flat_map(|(index, cascade)| {
                let events = cascade.nodes.iter().zip(cascade.times);
                events.map(move |(node, time)| (index.to_string(), node.0.to_string(), time * factor))
            });
            fit(&Cascades::from_events(rows, Window::Horizon(10.0 * factor))?, "auto")
        };
        let (plan, expected) = in_unit(1.0)?;
        for factor in [3600.0, 1.0 / 1024.0] {
            let (other_plan, found) = in_unit(factor)?;
            assert_eq!(other_plan.model().name(), plan.model().name());
            assert_eq!(found.network.edges(), expected.network.edges(), "{model} × {factor}");
            for (name, scale) in [("probability", 1.0), ("rate", factor.powi(power))] {
                let pairs = column(&found.network, name).iter().zip(column(&expected.network, name));
                let error =
                    pairs.map(|(found, expected)| (found * scale / expected - 1.0).abs()).fold(0.0, f64::max);
                // Rates are rounded to four digits.
                assert!(error < 1.1e-3, "{model} × {factor}, {name}: {error}");
            }
        }
    }
    Ok(())
}

#[test]
fn the_minimum_probability_only_cuts_one_ranking() -> Result<()> {
    let (_, cascades) = simulate("exp", PAPER_RATES, 128, 60, 3)?;
    let mut settings = settings("exp")?;
    let short = refine(&cascades, &settings, &Silent)?.1;
    settings.min_probability = 0.0;
    let long = refine(&cascades, &settings, &Silent)?.1;
    let count = short.network.edges().len();
    assert!(long.network.edges().len() > 4 * count);
    assert_eq!((long.network.select(0..count), long.dynamics), (short.network, short.dynamics));
    for value in [-0.1, 1.0, f64::NAN] {
        settings.min_probability = value;
        assert!(matches!(
            refine(&cascades, &settings, &Silent),
            Err(Error::Setting { name: "min_probability", .. })
        ));
    }
    Ok(())
}

#[test]
fn degenerate_cascades_give_finite_answers() -> Result<()> {
    type Time = fn(u32, u32) -> f64;
    let shapes: [(&str, u32, u32, Time); 8] = [
        ("one event", 1, 1, |_, _| 0.0),
        ("one cascade", 1, 30, |_, node| f64::from(node)),
        ("only roots", 30, 1, |cascade, _| f64::from(cascade)),
        ("all tied", 10, 10, |_, _| 5.0),
        ("identical", 40, 6, |_, node| f64::from(node / 2)),
        ("mostly tied", 40, 12, |cascade, node| f64::from((cascade * 7 + node * node) % 3)),
        ("twelve decades", 40, 8, |cascade, node| 10f64.powi(((cascade + 5 * node) % 13) as i32 - 6)),
        ("huge times", 12, 5, |cascade, node| 1e90 * f64::from((cascade + 3 * node) % 7)),
    ];
    for (label, cascades, nodes, time) in shapes {
        let rows =
            (0..cascades).flat_map(|c| (0..nodes).map(move |n| (c.to_string(), n.to_string(), time(c, n))));
        let cascades = Cascades::from_events(rows, Window::Latest)?;
        for model in ["auto", "exp", "pow", "ray+fading:0.01+background"] {
            let mut settings = settings(model)?;
            settings.min_probability = 0.0;
            let (plan, refined) = refine(&cascades, &settings, &Silent)?;
            assert!(
                plan.comparison().iter().all(|trial| trial.log_likelihood_per_event.is_finite()),
                "{label}"
            );
            for (name, values) in refined.network.columns() {
                assert!(
                    values.iter().all(|value| value.is_finite() && *value >= 0.0),
                    "{label}, {model}: {name}"
                );
            }
            let [low, rate, high] =
                ["rate_low", "rate", "rate_high"].map(|name| column(&refined.network, name));
            assert!(
                (0..rate.len()).all(|row| low[row] < rate[row] && rate[row] < high[row]),
                "{label}, {model}"
            );
        }
    }
    Ok(())
}

#[test]
fn assembly_needs_each_target_once() -> Result<()> {
    let (_, cascades) = simulate("exp", PAPER_RATES, 16, 50, 4)?;
    let (plan, _) = fit(&cascades, "exp")?;
    let refusal = |targets: Vec<u32>| {
        let targets: Vec<NodeId> = targets.into_iter().map(NodeId).collect();
        let outcomes = plan.job().run(&cascades, &targets, &Silent);
        outcomes.and_then(|outcomes| plan.assemble(cascades.names(), outcomes)).unwrap_err().to_string()
    };
    assert_eq!(refusal((0..16).filter(|&node| node != 5).collect()), "node 5 has no outcome");
    assert_eq!(refusal((0..16).chain([7]).collect()), "node 7 has an outcome too many");
    assert_eq!(refusal(vec![16]), "a job names node 16, and there are only 16 nodes");
    Ok(())
}

#[test]
fn a_monitor_can_stop_it() -> Result<()> {
    struct Stop;
    impl Monitor for Stop {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let (_, cascades) = simulate("exp", PAPER_RATES, 16, 50, 4)?;
    for model in ["auto", "exp"] {
        assert_eq!(refine(&cascades, &settings(model)?, &Stop), Err(Error::Cancelled));
    }
    Ok(())
}
