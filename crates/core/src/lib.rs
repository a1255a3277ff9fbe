//! The vocabulary that every other netrate crate shares.
//!
//! Events are collected in an [`EventLog`] and observed through a [`Window`], which gives [`Cascades`].
//! A method explains them with a [`Model`] and returns a [`Network`], which [`score`] compares with the truth.

mod allowed;
mod buffer;
mod cascades;
mod changing;
mod columns;
mod decay;
mod dynamics;
mod error;
mod event_log;
mod image;
mod kernel;
mod memo;
mod metrics;
mod model;
mod monitor;
mod names;
mod network;
mod occurrences;
mod periods;
pub mod random;
mod repeats;
mod shared;
mod split;
mod stored;
mod strings;
mod term;
mod window;

pub use cascades::{Cascade, Cascades};
pub use changing::ChangingNetwork;
pub use dynamics::Dynamics;
pub use error::{Error, Result};
pub use event_log::{CascadeKey, EventLog};
pub use kernel::Kernel;
pub use metrics::{Score, score, score_periods, score_prefixes};
pub use model::{Model, ModelParameters};
pub use monitor::{LongRun, Monitor, Silent};
pub use names::{Names, NamesBuilder, NodeId, NodeKey};
pub use network::{Edge, Network};
pub use occurrences::{Infections, Occurrences};
pub use periods::{Periods, Span};
pub use repeats::Repeats;
pub use term::Term;
pub use window::{Observation, Report, Window};

/// What the algorithm crates share. It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::allowed::{AllowedPairs, AllowedSources};
    pub use crate::buffer::Buffer;
    pub use crate::columns::{Columns, CommonCause, Origin};
    pub use crate::decay::Decay;
    pub use crate::image::Outline;
    pub use crate::kernel::{Family, Parameter, Role};
    pub use crate::names::plain_number;
    pub use crate::shared::Shared;
    pub use crate::split::SplitSources;
}
