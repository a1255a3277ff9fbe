//! Times: numbers and dates in a file, and the clock on which they become numbers in one unit.

mod clock;
mod code;
mod date;
mod number_profile;
mod periods;
mod reader;
mod spelling;

pub use self::clock::Clock;
pub(crate) use self::number_profile::{UNIX_SECONDS, YEARS};
pub(crate) use self::reader::TimeReader;
pub(crate) use self::spelling::Spelling;
use crate::number;

/// Whether `text` is a number, a date or a duration under some convention.
pub(crate) fn is_time(text: &str) -> bool {
    number::readings(text).is_some() || is_date(text) || duration_in_days(text).is_some()
}

/// Whether `text` is a date or a week.
pub(crate) fn is_date(text: &str) -> bool {
    date::parse(text).is_some() || code::week_code(text, true).is_some()
}

/// The length of `P1.5D`, which is how ISO 8601 writes a day and a half, and how a workbook's durations arrive.
fn duration_in_days(text: &str) -> Option<f64> {
    number::finite(text.strip_prefix('P')?.strip_suffix('D')?)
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
