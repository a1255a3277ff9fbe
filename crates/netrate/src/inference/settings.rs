//! What a user asks for, and its checked form.

use netrate_baselines::{Connie, NetInf, has_density};
use netrate_core::internal::Decay;
use netrate_core::{Cascades, Error, Kernel, Model, ModelParameters, Periods, Result, Term};
use netrate_io::{Clock, TimeUnit};
use netrate_refine::Tick;
use serde::{Deserialize, Deserializer, Serialize};

use super::by_period::record_of;
use crate::Method;

const AUTO: &str = "auto";
const DEFAULT_MAX_PAIRS: f64 = 1e12;

/// A method and its settings. One that is given to a method with no use for it is an error.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The method.
    pub method: Method,
    /// The text of a [`Model`], or `auto` to choose one by held-out likelihood. The default is `auto` for
    /// `refined` and for repeated events, and otherwise `exp`. `netinf` and `connie` take `exp`, `pow`, `ray` or `lognormal`.
    pub model: Option<String>,
    /// The minimum delay of `pow`, if the model's text has none. The default is 1.
    pub delta: Option<f64>,
    /// The time scale of `fading` and `heavy`, if the model's text has none.
    pub tau: Option<f64>,
    /// The shape of `weibull`, if the model's text has none.
    pub shape: Option<f64>,
    /// For `refined`: edges above this probability are listed. The default is 0.5.
    pub min_probability: Option<f64>,
    /// For `netinf`: how many edges to choose. The default is all that gain anything.
    pub edges: Option<usize>,
    /// For `connie`: the penalty on edges. The default is 100.
    pub rho: Option<f64>,
    /// For `netinf` and `connie`: the rate that all edges share. The default is 1 if that suits the time unit.
    pub alpha: Option<f64>,
    /// The seed of all random draws. Only `refined` makes any.
    pub seed: u64,
    /// Cascades with more ordered pairs of events are refused, since time grows with them. The default is 1e12,
    /// which takes `mle` about an hour on one core. Shards and clusters have no limit.
    pub max_pairs: Option<f64>,
    /// For `refined`: list the edges and rates of the model with crowds added.
    pub specific: bool,
    /// For `refined`: how exactly the times are known. It is a length of time, such as `1` or `7d`, or `none` for
    /// exact times. By default a tick is detected if many times are tied.
    #[serde(deserialize_with = "number_or_text")]
    pub tick: Option<String>,
    /// For `refined`: how many times the default number of sweeps to run, from 0.25 to 1,000. Four times the
    /// effort halves the Monte Carlo error.
    pub effort: Option<f64>,
    /// For `refined` and `mle`: each edge gets a rate in each period of this length, such as `10` or `1mo`.
    #[serde(deserialize_with = "number_or_text", skip_serializing_if = "Option::is_none")]
    pub periods: Option<String>,
}

fn number_or_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a number or a text")]
    enum Length {
        Number(f64),
        Text(String),
    }
    Ok(Option::deserialize(deserializer)?.map(|length| match length {
        Length::Number(number) => number.to_string(),
        Length::Text(text) => text,
    }))
}

/// Checked [`Settings`], with their defaults filled in. A model of `None` is still to be chosen.
#[derive(Debug)]
pub(crate) enum CheckedSettings {
    Refined(netrate_refine::Settings),
    Mle(Option<Model>),
    NetInf(NetInf),
    Connie(Connie, f64),
}

impl Settings {
    /// The defaults of `method`.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    /// Sets the [`model`](Self::model).
    pub fn with_model(self, model: impl ToString) -> Self {
        Self { model: Some(model.to_string()), ..self }
    }

    /// Fails with [`Error::Setting`] if a setting is out of range or does not go with the others.
    ///
    /// Inference checks them too. Call this to learn of a mistake before a large file is read.
    pub fn check(&self) -> Result<()> {
        // Only a clock with a unit can read every length of time.
        self.checked(Clock::calendar(TimeUnit::Day)).map(drop)
    }

    /// The checked settings for a run on this machine, unless `cascades` are beyond [`max_pairs`](Self::max_pairs).
    pub(crate) fn checked_for(&self, cascades: &Cascades, clock: Clock) -> Result<CheckedSettings> {
        let (checked, pairs, limit) =
            (self.checked_with(cascades, clock)?, cascades.pair_count() as f64, self.pair_limit()?);
        // Repeated events take linear time.
        if pairs <= limit || cascades.repeats().is_all() {
            return Ok(checked);
        }
        let size = |index: usize| cascades.get(index).nodes.len();
        let largest = (0..cascades.len()).max_by_key(|&index| size(index)).unwrap_or(0);
        Err(Error::Data(format!(
            "the cascades have {pairs:.2e} ordered pairs of events, and the limit is {limit:e}; the largest, `{}`, \
             has {} events. Keep fewer with --top-nodes or --horizon, spread the work with --shard, or raise \
             --max-pairs",
            cascades.label(largest),
            size(largest),
        )))
    }

    /// The periods that cover `cascades`, whose times are on `clock`.
    pub(crate) fn periods_of(&self, cascades: &Cascades, clock: Clock) -> Result<Option<Periods>> {
        let periods = self.periods.as_ref().map(|length| {
            let record = record_of(cascades);
            clock.periods(length, record.from, record.to)
        });
        periods.transpose()
    }

