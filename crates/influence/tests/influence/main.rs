//! Estimates against exact values, and chosen seeds against brute force.

mod choice;
mod exact;
mod graphs;
mod invariance;
mod posterior;
mod spreads;
