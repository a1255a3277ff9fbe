//! Where every format's edges and numbers go, to become a network.

use foldhash::HashSet;
use netrate_core::{ChangingNetwork, Edge, NamesBuilder, Network, NodeKey};

use super::Edges;
use super::infopath::MEAN_IS_TAKEN;
use crate::error::shown;
use crate::interner::Interner;
use crate::number::{self, NumberReader};
use crate::time::is_missing;
use crate::warnings::Warnings;
use crate::{DecimalMark, Delimiter, Error, Result, limits};

pub(super) struct Builder {
    pub(super) names: NamesBuilder,
    interner: Interner<NodeKey>,
    /// The rows of the edges that go both ways.
    undirected: Vec<usize>,
    edges: Vec<(NodeKey, NodeKey)>,
    seen: HashSet<(NodeKey, NodeKey)>,
    columns: Vec<Attribute>,
    /// Numbers wait with their column and their row.
    numbers: NumberReader<(usize, usize)>,
}

struct Attribute {
    name: String,
    is_rate: bool,
    /// NaN where an edge has no value.
    values: Vec<f64>,
}

impl Builder {
    pub(super) fn new(mark: Option<DecimalMark>, delimiter: Option<Delimiter>) -> Self {
        let numbers = NumberReader::new(mark, delimiter);
        Self {
            names: NamesBuilder::default(),
            interner: Interner::new("nodes"),
            undirected: Vec::new(),
            edges: Vec::new(),
            seen: HashSet::default(),
            columns: Vec::new(),
            numbers,
        }
    }

    /// Adds a column, and returns its index.
    pub(super) fn column(&mut self, line: u64, name: &str) -> Result<usize> {
        if self.find_column(name).is_some() {
            return Err(Error::at(line, format!("two columns are called {}", shown(name))));
        }
        self.columns.push(Attribute {
            name: name.into(),
            is_rate: is_rate(name),
            values: vec![f64::NAN; self.edges.len()],
        });
        Ok(self.columns.len() - 1)
    }

    pub(super) fn find_column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    /// Whether each row has a span of time, so that an edge may have several rows.
    fn has_spans(&self) -> bool {
        ChangingNetwork::SPAN_COLUMNS.iter().all(|name| self.find_column(name).is_some())
    }

    /// Gives the last edge a value that is already a number.
    pub(super) fn number(&mut self, column: usize, value: f64) {
        self.columns[column].values[self.edges.len() - 1] = value;
    }

    pub(super) fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn node(&mut self, line: u64, name: &str) -> Result<NodeKey> {
        let key = self.interner.key(line, name, |name| (self.names.insert(name), self.names.len()))?;
        limits::check_node_count(line, self.names.len()).map(|()| key)
    }

    pub(super) fn named_edge(&mut self, line: u64, source: &str, target: &str) -> Result<()> {
        if source.is_empty() || target.is_empty() {
            return Err(Error::at(
                line,
                format!("the edge from {} to {} lacks a node", shown(source), shown(target)),
            ));
        }
        let (source, target) = (self.node(line, source)?, self.node(line, target)?);
        self.edge(line, source, target)
    }

    pub(super) fn edge(&mut self, line: u64, source: NodeKey, target: NodeKey) -> Result<()> {
        if !self.seen.insert((source, target)) && !self.has_spans() {
            let (source, target) = (shown(self.names.name(source)), shown(self.names.name(target)));
            return Err(Error::at(line, format!("the edge from {source} to {target} is listed twice")));
        }
        self.edges.push((source, target));
        self.columns.iter_mut().for_each(|column| column.values.push(f64::NAN));
        Ok(())
    }

    /// Gives the last edge a value. A rate is finite and at least 0, and other columns may have gaps.
    pub(super) fn value(&mut self, line: u64, column: usize, text: &str) -> Result<()> {
        let row = self.edges.len() - 1;
        let Attribute { name, is_rate, values } = &mut self.columns[column];
        let fault = |cause| Err(Error::at(line, format!("the {name} {} is not {cause}", shown(text))));
        let value = if let Some(value) = self.numbers.plain(text) {
            value
        } else if let Some(readings) = number::readings(text) {
            // A number that waits has the same sign either way.
            self.numbers.resolve(line, text, readings, (column, row))?.unwrap_or(readings[0])
        } else if let Some(value) = text.parse().ok().or(is_missing(text).then_some(f64::NAN)) {
            value
        } else {
            return fault("a number");
        };
        if *is_rate && !(value >= 0.0 && value.is_finite()) {
            return fault("a finite number of at least 0");
        }
        values[row] = value;
        Ok(())
    }

    /// Makes the last edge go both ways.
    pub(super) fn undirected(&mut self) {
        self.undirected.push(self.edges.len() - 1);
    }

    /// Makes the column `name` the rate, if there is no other and it has one for each edge. Says whether it did.
    pub(super) fn take_as_rate(&mut self, name: &str) -> bool {
        let has_rate = self.find_column("rate").is_some();
        let is_valid = |value: &f64| *value >= 0.0 && value.is_finite();
        let column =
            self.columns.iter_mut().find(|column| column.name == name && column.values.iter().all(is_valid));
        column.filter(|_| !has_rate).map(|column| column.name = "rate".into()).is_some()
    }

    /// Drops the columns that have 1 for every edge.
    pub(super) fn drop_ones(&mut self) {
        self.columns.retain(|column| column.values.iter().any(|&value| value != 1.0));
    }

    pub(super) fn finish(mut self, warnings: &mut Warnings) -> Result<Edges> {
        let (has_spans, has_repeats) = (self.has_spans(), self.seen.len() < self.edges.len());
        self.interner.checks.warn(warnings);
        for ((column, row), value) in self.numbers.finish(None)? {
            self.columns[column].values[row] = value;
        }
        for row in self.undirected {
            let (source, target) = self.edges[row];
            if !self.seen.contains(&(target, source)) {
                self.edges.push((target, source));
                self.columns.iter_mut().for_each(|column| column.values.push(column.values[row]));
            }
        }
        let (names, ids) = self.names.finish();
        let edge = |(source, target): (NodeKey, NodeKey)| Edge {
            source: ids[source.index()],
            target: ids[target.index()],
        };
        let edges: Vec<Edge> = self.edges.into_iter().map(edge).collect();
        let columns = self.columns.iter().map(|column| (column.name.as_str(), column.values.clone()));
        let changing = has_spans.then(|| ChangingNetwork::new(names.clone(), edges.clone(), columns, None));
        match changing {
            Some(changing) if has_repeats => {
                let changing = changing?;
                warnings.push(0, MEAN_IS_TAKEN.into());
                Ok(Edges::new(changing.mean(), Some(changing)))
            }
            // Where each edge has one row, `from` and `to` need not be periods.
            _ => {
                let with_column =
                    |network: Network, column: Attribute| network.with_column(&column.name, column.values);
                let network = self.columns.into_iter().try_fold(Network::new(names, edges)?, with_column)?;
                Ok(Edges::new(network, changing.and_then(|changing| changing.ok())))
            }
        }
    }
}

/// Whether a column is `rate`, or the rate of one kernel of a mixture, such as `rate_2`.
pub(super) fn is_rate(name: &str) -> bool {
    name == "rate" || name.strip_prefix("rate_").is_some_and(|index| index.parse::<u32>().is_ok())
}
