//! The real command, run as its users run it.

mod bad_input;
mod import_memetracker;
mod infer;
mod influence;
mod inspect;
mod outputs;
mod periods;
#[cfg(unix)]
mod process;
mod public_data;
mod repeats;
mod report;
mod reported_faults;
mod sandbox;
mod shards;
mod simulate;
mod trees;
mod trust;
mod usage;
mod users_files;
