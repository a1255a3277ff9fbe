//! How the strongest edges of a changing network rise and fall: a panel for each.

use netrate_core::{ChangingNetwork, NodeId};

use crate::chart::{Axis, Chart, Mark, Panel, Point, Series};
use crate::{Format, Result, font};

/// The panels that are drawn by default, and the most that are.
const PANELS: (usize, usize) = (12, 48);
/// A longer name is cut to this many characters.
const NAME_LENGTH: usize = 20;
/// The most labelled times on an axis.
const TICKS: usize = 3;

/// What to draw of a network that changes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Timelines<'a> {
    /// The network. Its column `rate` is drawn, with `rate_low` and `rate_high` if it has them.
    pub network: &'a ChangingNetwork,
    /// The label of the axis of rates.
    pub legend: String,
    /// How many edges to draw. The default is 12, and at most 48 are.
    pub edges: Option<usize>,
    /// The name of each bound of the periods, such as its date. Without any, times are numbers.
    pub dates: Vec<String>,
}

/// The result of [`Timelines::render`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Drawn {
    /// The content of the file.
    pub bytes: Vec<u8>,
    /// A sentence that says how much of the network is shown.
    pub caption: String,
    /// The number of names that had to be put in Latin letters.
    pub transliterated: usize,
}

impl<'a> Timelines<'a> {
    /// The default picture of `network`.
    pub fn new(network: &'a ChangingNetwork) -> Self {
        Self { network, legend: "Rate".into(), edges: None, dates: Vec::new() }
    }

    /// Draws the edges with the most `transmissions`, or else with the highest mean rate.
    pub fn render(&self, format: Format) -> Result<Drawn> {
        let (mean, by_edge) = (self.network.mean(), self.network.by_edge());
        let strengths = mean.column("transmissions").or(mean.rates());
        let mut order: Vec<usize> = (0..by_edge.len()).collect();
        strengths.inspect(|strengths| order.sort_by(|&a, &b| strengths[b].total_cmp(&strengths[a])));
        order.truncate(self.edges.unwrap_or(PANELS.0).min(PANELS.1));

        let mut transliterated = std::collections::BTreeSet::new();
        let mut label = |node: NodeId| {
            let mut name = mean.names().name(node).split_whitespace().collect::<Vec<_>>().join(" ");
            if format == Format::Png && !name.chars().all(font::has_glyph) {
                transliterated.insert(node);
                name = any_ascii::any_ascii(&name);
            }
            name.char_indices().nth(NAME_LENGTH).map_or(name.clone(), |(end, _)| format!("{}…", &name[..end]))
        };
        let mut panels: Vec<Panel> = (order.iter().map(|&index| (mean.edges()[index], &by_edge[index])))
            .map(|(edge, rows)| self.panel(format!("{} → {}", label(edge.source), label(edge.target)), rows))
            .collect();
        if panels.is_empty() {
            panels.push(self.panel("No edge".into(), &[]));
        }
        let caption = format!(
            "It shows the rates of the {} strongest of {} edges over time.",
            order.len(),
            by_edge.len()
        );
        let columns = if panels.len() > PANELS.0 { 4 } else { 3 };
        Ok(Drawn {
            bytes: Chart::new(panels, columns).render(format)?,
            caption,
            transliterated: transliterated.len(),
        })
    }

    /// The panel of the edge that has these `rows`, in the order of time.
    fn panel(&self, title: String, rows: &[usize]) -> Panel {
        let (periods, whole) = (self.network.periods(), self.network.periods().whole());
        let bounds = periods.iter().map(|period| period.from).chain([whole.to]);
        let ticks = bounds.zip(self.dates.iter().cloned()).step_by(self.dates.len().div_ceil(TICKS).max(1));
        let time = Axis::linear("Time").including([whole.from, whole.to]).with_ticks(ticks.collect());
        let mut panel = Panel::new(title, time, Axis::linear(&self.legend).including([0.0]));
        let steps = |column: &str| {
            let (values, mut points, mut now) = (self.network.column(column)?, Vec::new(), whole.from);
            let mut hold = |until: f64, value: f64| {
                if until > now {
                    points.extend([Point::new(now, value), Point::new(until, value)]);
                    now = until;
                }
            };
            for &row in rows {
                hold(self.network.spans()[row].from, 0.0);
                hold(self.network.spans()[row].to, values[row]);
            }
            hold(whole.to, 0.0);
            Some(points)
        };
        let interval = ["rate_low", "rate_high"].into_iter().filter_map(steps);
        panel.series.extend(interval.map(|points| Series::guide("95% interval", points)));
        panel.series.extend(
            steps("rate")
                .map(|points| Series::new("Rate, or 0 where the edge is not listed", 0, Mark::Path, points)),
        );
        panel
    }
}
