//! Transmission models, and the text that names them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Kernel, Result};

/// One kernel or a mixture of several, with or without a background.
///
/// In a mixture every edge has one rate per kernel, and their hazards add up. The background is a constant
/// hazard per node from the start of each cascade: infection from outside the network.
///
/// ```
/// use netrate_core::{Kernel, Model};
///
/// let model: Model = "exp+heavy:0.5+background".parse()?;
/// assert_eq!(model.kernels(), [Kernel::Exponential, Kernel::HeavyTailed { tau: 0.5 }]);
/// assert_eq!(model.to_string(), "exp+heavy:0.5+background");
/// # Ok::<(), netrate_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Model {
    kernels: Vec<Kernel>,
    background: bool,
}

/// Values for the kernels that a model's text names without one, as in `pow` for `pow:1`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct ModelParameters {
    /// The minimum delay of `pow`. The default is 1.
    pub delta: Option<f64>,
    /// The time scale of `fading` and `heavy`.
    pub tau: Option<f64>,
    /// The shape of `weibull`.
    pub shape: Option<f64>,
}

impl Model {
    /// A model of one or more distinct kernels.
    pub fn new(kernels: impl IntoIterator<Item = Kernel>, background: bool) -> Result<Self> {
        let kernels = kernels.into_iter().map(Kernel::checked).collect::<Result<Vec<_>>>()?;
        if kernels.is_empty() {
            return Err(Error::setting("model", "it needs a kernel, as in `exp+background`"));
        }
        match (1..kernels.len()).find(|&index| kernels[..index].contains(&kernels[index])) {
            Some(index) => Err(Error::setting("model", format!("it names `{}` twice", kernels[index]))),
            None => Ok(Self { kernels, background }),
        }
    }

    /// Reads parts joined by `+`, each `background`, `NAME` or `NAME:VALUE`. An unused parameter is an error.
    pub fn parse(text: &str, parameters: ModelParameters) -> Result<Self> {
        let is_background = |part: &&str| *part == "background";
        let parts = || text.split('+').map(str::trim);
        let kernels = parts().filter(|part| !is_background(part)).map(|part| parse_kernel(part, parameters));
        let model =
            Self::new(kernels.collect::<Result<Vec<_>>>()?, parts().any(|part| is_background(&part)))?;
        let ModelParameters { delta, tau, shape } = parameters;
        for (name, given) in [("delta", delta), ("tau", tau), ("shape", shape)] {
            let is_used =
                |value| model.kernels.iter().any(|kernel| kernel.parameter() == Some((name, value)));
            if given.is_some_and(|value| !is_used(value)) {
                return Err(Error::setting(name, format!("the model `{text}` has no use for it")));
            }
        }
        Ok(model)
    }

    /// The kernels. There is at least one.
    pub fn kernels(&self) -> &[Kernel] {
        &self.kernels
    }

    /// Whether nodes are also infected from outside the network.
    pub fn has_background(&self) -> bool {
        self.background
    }

    /// The kernels' names without parameters, such as `pow` or `exp+heavy`.
    pub fn name(&self) -> String {
        self.kernels.iter().map(|kernel| kernel.name()).collect::<Vec<_>>().join("+")
    }

    /// The column of a [`Network`](crate::Network) that holds the rates of the kernel at `index`.
    ///
    /// That is `rate` if there is one kernel, and `rate_1`, `rate_2` and so on in a mixture.
    pub fn rate_column(&self, index: usize) -> String {
        if self.kernels.len() == 1 { "rate".into() } else { format!("rate_{}", index + 1) }
    }
}

fn parse_kernel(part: &str, parameters: ModelParameters) -> Result<Kernel> {
    let invalid = |reason: String| Error::setting("model", reason);
    let (name, value) = match part.split_once(':') {
        Some((name, value)) => (
            name,
            Some(value.parse().map_err(|_| invalid(format!("`{value}` in `{part}` is not a number")))?),
        ),
        None => (part, None),
    };
    let needed = |what: &str, fallback: Option<f64>| {
        value.or(fallback).ok_or_else(|| invalid(format!("`{name}` needs its {what}, as in `{name}:2`")))
    };
    match name {
        "exp" | "ray" if value.is_some() => Err(invalid(format!("`{name}` takes no parameter"))),
        "exp" => Ok(Kernel::Exponential),
        "ray" => Ok(Kernel::Rayleigh),
        "pow" => Ok(Kernel::PowerLaw { delta: value.or(parameters.delta).unwrap_or(1.0) }),
        "weibull" => Ok(Kernel::Weibull { shape: needed("shape", parameters.shape)? }),
        "fading" => Ok(Kernel::Fading { tau: needed("time scale tau", parameters.tau)? }),
        "heavy" => Ok(Kernel::HeavyTailed { tau: needed("time scale tau", parameters.tau)? }),
        _ => {
            Err(invalid(format!("`{name}` is none of exp, pow, ray, weibull, fading, heavy and background")))
        }
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, ModelParameters::default())
    }
}

impl TryFrom<String> for Model {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Model> for String {
    fn from(model: Model) -> Self {
        model.to_string()
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kernels = self.kernels.iter().map(Kernel::to_string);
        let parts: Vec<String> = kernels.chain(self.background.then(|| "background".into())).collect();
        f.write_str(&parts.join("+"))
    }
}
