//! Times: numbers and dates in a file, and the clock on which they become numbers in one unit.

mod clock;
mod date;
mod number_profile;
mod reader;

pub use self::clock::Clock;
pub(crate) use self::reader::TimeReader;
use crate::number;

/// Whether `text` is a number or a date under some convention.
pub(crate) fn is_time(text: &str) -> bool {
    number::readings(text).is_some() || date::parse(text).is_some()
}

/// Whether `text` is a time of day with no date.
pub(crate) fn is_time_of_day(text: &str) -> bool {
    text.contains(':') && date::parse(&format!("2000-01-01 {text}")).is_some()
}

/// Whether `text` is how some tool says that there is no time.
pub(crate) fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 16] = [
        "", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "never", "inf", "+inf", "infinity",
        "-", "–", ".",
    ];
    !text.starts_with(|first: char| first.is_ascii_digit())
        && WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}
