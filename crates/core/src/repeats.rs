//! Whether a node can have more than one event in a cascade.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// Which of a node's events in one cascade count, and so for how long it is at risk.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Repeats {
    /// Only the first. A node is infected once, and is then no longer at risk.
    #[default]
    First,
    /// All of them. A node stays at risk, and may excite itself: a multivariate Hawkes process.
    All,
}

impl Repeats {
    /// Whether only a node's first event counts.
    #[inline]
    pub fn is_first(&self) -> bool {
        *self == Self::First
    }

    /// Whether every event counts.
    #[inline]
    pub fn is_all(&self) -> bool {
        *self == Self::All
    }
}

impl FromStr for Repeats {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "first" => Ok(Self::First),
            "all" => Ok(Self::All),
            _ => Err(Error::setting("repeats", format!("`{text}` is neither first nor all"))),
        }
    }
}

impl fmt::Display for Repeats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_all() { "all" } else { "first" })
    }
}
