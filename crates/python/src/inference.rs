//! Inference, here or on a cluster.

use std::sync::Arc;

use netrate::Error;
use netrate::cluster::infer_on;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arguments::{Arguments, raise};
use crate::dataset::Dataset;
use crate::fit::Fit;
use crate::running::run;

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
    let remote = cluster.map(|cluster| infer_on_cluster(&dataset.0, &settings, cluster)).transpose()?;
    let (training, unseen) = (Arc::clone(&dataset.0), unseen.map(|unseen| Arc::clone(&unseen.0)));
    run(py, threads, move |monitor| -> netrate::Result<Fit> {
        let mut fit = remote.map_or_else(|| training.infer(&settings, monitor), Ok)?;
        if let Some(unseen) = unseen {
            training.validate(&mut fit, &unseen)?;
        }
        Ok(Fit::inferred(fit, training))
    })
}

/// Stays on the calling thread, so that Ctrl-C reaches the Python code that waits for the workers.
fn infer_on_cluster(
    dataset: &netrate::Dataset,
    settings: &netrate::Settings,
    cluster: &Bound<'_, PyAny>,
) -> PyResult<netrate::Fit> {
    let batches: usize = cluster.call_method0("batch_count")?.extract()?;
    let run_round = cluster.getattr("run")?.unbind();
    let mut exception = None;
    let fit = cluster.py().detach(|| {
        infer_on(dataset, settings, batches, |round| {
            let answers = Python::attach(|py| -> PyResult<Vec<Vec<u8>>> {
                let answers: Vec<PyBackedBytes> = run_round.call1(py, (round,))?.extract(py)?;
                Ok(answers.iter().map(|answer| answer.to_vec()).collect())
            });
            answers.map_err(|error| {
                exception = Some(error);
                Error::Cancelled
            })
        })
    });
    fit.map_err(|error| exception.unwrap_or_else(|| raise(error)))
}
