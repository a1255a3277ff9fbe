//! The apostrophe that keeps a spreadsheet from running a name as a formula, or from respelling it as a number.
//!
//! A spreadsheet that expects another delimiter than the file's starts a cell inside a name, whatever its quotes.
//! So each part of a name after a semicolon, a tab or a line end is guarded like the name itself.

use std::borrow::Cow;

const BREAKS: [char; 4] = [';', '\t', '\n', '\r'];

/// `name` as it is written into a cell.
pub(crate) fn guard(name: &str) -> Cow<'_, str> {
    if !parts(name).any(|(_, rest)| needs_guard(rest)) {
        return name.into();
    }
    parts(name).flat_map(|(part, rest)| [if needs_guard(rest) { "'" } else { "" }, part]).collect()
}

/// The name that a cell stands for.
#[inline]
pub(crate) fn unguard(cell: &str) -> Cow<'_, str> {
    if !cell.bytes().any(|byte| byte == b'\'') {
        return cell.into();
    }
    parts(cell)
        .map(|(part, rest)| part.strip_prefix('\'').filter(|_| needs_guard(rest)).unwrap_or(part))
        .collect()
}

/// Each part of `name` that could become a cell, and the name from there on.
fn parts(name: &str) -> impl Iterator<Item = (&str, &str)> {
    name.split_inclusive(BREAKS)
        .scan(name, |rest, part| Some((part, std::mem::replace(rest, &rest[part.len()..]))))
}

/// A formula that already has apostrophes before it gets one more, so that [`unguard`] can always remove one.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    match bare.as_bytes().first() {
        Some(b'=' | b'+') => true,
        Some(b'-') => !keeps_its_spelling(&bare[1..]),
        Some(b'@') => {
            !bare[1..].chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '_' | '.'))
        }
        _ => false,
    }
}

/// Whether `digits` are a number above zero that a spreadsheet would write the same way.
fn keeps_its_spelling(digits: &str) -> bool {
    digits.len() <= 15
        && digits
            .parse::<f64>()
            .is_ok_and(|value| value > 0.0 && value.is_finite() && value.to_string() == digits)
}
