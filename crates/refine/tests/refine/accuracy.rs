//! What the method finds where the truth is known.

use std::collections::HashMap;

use netrate_core::{Dynamics, Model, Names, Network, Result, Silent, score};
use netrate_generators::{Rates, kronecker};
use netrate_refine::refine;
use netrate_simulator::Simulation;

use crate::simulated::{PAPER_RATES, column, fit, settings, simulate};

/// The share of the true edges in `found` whose interval holds their rate.
fn coverage(found: &Network, truth: &Network) -> f64 {
    let rates: HashMap<_, _> = truth.edges().iter().zip(column(truth, "rate")).collect();
    let intervals = column(found, "rate_low").iter().zip(column(found, "rate_high"));
    let covered: Vec<bool> = (found.edges().iter().zip(intervals))
        .filter_map(|(edge, (low, high))| Some((low..=high).contains(rates.get(edge)?)))
        .collect();
    covered.iter().filter(|&&is_covered| is_covered).count() as f64 / covered.len() as f64
}

#[test]
fn finds_edges_and_covers_their_rates_under_every_kernel() -> Result<()> {
    for model in ["exp", "pow", "ray", "weibull:0.5", "fading:2", "lognormal:2:1", "heavy:1+background"] {
        let (truth, cascades) = simulate(model, PAPER_RATES, 256, 5000, 1)?;
        let found = fit(&cascades, model)?.1.network;
        let (accuracy, coverage) = (score(&found, &truth).accuracy, coverage(&found, &truth));
        assert!(accuracy > 0.95 && (0.92..0.98).contains(&coverage), "{model}: {accuracy}, {coverage}");
    }
    Ok(())
}

/// Hundreds of nodes of a core come before most infections of a slow edge, and a few of them can share those.
#[test]
fn slow_edges_in_a_dense_core_are_not_replaced_by_several_others() -> Result<()> {
    let model: Model = "exp".parse()?;
    let truth = PAPER_RATES.assign(kronecker(&"core-periphery".parse()?, 1024, 2048, 1)?, &model, 1)?;
    let cascades =
        Simulation::new(5000, 10.0, 1).run(&Dynamics::new(truth.clone(), model, vec![])?, &Silent)?;
    let score = score(&fit(&cascades, "exp")?.1.network, &truth);
    assert!(score.precision > 0.992, "{score:?}");
    Ok(())
}

#[test]
fn rates_need_not_be_gamma() -> Result<()> {
    for (rates, max_error) in [(Rates::LogNormal { median: 0.3, sigma: 1.0 }, 0.2), (Rates::Equal(0.5), 0.03)]
    {
        let (truth, cascades) = simulate("exp", rates, 256, 1500, 2)?;
        let found = fit(&cascades, "exp")?.1.network;
        let (score, coverage) = (score(&found, &truth), coverage(&found, &truth));
        assert!(score.accuracy > 0.98 && score.mae.is_some_and(|mae| mae < max_error), "{rates}: {score:?}");
        assert!(coverage > 0.92, "{rates}: {coverage}");
    }
    Ok(())
}

#[test]
fn learns_the_density_and_the_rates_of_the_network() -> Result<()> {
    let (_, cascades) = simulate("exp", PAPER_RATES, 256, 500, 3)?;
    let prior = fit(&cascades, "exp")?.0.priors()[0];
    assert!((1.7..2.5).contains(&(prior.edge_probability * 255.0)), "{prior:?}");
    assert!((prior.mean_rate - 0.505).abs() < 0.05 && (1.5..3.5).contains(&prior.shape), "{prior:?}");
    Ok(())
}

#[test]
fn probabilities_are_reliable_where_cascades_are_few() -> Result<()> {
    let mut settings = settings("exp")?;
    settings.min_probability = 0.0;
    // For each quarter of the range: the edges, the sum of their probabilities, and the true ones.
    let mut bins = [[0.0; 3]; 4];
    for seed in 0..4 {
        let (truth, cascades) = simulate("exp", PAPER_RATES, 512, 80, seed)?;
        let found = refine(&cascades, &settings, &Silent)?.1.network;
        for (edge, probability) in found.edges().iter().zip(column(&found, "probability")) {
            let bin = &mut bins[((probability * 4.0) as usize).min(3)];
            *bin = [bin[0] + 1.0, bin[1] + probability, bin[2] + f64::from(truth.edges().contains(edge))];
        }
    }
    assert!(
        bins.iter().all(|[edges, said, real]| *edges > 100.0 && (said - real).abs() < 0.1 * edges),
        "{bins:?}"
    );
    Ok(())
}

#[test]
fn a_background_alone_gives_almost_no_edges() -> Result<()> {
    let nothing = Network::new(Names::numbered(200), Vec::new())?.with_column("rate", Vec::new())?;
    let hazards = (0..200).map(|node| 0.001 + 0.0001 * f64::from(node)).collect();
    let dynamics = Dynamics::new(nothing, "exp+background".parse()?, hazards)?;
    let cascades = Simulation::new(1000, 10.0, 4).run(&dynamics, &Silent)?;
    for model in ["exp+background", "heavy:1+background", "auto"] {
        let refined = fit(&cascades, model)?.1;
        assert!(refined.network.edges().len() <= 2, "{model}: {}", refined.network.edges().len());
        let error = |node| (refined.dynamics.background(node) / dynamics.background(node) - 1.0).abs();
        assert!(cascades.names().ids().map(error).sum::<f64>() / 200.0 < 0.12, "{model}");
    }
    Ok(())
}

#[test]
fn a_mixture_has_a_rate_per_kernel_and_their_sum() -> Result<()> {
    let (truth, cascades) = simulate("exp+fading:0.2", PAPER_RATES, 128, 1500, 5)?;
    let found = fit(&cascades, "exp+fading:0.2")?.1.network;
    assert!(score(&found, &truth).accuracy > 0.98);
    let [sum, first, second] = ["rate", "rate_1", "rate_2"].map(|name| column(&found, name));
    assert!((0..sum.len()).all(|row| ((first[row] + second[row]) / sum[row] - 1.0).abs() < 1e-12));
    for name in ["rate_1", "rate_2"] {
        let rates: HashMap<_, _> = truth.edges().iter().zip(column(&truth, name)).collect();
        let rows = found.edges().iter().zip(column(&found, name));
        let error: f64 = rows.filter_map(|(edge, rate)| Some((rate - *rates.get(edge)?).abs())).sum();
        assert!(error / (sum.len() as f64) < 0.12, "{name}: {error}");
    }
    Ok(())
}
