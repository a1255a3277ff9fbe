//! Inference, here or on a cluster.

use std::sync::Arc;

use netrate::cluster::infer_on;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arguments::{Arguments, raise};
use crate::dataset::Dataset;
use crate::fit::Fit;
use crate::running::{Caller, run};

/// Checked settings.
#[pyclass(frozen, module = "netrate._native")]
pub(crate) struct Settings {
    settings: netrate::Settings,
    threads: Option<usize>,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(arguments: Arguments<'_>, validates: bool, has_client: bool) -> PyResult<Self> {
        let mut settings = netrate::Settings::new(arguments.parse("method")?.unwrap_or_default());
        settings.model = arguments.get("model")?;
        settings.delta = arguments.get("delta")?;
        settings.tau = arguments.get("tau")?;
        settings.shape = arguments.get("shape")?;
        settings.min_probability = arguments.get("min_probability")?;
        settings.specific = arguments.require("specific")?;
        settings.tick = arguments.get("tick")?;
        settings.effort = arguments.get("effort")?;
        settings.periods = arguments.get("periods")?;
        settings.edges = arguments.get("edges")?;
        settings.rho = arguments.get("rho")?;
        settings.alpha = arguments.get("alpha")?;
        settings.max_pairs = arguments.get("max_pairs")?;
        settings.seed = arguments.require("seed")?;
        settings.check().map_err(raise)?;
        for (name, _) in
            [("validate", validates), ("client", has_client)].into_iter().filter(|&(_, given)| given)
        {
            settings.method.must_have_rates(name).map_err(raise)?;
        }
        Ok(Self { settings, threads: arguments.get("threads")? })
    }
}

#[pyfunction]
pub(crate) fn infer(
    py: Python<'_>,
    dataset: &Dataset,
    settings: &Settings,
    unseen: Option<&Dataset>,
    cluster: Option<&Bound<'_, PyAny>>,
) -> PyResult<Fit> {
    let (threads, settings) = (settings.threads, settings.settings.clone());
    let (training, unseen) = (Arc::clone(&dataset.0), unseen.map(|unseen| Arc::clone(&unseen.0)));
    let cluster = cluster.map(|cluster| Arc::new(cluster.clone().unbind()));
    run(py, threads, move |caller| -> netrate::Result<Fit> {
        let mut fit = match cluster {
            Some(cluster) => infer_on_cluster(&training, &settings, &cluster, caller)?,
            None => training.infer(&settings, caller)?,
        };
        if let Some(unseen) = unseen {
            training.validate(&mut fit, &unseen)?;
        }
        Ok(Fit::inferred(fit, training))
    })
}

/// The calling thread waits for the workers, so that Ctrl-C reaches the Python code that cancels them.
fn infer_on_cluster(
    dataset: &netrate::Dataset,
    settings: &netrate::Settings,
    cluster: &Arc<Py<PyAny>>,
    caller: &Caller,
) -> netrate::Result<netrate::Fit> {
    let asked = Arc::clone(cluster);
    let batches = caller.ask(move |py| asked.call_method0(py, "batch_count")?.extract(py))?;
    infer_on(dataset, settings, batches, |round| {
        let cluster = Arc::clone(cluster);
        caller.ask(move |py| {
            let answers: Vec<PyBackedBytes> = cluster.call_method1(py, "run", (round,))?.extract(py)?;
            Ok(answers.iter().map(|answer| answer.to_vec()).collect())
        })
    })
}
