//! The saved tables in short: means over the repetitions, as Markdown that also reads well in a terminal.

use std::ops::Range;

use anyhow::Result;

use crate::figures::{Look, pool};
use crate::results::{RANKINGS, RELIABILITY, Results, SEEDS, TREES};

/// The bins of the edges whose probability is between 0.1 and 0.9.
const DOUBTFUL_BINS: Range<usize> = 1..9;
/// The columns of the table of rankings: a name in `rankings.csv`, and its heading.
const RANKERS: [(&str, &str); 6] = [
    ("refined", "Refined"),
    ("mle", "NetRate"),
    ("netinf", "NetInf"),
    ("connie", "ConNIe"),
    ("counting", "Counting"),
    ("chance", "Chance"),
];

/// The mean scores of each setting and method.
pub(super) fn answers(results: &Results) -> Result<String> {
    let answers = results.answers()?;
    let mut columns = Vec::new();
    for column in ["edges", "precision", "recall", "accuracy", "mae", "coverage", "heldout"] {
        if answers.mean(column)?.is_finite() {
            columns.push(column);
        }
    }
    let mut lines = vec![header(["setting", "method"].iter().chain(&columns))];
    for (setting, rows) in answers.groups("setting")? {
        for look in &Look::ALL {
            let rows = rows.with("method", look.method)?;
            let mut cells = vec![setting.clone(), look.answer_label()];
            for &column in &columns {
                let (mean, decimals) = (rows.mean(column)?, if column == "edges" { 0 } else { 3 });
                cells.push(cell(mean, decimals));
            }
            lines.extend((rows.len() > 0).then_some(cells));
        }
    }
    Ok(markdown(lines))
}

/// Every method beside counting and chance, on each setting of `saved` whose rankings were scored.
pub(super) fn rankings<'a>(saved: impl IntoIterator<Item = &'a Results>) -> Result<Option<String>> {
    let mut settings = Vec::new();
    for results in saved {
        settings.extend(results.table(RANKINGS)?.map_or(Ok(Vec::new()), |table| table.groups("setting"))?);
    }
    let mut lines =
        vec![header(["measure", "data"].iter().chain(RANKERS.iter().map(|(_, heading)| heading)))];
    for column in ["average_precision", "accuracy"] {
        for (setting, rows) in &settings {
            let mean = |(method, _): &(&str, &str)| rows.with("method", method)?.mean(column);
            let means = RANKERS.iter().map(mean).collect::<Result<Vec<_>>>()?;
            let best = means.iter().copied().fold(f64::NAN, f64::max);
            let marked =
                |&mean: &f64| if mean == best { format!("**{}**", cell(mean, 3)) } else { cell(mean, 3) };
            let labels = [column.replace('_', " "), setting.clone()];
            lines.push(labels.into_iter().chain(means.iter().map(marked)).collect());
        }
    }
    Ok((!settings.is_empty()).then(|| markdown(lines)))
}

/// How often the likeliest cause of an infection is its true parent.
pub(super) fn trees(results: &Results) -> Result<Option<String>> {
    let Some(table) = results.table(TREES)? else { return Ok(None) };
    let mut lines =
        vec![header(&["setting", "parent named by", "infections", "share right", "probability claimed"])];
    for (setting, rows) in table.groups("setting")? {
        for (method, rows) in rows.groups("method")? {
            let look = Look::ALL.into_iter().find(|look| look.method == method);
            lines.push(vec![
                setting.clone(),
                look.map_or("The previous event".into(), |look| look.answer_label()),
                cell(rows.mean("infections")?, 0),
                cell(rows.mean("right")?, 3),
                cell(rows.mean("claimed")?, 3),
            ]);
        }
    }
    Ok(Some(markdown(lines)))
}

/// How far each method's seeds spread on the true network, and in brackets how far it said they would.
pub(super) fn seeds(results: &Results) -> Result<Option<String>> {
    let Some(table) = results.table(SEEDS)? else { return Ok(None) };
    let methods: Vec<String> = table.groups("method")?.into_iter().map(|(method, _)| method).collect();
    let mut lines = vec![["setting".to_owned()].into_iter().chain(methods.clone()).collect()];
    for (setting, rows) in table.groups("setting")? {
        let mut cells = vec![setting];
        for method in &methods {
            let rows = rows.with("method", method)?;
            let (spread, promised) = (cell(rows.mean("spread")?, 1), cell(rows.mean("promised")?, 1));
            cells.push(if promised.is_empty() { spread } else { format!("{spread} ({promised})") });
        }
        lines.push(cells);
    }
    Ok(Some(markdown(lines)))
}

/// Whether the edges with a probability between 0.1 and 0.9 are true as often as they claim.
pub(super) fn doubtful_edges(results: &Results) -> Result<Option<String>> {
    let Some(table) = results.table(RELIABILITY)? else { return Ok(None) };
    let headings =
        ["setting", "edges from 0.1 to 0.9", "in the smallest tenth", "mean probability", "share true"];
    let mut lines = vec![header(&headings)];
    for (setting, rows) in table.groups("setting")? {
        let rows = rows.filter("bin", |bin| bin.parse().is_ok_and(|bin| DOUBTFUL_BINS.contains(&bin)))?;
        let edges = rows.sum("edges")?;
        lines.push(vec![
            setting,
            cell(edges, 0),
            cell(pool(&rows)?.iter().map(|bin| bin.edges).fold(f64::NAN, f64::min), 0),
            cell(rows.sum("expected_edges")? / edges, 3),
            cell(rows.sum("true_edges")? / edges, 3),
        ]);
    }
    Ok(Some(markdown(lines)))
}

fn header<'a>(names: impl IntoIterator<Item = &'a &'a str>) -> Vec<String> {
    names.into_iter().map(|&name| name.to_owned()).collect()
}

/// A number, or nothing where there is none.
fn cell(value: f64, decimals: usize) -> String {
    if value.is_finite() { format!("{value:.decimals$}") } else { String::new() }
}

/// Lines up the cells under the first line, which is the header.
fn markdown(mut lines: Vec<Vec<String>>) -> String {
    let width = |column: usize| lines.iter().map(|cells| cells[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let pad = |(cell, &width): (&String, &usize)| format!("| {cell:width$} ");
    lines.iter().map(|cells| cells.iter().zip(&widths).map(pad).collect::<String>() + "|\n").collect()
}
