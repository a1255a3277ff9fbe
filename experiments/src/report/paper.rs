//! What the paper claims of NetRate, as tests of the saved tables.

use anyhow::Result;

use super::claim::{Case, Claim, cases, mean, means};
use crate::figures::{Scored, curve};
use crate::results::Results;
use crate::table::Table;

/// The paper's cluster: 25 CPUs for 4 hours.
const PAPER_CPU_SECONDS: f64 = 25.0 * 4.0 * 3600.0;
const PAPER_NODES: f64 = 16_000.0;

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        statement: "NetRate finds more than 95% of the edges of synthetic networks",
        experiments: &["fig1"],
        quantity: "recall",
        cases: |results| means(&results.answers()?, "mle", "recall", |recall| recall > 0.95),
    },
    Claim {
        statement: "Pareto dominance: at NetRate's precision or above, both baselines have less recall",
        experiments: &["fig1"],
        quantity: "lead in recall",
        cases: |results| recall_lead(results, |own, other| other.precision >= own.precision),
    },
    Claim {
        statement: "Neither baseline reaches NetRate's recall at any precision",
        experiments: &["fig1"],
        quantity: "lead in recall",
        cases: |results| recall_lead(results, |_, _| true),
    },
    Claim {
        statement: "NetRate is more accurate than ConNIe for any ρ",
        experiments: &["fig1"],
        quantity: "lead in accuracy",
        cases: |results| {
            let lead = |rows: &Table| Ok(mean(rows, "mle", "accuracy")? - mean(rows, "connie", "accuracy")?);
            cases(&results.answers()?, "setting", lead, |lead| lead > 0.0)
        },
    },
    Claim {
        statement: "NetRate is more accurate than NetInf for most k",
        experiments: &["fig1"],
        quantity: "share of k up to twice the true edges",
        cases: |results| cases(&first_repetition(results)?, "setting", share_of_k, |share| share > 0.5),
    },
    Claim {
        statement: "The MAE is under 25% for almost all networks and models",
        experiments: &["fig2"],
        quantity: "MAE",
        cases: |results| means(&results.answers()?, "mle", "mae", |mae| mae < 0.25),
    },
    Claim {
        statement: "5,000 cascades bring the MAE under 20%",
        experiments: &["fig3a"],
        quantity: "MAE",
        cases: |results| {
            let answers = results.answers()?.with("cascades", "5000")?;
            cases(&answers, "model", |rows| mean(rows, "mle", "mae"), |mae| mae < 0.2)
        },
    },
    Claim {
        statement: "More cascades give better rates",
        experiments: &["fig3a"],
        quantity: "MAE at the most cascades over that at the fewest",
        cases: |results| falling_error(results, "cascades"),
    },
    Claim {
        statement: "A longer horizon gives better rates",
        experiments: &["fig3b"],
        quantity: "MAE at the longest horizon over that at the shortest",
        cases: |results| falling_error(results, "horizon"),
    },
    Claim {
        statement: "25 CPUs infer 16,000 nodes and 32,000 edges in under 4 hours",
        experiments: &["fig3c"],
        quantity: "seconds on one thread",
        cases: |results| {
            let Some(timings) = results.timings()? else { return Ok(Vec::new()) };
            let large = timings
                .filter("nodes", |nodes| nodes.parse().is_ok_and(|nodes: f64| nodes >= PAPER_NODES))?;
            let threads = results.record.machine.threads as f64;
            let seconds = |rows: &Table| Ok(threads * mean(rows, "mle", "seconds")?);
            cases(&large, "setting", seconds, |seconds| seconds < PAPER_CPU_SECONDS)
        },
    },
    Claim {
        statement: "NetRate finds more than 60% of the edges of the MemeTracker hyperlink network",
        experiments: &["fig4"],
        quantity: "recall",
        cases: |results| means(&results.answers()?, "mle", "recall", |recall| recall > 0.6),
    },
];

fn first_repetition(results: &Results) -> Result<Table> {
    results.metrics()?.with("repetition", "1")
}

/// NetRate's recall less the highest of the baselines' networks that `rivals` it.
fn recall_lead(results: &Results, rivals: fn(&Scored, &Scored) -> bool) -> Result<Vec<Case>> {
    let lead = |rows: &Table| {
        let others = curve(&rows.filter("method", |method| ["netinf", "connie"].contains(&method))?)?;
        let own = curve(&rows.with("method", "mle")?)?;
        let Some(own) = own.first().filter(|_| !others.is_empty()) else { return Ok(f64::NAN) };
        let recalls = others.iter().filter(|other| rivals(own, other)).map(|other| other.recall);
        Ok(own.recall - recalls.fold(0.0, f64::max))
    };
    cases(&first_repetition(results)?, "setting", lead, |lead| lead > 0.0)
}

/// Each saved k stands for those between it and the one before.
fn share_of_k(rows: &Table) -> Result<f64> {
    let (own, limit) = (mean(rows, "mle", "accuracy")?, 2.0 * rows.mean("true_edges")?);
    let (mut covered, mut beaten) = (0.0, 0.0);
    for point in curve(&rows.with("method", "netinf")?)? {
        let step = point.edges.min(limit) - covered;
        covered += step;
        beaten += if point.accuracy < own { step } else { 0.0 };
    }
    Ok(beaten / covered)
}

/// For each model, whether the MAE falls at every step along `column`.
fn falling_error(results: &Results, column: &str) -> Result<Vec<Case>> {
    let case = |(name, rows): (String, Table)| {
        let step = |(_, rows): (String, Table)| Ok((rows.mean(column)?, mean(&rows, "mle", "mae")?));
        let mut steps = rows.groups(column)?.into_iter().map(step).collect::<Result<Vec<_>>>()?;
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let holds = steps.len() > 1 && steps.is_sorted_by(|a, b| a.1 > b.1);
        Ok(Case { name, value: steps[steps.len() - 1].1 / steps[0].1, holds })
    };
    results.answers()?.groups("model")?.into_iter().map(case).collect()
}
