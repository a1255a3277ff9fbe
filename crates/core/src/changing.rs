//! A network whose edges come and go.

use crate::{Edge, Error, Names, Network, Periods, Result, Span};

/// A network over time: a row for each edge and span in which it is present.
///
/// The columns `from` and `to` give each row's span. A source acts with the rate of the row whose span holds the
/// time of its own infection. Before the first period the network stays as it is in the first, and after the last
/// as it is in the last.
///
/// ```
/// use netrate_core::{ChangingNetwork, Edge, Names, NodeId};
///
/// let edge = Edge { source: NodeId(0), target: NodeId(1) };
/// let columns = [("rate", vec![3.0, 1.0]), ("from", vec![0.0, 20.0]), ("to", vec![10.0, 40.0])];
/// let network = ChangingNetwork::new(Names::numbered(2), vec![edge, edge], columns, None)?;
/// assert_eq!(network.at(5.0).rates(), Some(&[3.0][..]));
/// assert!(network.at(15.0).edges().is_empty());
/// assert_eq!(network.mean().rates(), Some(&[1.25][..]));
/// # Ok::<(), netrate_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ChangingNetwork {
    /// Here alone, the edges of a network repeat.
    rows: Network,
    spans: Vec<Span>,
    periods: Periods,
}

impl ChangingNetwork {
    /// The names of the columns that hold each row's span.
    pub const SPAN_COLUMNS: [&str; 2] = ["from", "to"];

    /// A network with one of `edges` for each row. `columns` must include `from` and `to`, and the spans of an
    /// edge must not overlap. Every `from` and `to` bounds a period, and so do the bounds of `periods`.
    pub fn new<'a>(
        names: Names,
        edges: Vec<Edge>,
        columns: impl IntoIterator<Item = (&'a str, Vec<f64>)>,
        periods: Option<&Periods>,
    ) -> Result<Self> {
        let rows = (columns.into_iter())
            .try_fold(Network::of_rows(names, edges)?, |rows, (name, values)| {
                rows.with_column(name, values)
            })?;
        let [Some(from), Some(to)] = Self::SPAN_COLUMNS.map(|name| rows.column(name)) else {
            return Err(Error::Data("a network that changes needs the columns `from` and `to`".into()));
        };
        let spans: Vec<Span> = from.iter().zip(to).map(|(&from, &to)| Span { from, to }).collect();
        let refuse = |row: usize, fault: &str| {
            let (Edge { source, target }, Span { from, to }) = (rows.edges()[row], spans[row]);
            let [source, target] = [source, target].map(|node| rows.names().name(node));
            Err(Error::Data(format!(
                "the edge from `{source}` to `{target}` has the period {from} to {to}, {fault}"
            )))
        };
        if let Some(row) = spans.iter().position(|span| !span.is_valid()) {
            return refuse(row, "which must be finite and end after it starts");
        }
        let overlaps = |pair: &&[usize]| {
            rows.edges()[pair[0]] == rows.edges()[pair[1]] && spans[pair[1]].from < spans[pair[0]].to
        };
        if let Some(pair) = in_order(rows.edges(), &spans).windows(2).find(overlaps) {
            return refuse(pair[1], "which overlaps another of its periods");
        }
        let all = periods.into_iter().flat_map(Periods::iter).chain(spans.iter().copied());
        let mut bounds: Vec<f64> = all.flat_map(|span| [span.from, span.to]).collect();
        bounds.sort_unstable_by(f64::total_cmp);
        bounds.dedup();
        Ok(Self { periods: Periods::new(bounds)?, rows, spans })
    }

