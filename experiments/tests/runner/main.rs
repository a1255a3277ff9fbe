//! The runner, driven as a user drives it.

mod check;
mod configs;
mod measures;
mod project;
mod rerun;
mod runs;
