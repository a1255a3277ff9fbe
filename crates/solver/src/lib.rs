//! NetRate's convex program, solved node by node with a certificate of optimality.
//!
//! For one target node, the rates `a ≥ 0` of its incoming edges minimise
//!
//! ```text
//! f(a) = Σ_j b_j a_j − Σ_c ln u_c,    u_c = Σ_j h_cj a_j.
//! ```
//!
//! The *rows* `c` are the target's `n` infections that have a possible parent. The *candidates* `j` are those
//! possible parents, once per kernel, with the *hazard* `h_cj` and the *exposure* `b_j`. The background and
//! crowds add a few *common* columns. With the *scores* `g_j = Σ_c h_cj / u_c` and the largest *ratio* `m = max_j g_j / b_j`, the
//! duality gap `Σ_j b_j a_j − n + n ln m` bounds `f(a) − f*`. A node is certified at a gap of `1e-8 · n`.
//!
//! The matrix `h` is never built. Newton's method solves the problem on a small working set of its columns,
//! and the ratios of all others are bounded straight from the cascades, until none can be above 1.
//!
//! ```
//! use netrate_core::{Cascades, NodeId, Silent, Window};
//! use netrate_solver::Problem;
//!
//! let rows = [("1", "a", 0.0), ("1", "b", 1.0), ("2", "a", 0.0), ("2", "b", 3.0), ("3", "a", 0.0)];
//! let cascades = Cascades::from_events(rows, Window::Horizon(10.0))?;
//! let fits = Problem::new(&cascades, &"exp".parse()?)?.solve(&[NodeId(1)], &Silent)?;
//! assert!(fits[0].certified);
//! assert!((fits[0].parents[0].rate - 2.0 / 14.0).abs() < 1e-12);
//! # Ok::<(), netrate_core::Error>(())
//! ```

mod column;
mod common;
mod crowds;
mod exposures;
mod fit;
mod matrix;
mod newton;
mod pairs;
mod problem;
mod quadratic;
mod repeats;
mod screen;
mod simd;
mod slots;
mod sparse;
mod subproblem;
mod target;
mod working_set;

pub use exposures::arrays_to_store;
pub use fit::{NodeFit, Parent};
pub use problem::{Problem, work};
pub use screen::Candidate;
pub use simd::InstructionSet;
pub use subproblem::Subproblem;
