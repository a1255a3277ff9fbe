//! The numbers that the page's script reads, in the layout that `page/data.js` describes.

use std::collections::{BTreeMap, BTreeSet};

use netrate_checks::Checks;
use netrate_core::{Edge, NodeId};
use netrate_io::TimeUnit;
use netrate_plot::network::overview;
use serde::Serialize;

use crate::{Column, EdgeTable, MAX_EDGES, Page};

#[derive(Serialize)]
pub(crate) struct Data<'a> {
    nodes: Vec<Place<'a>>,
    edges: Vec<Row<'a>>,
    columns: &'a [Column],
    periods: Vec<String>,
    ranking: Vec<Ranked<'a>>,
    checks: Option<&'a Checks>,
    unit: Option<Unit>,
    /// The number of distinct edges, those that are not shown too.
    #[serde(skip)]
    pub(crate) edge_count: usize,
}

#[derive(Serialize)]
struct Place<'a> {
    name: &'a str,
    x: f64,
    y: f64,
}

#[derive(Serialize)]
struct Row<'a> {
    source: usize,
    target: usize,
    pair: usize,
    strength: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    period: Option<usize>,
    values: BTreeMap<&'a str, f64>,
}

#[derive(Serialize)]
struct Ranked<'a> {
    name: &'a str,
    /// Its index among the nodes that are shown.
    node: Option<usize>,
    value: f64,
}

#[derive(Serialize)]
struct Unit {
    name: String,
    seconds: f64,
}

impl<'a> Data<'a> {
    pub(crate) fn new(page: &'a Page<'a>) -> Self {
        let table = &page.edges;
        let mut rows: Vec<usize> = (0..table.rows.len()).collect();
        rows.sort_by(|&a, &b| {
            table.strength(b).total_cmp(&table.strength(a)).then(table.rows[a].cmp(&table.rows[b]))
        });
        let (mut ranks, mut pairs) = (BTreeMap::<Edge, usize>::new(), Vec::new());
        for &row in &rows {
            ranks.entry(table.rows[row]).or_insert_with(|| {
                pairs.push(table.rows[row]);
                pairs.len() - 1
            });
        }
        pairs.truncate(MAX_EDGES);
        rows.retain(|&row| ranks[&table.rows[row]] < MAX_EDGES);

        let nodes =
            Vec::from_iter(BTreeSet::from_iter(pairs.iter().flat_map(|edge| [edge.source, edge.target])));
        let ends =
            |edge: &Edge| [edge.source, edge.target].map(|end| nodes.partition_point(|&node| node < end));
        let places = overview(nodes.len(), &pairs.iter().map(ends).collect::<Vec<_>>());
        let place = |(&node, [x, y]): (&NodeId, [f64; 2])| Place {
            name: table.names.name(node),
            x: short(x),
            y: short(y),
        };

        let periods = table.periods();
        let row = |row: usize| {
            let ([source, target], pair) = (ends(&table.rows[row]), ranks[&table.rows[row]]);
            let period = table.period(row).and_then(|own| periods.iter().position(|&period| period == own));
            Row {
                source,
                target,
                pair,
                strength: short(table.strength(row)),
                period,
                values: table.shown_values(row),
            }
        };
        let ranked = |&(node, value): &(NodeId, f64)| Ranked {
            name: table.names.name(node),
            node: nodes.binary_search(&node).ok(),
            value: short(value),
        };
        let clock = table.clock;
        Self {
            nodes: nodes.iter().zip(places).map(place).collect(),
            edges: rows.into_iter().map(row).collect(),
            columns: &table.columns,
            periods: periods
                .iter()
                .map(|&[from, to]| format!("{} to {}", clock.format(from), clock.format(to)))
                .collect(),
            ranking: page.ranking.iter().map(ranked).collect(),
            checks: page.checks,
            unit: clock
                .unit()
                .map(|unit| Unit { name: unit.to_string(), seconds: unit.convert(1.0, TimeUnit::Second) }),
            edge_count: ranks.len(),
        }
    }
}

impl EdgeTable<'_> {
    /// The finite number in a cell.
    fn value(&self, key: &str, row: usize) -> Option<f64> {
        let (_, values) = self.values.iter().find(|(name, _)| *name == key)?;
        Some(values[row]).filter(|value| value.is_finite())
    }

    fn strength(&self, row: usize) -> f64 {
        self.columns
            .first()
            .and_then(|column| self.value(column.key, row))
            .map_or(1.0, |value| value.max(0.0))
    }

    fn shown_values(&self, row: usize) -> BTreeMap<&'static str, f64> {
        let keys = self.columns.iter().map(|column| column.key).chain(["rate_low", "rate_high"]);
        keys.filter_map(|key| Some((key, short(self.value(key, row)?)))).collect()
    }

    fn period(&self, row: usize) -> Option<[f64; 2]> {
        Some([self.value("from", row)?, self.value("to", row)?])
    }

    /// The periods that have an edge, in order.
    fn periods(&self) -> Vec<[f64; 2]> {
        let mut periods: Vec<_> = (0..self.rows.len()).filter_map(|row| self.period(row)).collect();
        periods.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        periods.dedup();
        periods
    }
}

/// Five digits are more than the page shows, and keep its file small.
fn short(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}
