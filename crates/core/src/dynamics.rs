//! A network together with its model: all that it takes to draw a cascade or to judge one.

use crate::columns::Columns;
use crate::{Cascades, ChangingNetwork, Edge, Error, Model, Network, NodeId, Repeats, Result, Span};

/// A [`Network`] that has valid rates for every kernel of a [`Model`], and each node's rates for its other terms.
#[derive(Debug, Clone, PartialEq)]
pub struct Dynamics {
    network: Network,
    changing: Option<ChangingNetwork>,
    columns: Columns,
    /// By node and then by common column.
    common_rates: Vec<f64>,
    tick: Option<f64>,
    repeats: Repeats,
}

impl Dynamics {
    /// Checks that `network` has each [`Model::rate_column`], with finite values of at least 0.
    ///
    /// `background` has one hazard per node if the model has a background, and is empty otherwise. A model with
    /// crowds is refused, since only a fit has their groups.
    pub fn new(network: Network, model: Model, background: Vec<f64>) -> Result<Self> {
        Self::with_columns(network, Columns::new(model)?, background)
    }

    /// As [`new`](Self::new) for any model. `common_rates` are by node and then by common column.
    #[doc(hidden)]
    pub fn with_columns(network: Network, columns: Columns, common_rates: Vec<f64>) -> Result<Self> {
        let (names, model) = (network.names(), columns.model());
        let is_invalid = |rate: &f64| !(rate.is_finite() && *rate >= 0.0);
        for column in (0..model.kernels().len()).map(|index| model.rate_column(index)) {
            let missing = || Error::Data(format!("the model `{model}` needs a `{column}` for every edge"));
            let rates = network.column(&column).ok_or_else(missing)?;
            if let Some((edge, rate)) = network.edges().iter().zip(rates).find(|(_, rate)| is_invalid(rate)) {
                let (source, target) = (names.name(edge.source), names.name(edge.target));
                return Err(Error::Data(format!(
                    "the {column} from `{source}` to `{target}` is {rate}, not a finite number of at least 0"
                )));
            }
        }
        columns.check_nodes(names.len())?;
        let (needed, found) = (names.len() * columns.common_count(), common_rates.len());
        if found != needed {
            let kinds = if model.has_crowd() { "background and crowd" } else { "background" };
            let reason = format!("the model `{model}` takes {needed} {kinds} rates, not {found}");
            return Err(Error::setting("background", reason));
        }
        if let Some(rate) = common_rates.iter().find(|rate| is_invalid(rate)) {
            return Err(Error::setting("background", format!("{rate} is not a finite number of at least 0")));
        }
        Ok(Self { network, changing: None, columns, common_rates, tick: None, repeats: Repeats::First })
    }

    /// The same model and common causes on a network that changes. It must have the same nodes.
    pub fn over_time(self, changing: ChangingNetwork) -> Result<Self> {
        if changing.names() != self.network.names() {
            return Err(Error::Data("the network that changes has other nodes than the model".into()));
        }
        let checked = Self::with_columns(changing.rows().clone(), self.columns, self.common_rates)?;
        Ok(Self {
            network: changing.mean(),
            changing: Some(changing),
            tick: self.tick,
            repeats: self.repeats,
            ..checked
        })
    }

    /// The same dynamics, for cascades whose times are known only to within `tick`.
    pub fn with_tick(self, tick: Option<f64>) -> Result<Self> {
        Ok(Self { tick: tick.map(|tick| Error::check_positive("tick", tick)).transpose()?, ..self })
    }

    /// The same rates under another rule for repeats.
    pub fn with_repeats(self, repeats: Repeats) -> Self {
        Self { repeats, ..self }
    }

    /// Whether a node stays at risk after an event.
    pub fn repeats(&self) -> Repeats {
        self.repeats
    }

    /// Fails if the network changes and all repeats count. The two do not go together.
    #[doc(hidden)]
    pub fn check_static(&self) -> Result<()> {
        if self.repeats.is_all() && self.changing.is_some() {
            return Err(Error::setting(
                "repeats",
                "a network that changes over time infects a node only once",
            ));
        }
        Ok(())
    }

    /// Fails unless `cascades` were observed under the same rule for repeats.
    #[doc(hidden)]
    pub fn check_repeats(&self, cascades: &Cascades) -> Result<()> {
        self.check_static()?;
        let (own, other) = (self.repeats, cascades.repeats());
        let reason = || {
            format!("the rates are for --repeats {own}, and the cascades were read with --repeats {other}")
        };
        if own == other { Ok(()) } else { Err(Error::setting("repeats", reason())) }
    }

    /// The network over time, if it changes.
    pub fn changing(&self) -> Option<&ChangingNetwork> {
        self.changing.as_ref()
    }

    /// The rates above zero under the kernel at `index`, each with its edge and with the times of the source's
    /// infection for which it holds.
    #[doc(hidden)]
    pub fn timed_rates(&self, index: usize) -> impl Iterator<Item = (Edge, f64, Span)> {
        let rows = self.changing().map_or(&self.network, ChangingNetwork::rows);
        let rates = rows.column(&self.model().rate_column(index)).unwrap_or_default().iter().enumerate();
        rates.filter(|(_, rate)| **rate > 0.0).map(move |(row, &rate)| {
            (rows.edges()[row], rate, self.changing().map_or(Span::ALWAYS, |changing| changing.reach(row)))
        })
    }

    /// The network, or its [mean](ChangingNetwork::mean) over time if it changes.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The model.
    pub fn model(&self) -> &Model {
        self.columns.model()
    }

    /// The tick of the clock that the cascades were read off, if the fit allowed for one.
    pub fn tick(&self) -> Option<f64> {
        self.tick
    }

    /// Every edge's rate under the model's kernel at `index`.
    pub fn rates(&self, index: usize) -> &[f64] {
        self.network.column(&self.model().rate_column(index)).unwrap_or_default()
    }

    /// The background hazard of `node`, which is zero in a model without one.
    pub fn background(&self, node: NodeId) -> f64 {
        self.common_rates(node).first().copied().filter(|_| self.model().has_background()).unwrap_or(0.0)
    }

    #[doc(hidden)]
    pub fn columns(&self) -> &Columns {
        &self.columns
    }

    /// The rate of `node` for each common column.
    #[doc(hidden)]
    pub fn common_rates(&self, node: NodeId) -> &[f64] {
        let count = self.columns.common_count();
        self.common_rates.get(node.index() * count..(node.index() + 1) * count).unwrap_or_default()
    }
}
