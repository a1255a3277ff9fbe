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

impl Claim {
    /// The cases of all its experiments, unless one of those is not among the `saved` ones.
    pub(super) fn test(&self, saved: &[Results]) -> Result<Option<Vec<Case>>> {
        let mut cases = Vec::new();
        for &name in self.experiments {
            let Some(results) = saved.iter().find(|results| results.name == name) else { return Ok(None) };
            cases.extend((self.cases)(results)?);
        }
        Ok((!cases.is_empty()).then_some(cases))
    }
}

/// A table of the claims, each with what was measured and its verdict.
pub(super) fn verdicts(claims: &[Claim], saved: &[Results]) -> Result<String> {
    let mut table = String::from("| Claim | Experiment | Measured | Verdict |\n|---|---|---|---|\n");
    for claim in claims {
        let (measured, verdict) = match claim.test(saved)? {
            Some(cases) => (format!("{}: {}", claim.quantity, describe(&cases)), verdict(&cases)),
            None => ("not run".into(), "unconfirmed"),
        };
        let experiments = claim.experiments.join(", ");
        writeln!(table, "| {} | {experiments} | {measured} | **{verdict}** |", claim.statement)?;
    }
    Ok(table)
}

/// A table of only the quantities that the claims are about.
pub(super) fn measurements(claims: &[Claim], saved: &[Results]) -> Result<String> {
    let mut table = String::from("| Quantity | Experiment | Measured |\n|---|---|---|\n");
    for claim in claims {
        let measured = match claim.test(saved)? {
            Some(cases) if cases.len() <= SHOWN => list(&cases),
            Some(cases) => format!("{} over {} settings", range(&cases), cases.len()),
            None => "not run".into(),
        };
        writeln!(table, "| {} | {} | {measured} |", claim.quantity, claim.experiments.join(", "))?;
    }
    Ok(table)
}

fn verdict(cases: &[Case]) -> &'static str {
    match cases.iter().filter(|case| case.holds).count() {
        0 => "not",
        held if held < cases.len() => "partly",
        _ => "reproduced",
    }
}

fn describe(cases: &[Case]) -> String {
    if cases.len() <= SHOWN {
        return list(cases);
    }
    let misses: Vec<&Case> = cases.iter().filter(|case| !case.holds).collect();
    let summary = format!("{}; holds in {} of {}", range(cases), cases.len() - misses.len(), cases.len());
    if (1..=SHOWN).contains(&misses.len()) { format!("{summary}, not at {}", list(misses)) } else { summary }
}

fn list<'a>(cases: impl IntoIterator<Item = &'a Case>) -> String {
    let items = cases.into_iter().map(|case| format!("{} ({})", number(case.value), case.name));
    items.collect::<Vec<_>>().join(", ")
}

fn range(cases: &[Case]) -> String {
    let extreme =
        |pick: fn(f64, f64) -> f64| number(cases.iter().map(|case| case.value).fold(f64::NAN, pick));
    format!("{} to {}", extreme(f64::min), extreme(f64::max))
}

fn number(value: f64) -> String {
    let decimals = if value.abs() < 10.0 { 3 } else { 1 };
    if value.is_nan() { "missing".into() } else { format!("{value:.decimals$}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judge(values: &[f64]) -> (&'static str, String) {
        let case =
            |(index, &value): (usize, &f64)| Case { name: format!("s{index}"), value, holds: value > 0.5 };
        let cases: Vec<Case> = values.iter().enumerate().map(case).collect();
        (verdict(&cases), describe(&cases))
    }

    #[test]
    fn the_verdict_follows_the_cases() {
        assert_eq!(judge(&[0.6]), ("reproduced", "0.600 (s0)".into()));
        assert_eq!(judge(&[0.1, f64::NAN]), ("not", "0.100 (s0), missing (s1)".into()));
        let many = "0.200 to 0.900; holds in 4 of 5, not at 0.200 (s3)";
        assert_eq!(judge(&[0.6, 0.7, 0.8, 0.2, 0.9]), ("partly", many.into()));
    }
}
