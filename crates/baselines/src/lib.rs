//! The two methods that the NetRate paper compares with: [`NetInf`] and [`Connie`].
//!
//! Both give all edges one fixed density of delays, and both split into one problem per target node. Targets
//! are solved in parallel, each thread holds one at a time, and no result depends on the number of threads.
//!
//! ```
//! use netrate_baselines::{Connie, NetInf};
//! use netrate_core::{Cascades, Kernel, Silent, Window};
//!
//! let rows = [("flu", "ann", 0.0), ("flu", "bob", 1.5), ("cold", "ann", 4.0)];
//! let cascades = Cascades::from_events(rows, Window::Horizon(10.0))?;
//!
//! let ranking = NetInf::new(Kernel::Exponential).run(&cascades, &Silent)?;
//! assert_eq!(ranking.edges().len(), 1);
//!
//! // Bob caught one of Ann's two infections.
//! let fit = Connie::new(Kernel::Exponential).fit(&cascades, 10.0, &Silent)?;
//! assert!((fit.network.column("probability").unwrap()[0] - 0.5).abs() < 1e-6);
//! # Ok::<(), netrate_core::Error>(())
//! ```

mod columns;
mod connie;
mod density;
mod netinf;

pub use connie::{Connie, ConnieFit};
pub use density::{default_alpha, has_density};
pub use netinf::NetInf;
