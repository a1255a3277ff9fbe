//! The method and the transmission model.

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use netrate::{Method, Model, ModelParameters, Settings};

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelArgs {
    /// How influence changes with the delay: exp, pow[:DELTA], ray, weibull:SHAPE, fading:TAU, heavy:TAU,
    /// lognormal:MEDIAN:SIGMA, or a sum such as exp+heavy:2+background; in inference also auto, and +crowd[:GROUPS]
    /// [default: auto for refined, else exp]
    #[arg(long)]
    pub(crate) model: Option<String>,

    /// The minimum delay of pow [default: 1]
    #[arg(long, value_name = "D")]
    delta: Option<f64>,

    /// The time scale of fading and heavy
    #[arg(long, value_name = "T")]
    tau: Option<f64>,

    /// The shape of weibull
    #[arg(long, value_name = "K")]
    shape: Option<f64>,
}

impl ModelArgs {
    /// The model of a command that has no cascades to choose one from.
    pub(crate) fn resolve(&self) -> Result<Model> {
        let mut parameters = ModelParameters::default();
        (parameters.delta, parameters.tau, parameters.shape) = (self.delta, self.tau, self.shape);
        Ok(Model::parse(self.model.as_deref().unwrap_or("exp"), parameters)?)
    }

    pub(crate) fn is_given(&self) -> bool {
        self.model.is_some() || self.delta.or(self.tau).or(self.shape).is_some()
    }

    /// The defaults of `method`, with this model.
    pub(crate) fn settings(&self, method: Method) -> Settings {
        let mut settings = Settings::new(method);
        settings.model = self.model.clone();
        (settings.delta, settings.tau, settings.shape) = (self.delta, self.tau, self.shape);
        settings
    }
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct MethodArgs {
    /// refined gives each edge a probability and an interval; mle is the paper's NetRate; the others are its
    /// baselines
    #[arg(long, default_value_t, value_parser = methods())]
    method: Method,

    /// refined: list the edges above this probability [default: 0.5]
    #[arg(long, value_name = "P")]
    min_probability: Option<f64>,

    /// refined: list only the edges that stand out once crowds, such as popularity, are allowed for
    #[arg(long)]
    specific: bool,

    /// refined: times are known only to within this tick, such as 1 or 7d, or `none` if they are exact
    /// [default: detected from ties]
    #[arg(long, value_name = "T|none")]
    tick: Option<String>,

    /// refined: run N times as many sweeps; 4 halves the Monte Carlo error [default: 1]
    #[arg(long, value_name = "N")]
    effort: Option<f64>,

    /// refined and mle: give each edge a rate in each period of this length, such as 10, or with dates 1w or 3mo
    #[arg(long, value_name = "W")]
    periods: Option<String>,

    /// netinf: how many edges to choose [default: all that gain anything]
    #[arg(long, value_name = "K")]
    edges: Option<usize>,

    /// connie: the penalty on edges [default: 100]
    #[arg(long, value_name = "R")]
    rho: Option<f64>,

    /// netinf and connie: the rate that all edges share [default: 1, if that suits the unit of time]
    #[arg(long, value_name = "A")]
    alpha: Option<f64>,

    /// The seed of all random draws
    #[arg(long, value_name = "S", default_value_t)]
    seed: u64,

    /// Refuse cascades with more ordered pairs of events, since time grows with them [default: 1e12]
    #[arg(long, value_name = "N")]
    max_pairs: Option<f64>,

    #[command(flatten)]
    model: ModelArgs,
}

fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name())).try_map(|name| name.parse())
}

impl MethodArgs {
    /// The checked settings.
    pub(crate) fn resolve(&self) -> Result<Settings> {
        let mut settings = self.model.settings(self.method);
        settings.min_probability = self.min_probability;
        (settings.edges, settings.rho, settings.alpha) = (self.edges, self.rho, self.alpha);
        (settings.seed, settings.max_pairs) = (self.seed, self.max_pairs);
        (settings.specific, settings.tick, settings.effort) = (self.specific, self.tick.clone(), self.effort);
        settings.periods = self.periods.clone();
        settings.check()?;
        Ok(settings)
    }
}
