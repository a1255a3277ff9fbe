//! Tables in and out, as plain lists.

use std::path::PathBuf;

use netrate::io::{Column, Error, Values, limits};
use netrate::{Cascades, Network};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arguments::raise;

/// A file, or the columns of a frame.
pub(crate) enum Source {
    File(PathBuf),
    Frame(Vec<Column>),
}

impl Source {
    /// From a path, or from a list of `(heading, kind, values)`.
    pub(crate) fn new(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        if source.is_instance_of::<PyString>() {
            return source.extract().map(Self::File);
        }
        let columns: Vec<(String, String, Bound<'_, PyAny>)> = source.extract()?;
        let column = |(name, kind, values): (String, String, Bound<'_, PyAny>)| {
            source.py().check_signals()?;
            let values = match kind.as_str() {
                "text" => Values::Text(values.extract()?),
                "integers" => Values::Integers(values.extract()?),
                "numbers" => Values::Numbers(values.extract()?),
                "numbers32" => Values::Numbers32(values.extract()?),
                "timestamps" => Values::Timestamps(values.extract()?),
                _ => return Err(PyTypeError::new_err(format!("`{kind}` is no kind of column"))),
            };
            Ok(Column { name, values })
        };
        columns.into_iter().map(column).collect::<PyResult<_>>().map(Self::Frame)
    }
}

/// Refuses the file at `path` if its `packed` bytes expand to more than the limit.
#[pyfunction]
pub(crate) fn check_expansion(path: String, packed: u64, unpacked: u64) -> PyResult<()> {
    limits::check_expansion(packed, unpacked).map_err(|cause| raise(Error::Io { file: path, cause }))
}

/// The columns of names, and then the columns of numbers, each with its heading.
pub(crate) type Table = (Vec<(&'static str, Vec<Py<PyString>>)>, Vec<(String, Vec<f64>)>);

/// The columns `source` and `target`, and then the network's own. Rows share one string for each node.
pub(crate) fn of_network(py: Python<'_>, network: &Network) -> Table {
    let names = strings(py, network.names().iter());
    let name = |node: netrate::NodeId| names[node.index()].clone_ref(py);
    let (sources, targets) =
        network.edges().iter().map(|edge| (name(edge.source), name(edge.target))).unzip();
    let numbers = network.columns().map(|(heading, values)| (heading.into(), values.into()));
    (vec![("source", sources), ("target", targets)], numbers.collect())
}

/// The columns `cascade`, `node` and `time`.
pub(crate) fn of_cascades(py: Python<'_>, cascades: &Cascades) -> Table {
    let names = strings(py, cascades.names().iter());
    let labels = strings(py, (0..cascades.len()).map(|index| cascades.label(index)));
    let events = cascades.iter().zip(&labels).flat_map(|(cascade, label)| {
        cascade.nodes.iter().map(|node| (label.clone_ref(py), names[node.index()].clone_ref(py)))
    });
    let (labels, nodes) = events.unzip();
    let times = cascades.iter().flat_map(|cascade| cascade.times).copied().collect();
    (vec![("cascade", labels), ("node", nodes)], vec![("time".into(), times)])
}

fn strings<'a>(py: Python<'_>, texts: impl Iterator<Item = &'a str>) -> Vec<Py<PyString>> {
    texts.map(|text| PyString::new(py, text).unbind()).collect()
}
