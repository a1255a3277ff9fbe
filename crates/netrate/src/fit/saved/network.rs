//! The edges and the columns of a network, as parts of a saved fit.

use netrate_core::{Edge, Error, Names, Network, Result};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct SavedEdge {
    source: String,
    target: String,
    /// One for each kernel of the model.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rates: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedColumn {
    pub name: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    values: Vec<Number>,
}

/// JSON has no infinity and no NaN, so those are text.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a value of a column is not a number")]
enum Number {
    Finite(f64),
    Text(Box<str>),
}

impl SavedEdge {
    pub(super) fn among(&self, names: &Names) -> Result<Edge> {
        let find =
            |name| names.find(name).ok_or_else(|| Error::Data(format!("`{name}` is not among the nodes")));
        Ok(Edge { source: find(&self.source)?, target: find(&self.target)? })
    }
}

impl SavedColumn {
    pub(super) fn numbers(&self) -> Result<Vec<f64>> {
        let value = |number: &Number| match number {
            Number::Finite(value) => Ok(*value),
            Number::Text(text) => {
                text.parse().map_err(|_| Error::Data(format!("`{text}` in `{}` is not a number", self.name)))
            }
        };
        self.values.iter().map(value).collect()
    }
}

/// The edges of `network` with their values of `rate_columns`, and the columns with all other values.
pub(super) fn flatten(network: &Network, rate_columns: &[String]) -> (Vec<SavedEdge>, Vec<SavedColumn>) {
    let rates: Vec<&[f64]> = rate_columns.iter().filter_map(|name| network.column(name)).collect();
    let edges = network.edges().iter().enumerate().map(|(index, edge)| SavedEdge {
        source: network.names().name(edge.source).into(),
        target: network.names().name(edge.target).into(),
        rates: rates.iter().map(|rates| rates[index]).collect(),
    });
    let number = |&value: &f64| {
        if value.is_finite() { Number::Finite(value) } else { Number::Text(value.to_string().into()) }
    };
    let columns = network.columns().map(|(name, values)| {
        let values = if rate_columns.iter().any(|rates| rates == name) { &[] } else { values };
        SavedColumn { name: name.into(), values: values.iter().map(number).collect() }
    });
    (edges.collect(), columns.collect())
}

/// The reverse of [`flatten`].
pub(super) fn assemble(
    names: Names,
    edges: &[SavedEdge],
    columns: &[SavedColumn],
    rate_columns: &[String],
) -> Result<Network> {
    let ends = edges.iter().map(|edge @ SavedEdge { source, target, rates }| {
        if rates.len() != rate_columns.len() {
            let reason = format!("the edge from `{source}` to `{target}` needs one rate per kernel");
            return Err(Error::Data(reason));
        }
        edge.among(&names)
    });
    let ends = ends.collect::<Result<_>>()?;
    let mut network = Network::new(names, ends)?;
    for column @ SavedColumn { name, .. } in columns {
        // A kernel's column takes its place in the order here, and its values below.
        let is_rates = rate_columns.contains(name);
        let values = if is_rates { Ok(vec![0.0; edges.len()]) } else { column.numbers() };
        network = network.with_column(name, values?)?;
    }
    rate_columns.iter().enumerate().try_fold(network, |network, (kernel, name)| {
        network.with_column(name, edges.iter().map(|edge| edge.rates[kernel]).collect())
    })
}
