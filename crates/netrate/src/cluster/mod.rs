//! `mle` and `refined` on many machines, with the same result as on one, bit for bit.
//!
//! - On a batch system, each job runs one [`Shard`] and saves it, and [`Merger`] joins them. A [`Plan`] saves
//!   every job from repeating the global steps of `refined`, and its [`PlanFile`] from parsing the cascades.
//! - With live workers, such as Dask's, each [`Worker`] is given the cascades once, and [`infer_on`] hands out
//!   batches of targets, round after round.
//!
//! Only bytes pass between the machines. They carry a version and a checksum, and moving them is up to you.
//!
//! ```
//! use netrate::cluster::{Merger, Plan, Shard};
//! use netrate::{Cascades, Dataset, Settings, Silent, Window};
//!
//! let rows = (0..20).flat_map(|n| [(n.to_string(), "ann", 0.0), (n.to_string(), "bob", 2.0)]);
//! let dataset = Dataset::from(Cascades::from_events(rows, Window::Horizon(10.0))?);
//! let settings = Settings::default().with_model("exp");
//!
//! let plan = Plan::new(&dataset, &settings, &Silent)?;
//! let mut merger = Merger::default();
//! for shard in ["1/2", "2/2"] {
//!     merger.add(shard, &shard.parse::<Shard>()?.run(&dataset, &plan, &Silent)?.bytes);
//! }
//! assert_eq!(merger.finish()?.network, dataset.infer(&settings, &Silent)?.network);
//! # Ok::<(), netrate::Error>(())
//! ```

mod attachment;
mod balance;
mod envelope;
mod format1;
mod merger;
mod plan;
mod plan_file;
mod shard;
mod workers;

pub use merger::Merger;
pub use plan::Plan;
pub use plan_file::PlanFile;
pub use shard::{FinishedShard, Shard};
pub use workers::{Worker, infer_on};
