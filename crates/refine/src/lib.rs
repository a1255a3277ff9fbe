//! Edge probabilities and rates with intervals, under a prior that is learnt from the cascades.
//!
//! Each ordered pair of nodes is an edge with probability π, and then has a Gamma rate: a [`Prior`]. Given
//! the prior, targets are independent, and each is sampled by a Markov chain that starts at its exact
//! maximum-likelihood fit. [`refine`] does everything on one machine. To spread the work, [`plan`] hands out
//! [`Job`]s, which give the same bits wherever and in whatever batches they run.
//!
//! [`held_out`] and [`trees`] apply a fitted network of any method to cascades.
//!
//! ```
//! use netrate_core::{Cascades, Silent, Window};
//! use netrate_refine::{Settings, refine};
//!
//! let rows = (0..20).flat_map(|n| [(n.to_string(), "ann", 0.0), (n.to_string(), "bob", 2.0)]);
//! let cascades = Cascades::from_events(rows, Window::Horizon(10.0))?;
//! let mut settings = Settings::default();
//! settings.model = Some("exp".parse()?);
//! let (_, refined) = refine(&cascades, &settings, &Silent)?;
//! let value = |column| refined.network.column(column).unwrap()[0];
//! assert!(value("probability") > 0.99 && value("rate_low") < 0.5 && 0.5 < value("rate_high"));
//! # Ok::<(), netrate_core::Error>(())
//! ```

mod answer;
mod assembly;
mod bins;
mod clock;
mod crowds;
mod exposure;
pub mod format1;
mod format2;
mod job;
mod lanes;
mod learning;
mod model_choice;
mod periods;
mod plan;
mod prediction;
mod prior;
mod sampler;
mod sampling;
mod settings;
mod target_sample;

pub use assembly::Refined;
pub use clock::with_drawn_times;
pub use job::{Job, Outcome, Runner};
pub use model_choice::Trial;
pub use periods::drift::drift;
pub use plan::{Plan, plan, plan_columns, refine};
pub use prediction::held_out::{HeldOut, held_out};
pub use prediction::trees::{Attribution, Cause, trees};
pub use prior::Prior;
pub use settings::{Settings, Tick};