    /// The checked settings for `cascades`, whose rule for repeats decides what is possible.
    pub(crate) fn checked_with(&self, cascades: &Cascades, clock: Clock) -> Result<CheckedSettings> {
        if cascades.repeats().is_first() {
            return self.checked(clock);
        }
        if !self.method.has_rates() {
            let reason = format!("{} infects a node only once; use refined or mle", self.method);
            return Err(Error::setting("repeats", reason));
        }
        if self.periods.is_some() {
            return Err(Error::setting(
                "periods",
                "it does not go with --repeats all; fit each stretch of time apart",
            ));
        }
        let settings = Self { model: self.model.clone().or(Some(AUTO.into())), ..self.clone() };
        settings.parse_model()?.map(|model| Decay::of_model(&model, 1.0)).transpose()?;
        settings.checked(clock)
    }

    fn pair_limit(&self) -> Result<f64> {
        Error::check_positive("max_pairs", self.max_pairs.unwrap_or(DEFAULT_MAX_PAIRS))
    }

    /// The checked settings for times on `clock`.
    pub(crate) fn checked(&self, clock: Clock) -> Result<CheckedSettings> {
        self.refuse_unused()?;
        self.pair_limit()?;
        self.periods.as_ref().map(|length| clock.periods(length, 0.0, 0.0)).transpose()?;
        let model = self.parse_model()?;
        let alpha = self.alpha.map(|alpha| Error::check_positive("alpha", alpha)).transpose()?;
        match self.method {
            Method::Refined => {
                let mut refined = netrate_refine::Settings::default();
                (refined.model, refined.seed) = (model, self.seed);
                refined.min_probability = self.min_probability.unwrap_or(refined.min_probability);
                (refined.specific, refined.tick) = (self.specific, self.parse_tick(clock)?);
                refined.effort = self.effort.unwrap_or(refined.effort);
                refined.check()?;
                Ok(CheckedSettings::Refined(refined))
            }
            Method::Mle => Ok(CheckedSettings::Mle(model)),
            Method::NetInf => {
                let mut netinf = NetInf::new(self.baseline_kernel(model)?);
                (netinf.alpha, netinf.edges) = (alpha, self.edges);
                Ok(CheckedSettings::NetInf(netinf))
            }
            Method::Connie => {
                let mut connie = Connie::new(self.baseline_kernel(model)?);
                connie.alpha = alpha;
                Ok(CheckedSettings::Connie(
                    connie,
                    Connie::check_rho(self.rho.unwrap_or(Connie::DEFAULT_RHO))?,
                ))
            }
        }
    }

    fn refuse_unused(&self) -> Result<()> {
        let owners: [(_, _, &[Method]); _] = [
            ("specific", self.specific, &[Method::Refined]),
            ("tick", self.tick.is_some(), &[Method::Refined]),
            ("effort", self.effort.is_some(), &[Method::Refined]),
            ("min_probability", self.min_probability.is_some(), &[Method::Refined]),
            ("periods", self.periods.is_some(), &[Method::Refined, Method::Mle]),
            ("edges", self.edges.is_some(), &[Method::NetInf]),
            ("rho", self.rho.is_some(), &[Method::Connie]),
            ("alpha", self.alpha.is_some(), &[Method::NetInf, Method::Connie]),
        ];
        owners
            .into_iter()
            .filter(|(_, is_given, _)| *is_given)
            .try_for_each(|(name, _, methods)| self.method.must_be_among(methods, name))
    }

    fn parse_tick(&self, clock: Clock) -> Result<Tick> {
        match self.tick.as_deref().map(str::trim) {
            None | Some(AUTO) => Ok(Tick::Detect),
            Some("none") => Ok(Tick::Exact),
            Some(text) => clock
                .duration(text)
                .map(Tick::Given)
                .map_err(|error| Error::setting("tick", format!("{error}; exact times are `none`"))),
        }
    }

    fn model_text(&self) -> &str {
        self.model.as_deref().unwrap_or(if self.method == Method::Refined { AUTO } else { "exp" })
    }

    fn parse_model(&self) -> Result<Option<Model>> {
        if self.model_text() != AUTO {
            let mut parameters = ModelParameters::default();
            (parameters.delta, parameters.tau, parameters.shape) = (self.delta, self.tau, self.shape);
            return Model::parse(self.model_text(), parameters).map(Some);
        }
        let parameters =
            [("delta", self.delta, "pow"), ("tau", self.tau, "fading"), ("shape", self.shape, "weibull")];
        match parameters.into_iter().find(|(_, value, _)| value.is_some()) {
            Some((name, _, kernel)) => Err(Error::setting(
                name,
                format!("the model `auto` chooses its own; name a model that takes it, such as `{kernel}`"),
            )),
            None => Ok(None),
        }
    }

    fn baseline_kernel(&self, model: Option<Model>) -> Result<Kernel> {
        match model.iter().flat_map(Model::terms).collect::<Vec<_>>()[..] {
            [Term::Edges(kernel)] if has_density(kernel) => Ok(kernel),
            _ => Err(Error::setting(
                "model",
                format!(
                    "the method {} takes exp, pow, ray or lognormal, not `{}`",
                    self.method,
                    self.model_text()
                ),
            )),
        }
    }
}
