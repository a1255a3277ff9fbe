//! The refined method against exact posteriors, simulated truths and public data.

mod accuracy;
mod clocks;
mod crowds;
mod exact;
mod invariance;
mod scoring;
mod selection;
mod settling;
mod simulated;
