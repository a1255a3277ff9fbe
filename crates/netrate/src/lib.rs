//! Infers who influences whom from cascades: [`Settings`] in, a [`Fit`] out, for every [`Method`].
//!
//! ```
//! use netrate::{Cascades, Method, Settings, Silent, Window, infer};
//!
//! // Bob followed Ann twice, after 1 and 3 days, and once he had not after 10.
//! let rows = [("1", "ann", 0.0), ("1", "bob", 1.0), ("2", "ann", 0.0), ("2", "bob", 3.0), ("3", "ann", 0.0)];
//! let cascades = Cascades::from_events(rows, Window::Horizon(10.0))?;
//!
//! let fit = infer(&cascades, &Settings::new(Method::Mle).with_model("exp"), &Silent)?;
//! let (edge, names) = (fit.network.edges()[0], fit.network.names());
//! assert_eq!((names.name(edge.source), names.name(edge.target)), ("ann", "bob"));
//! assert!((fit.network.rates().unwrap()[0] - 2.0 / 14.0).abs() < 1e-9);
//! assert_eq!(fit.summary.converged, Some(true));
//! # Ok::<(), netrate::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | read a file, and infer from it | [`Input::read`], [`Dataset::infer`] |
//! | follow a network that changes | [`Settings::periods`], [`Fit::changing`] |
//! | judge a fit | [`score`] against a true network, [`Fit::validate`] on unseen cascades, [`Fit::check`] |
//! | see how a file was understood | [`Dataset::inspect`] |
//! | keep a fit, or make one from known edges | [`Fit::save`], [`Fit::load`], [`Fit::from_edges`] |
//! | find who infected whom, and who is next | [`Fit::trees`], [`Fit::forecast`] |
//! | find how far nodes spread, and the best seeds | [`Fit::influence`] |
//! | make test data | [`generators`], [`Fit::simulate`] |
//! | write results | [`io`], and [`Fit::plot`] and [`Fit::report`] with the default feature `plot` |
//! | use many machines | [`cluster`] |
//!
//! The folder `examples` has whole programs.
//!
//! Work runs on the current rayon thread pool, and no result depends on its size.

pub mod cluster;
mod data;
mod fit;
mod inference;
mod influence;
mod input;
#[doc(hidden)]
pub mod messages;
mod prediction;

pub use data::{CascadeSizes, Dataset, Inspection, LeftOut, WindowRule};
pub use fit::{Fit, Summary, score_edges, score_warnings};
#[cfg(feature = "plot")]
pub use fit::{Picture, PictureFormat};
pub use inference::{Method, Settings, connie_rhos, connie_sweep, infer};
pub use influence::{Influence, InfluenceRow, InfluenceSettings, InfluenceSummary};
pub use input::Input;
/// The name of [`messages`] in the first release.
#[doc(hidden)]
pub use messages as wording;
pub use netrate_checks::{Bin, Check, Checks, Verdict};
pub use netrate_core::{
    Cascade, CascadeKey, Cascades, ChangingNetwork, Dynamics, Edge, Error, EventLog, Infections, Kernel,
    LongRun, Model, ModelParameters, Monitor, Names, NamesBuilder, Network, NodeId, NodeKey, Observation,
    Occurrences, Periods, Repeats, Report, Result, Score, Silent, Span, Term, Window, random, score,
    score_prefixes,
};
pub use netrate_generators as generators;
pub use netrate_io as io;
pub use netrate_refine::{Attribution, Cause, Prior, Trial, trees};
pub use netrate_simulator as simulator;
pub use prediction::{Field, ForecastRow, ForecastSettings, Table, TreeRow};
