//! The library names a setting by its flag. Python's users know it by its keyword.

use std::str::FromStr;

use netrate::io::{DateOrder, DecimalMark, Delimiter, Format, TimeUnit};
use netrate::{Method, Model};
use pyo3::prelude::*;

/// `message` with each `--some-flag` as `` `some_flag` ``, and each `--some-flag VALUE` as `some_flag="VALUE"`.
///
/// What stands in backticks is a name from the user's data, and stays as it is.
#[pyfunction]
pub(crate) fn with_keywords(message: &str) -> String {
    let (mut text, mut rest) = (String::new(), message);
    while let Some(first) = rest.chars().next() {
        let starts_word = text.is_empty() || text.ends_with([' ', '\n', '(']);
        if starts_word && let Some((keyword, after)) = flag(rest) {
            let (argument, after) = match value(&keyword, after) {
                Some((value, after)) if is_number(value) => (format!("{keyword}={value}"), after),
                Some((value, after)) => (format!("{keyword}={value:?}"), after),
                None => (format!("`{keyword}`"), after),
            };
            text.push_str(&argument);
            rest = after;
        } else {
            let quoted = rest.strip_prefix('`').and_then(|inner| inner.find('`')).map(|length| length + 2);
            let (kept, after) = rest.split_at(quoted.unwrap_or(first.len_utf8()));
            text.push_str(kept);
            rest = after;
        }
    }
    text
}

/// The keyword of the flag that `text` starts with, and the text after the flag.
fn flag(text: &str) -> Option<(String, &str)> {
    let text = text.strip_prefix("--").filter(|text| text.starts_with(|c: char| c.is_ascii_lowercase()))?;
    let after = text.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '-');
    let keyword = match &text[..text.len() - after.len()] {
        // Python spreads the work through Dask.
        "shard" => "client".into(),
        name => name.replace('-', "_"),
    };
    Some((keyword, after))
}

/// The value that follows a flag, and the text after it. A plain word is the rest of the sentence, unless the
/// setting takes that word.
fn value<'a>(keyword: &str, text: &'a str) -> Option<(&'a str, &'a str)> {
    let text = text.strip_prefix(' ').filter(|text| !text.starts_with(['(', '`']) && flag(text).is_none())?;
    if let Some(quote) = text.chars().next().filter(|first| matches!(first, '"' | '\'')) {
        return text[1..].split_once(quote);
    }
    let word = text.split([' ', '\n']).next()?.trim_end_matches(['.', ',', ';', ':', ')']);
    let is_plain = word.chars().all(|c| c.is_ascii_lowercase() || c == '\'');
    (!is_plain || takes(keyword, word)).then(|| text.split_at(word.len()))
}

fn takes(keyword: &str, word: &str) -> bool {
    match keyword {
        _ if ["all", "auto", "first", "none"].contains(&word) => true,
        "date_order" => DateOrder::from_str(word).is_ok(),
        "decimal_mark" => DecimalMark::from_str(word).is_ok(),
        "delimiter" => Delimiter::from_str(word).is_ok(),
        "format" => Format::from_str(word).is_ok(),
        "method" => Method::from_str(word).is_ok(),
        "model" => Model::from_str(word).is_ok(),
        "time_unit" => TimeUnit::from_str(word).is_ok(),
        _ => false,
    }
}

fn is_number(value: &str) -> bool {
    !value.starts_with('+') && value.parse::<f64>().is_ok_and(f64::is_finite)
}
