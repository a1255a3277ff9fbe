//! How far another seed moves a probability, and whether the run knows it.

use std::collections::HashMap;

use netrate_core::{Result, Silent};
use netrate_refine::refine;

use crate::simulated::{PAPER_RATES, column, settings, simulate};

#[test]
fn seeds_agree_about_as_closely_as_the_run_says_and_more_closely_with_effort() -> Result<()> {
    let (_, cascades) = simulate("exp", PAPER_RATES, 1024, 200, 31)?;
    let mut settings = settings("exp")?;
    settings.min_probability = 0.0;
    let mut spread = |effort: f64| -> Result<(f64, f64)> {
        (settings.effort, settings.seed) = (effort, 1);
        let first = refine(&cascades, &settings, &Silent)?.1;
        settings.seed = 2;
        let second = refine(&cascades, &settings, &Silent)?.1.network;
        let others: HashMap<_, _> = second.edges().iter().zip(column(&second, "probability")).collect();
        let rows = first.network.edges().iter().zip(column(&first.network, "probability"));
        let doubtful = rows.filter(|(_, probability)| (0.2..0.8).contains(*probability));
        let mut moves: Vec<f64> = doubtful
            .map(|(edge, value)| (value - others.get(edge).map_or(0.0, |other| **other)).abs())
            .collect();
        moves.sort_by(f64::total_cmp);
        assert!(moves.len() > 100, "{effort}: {}", moves.len());
        Ok((moves[moves.len() / 2], first.monte_carlo_error.unwrap()))
    };
    // Two draws with the standard error σ differ by a median of 0.95 σ.
    let [(median, error), (rough_median, rough_error)] = [spread(1.0)?, spread(0.25)?];
    assert!(median <= 0.05 && (0.5..2.0).contains(&(median / error)), "{median}, {error}");
    assert!(rough_median > 1.3 * median && rough_error > 1.3 * error, "{rough_median}, {rough_error}");
    Ok(())
}
