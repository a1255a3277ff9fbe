//! The refined method's main quantities, each with the bound beyond which it has regressed.
//!
//! The README shows only the quantities. A test holds the saved tables to the bounds.

use anyhow::Result;
use netrate::Model;

use super::claim::{Case, Claim, cases, mean, means};
use crate::figures::{PooledBin, pool};
use crate::results::{RANKINGS, RELIABILITY, Results};
use crate::table::Table;

/// In a bin of this many edges, chance alone has a standard error of at most 0.05.
const MIN_BIN_EDGES: f64 = 100.0;

pub(super) const BOUNDS: &[Claim] = &[
    Claim {
        statement: "Accuracy of at least 0.89 on the authors' example",
        experiments: &["authors"],
        quantity: "Accuracy on the authors' example",
        cases: |results| means(&results.answers()?, "refined", "accuracy", |accuracy| accuracy >= 0.89),
    },
    Claim {
        statement: "MAE of at most 0.40 on the authors' example",
        experiments: &["authors"],
        quantity: "MAE on the authors' example",
        cases: |results| means(&results.answers()?, "refined", "mae", |mae| mae <= 0.4),
    },
    Claim {
        statement: "Accuracy of at least 0.98 on every Kronecker setting of Figure 2",
        experiments: &["comparison"],
        quantity: "Accuracy on the Kronecker networks of Figure 2",
        cases: |results| means(&kronecker(results)?, "refined", "accuracy", |accuracy| accuracy >= 0.98),
    },
    Claim {
        statement: "Accuracy of at least 0.95 on Forest Fire",
        experiments: &["comparison"],
        quantity: "Accuracy on Forest Fire",
        cases: |results| {
            let answers = results.answers()?.with("network", "forest-fire")?;
            means(&answers, "refined", "accuracy", |accuracy| accuracy >= 0.95)
        },
    },
    Claim {
        statement: "Never less accurate than NetInf at its best k",
        experiments: &["comparison"],
        quantity: "Lead in accuracy over NetInf at its best k",
        cases: |results| lead(results, "netinf", "accuracy", |lead| lead >= 0.0),
    },
    Claim {
        statement: "Never less accurate than ConNIe at its best ρ",
        experiments: &["comparison"],
        quantity: "Lead in accuracy over ConNIe at its best ρ",
        cases: |results| lead(results, "connie", "accuracy", |lead| lead >= 0.0),
    },
    Claim {
        statement: "MAE below NetRate's in all twelve settings",
        experiments: &["comparison"],
        quantity: "MAE, less that of NetRate",
        cases: |results| lead(results, "mle", "mae", |difference| difference < 0.0),
    },
    Claim {
        statement: "MAE of at most 0.23 on every Kronecker setting",
        experiments: &["comparison"],
        quantity: "MAE on the Kronecker networks",
        cases: |results| means(&kronecker(results)?, "refined", "mae", |mae| mae <= 0.23),
    },
    Claim {
        statement: "Intervals cover the true rate 92 to 98% of the time, with uniform or log-normal rates",
        experiments: &["calibration"],
        quantity: "Share of the 95% intervals that hold the true rate, for uniform or log-normal rates",
        cases: |results| {
            let answers = results.answers()?.filter("rates", |rates| !is_equal(rates))?;
            means(&answers, "refined", "coverage", |coverage| (0.92..=0.98).contains(&coverage))
        },
    },
    Claim {
        statement: "They cover it at least 92% of the time when all rates are equal",
        experiments: &["calibration"],
        quantity: "The same when all true rates are equal",
        cases: |results| {
            let answers = results.answers()?.filter("rates", is_equal)?;
            means(&answers, "refined", "coverage", |coverage| coverage >= 0.92)
        },
    },
    Claim {
        statement: "Probabilities stay within 0.1 of the diagonal on hierarchical networks",
        experiments: &["calibration"],
        quantity: "Largest gap between probability and share of true edges, in bins of 100 edges or more",
        cases: |results| distances(results, |_| true, 0.1),
    },
    Claim {
        statement: "With few cascades they stray no further than 0.2",
        experiments: &["doubtful-edges"],
        quantity: "The same with few cascades, under the true model",
        cases: |results| distances(results, |setting| !setting.contains("fitted="), 0.2),
    },
    Claim {
        statement: "With few cascades and another model they stray no further than 0.25",
        experiments: &["doubtful-edges"],
        quantity: "The same with few cascades, under a wrong model or `auto`",
        cases: |results| distances(results, |setting| setting.contains("fitted="), 0.25),
    },
    Claim {
        statement: "Almost no edges without a network: under one per 100 nodes",
        experiments: &["no-network"],
        quantity: "Edges per 100 nodes when there is no network",
        cases: |results| {
            let density = |rows: &Table| Ok(100.0 * mean(rows, "refined", "edges")? / rows.mean("nodes")?);
            cases(&results.answers()?, "setting", density, |density| density < 1.0)
        },
    },
    Claim {
        statement: "`auto` finds the generating kernel and background in 9 of 10 cases",
        experiments: &["model-choice"],
        quantity: "Share of runs in which `auto` finds the true kernel and background",
        cases: |results| {
            cases(&results.answers()?.with("method", "refined")?, "network", share_found, |share| {
                share >= 0.9
            })
        },
    },
    Claim {
        statement: "At least 2.85 nats per held-out event above NetRate's exponential model",
        experiments: &["memetracker"],
        quantity: "Gain over NetRate's exponential model, in nats per held-out event",
        cases: |results| lead(results, "mle", "heldout", |gain| gain >= 2.85),
    },
    Claim {
        statement: "On real data the ranking keeps its average precision",
        experiments: &["retweets", "rdevel", "stackexchange", "spid"],
        quantity: "Average precision on real data",
        cases: |results| {
            let Some(rankings) = results.table(RANKINGS)? else { return Ok(Vec::new()) };
            let floor = match results.name.as_str() {
                "retweets" => 0.80,
                "rdevel" => 0.91,
                "stackexchange" => 0.14,
                _ => 0.24,
            };
            cases(
                &rankings,
                "setting",
                |rows| mean(rows, "refined", "average_precision"),
                |value| value >= floor,
            )
        },
    },
];

