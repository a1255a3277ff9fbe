//! What the refined method sets out to reach, as tests of the saved tables.

use anyhow::Result;
use netrate::Model;

use super::claim::{Case, Claim, cases, mean, means};
use crate::figures::{PooledBin, Scored, curve, pool};
use crate::results::{RELIABILITY, Results};
use crate::table::Table;

/// In a bin of this many edges, chance alone has a standard error of at most 0.05.
const MIN_BIN_EDGES: f64 = 100.0;

pub(super) const TARGETS: &[Claim] = &[
    Claim {
        statement: "Accuracy of at least 0.89 on the authors' example",
        experiments: &["authors"],
        quantity: "accuracy",
        cases: |results| means(&results.answers()?, "refined", "accuracy", |accuracy| accuracy >= 0.89),
    },
    Claim {
        statement: "MAE of at most 0.40 on the authors' example",
        experiments: &["authors"],
        quantity: "MAE",
        cases: |results| means(&results.answers()?, "refined", "mae", |mae| mae <= 0.4),
    },
    Claim {
        statement: "Accuracy of at least 0.98 on every Kronecker setting of Figure 2",
        experiments: &["comparison"],
        quantity: "accuracy",
        cases: |results| means(&kronecker(results)?, "refined", "accuracy", |accuracy| accuracy >= 0.98),
    },
    Claim {
        statement: "Accuracy of at least 0.96 on Forest Fire",
        experiments: &["comparison"],
        quantity: "accuracy",
        cases: |results| {
            let answers = results.answers()?.with("network", "forest-fire")?;
            means(&answers, "refined", "accuracy", |accuracy| accuracy >= 0.96)
        },
    },
    Claim {
        statement: "Never less accurate than NetInf at its best k",
        experiments: &["comparison"],
        quantity: "lead in accuracy",
        cases: |results| lead(results, "netinf", "accuracy", |lead| lead >= 0.0),
    },
    Claim {
        statement: "Never less accurate than ConNIe at its best ρ",
        experiments: &["comparison"],
        quantity: "lead in accuracy",
        cases: |results| lead(results, "connie", "accuracy", |lead| lead >= 0.0),
    },
    Claim {
        statement: "MAE below NetRate's in all twelve settings",
        experiments: &["comparison"],
        quantity: "difference in MAE",
        cases: |results| lead(results, "mle", "mae", |difference| difference < 0.0),
    },
    Claim {
        statement: "MAE of at most 0.23 on every Kronecker setting",
        experiments: &["comparison"],
        quantity: "MAE",
        cases: |results| means(&kronecker(results)?, "refined", "mae", |mae| mae <= 0.23),
    },
    Claim {
        statement: "Intervals cover the true rate 92 to 98% of the time, with uniform or log-normal rates",
        experiments: &["calibration"],
        quantity: "coverage",
        cases: |results| {
            let answers = results.answers()?.filter("rates", |rates| !is_equal(rates))?;
            means(&answers, "refined", "coverage", |coverage| (0.92..=0.98).contains(&coverage))
        },
    },
    Claim {
        statement: "They cover it at least 92% of the time when all rates are equal",
        experiments: &["calibration"],
        quantity: "coverage",
        cases: |results| {
            let answers = results.answers()?.filter("rates", is_equal)?;
            means(&answers, "refined", "coverage", |coverage| coverage >= 0.92)
        },
    },
    Claim {
        statement: "Probabilities stay within 0.1 of the diagonal, in bins of 100 edges or more",
        experiments: &["calibration"],
        quantity: "largest distance",
        cases: |results| {
            let Some(bins) = results.table(RELIABILITY)? else { return Ok(Vec::new()) };
            cases(&bins, "setting", largest_distance, |distance| distance <= 0.1)
        },
    },
    Claim {
        statement: "Almost no edges without a network: under one per 100 nodes",
        experiments: &["no-network"],
        quantity: "edges per 100 nodes",
        cases: |results| {
            let density = |rows: &Table| Ok(100.0 * mean(rows, "refined", "edges")? / rows.mean("nodes")?);
            cases(&results.answers()?, "setting", density, |density| density < 1.0)
        },
    },
    Claim {
        statement: "`auto` finds the generating kernel and background in 9 of 10 cases",
        experiments: &["model-choice"],
        quantity: "share of runs",
        cases: |results| {
            cases(&results.answers()?.with("method", "refined")?, "network", share_found, |share| {
                share >= 0.9
            })
        },
    },
    Claim {
        statement: "At least 2.3 nats per held-out event above NetRate's exponential model",
        experiments: &["memetracker"],
        quantity: "gain",
        cases: |results| lead(results, "mle", "heldout", |gain| gain >= 2.3),
    },
    Claim {
        statement: "On real data, ranking by probability is at least as good as NetInf",
        experiments: &["retweets", "stackexchange"],
        quantity: "area under the precision-recall curve over NetInf's, up to the recall that both reach",
        cases: |results| {
            cases(&results.metrics()?.with("repetition", "1")?, "setting", area_ratio, |ratio| ratio >= 1.0)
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

fn area_ratio(rows: &Table) -> Result<f64> {
    let (own, other) = (curve(&rows.with("method", "refined")?)?, curve(&rows.with("method", "netinf")?)?);
    let reach = |curve: &[Scored]| curve.last().map_or(0.0, |point| point.recall);
    let limit = reach(&own).min(reach(&other));
    Ok(area(&own, limit) / area(&other, limit))
}

/// The average precision of a ranking, as far as the recall `limit`.
fn area(curve: &[Scored], limit: f64) -> f64 {
    let recalls = || curve.iter().map(|point| point.recall.min(limit));
    let gains = recalls().zip([0.0].into_iter().chain(recalls())).map(|(recall, before)| recall - before);
    gains.zip(curve).map(|(gain, point)| gain * point.precision).sum()
}
