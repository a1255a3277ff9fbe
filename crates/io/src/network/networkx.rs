//! networkx's default edge list: `a b {'weight': 0.8}`, with each edge's attributes as Python prints a dict.

use super::Edges;

use super::builder::Builder;
use crate::error::shown;
use crate::input::{Head, Lines, trim};
use crate::warnings::Warnings;
use crate::{DecimalMark, Error, Result, number};

/// More attributes than this are no edge's own: their keys are data.
const MOST_ATTRIBUTES: usize = 100;

pub(super) fn is_edge_list(head: Head) -> bool {
    head.lines().find(|line| !is_skipped(line)).and_then(split).is_some()
}

pub(super) fn read(lines: &mut Lines, warnings: &mut Warnings) -> Result<Edges> {
    let mut builder = Builder::new(Some(DecimalMark::Point), None);
    while let Some(line) = lines.next()? {
        let (text, line) = (trim(line.text), line.number);
        if is_skipped(text) {
            continue;
        }
        let cause = || {
            format!("{} is not two nodes and their attributes, as `a b {{'weight': 0.8}}` is", shown(text))
        };
        let (source, target, attributes) = split(text).ok_or_else(|| Error::at(line, cause()))?;
        builder.named_edge(line, source, target)?;
        for (key, value) in numbers(attributes) {
            if builder.column_count() > MOST_ATTRIBUTES {
                return Err(Error::at(
                    line,
                    format!("the limit is {MOST_ATTRIBUTES} attributes; write fewer"),
                ));
            }
            let column = builder.find_column(key).map_or_else(|| builder.column(line, key), Ok)?;
            builder.value(line, column, value)?;
        }
    }
    if builder.take_as_rate("weight") {
        warnings.push(0, "the attribute `weight` is read as the rate".into());
    }
    builder.finish(warnings)
}

fn is_skipped(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

/// The source, the target, and what is between the braces.
fn split(line: &str) -> Option<(&str, &str, &str)> {
    let (nodes, attributes) = line.strip_suffix('}')?.split_once('{')?;
    let delimiter = nodes.chars().next_back().filter(|last| matches!(last, ' ' | '\t' | ',' | ';' | '|'))?;
    let mut nodes = nodes.split(delimiter).filter(|node| !node.is_empty());
    let is_dict = attributes.is_empty() || attributes.starts_with(['\'', '"']);
    Some((nodes.next()?, nodes.next()?, attributes)).filter(|_| is_dict && nodes.next().is_none())
}

/// The attributes that are numbers, also those that numpy prints as `np.float64(0.8)`.
fn numbers(attributes: &str) -> impl Iterator<Item = (&str, &str)> {
    let (mut quote, mut depth, mut is_escaped) = (None, 0, false);
    let ends_item = move |letter: char| {
        match (quote, letter) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = Some(open).filter(|&open| open != letter),
            (None, '\'' | '"') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            (None, _) => return letter == ',' && depth == 0,
        }
        false
    };
    attributes.split(ends_item).filter_map(|item| {
        let (key, value) = item.split_once(':')?;
        let value = trim(value);
        let inner = value.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
        let value = inner.unwrap_or(value);
        number::finite(value).map(|_| (trim(key).trim_matches(['\'', '"']), value))
    })
}
