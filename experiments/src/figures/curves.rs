//! The paper's Figures 1 and 4: precision against recall, and accuracy against the number of edges.

use anyhow::Result;
use netrate_plot::chart::{Axis, Mark, Panel, Point, Series};

use super::labels::{Look, title};
use crate::config::Figure;
use crate::results::Results;
use crate::table::Table;

/// How many straight pieces make up the accuracy of guessing.
const CHANCE_STEPS: i32 = 12;

/// One network of a method.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scored {
    pub(crate) edges: f64,
    pub(crate) precision: f64,
    pub(crate) recall: f64,
    pub(crate) accuracy: f64,
}

/// The networks in `rows` that have an edge, from the sparsest to the densest.
pub(crate) fn curve(rows: &Table) -> Result<Vec<Scored>> {
    let (edges, precision) = (rows.numbers("edges")?, rows.numbers("precision")?);
    let (recall, accuracy) = (rows.numbers("recall")?, rows.numbers("accuracy")?);
    let scored = |row| Scored {
        edges: edges[row],
        precision: precision[row],
        recall: recall[row],
        accuracy: accuracy[row],
    };
    let mut curve: Vec<Scored> = (0..rows.len()).map(scored).filter(|point| point.edges > 0.0).collect();
    curve.sort_by(|a, b| a.edges.total_cmp(&b.edges));
    Ok(curve)
}

/// Two rows of panels. Curves cannot be averaged point by point, so they show the first repetition.
pub(super) fn rows(figure: &Figure, results: &Results) -> Result<Vec<Vec<Panel>>> {
    let (mut upper, mut lower) = (Vec::new(), Vec::new());
    let first = results.metrics()?.with("repetition", "1")?;
    // With one range, all panels have the same ticks.
    let edges = Axis::log("Inferred edges").including(first.numbers("edges")?);
    for (value, rows) in first.groups(figure.panels.names().0)? {
        let title = title(figure.panels, &value);
        let share = |label| Axis::linear(label).including([0.0, if figure.chance { 0.0 } else { 1.0 }]);
        let mut precision = Panel::new(&title, share("Recall"), share("Precision"));
        let mut accuracy = Panel::new(title, edges.clone(), share("Accuracy"));
        if figure.chance {
            add_chance(&rows, &mut precision, &mut accuracy)?;
        }
        // Answers are drawn last, on top of all curves.
        for is_answer in [false, true] {
            let rows = rows.filter("solution", |solution| (solution == "answer") == is_answer)?;
            for look in &Look::ALL {
                let curve = curve(&rows.with("method", look.method)?)?;
                let series = |place: fn(&Scored) -> Point| {
                    let points = curve.iter().map(place).collect();
                    if is_answer { look.answers(Mark::Spot, points) } else { look.curve(points) }
                };
                precision.series.push(series(|point| Point::new(point.recall, point.precision)));
                accuracy.series.push(series(|point| Point::new(point.edges, point.accuracy)));
            }
        }
        upper.push(precision);
        lower.push(accuracy);
    }
    Ok(vec![upper, lower])
}

/// What k pairs drawn at random score on average.
fn add_chance(rows: &Table, precision: &mut Panel, accuracy: &mut Panel) -> Result<()> {
    let (nodes, true_edges) = (rows.mean("nodes")?, rows.mean("true_edges")?);
    let density = true_edges / (nodes * (nodes - 1.0));
    let curve = curve(rows)?;
    let (Some(first), Some(last)) = (curve.first(), curve.last()) else { return Ok(()) };
    let reach = curve.iter().map(|point| point.recall).fold(0.0, f64::max);
    precision
        .series
        .push(Series::guide("Chance", vec![Point::new(0.0, density), Point::new(reach, density)]));
    let ratio = (last.edges / first.edges).powf(1.0 / f64::from(CHANCE_STEPS));
    let counts = (0..=CHANCE_STEPS).map(|step| first.edges * ratio.powi(step));
    let points = counts.map(|k| Point::new(k, 2.0 * k * density / (k + true_edges)));
    accuracy.series.push(Series::guide("Chance", points.collect()));
    Ok(())
}
