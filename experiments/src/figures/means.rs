//! The paper's Figures 2 and 3: the mean of a measure over the repetitions, with its standard deviation.

use anyhow::Result;
use netrate_plot::chart::{Axis, Mark, Panel, Point, Series};

use super::labels::{Look, title};
use crate::config::{Figure, Kind, Measure, Variable};
use crate::results::{Results, SEEDS};
use crate::table::Table;

/// What an interval that claims 95% should cover.
const NOMINAL_COVERAGE: f64 = 0.95;

/// One row of panels per measure.
pub(super) fn rows(figure: &Figure, results: &Results) -> Result<Vec<Vec<Panel>>> {
    let mut rows = Vec::new();
    for &measure in &figure.y {
        let table = match measure {
            Measure::SpreadShare => results.table(SEEDS)?,
            _ if measure.is_time() => results.timings()?,
            _ => Some(results.answers()?),
        };
        rows.extend(table.map(|table| row(figure, measure, &table)).transpose()?);
    }
    Ok(rows)
}

fn row(figure: &Figure, measure: Measure, table: &Table) -> Result<Vec<Panel>> {
    let variable = figure.x.unwrap_or_default();
    let (column, label) = measure.names();
    let mut panels = Vec::new();
    // The panels of a row share their vertical range, so that the eye can compare them.
    let mut range = if measure == Measure::Heldout { Vec::new() } else { vec![0.0] };
    for (value, rows) in table.groups(figure.panels.names().0)? {
        let (x, places) = places(figure, variable, &rows)?;
        let mut panel = Panel::new(title(figure.panels, &value), x, Axis::linear(label));
        for look in Look::ALL.iter().chain([&Look::ACTIVITY]) {
            let mut points = Vec::new();
            for (x, rows) in &places {
                let rows = rows.with("method", look.method)?;
                let (mean, spread) = (rows.mean(column)?, rows.deviation(column)?);
                if mean.is_finite() {
                    points.push(Point::new(*x, mean).with_spread(spread));
                    range.extend([mean, mean - spread, mean + spread]);
                }
            }
            if !points.is_empty() {
                panel.series.push(
                    look.answers(if figure.kind == Kind::Bars { Mark::Bar } else { Mark::Line }, points),
                );
            }
        }
        if let (Measure::Coverage, [(first, _), .., (last, _)]) = (measure, &places[..]) {
            let ends = [first, last].map(|&x| Point::new(x, NOMINAL_COVERAGE));
            panel.series.insert(0, Series::guide("Ideal", ends.into()));
        }
        panels.push(panel);
    }
    for panel in &mut panels {
        panel.y = if figure.log_y { Axis::log(label) } else { Axis::linear(label) }
            .including(range.iter().copied());
    }
    Ok(panels)
}

/// The horizontal axis, and the rows at each place on it from left to right.
fn places(figure: &Figure, variable: Variable, rows: &Table) -> Result<(Axis, Vec<(f64, Table)>)> {
    let (column, label) = variable.names();
    let (values, groups): (Vec<String>, Vec<Table>) = rows.groups(column)?.into_iter().unzip();
    if figure.kind == Kind::Bars {
        let name = |value: String| if variable.is_number() { value } else { title(variable, &value) };
        let axis = Axis::categories(label, values.into_iter().map(name).collect());
        return Ok((axis, (0..).map(f64::from).zip(groups).collect()));
    }
    let mut places =
        groups.into_iter().map(|rows| Ok((rows.mean(column)?, rows))).collect::<Result<Vec<_>>>()?;
    places.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok((if figure.log_x { Axis::log(label) } else { Axis::linear(label) }, places))
}
