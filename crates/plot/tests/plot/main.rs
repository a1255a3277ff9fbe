//! Pictures, through the public interface.

mod chart;
