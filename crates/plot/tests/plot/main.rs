//! Pictures, through the public interface.

mod chart;
mod network;
