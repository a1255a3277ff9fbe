//! Signs that a file can be read, but does not mean what it is read as.
//!
//! Each check looks for one kind of fault in any format, and answers with a warning that names the place, the
//! cause and the remedy. None changes what is read. Readers call them, so every front end shows the same findings.

mod columns;
mod indicators;
mod names;
mod outliers;
mod wide;

pub(crate) use self::columns::{RowEnds, grouped_thousands, one_cascade, unique_columns, unknown_codes};
pub(crate) use self::indicators::{Indicators, is_count, is_indicator, is_status};
pub(crate) use self::names::{NameChecks, is_error_value};
pub(crate) use self::outliers::Outliers;
pub(crate) use self::wide::{NeverCodes, describes_nodes, is_line_list, line_list, wide_name};

/// Whether `word` is in `list`, whose words have spaces between them.
fn is_among(word: &str, list: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|known| known.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether a word of `heading` is in `list`.
fn mentions(heading: &str, list: &str) -> bool {
    crate::table::words(heading).iter().any(|word| is_among(word, list))
}
