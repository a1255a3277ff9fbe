//! What a fitted network of any method says about cascades.

pub(crate) mod held_out;
pub(crate) mod history;
pub(crate) mod links;
mod ranks;
mod repeats;
pub(crate) mod trees;
