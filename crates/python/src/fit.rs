//! A fit: its parts, its file, its picture and its predictions.

use std::path::PathBuf;
use std::sync::Arc;

use netrate::io::Clock;
use netrate::simulator::Simulation;
use netrate::{Error, ForecastSettings, InfluenceSettings, Model, PictureFormat};
use pyo3::prelude::*;

use crate::arguments::{Arguments, raise, to_json};
use crate::dataset::Dataset;
use crate::keywords::with_keywords;
use crate::network::Network;
use crate::rows::Rows;
use crate::running::run;
use crate::table::{self, Table};

/// An inferred, loaded or given network, with all that predictions need.
///
/// An inferred one keeps its cascades, so that the model is checked only if a report or a file is asked for.
#[pyclass(frozen, module = "netrate._native")]
pub(crate) struct Fit(Arc<netrate::Fit>, Option<Arc<netrate::Dataset>>);

impl From<netrate::Fit> for Fit {
    fn from(fit: netrate::Fit) -> Self {
        Self(Arc::new(fit), None)
    }
}

impl Fit {
    pub(crate) fn inferred(fit: netrate::Fit, dataset: Arc<netrate::Dataset>) -> Self {
        let dataset = fit.can_be_checked().then_some(dataset);
        Self(Arc::new(fit), dataset)
    }

    /// The fit with its checks against `dataset`, or else against the cascades that it keeps.
    fn checked(&self, py: Python<'_>, dataset: Option<&Dataset>) -> PyResult<Arc<netrate::Fit>> {
        let Some(dataset) = dataset.map(|given| &given.0).or(self.1.as_ref()).cloned() else {
            return Ok(Arc::clone(&self.0));
        };
        let mut fit = netrate::Fit::clone(&self.0);
        run(py, Some(1), move |monitor| fit.check(&dataset, monitor).map(drop).map(|()| Arc::new(fit)))
    }
}

#[pymethods]
impl Fit {
    /// With `__getnewargs__`, this pickles a fit as the content of its file.
    #[new]
    fn new(py: Python<'_>, saved: &[u8]) -> PyResult<Self> {
        py.detach(|| netrate::Fit::from_json("the pickled fit", saved)).map(Self::from).map_err(raise)
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(Vec<u8>,)> {
        let (fit, mut saved) = (self.checked(py, None)?, Vec::new());
        py.detach(|| fit.write_json(&mut saved))?;
        Ok((saved,))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        run(py, Some(1), move |_| netrate::Fit::load(path).map(Self::from))
    }

    #[staticmethod]
    fn is_saved_at(path: PathBuf) -> bool {
        netrate::Fit::is_saved_at(path)
    }

    /// `background` has a hazard for each of the network's nodes, or is empty.
    #[staticmethod]
    fn from_edges(network: &Network, background: Vec<f64>, arguments: Arguments<'_>) -> PyResult<Self> {
        let model: Option<Model> = arguments.parse("model")?;
        netrate::Fit::from_edges(network.network.clone(), model, background)
            .and_then(|fit| network.over_time(fit))
            .map(Self::from)
            .map_err(raise)
    }

    fn with_edges(
        &self,
        network: &Network,
        background: Vec<f64>,
        arguments: Arguments<'_>,
    ) -> PyResult<Self> {
        let model = arguments.require::<String>("model")?.parse().map_err(raise)?;
        self.0
            .with_edges(network.network.clone(), model, background)
            .and_then(|fit| network.over_time(fit))
            .map(Self::from)
            .map_err(raise)
    }

    /// The same fit under the rule for repeats that is given, if any is.
    fn with_repeats(&self, arguments: Arguments<'_>) -> PyResult<Self> {
        match arguments.parse("repeats")?.filter(|&repeats| repeats != self.0.repeats()) {
            Some(repeats) => {
                netrate::Fit::clone(&self.0).with_repeats(repeats).map(Self::from).map_err(raise)
            }
            None => Ok(Self(Arc::clone(&self.0), self.1.clone())),
        }
    }

    fn repeats(&self) -> String {
        self.0.repeats().to_string()
    }

    fn network(&self) -> Network {
        self.0.edges().into()
    }

    /// With periods, the columns `from` and `to` as the command line prints them.
    fn spans(&self) -> Option<Rows> {
        self.0.changing().map(|changing| Rows::of_spans(changing.spans(), self.0.clock()))
    }

    /// Each node's background hazard, if the model has any.
    fn background(&self) -> Vec<(&str, f64)> {
        let dynamics = self.0.dynamics().ok().filter(|dynamics| dynamics.model().has_background());
        let hazards = dynamics.into_iter().flat_map(|dynamics| {
            let names = dynamics.network().names();
            names.ids().map(|node| (names.name(node), dynamics.background(node)))
        });
        hazards.collect()
    }

    /// Gives the summary as JSON.
    fn summary(&self) -> PyResult<String> {
        to_json(&self.0.summary)
    }

    fn describe(&self) -> String {
        with_keywords(&self.0.summary.to_string())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let fit = self.checked(py, None)?;
        py.detach(|| fit.save(path)).map_err(raise)
    }

    /// Gives the warnings about `dataset`.
    fn report(
        &self,
        py: Python<'_>,
        path: PathBuf,
        dataset: Option<&Dataset>,
        arguments: Arguments<'_>,
    ) -> PyResult<Vec<String>> {
        let (fit, title) = (self.checked(py, dataset)?, arguments.get::<String>("title")?);
        let warnings = dataset.and(fit.checks()).map(|checks| checks.warnings.clone()).unwrap_or_default();
        run(py, arguments.get("threads")?, move |monitor| fit.report(path, title.as_deref(), monitor))?;
        Ok(warnings)
    }

    /// Gives the warnings.
    fn plot(&self, py: Python<'_>, path: PathBuf, arguments: Arguments<'_>) -> PyResult<Vec<String>> {
        let edges = arguments.get("edges")?;
        Ok(py.detach(|| self.0.plot(path, edges)).map_err(raise)?.warnings)
    }

    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        let picture = py.detach(|| self.0.draw(PictureFormat::Svg, None)).map_err(raise)?;
        Ok(String::from_utf8_lossy(&picture.bytes).into())
    }

