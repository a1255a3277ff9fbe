//! GraphML: nodes by their ids, and an attribute of edges for each column.

mod feed;
mod read;
mod write;

pub(super) use self::read::read;
pub(super) use self::write::write;
