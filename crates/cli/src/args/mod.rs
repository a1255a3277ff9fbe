//! Groups of flags that several commands share. Each resolves to a value of the library.

mod input;
mod known_pairs;
mod method;
mod network;
mod output;
mod results;

use std::fmt::Display;
use std::str::FromStr;

pub(crate) use self::input::InputArgs;
pub(crate) use self::known_pairs::KnownPairArgs;
pub(crate) use self::method::{MethodArgs, ModelArgs};
pub(crate) use self::network::{NetworkArgs, read_network, read_over_time};
pub(crate) use self::output::OutputArgs;
pub(crate) use self::results::ResultArgs;

/// Parses a setting of the library. An error gives only the reason, since clap names the flag.
pub(crate) fn setting<T: FromStr<Err = netrate::Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error| match error {
        netrate::Error::Setting { reason, .. } => reason,
        other => other.to_string(),
    })
}

/// Puts the blame for an error on the flag `name`.
pub(crate) fn blame<E: Display>(name: &'static str) -> impl Fn(E) -> netrate::Error {
    move |error| netrate::Error::setting(name, error.to_string())
}