    /// The unit in which to read cascades for this fit.
    fn time_unit_for(&self, arguments: Arguments<'_>) -> PyResult<Option<String>> {
        let unit = self.0.time_unit_for(arguments.parse("time_unit")?).map_err(raise)?;
        Ok(unit.map(|unit| unit.to_string()))
    }

    fn simulate(&self, py: Python<'_>, arguments: Arguments<'_>) -> PyResult<Table> {
        let clock = self.0.clock().unit().map(Clock::numbers).unwrap_or_default();
        let horizon = clock.duration(&arguments.require::<String>("horizon")?);
        let horizon = horizon.map_err(|error| raise(Error::setting("horizon", error.to_string())))?;
        let mut simulation =
            Simulation::new(arguments.require("cascades")?, horizon, arguments.require("seed")?);
        simulation.min_cascade_size = arguments.require("min_cascade_size")?;
        let fit = Arc::clone(&self.0);
        let cascades = run(py, arguments.get("threads")?, move |monitor| fit.simulate(&simulation, monitor))?;
        Ok(table::of_cascades(py, &cascades))
    }

    fn trees(&self, py: Python<'_>, dataset: &Dataset, arguments: Arguments<'_>) -> PyResult<Rows> {
        let parents = arguments.require("parents")?;
        let (fit, dataset) = (Arc::clone(&self.0), Arc::clone(&dataset.0));
        run(py, arguments.get("threads")?, move |monitor| {
            fit.trees(&dataset, parents, monitor).map(|table| Rows::new(table, dataset.clock))
        })
    }

    /// Gives the rows, and the summary as JSON.
    fn influence(
        &self,
        py: Python<'_>,
        seeds: Option<Vec<String>>,
        arguments: Arguments<'_>,
    ) -> PyResult<(Rows, String)> {
        let mut settings = InfluenceSettings::within(arguments.require::<String>("within")?);
        (settings.seeds, settings.choose) = (seeds, arguments.get("choose")?);
        (settings.guarantee, settings.runs) = (arguments.get("guarantee")?, arguments.get("runs")?);
        (settings.time_unit, settings.seed) = (arguments.parse("time_unit")?, arguments.require("seed")?);
        let fit = Arc::clone(&self.0);
        let (rows, summary) = run(py, arguments.get("threads")?, move |monitor| {
            fit.influence(&settings, monitor)
                .map(|answer| (Rows::new(answer.table, fit.clock()), answer.summary))
        })?;
        Ok((rows, to_json(&summary)?))
    }

    fn forecast(&self, py: Python<'_>, dataset: &Dataset, arguments: Arguments<'_>) -> PyResult<Rows> {
        let mut settings = ForecastSettings::default();
        (settings.by, settings.within) = (arguments.get("by")?, arguments.get("within")?);
        (settings.runs, settings.seed) = (arguments.get("runs")?, arguments.require("seed")?);
        let (fit, dataset) = (Arc::clone(&self.0), Arc::clone(&dataset.0));
        run(py, arguments.get("threads")?, move |monitor| {
            fit.forecast(&dataset, &settings, monitor).map(|table| Rows::new(table, dataset.clock))
        })
    }
}
