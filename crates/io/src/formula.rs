//! The apostrophe that keeps a spreadsheet from running a name as a formula.

/// Whether `name` is written behind an apostrophe.
///
/// A formula that already has apostrophes before it gets one more, so that [`unguard`] can always remove one.
pub(crate) fn needs_guard(name: &str) -> bool {
    let bare = name.trim_start_matches('\'');
    match bare.as_bytes().first() {
        Some(b'=') => true,
        Some(b'+' | b'-') => !bare.parse::<f64>().is_ok_and(f64::is_finite),
        Some(b'@') => {
            !bare[1..].chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '_' | '.'))
        }
        _ => false,
    }
}

/// The name that a cell stands for.
#[inline]
pub(crate) fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| needs_guard(name)).unwrap_or(cell)
}
