//! A directed network whose edges carry named numbers.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::{Error, Names, NodeId, Result};

/// A path along which infection can pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge {
    /// The node that infects.
    pub source: NodeId,
    /// The node that is infected.
    pub target: NodeId,
}

/// Nodes, an ordered list of distinct edges, and columns with one number per edge, such as `rate`.
///
/// Generators, files and all methods give this one type.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    names: Names,
    edges: Vec<Edge>,
    columns: Vec<(String, Vec<f64>)>,
}

impl Network {
    /// A network without columns. An unknown node or a repeated edge is an error.
    pub fn new(names: Names, edges: Vec<Edge>) -> Result<Self> {
        let Self { names, edges, .. } = Self::of_rows(names, edges)?;
        let mut sorted = Cow::Borrowed(&edges[..]);
        if !sorted.is_sorted() {
            sorted.to_mut().sort_unstable();
        }
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            let (source, target) = (names.name(pair[0].source), names.name(pair[0].target));
            return Err(Error::Data(format!("the edge from `{source}` to `{target}` is listed twice")));
        }
        Ok(Self { names, edges, columns: Vec::new() })
    }

    /// The rows of a [`ChangingNetwork`](crate::ChangingNetwork), whose edges may repeat.
    pub(crate) fn of_rows(names: Names, edges: Vec<Edge>) -> Result<Self> {
        if let Some(edge) = edges.iter().find(|edge| edge.source.max(edge.target).index() >= names.len()) {
            let (node, count) = (edge.source.max(edge.target).0, names.len());
            return Err(Error::Data(format!("an edge names node {node}, and there are only {count} nodes")));
        }
        Ok(Self { names, edges, columns: Vec::new() })
    }

    /// One edge for each of `groups` of rows. `merge` gets a column's name and values and a group, and gives the
    /// group's value, or none if the column is to be left out.
    pub(crate) fn merged(
        &self,
        groups: &[Vec<usize>],
        merge: impl Fn(&str, &[f64], &[usize]) -> Option<f64>,
    ) -> Self {
        let columns = self.columns().filter(|(name, values)| merge(name, values, &[]).is_some()).map(
            |(name, values)| {
                (name.into(), groups.iter().filter_map(|rows| merge(name, values, rows)).collect())
            },
        );
        let edges = groups.iter().map(|rows| self.edges[rows[0]]).collect();
        Self { names: self.names.clone(), edges, columns: columns.collect() }
    }

    /// Adds the column `name`, or replaces it. It needs one value per edge.
    pub fn with_column(mut self, name: &str, values: Vec<f64>) -> Result<Self> {
        if values.len() != self.edges.len() {
            let (found, needed) = (values.len(), self.edges.len());
            return Err(Error::Data(format!("the column `{name}` has {found} values for {needed} edges")));
        }
        match self.columns.iter_mut().find(|(known, _)| known == name) {
            Some((_, column)) => *column = values,
            None => self.columns.push((name.into(), values)),
        }
        Ok(self)
    }

    /// All nodes, those without edges too.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The edges, in order.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The columns with their names, in order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &[f64])> {
        self.columns.iter().map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// The column `name`.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns().find(|(known, _)| *known == name).map(|(_, values)| values)
    }

    /// The column `rate`.
    pub fn rates(&self) -> Option<&[f64]> {
        self.column("rate")
    }

    /// The edges at the distinct `indices`, in that order, with their values and all nodes.
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let indices: Vec<usize> = indices.into_iter().collect();
        let pick = |values: &[f64]| indices.iter().map(|&index| values[index]).collect();
        Self {
            names: self.names.clone(),
            edges: indices.iter().map(|&index| self.edges[index]).collect(),
            columns: self.columns().map(|(name, values)| (name.into(), pick(values))).collect(),
        }
    }
}