fn is_equal(rates: &str) -> bool {
    rates.starts_with("equal")
}

fn kronecker(results: &Results) -> Result<Table> {
    results.answers()?.filter("network", |network| network != "forest-fire")
}

/// The refined method's mean of `column` less the `other` method's, for each setting.
fn lead(results: &Results, other: &str, column: &str, holds: fn(f64) -> bool) -> Result<Vec<Case>> {
    let lead = |rows: &Table| Ok(mean(rows, "refined", column)? - mean(rows, other, column)?);
    cases(&results.answers()?, "setting", lead, holds)
}

/// The largest distance from the diagonal of the reliability plot, for each setting that `is_wanted`.
fn distances(results: &Results, is_wanted: fn(&str) -> bool, bound: f64) -> Result<Vec<Case>> {
    let Some(bins) = results.table(RELIABILITY)? else { return Ok(Vec::new()) };
    cases(&bins.filter("setting", is_wanted)?, "setting", largest_distance, |distance| distance <= bound)
}

fn largest_distance(rows: &Table) -> Result<f64> {
    let distance =
        |bin: PooledBin| (bin.edges >= MIN_BIN_EDGES).then(|| (bin.true_share - bin.probability).abs());
    Ok(pool(rows)?.into_iter().filter_map(distance).fold(f64::NAN, f64::max))
}

fn share_found(rows: &Table) -> Result<f64> {
    let kind = |text: &str| text.parse::<Model>().ok().map(|model| (model.name(), model.has_background()));
    let pairs = rows.texts("model")?.into_iter().zip(rows.texts("chosen_model")?);
    Ok(pairs.filter(|(model, chosen)| kind(model) == kind(chosen)).count() as f64 / rows.len() as f64)
}
