//! Every file that netrate reads or writes.
//!
//! [`read_events`] and [`read_network`] tell the format from the content, and stream. Where a file could be read
//! in two ways they stop, and name the field of [`ReadOptions`] that settles it by its command-line flag.
//!
//! ```
//! use netrate_core::Window;
//! use netrate_io::{Input, ReadOptions, read_events};
//!
//! let file = "Policy;State;Date\nseat belts;Ohio;13.02.2024\nseat belts;Utah;01.03.2024\n";
//! let events = read_events(Input::reader("policies.csv", file.as_bytes()), &ReadOptions::default())?;
//! let cascades = events.log.observe(Window::Horizon(events.clock.duration("4w")?))?;
//! assert_eq!(events.clock.format(cascades.get(0).times[1]), "2024-03-01");
//! # Ok::<(), netrate_io::Error>(())
//! ```

mod checks;
mod convention;
mod error;
mod events;
mod formula;
mod identity;
mod input;
mod interner;
mod layout;
pub mod limits;
mod mapped;
pub mod memetracker;
mod network;
mod number;
mod numbered;
mod options;
mod output;
mod snap;
mod table;
mod time;
mod warnings;

pub use error::{Error, Place, Result};
pub use events::{CascadeFormat, Events, read_events, read_frame, save_cascades, write_cascades};
pub use input::Input;
pub use layout::{EventColumns, Layout};
pub use network::{
    Edges, NetworkFormat, read_network, read_network_frame, save_changing_network, save_network,
    write_changing_network, write_network,
};
pub use options::{DateOrder, DecimalMark, Delimiter, Filter, Format, ReadOptions, TimeUnit, WriteOptions};
pub use output::{OutputFile, TableWriter, abandon_outputs, check_output, save};
pub use table::{Column, Values};
pub use time::Clock;

/// What the crate `netrate` needs for plans. It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::identity::{Identity, Sighting};
    pub use crate::mapped::map;
}
