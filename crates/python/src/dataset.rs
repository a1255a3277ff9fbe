//! Cascades that have been read: on the driver, and on a worker.

use std::sync::Arc;

use netrate::{Error, Input, cluster, io};
use pyo3::prelude::*;

use crate::arguments::{Arguments, raise, to_json};
use crate::network::Network;
use crate::running::{Stop, run};
use crate::table::Source;

/// Observed cascades.
#[pyclass(frozen, module = "netrate._native")]
pub(crate) struct Dataset(pub(crate) Arc<netrate::Dataset>);

#[pymethods]
impl Dataset {
    #[new]
    fn new(source: &Bound<'_, PyAny>, arguments: Arguments<'_>) -> PyResult<Self> {
        let mut input = Input::default();
        input.horizon = arguments.get("horizon")?;
        input.until = arguments.get("until")?;
        input.top_nodes = arguments.get("top_nodes")?;
        input.min_cascade_size = arguments.require("min_cascade_size")?;
        input.repeats = arguments.parse("repeats")?.unwrap_or_default();
        let options = &mut input.options;
        options.columns = arguments.get("columns")?;
        let filters: Vec<String> = arguments.get("where")?.unwrap_or_default();
        options.filters = filters.iter().map(|text| text.parse().map_err(raise)).collect::<PyResult<_>>()?;
        options.format = arguments.parse("format")?;
        options.time_unit = arguments.parse("time_unit")?;
        options.date_order = arguments.parse("date_order")?;
        options.utc_offset = arguments.get("utc_offset")?;
        options.decimal_mark = arguments.parse("decimal_mark")?;
        options.delimiter = arguments.parse("delimiter")?;
        options.encoding = arguments.get("encoding")?;
        options.sheet = arguments.get("sheet")?;
        options.skip_missing = arguments.require("skip_missing")?;

        let (py, source) = (source.py(), Source::new(source)?);
        let dataset = run(py, arguments.get("threads")?, move |monitor| match source {
            Source::File(path) => input.read(io::Input::path(path).watched(monitor)),
            Source::Frame(columns) => input.read_frame(&columns),
        })?;
        Ok(Self(Arc::new(dataset)))
    }

    /// Reads another table by the same rules.
    fn read_more(&self, source: &Bound<'_, PyAny>, threads: Option<usize>) -> PyResult<Self> {
        let (py, source, first) = (source.py(), Source::new(source)?, Arc::clone(&self.0));
        let dataset = run(py, threads, move |monitor| match source {
            Source::File(path) => first.read_more(io::Input::path(path).watched(monitor)),
            Source::Frame(columns) => first.read_more_frame(&columns),
        })?;
        Ok(Self(Arc::new(dataset)))
    }

    /// The same cascades, on which only some pairs can be edges.
    fn restricted(&self, candidates: Option<&Network>, forbid: Option<&Network>) -> PyResult<Self> {
        let mut dataset = netrate::Dataset::clone(&self.0);
        dataset
            .restrict(candidates.map(|list| &list.network), forbid.map(|list| &list.network))
            .map_err(raise)?;
        Ok(Self(Arc::new(dataset)))
    }

    /// Gives the findings as JSON.
    fn inspect(&self, py: Python<'_>) -> PyResult<String> {
        to_json(&py.detach(|| self.0.inspect()))
    }

    /// What a `Worker` is made from.
    fn pack(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| cluster::Worker::pack(&self.0.cascades)).map_err(raise)
    }
}

/// The cascades on one of a cluster's workers.
#[pyclass(frozen, module = "netrate._native")]
pub(crate) struct Worker {
    worker: Arc<cluster::Worker>,
    stop: Arc<Stop>,
}

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python<'_>, packed: &[u8]) -> PyResult<Self> {
        let worker = py.detach(|| cluster::Worker::new(packed)).map_err(raise)?;
        Ok(Self { worker: Arc::new(worker), stop: Arc::default() })
    }

    /// Answers one batch, on one thread. After `stop` there is no answer.
    fn run(&self, py: Python<'_>, batch: &[u8]) -> PyResult<Option<Vec<u8>>> {
        let (worker, stop, batch) = (Arc::clone(&self.worker), Arc::clone(&self.stop), batch.to_vec());
        run(py, Some(1), move |_| match worker.run(&batch, &*stop) {
            Err(Error::Cancelled) => Ok(None),
            answer => answer.map(Some),
        })
    }

    /// Ends the batches that are running.
    fn stop(&self) {
        self.stop.request();
    }
}
