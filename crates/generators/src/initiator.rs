//! The small matrix from which a Kronecker network grows.

use std::fmt;
use std::str::FromStr;

use netrate_core::{Error, Result};
use serde::{Deserialize, Serialize};

/// The paper's initiators.
const NAMED: [(&str, [f64; 4]); 3] = [
    ("random", [0.5, 0.5, 0.5, 0.5]),
    ("hierarchical", [0.9, 0.1, 0.1, 0.9]),
    ("core-periphery", [0.9, 0.5, 0.5, 0.3]),
];

/// A square matrix of weights, of which only the proportions matter. Rows are sources.
///
/// Its text is `random`, `hierarchical`, `core-periphery`, or rows such as `0.9,0.5;0.5,0.3`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Initiator {
    pub(crate) side: usize,
    /// Row by row.
    pub(crate) weights: Vec<f64>,
}

impl Initiator {
    /// An initiator of at least 2 by 2 finite weights, none negative and some positive.
    pub fn new(rows: &[Vec<f64>]) -> Result<Self> {
        let (side, weights) = (rows.len(), rows.concat());
        if side < 2 || rows.iter().any(|row| row.len() != side) {
            return Err(invalid("it must be square and at least 2 by 2, as in `0.9,0.5;0.5,0.3`"));
        }
        if let Some(weight) = weights.iter().find(|weight| !(0.0..=1e100).contains(*weight)) {
            return Err(invalid(format!("the weight {weight} is not between 0 and 1e100")));
        }
        if weights.iter().all(|&weight| weight == 0.0) {
            return Err(invalid("all its weights are 0"));
        }
        Ok(Self { side, weights })
    }
}

fn invalid(reason: impl Into<String>) -> Error {
    Error::setting("initiator", reason)
}

impl FromStr for Initiator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some((_, weights)) = NAMED.iter().find(|(name, _)| *name == text) {
            return Ok(Self { side: 2, weights: weights.to_vec() });
        }
        let parse_row = |row: &str| {
            row.split([',', ' ']).filter(|cell| !cell.is_empty()).map(str::parse).collect::<Result<_, _>>()
        };
        let rows: Result<Vec<Vec<f64>>, _> = text.split(';').map(parse_row).collect();
        Self::new(&rows.map_err(|_| {
            invalid(format!(
                "`{text}` is none of random, hierarchical, core-periphery and a matrix such as \
                 `0.9,0.5;0.5,0.3`"
            ))
        })?)
    }
}

impl fmt::Display for Initiator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((name, _)) = NAMED.iter().find(|(_, weights)| self.weights == weights) {
            return f.write_str(name);
        }
        let row = |row: &[f64]| row.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        f.write_str(&self.weights.chunks(self.side).map(row).collect::<Vec<_>>().join(";"))
    }
}

impl TryFrom<String> for Initiator {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Initiator> for String {
    fn from(initiator: Initiator) -> Self {
        initiator.to_string()
    }
}
