//! `--check`: compares recomputed tables with the saved ones, row by row.
//!
//! Another platform, or a harmless change of the code, may round differently, which can tip an edge that explains
//! next to nothing in or out. The tolerances allow for that and little more.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::results::{METRICS, RANKINGS, RELIABILITY, Results, SEEDS, TREES};
use crate::table::Table;

/// The columns that name a row, where a table has them.
const KEYS: [&str; 5] = ["setting", "method", "repetition", "solution", "bin"];
/// These may move by the tolerance, or by that share of their value if it is above 1.
const MEASURES: [&str; 12] = [
    "precision",
    "recall",
    "accuracy",
    "mae",
    "coverage",
    "heldout",
    "average_precision",
    "right",
    "claimed",
    "spread",
    "spread_share",
    "promised",
];
/// These may move by that share of their value, or by [`SPARE_EDGES`].
const COUNTS: [&str; 3] = ["edges", "true_edges", "expected_edges"];
const SPARE_EDGES: f64 = 2.0;

type Row<'a> = BTreeMap<&'a str, &'a str>;

/// A line for each row that moved, appeared or vanished.
pub(crate) fn compare(saved: &Results, fresh: &Results, tolerance: f64) -> Result<Vec<String>> {
    let mut faults = Vec::new();
    for file in [METRICS, RELIABILITY, RANKINGS, TREES, SEEDS] {
        let (saved, fresh) = (saved.table(file)?, fresh.table(file)?);
        let differences = differences(rows(saved.as_ref())?, rows(fresh.as_ref())?, tolerance);
        faults.extend(differences.into_iter().map(|difference| format!("{file}: {difference}")));
    }
    Ok(faults)
}

fn rows(table: Option<&Table>) -> Result<Vec<Row<'_>>> {
    let Some(table) = table else { return Ok(Vec::new()) };
    let mut rows = vec![Row::new(); table.len()];
    for column in table.column_names() {
        for (row, cell) in rows.iter_mut().zip(table.texts(column)?) {
            row.insert(column, cell);
        }
    }
    Ok(rows)
}

fn differences(saved: Vec<Row<'_>>, fresh: Vec<Row<'_>>, tolerance: f64) -> Vec<String> {
    let mut fresh: BTreeMap<String, Row<'_>> = fresh.into_iter().map(|row| (name(&row), row)).collect();
    let mut differences = Vec::new();
    for old in saved {
        let name = name(&old);
        let Some(new) = fresh.remove(&name) else {
            differences.push(format!("{name}: the saved row was not computed"));
            continue;
        };
        let moved = new.iter().filter_map(|(&column, &now)| {
            let was = old.get(column).copied().unwrap_or_default();
            (!agree(column, was, now, tolerance)).then(|| format!("{column} was `{was}` and is `{now}`"))
        });
        let moved: Vec<String> = moved.collect();
        if !moved.is_empty() {
            differences.push(format!("{name}: {}", moved.join(", ")));
        }
    }
    differences.extend(fresh.into_keys().map(|name| format!("{name}: the row is not among the saved ones")));
    differences
}

/// The parameter names a row of a sweep. In the other rows it is a result.
fn name(row: &Row<'_>) -> String {
    let parameter = (row.get("solution") == Some(&"sweep")).then_some("parameter");
    let cells = KEYS.into_iter().chain(parameter).filter_map(|key| Some(format!("{key}={}", row.get(key)?)));
    cells.collect::<Vec<_>>().join(" ")
}

fn agree(column: &str, was: &str, now: &str, tolerance: f64) -> bool {
    let (Ok(old), Ok(new)) = (was.parse::<f64>(), now.parse::<f64>()) else { return was == now };
    let slack = if MEASURES.contains(&column) {
        tolerance * new.abs().max(1.0)
    } else if COUNTS.contains(&column) || column == "parameter" {
        (tolerance * new).max(SPARE_EDGES)
    } else {
        0.0
    };
    was == now || (old - new).abs() <= slack
}

#[cfg(test)]
mod tests {
    use super::agree;

    #[test]
    fn rounding_agrees_and_a_change_does_not() {
        for (column, was, now, expected) in [
            ("accuracy", "0.9", "0.9015", true),
            ("accuracy", "0.9", "0.903", false),
            ("accuracy", "NaN", "0.9", false),
            ("accuracy", "inf", "0.9", false),
            ("mae", "", "0.2", false),
            ("mae", "10.0", "10.01", true),
            ("edges", "100", "102", true),
            ("edges", "100", "103", false),
            ("edges", "5000", "5009", true),
            ("cascades", "5000", "5001", false),
            ("status", "ok", "failed", false),
        ] {
            assert_eq!(agree(column, was, now, 0.002), expected, "{column}: {was} and {now}");
        }
    }
}
