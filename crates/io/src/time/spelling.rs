//! What the text of a time shows by itself. Finding that out is most of the work, and any thread can do it.

use super::code::week_code;
use super::date::{self, Written};
use crate::number::{self, Plain};

#[derive(Clone, Copy)]
pub(crate) enum Spelling {
    Number(Plain),
    /// A date that can be nothing else.
    Date(Written),
    /// Anything rarer, or a text that has not been looked at.
    Other,
}

impl Spelling {
    #[inline]
    pub(crate) fn of(text: &str) -> Self {
        Plain::of(text).map_or_else(|| Self::of_other(text), Self::Number)
    }

    /// Whether the text is surely a number or a date.
    #[inline]
    pub(crate) fn is_time(&self) -> bool {
        !matches!(self, Self::Other)
    }

    #[inline(never)]
    fn of_other(text: &str) -> Self {
        let is_open = week_code(text, true).is_some()
            || super::duration_in_days(text).is_some()
            || number::readings(text).is_some();
        if is_open { Self::Other } else { date::parse(text).map_or(Self::Other, Self::Date) }
    }
}
