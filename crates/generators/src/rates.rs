//! Random transmission rates for the edges of a network.

use std::f64::consts::TAU;
use std::fmt;
use std::str::FromStr;

use netrate_core::random::{self, Stream};
use netrate_core::{Error, Kernel, Model, Network, Result};
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// A distribution of rates. Its text is `uniform:LOW,HIGH`, `lognormal:MEDIAN,SIGMA` or `equal:RATE`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Rates {
    /// Uniform between two positive bounds.
    Uniform {
        /// The lowest rate.
        low: f64,
        /// The highest rate.
        high: f64,
    },
    /// With a normal logarithm.
    LogNormal {
        /// The median rate.
        median: f64,
        /// The standard deviation of the logarithm, at most 10.
        sigma: f64,
    },
    /// The same for every edge.
    Equal(f64),
}

impl Rates {
    /// The paper's: uniform from 0.01 to 2 for the power law, and from 0.01 to 1 otherwise.
    pub fn of_paper(model: &Model) -> Self {
        let is_power_law = matches!(model.kernels(), [Kernel::PowerLaw { .. }]);
        Self::Uniform { low: 0.01, high: if is_power_law { 2.0 } else { 1.0 } }
    }

    /// Gives every edge an independent rate for each kernel of `model`, in its [`Model::rate_column`].
    pub fn assign(self, mut network: Network, model: &Model, seed: u64) -> Result<Network> {
        self.checked()?;
        for kernel in 0..model.kernels().len() {
            let mut stream = random::stream(seed, "rates", kernel as u64);
            let rates = network.edges().iter().map(|_| self.draw(&mut stream)).collect();
            network = network.with_column(&model.rate_column(kernel), rates)?;
        }
        Ok(network)
    }

    fn draw(self, stream: &mut Stream) -> f64 {
        match self {
            Self::Uniform { low, high } => low + (high - low) * stream.random::<f64>(),
            Self::LogNormal { median, sigma } => {
                // Box–Muller on libm: the samplers of rand_distr round differently from platform to platform.
                let radius = (-2.0 * libm::log(1.0 - stream.random::<f64>())).sqrt();
                median * libm::exp(sigma * radius * libm::cos(TAU * stream.random::<f64>()))
            }
            Self::Equal(rate) => rate,
        }
    }

    fn checked(self) -> Result<Self> {
        let is_rate = |rate: f64| (1e-100..=1e100).contains(&rate);
        let (is_valid, rule) = match self {
            Self::Uniform { low, high } => (is_rate(low) && is_rate(high) && low <= high, "0 < LOW ≤ HIGH"),
            Self::LogNormal { median, sigma } => {
                (is_rate(median) && (0.0..=10.0).contains(&sigma), "MEDIAN > 0 and 0 ≤ SIGMA ≤ 10")
            }
            Self::Equal(rate) => (is_rate(rate), "RATE > 0"),
        };
        let invalid =
            || Error::setting("rates", format!("`{self}` needs {rule}, with rates in 1e-100..1e100"));
        is_valid.then_some(self).ok_or_else(invalid)
    }
}

impl FromStr for Rates {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, values) = text.split_once(':').unwrap_or((text, ""));
        let values: Option<Vec<f64>> = values.split(',').map(|value| value.trim().parse().ok()).collect();
        match (name, values.as_deref()) {
            ("uniform", Some(&[low, high])) => Self::Uniform { low, high }.checked(),
            ("lognormal", Some(&[median, sigma])) => Self::LogNormal { median, sigma }.checked(),
            ("equal", Some(&[rate])) => Self::Equal(rate).checked(),
            _ => Err(Error::setting(
                "rates",
                format!("`{text}` is none of uniform:LOW,HIGH, lognormal:MEDIAN,SIGMA and equal:RATE"),
            )),
        }
    }
}

impl fmt::Display for Rates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uniform { low, high } => write!(f, "uniform:{low},{high}"),
            Self::LogNormal { median, sigma } => write!(f, "lognormal:{median},{sigma}"),
            Self::Equal(rate) => write!(f, "equal:{rate}"),
        }
    }
}

impl TryFrom<String> for Rates {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Rates> for String {
    fn from(rates: Rates) -> Self {
        rates.to_string()
    }
}