    /// The network that is each of `networks` in turn. They have the same nodes and columns, and there is one for
    /// each of the `periods`.
    pub fn from_periods(periods: &Periods, networks: &[Network]) -> Result<Self> {
        let is_alike = |network: &Network| network.names() == networks[0].names();
        if networks.len() != periods.count() || !networks.iter().all(is_alike) {
            return Err(Error::Data("each period needs one network, and all need the same nodes".into()));
        }
        let joined =
            |name| networks.iter().filter_map(|network| network.column(name)).flatten().copied().collect();
        let spans = networks.iter().zip(periods.iter());
        let spans =
            spans.flat_map(|(network, span)| network.edges().iter().map(move |_| (span.from, span.to)));
        let ends: [Vec<f64>; 2] = spans.unzip::<_, _, Vec<_>, Vec<_>>().into();
        let columns = networks[0].columns().map(|(name, _)| (name, joined(name)));
        let edges = networks.iter().flat_map(Network::edges).copied().collect();
        let columns = columns.chain(Self::SPAN_COLUMNS.into_iter().zip(ends));
        Self::new(networks[0].names().clone(), edges, columns, Some(periods))
    }

    /// Adds the column `name`, or replaces it. It needs one value per row, and cannot be `from` or `to`.
    pub fn with_column(self, name: &str, values: Vec<f64>) -> Result<Self> {
        if Self::SPAN_COLUMNS.contains(&name) {
            return Err(Error::Data(format!(
                "the column `{name}` holds the periods, and cannot be replaced"
            )));
        }
        Ok(Self { rows: self.rows.with_column(name, values)?, ..self })
    }

    /// All nodes, those without edges too.
    pub fn names(&self) -> &Names {
        self.rows.names()
    }

    /// The edge of each row.
    pub fn edges(&self) -> &[Edge] {
        self.rows.edges()
    }

    /// The span of each row.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// The column `name`, with a value for each row.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.rows.column(name)
    }

    /// The periods within which nothing changes.
    pub fn periods(&self) -> &Periods {
        &self.periods
    }

    /// The rows as a table, for writers. Unlike any other [`Network`], it repeats edges.
    #[doc(hidden)]
    pub fn rows(&self) -> &Network {
        &self.rows
    }

    /// The rows of each edge in the order of time, by source and target.
    #[doc(hidden)]
    pub fn by_edge(&self) -> Vec<Vec<usize>> {
        let order = in_order(self.edges(), &self.spans);
        order.chunk_by(|&a, &b| self.edges()[a] == self.edges()[b]).map(Vec::from).collect()
    }

    /// The times at which `row` holds: its span, which is open where it touches an end of the record.
    pub(crate) fn reach(&self, row: usize) -> Span {
        let (Span { from, to }, whole) = (self.spans[row], self.periods.whole());
        Span {
            from: if from == whole.from { f64::NEG_INFINITY } else { from },
            to: if to == whole.to { f64::INFINITY } else { to },
        }
    }

    /// The network at `time`.
    pub fn at(&self, time: f64) -> Network {
        self.rows.select((0..self.spans.len()).filter(|&row| self.reach(row).contains(time)))
    }

    /// Each edge once, by source and target.
    ///
    /// `rate` and a mixture's `rate_1`, `rate_2` and so on are means over all periods, in which an absent edge
    /// counts as 0. `probability` and `specific` are the highest of any period, and `transmissions` is the sum.
    /// Other columns are left out.
    pub fn mean(&self) -> Network {
        let (by_edge, whole) = (self.by_edge(), self.periods.whole().length());
        self.rows.merged(&by_edge, |name, values, rows| {
            let own = rows.iter().map(|&row| values[row]);
            match name.trim_end_matches(|digit: char| digit.is_ascii_digit()) {
                "rate" | "rate_" => {
                    Some(rows.iter().map(|&row| values[row] * self.spans[row].length()).sum::<f64>() / whole)
                }
                "probability" | "specific" => Some(own.fold(0.0, f64::max)),
                "transmissions" => Some(own.sum()),
                _ => None,
            }
        })
    }
}

/// The rows by edge and then by time.
fn in_order(edges: &[Edge], spans: &[Span]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..edges.len()).collect();
    order.sort_by(|&a, &b| edges[a].cmp(&edges[b]).then(spans[a].from.total_cmp(&spans[b].from)));
    order
}
