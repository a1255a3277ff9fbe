//! Transmission models, and the text that names them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Kernel, Result, Term};

/// A sum of [`Term`]s: one kernel or a mixture of several, and perhaps a background and crowds.
///
/// In a mixture every edge has one rate per kernel, and their hazards add up.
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
    /// The other terms, in the order of their variants.
    common: Vec<Term>,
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

impl ModelParameters {
    fn given(self) -> Vec<(&'static str, f64)> {
        let all = [("delta", self.delta), ("tau", self.tau), ("shape", self.shape)];
        all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}

impl Model {
    /// A model of one or more distinct kernels, with or without a background.
    pub fn new(kernels: impl IntoIterator<Item = Kernel>, background: bool) -> Result<Self> {
        Self::from_terms(kernels.into_iter().map(Term::Edges).chain(background.then_some(Term::Background)))
    }

    /// The sum of `terms`, of which at least one is a kernel.
    pub fn from_terms(terms: impl IntoIterator<Item = Term>) -> Result<Self> {
        let mut model = Self { kernels: Vec::new(), common: Vec::new() };
        for term in terms {
            match term.checked()? {
                Term::Background if model.has_background() => {}
                Term::Crowd { .. } if model.has_crowd() => {
                    return Err(Error::setting("model", "it names `crowd` twice"));
                }
                Term::Edges(kernel) if model.kernels.contains(&kernel) => {
                    return Err(Error::setting("model", format!("it names `{kernel}` twice")));
                }
                Term::Edges(kernel) => model.kernels.push(kernel),
                Term::Background => model.common.insert(0, term),
                Term::Crowd { .. } => model.common.push(term),
            }
        }
        if model.kernels.is_empty() {
            return Err(Error::setting("model", "it needs a kernel, as in `exp+background`"));
        }
        Ok(model)
    }

    /// Reads terms joined by `+`, such as `exp+lognormal:2:0.5+background`. An unused parameter is an error.
    pub fn parse(text: &str, parameters: ModelParameters) -> Result<Self> {
        let given = parameters.given();
        let terms = text.split('+').map(|part| Term::parse(part.trim(), &given));
        let model = Self::from_terms(terms.collect::<Result<Vec<_>>>()?)?;
        let is_used = |given| model.kernels.iter().any(|kernel| kernel.parameters().contains(given));
        match given.iter().find(|given| !is_used(given)) {
            Some((name, _)) => Err(Error::setting(name, format!("the model `{text}` has no use for it"))),
            None => Ok(model),
        }
    }

    /// All terms, the kernels first.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.kernels.iter().copied().map(Term::Edges).chain(self.common.iter().copied())
    }

    /// The kernels. There is at least one.
    pub fn kernels(&self) -> &[Kernel] {
        &self.kernels
    }

    /// Whether nodes are also infected from outside the network.
    pub fn has_background(&self) -> bool {
        self.common.contains(&Term::Background)
    }

    /// Whether nodes are also infected by crowds.
    pub fn has_crowd(&self) -> bool {
        self.common.iter().any(|term| matches!(term, Term::Crowd { .. }))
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
        f.write_str(&self.terms().map(|term| term.to_string()).collect::<Vec<_>>().join("+"))
    }
}
