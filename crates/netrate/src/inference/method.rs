//! The ways to infer a network, and their names.

use std::fmt;
use std::str::FromStr;

use netrate_core::{Error, Result};
use serde::{Deserialize, Serialize};

/// A way to infer a network from cascades.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
#[non_exhaustive]
pub enum Method {
    /// `refined`: each edge gets a probability and a rate with an interval, under a prior learnt from the data.
    #[default]
    Refined,
    /// `mle`: NetRate as published, the exact optimum of the likelihood.
    Mle,
    /// `netinf`: NetInf, which adds edges greedily.
    NetInf,
    /// `connie`: ConNIe, a penalised likelihood over transmission probabilities.
    Connie,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Refined, Self::Mle, Self::NetInf, Self::Connie];
    const WITH_RATES: &[Self] = &[Self::Refined, Self::Mle];

    /// The name in flags, config files and summaries.
    pub fn name(self) -> &'static str {
        match self {
            Self::Refined => "refined",
            Self::Mle => "mle",
            Self::NetInf => "netinf",
            Self::Connie => "connie",
        }
    }

    pub(crate) fn has_rates(self) -> bool {
        Self::WITH_RATES.contains(&self)
    }

    /// Fails unless the method estimates rates, which the setting `name` needs: `refined` and `mle` do.
    pub fn must_have_rates(self, name: &'static str) -> Result<()> {
        self.must_be_among(Self::WITH_RATES, name)
    }

    pub(crate) fn must_be_among(self, methods: &[Self], name: &'static str) -> Result<()> {
        if methods.contains(&self) {
            return Ok(());
        }
        let methods = methods.iter().map(|method| method.name()).collect::<Vec<_>>().join(" or ");
        Err(Error::setting(name, format!("it goes with the method {methods}, not with {self}")))
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown =
            || Error::setting("method", format!("`{text}` is none of refined, mle, netinf and connie"));
        Self::ALL.iter().copied().find(|method| method.name() == text).ok_or_else(unknown)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl TryFrom<String> for Method {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Method> for &str {
    fn from(method: Method) -> Self {
        method.name()
    }
}
