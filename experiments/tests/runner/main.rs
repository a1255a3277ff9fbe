//! The runner, driven as a user drives it.

mod check;
mod configs;
mod project;
mod runs;
