//! The error of every algorithm crate.

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a computation gave no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range, or does not go with the others.
    #[error("invalid {name}: {reason}")]
    Setting {
        /// The setting, spelled as in a config file.
        name: &'static str,
        /// What is wrong with it, and what would be right.
        reason: String,
    },
    /// The data cannot be used.
    #[error("{0}")]
    Data(String),
    /// The [`Monitor`](crate::Monitor) asked to stop.
    #[error("interrupted")]
    Cancelled,
}

impl Error {
    /// An [`Error::Setting`].
    pub fn setting(name: &'static str, reason: impl Into<String>) -> Self {
        Self::Setting { name, reason: reason.into() }
    }

    /// Returns `value` if it is finite and above zero.
    pub fn check_positive(name: &'static str, value: f64) -> Result<f64> {
        if value > 0.0 && value.is_finite() {
            Ok(value)
        } else {
            Err(Self::setting(name, format!("{value} is not a finite number above 0")))
        }
    }
}
