//! Counts, lengths of time and messages as the page words them.

use netrate_io::TimeUnit;
use netrate_report::grouped;

/// `1 edge`, `2,000 edges`.
pub(super) fn many(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A message with a full stop, and with a capital unless it starts with a name such as `events.csv`.
pub(super) fn sentence(message: &str) -> String {
    let mut sentence = format!("{}.", message.trim_end_matches('.'));
    if message
        .split(' ')
        .next()
        .is_some_and(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase()))
    {
        sentence[..1].make_ascii_uppercase();
    }
    sentence
}

/// `span` rounded to two digits of the largest unit of which it has at least one, and that in words.
pub(super) fn round_span(span: f64, unit: Option<TimeUnit>) -> (f64, String) {
    use TimeUnit::{Day, Hour, Millisecond, Minute, Second, Year};
    let round = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
    let Some(unit) = unit else { return (round(span), format!("{} units of time", round(span))) };
    let mut units = [Year, Day, Hour, Minute, Second].into_iter();
    let shown = units.find(|&shown| unit.convert(span, shown) >= 0.999).unwrap_or(Millisecond);
    let amount = round(unit.convert(span, shown));
    (shown.convert(amount, unit), format!("{amount} {shown}{}", if amount == 1.0 { "" } else { "s" }))
}
