//! A statement about an experiment, and the verdict that its saved tables give.

use std::fmt::Write;

use anyhow::Result;

use crate::results::Results;
use crate::table::Table;

/// Up to this many cases are all shown. Of more, the table gives the range and as many of the misses.
const SHOWN: usize = 4;

pub(super) struct Claim {
    pub(super) statement: &'static str,
    /// The experiments that test it.
    pub(super) experiments: &'static [&'static str],
    /// What the value of a case is.
    pub(super) quantity: &'static str,
    pub(super) cases: fn(&Results) -> Result<Vec<Case>>,
}

/// One place where a claim is tested, such as a setting.
pub(super) struct Case {
    pub(super) name: String,
    /// NaN if a run that it needs is missing, and then the case counts as a miss.
    pub(super) value: f64,
    pub(super) holds: bool,
}

/// One case for each value of the column `by`.
pub(super) fn cases(
    table: &Table,
    by: &str,
    value: impl Fn(&Table) -> Result<f64>,
    holds: impl Fn(f64) -> bool,
) -> Result<Vec<Case>> {
    let case = |(name, rows)| value(&rows).map(|value| Case { name, value, holds: holds(value) });
    table.groups(by)?.into_iter().map(case).collect()
}

/// One case per setting, which tests the mean of a method's `column`.
pub(super) fn means(
    answers: &Table,
    method: &str,
    column: &str,
    holds: fn(f64) -> bool,
) -> Result<Vec<Case>> {
    cases(answers, "setting", |rows| mean(rows, method, column), holds)
}

pub(super) fn mean(rows: &Table, method: &str, column: &str) -> Result<f64> {
    rows.with("method", method)?.mean(column)
}

/// `verdicts` are the words for a claim that holds in all cases, in some, and in none.
pub(super) fn table(title: &str, claims: &[Claim], verdicts: [&str; 3], saved: &[Results]) -> Result<String> {
    let mut table =
        format!("\n## {title}\n\n| Claim | Experiment | Measured | Verdict |\n|---|---|---|---|\n");
    for claim in claims {
        let mut cases = Vec::new();
        let mut is_complete = true;
        for &name in claim.experiments {
            match saved.iter().find(|results| results.name == name) {
                Some(results) => cases.extend((claim.cases)(results)?),
                None => is_complete = false,
            }
        }
        let (measured, verdict) = if is_complete && !cases.is_empty() {
            (format!("{}: {}", claim.quantity, describe(&cases)), verdicts[grade(&cases)])
        } else {
            ("not run".into(), "unconfirmed")
        };
        writeln!(
            table,
            "| {} | {} | {measured} | **{verdict}** |",
            claim.statement,
            claim.experiments.join(", ")
        )?;
    }
    Ok(table)
}

fn grade(cases: &[Case]) -> usize {
    match cases.iter().filter(|case| case.holds).count() {
        0 => 2,
        held if held < cases.len() => 1,
        _ => 0,
    }
}

fn describe(cases: &[Case]) -> String {
    let list = |cases: &[&Case]| {
        cases
            .iter()
            .map(|case| format!("{} ({})", number(case.value), case.name))
            .collect::<Vec<_>>()
            .join(", ")
    };
    if cases.len() <= SHOWN {
        return list(&cases.iter().collect::<Vec<_>>());
    }
    let extreme =
        |pick: fn(f64, f64) -> f64| number(cases.iter().map(|case| case.value).fold(f64::NAN, pick));
    let misses: Vec<&Case> = cases.iter().filter(|case| !case.holds).collect();
    let held = cases.len() - misses.len();
    let summary =
        format!("{} to {}; holds in {held} of {}", extreme(f64::min), extreme(f64::max), cases.len());
    if (1..=SHOWN).contains(&misses.len()) { format!("{summary}, not at {}", list(&misses)) } else { summary }
}

fn number(value: f64) -> String {
    let decimals = if value.abs() < 10.0 { 3 } else { 1 };
    if value.is_nan() { "missing".into() } else { format!("{value:.decimals$}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(values: &[f64]) -> (usize, String) {
        let case =
            |(index, &value): (usize, &f64)| Case { name: format!("s{index}"), value, holds: value > 0.5 };
        let cases: Vec<Case> = values.iter().enumerate().map(case).collect();
        (grade(&cases), describe(&cases))
    }

    #[test]
    fn the_verdict_follows_the_cases() {
        assert_eq!(judge(&[0.6]), (0, "0.600 (s0)".into()));
        assert_eq!(judge(&[0.1, f64::NAN]), (2, "0.100 (s0), missing (s1)".into()));
        let many = "0.200 to 0.900; holds in 4 of 5, not at 0.200 (s3)";
        assert_eq!(judge(&[0.6, 0.7, 0.8, 0.2, 0.9]), (1, many.into()));
    }
}
