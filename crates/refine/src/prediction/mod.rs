//! What a fitted network of any method says about cascades.

pub(crate) mod held_out;
pub(crate) mod links;
pub(crate) mod trees;
