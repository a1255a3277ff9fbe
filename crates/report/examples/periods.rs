//! Prints the page of a network that changes from month to month. The browser tests open it.

use netrate_core::{Edge, Names, NodeId};
use netrate_io::{Clock, TimeUnit};
use netrate_report::{Column, EdgeTable, Page, Text};

fn main() {
    let rows = [(0, 1), (0, 1), (1, 2), (2, 3), (0, 1)]
        .map(|(source, target)| Edge { source: NodeId(source), target: NodeId(target) });
    let edges = EdgeTable {
        names: &Names::numbered(4),
        rows: &rows,
        values: vec![
            ("rate", &[0.5, 2.0, 1.0, 0.3, 0.7]),
            ("from", &[0.0, 31.0, 31.0, 31.0, 59.0]),
            ("to", &[31.0, 59.0, 59.0, 59.0, 90.0]),
        ],
        columns: vec![Column {
            key: "rate",
            heading: "Rate",
            meaning: "Events per day.".into(),
            is_chance: false,
        }],
        clock: Clock::calendar(TimeUnit::Day),
    };
    let text = Text { title: "A changing network".into(), ..Text::default() };
    print!("{}", Page { text, edges, ranking: Vec::new(), checks: None }.to_html());
}
