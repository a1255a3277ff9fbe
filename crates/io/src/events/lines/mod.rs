//! The formats with one cascade on each line.

mod pairs;
mod paths;
mod scan;
mod snap;

use std::fmt::Write;

use netrate_core::{CascadeKey, EventLog};

use crate::error::shown;
use crate::input::{Head, Lines};
use crate::table::is_json;
use crate::warnings::Warnings;
use crate::{Clock, Format, ReadOptions, Result};

type Reader = fn(&mut Lines, &ReadOptions, &mut Warnings) -> Result<(EventLog, Clock)>;

/// Tells these formats from each other and from a table.
pub(super) fn detect(head: Head) -> Format {
    if is_json(head) {
        return Format::Table;
    }
    let lines = sample(head);
    if paths::are_paths(&lines) {
        return Format::Paths;
    } else if pairs::are_pairs(&lines) {
        return Format::Pairs;
    }
    match crate::snap::opening(head) {
        Some(opening) if opening.is_narrow || opening.has_distinct_ids && opening.may_end => Format::Snap,
        _ => Format::Table,
    }
}

/// The reader of `format`, unless it is a table.
pub(super) fn reader(format: Format) -> Option<Reader> {
    match format {
        Format::Snap => Some(snap::read),
        Format::Pairs => Some(pairs::read),
        Format::Paths => Some(paths::read),
        _ => None,
    }
}

/// The first lines that may be cascades.
fn sample(head: Head<'_>) -> Vec<&str> {
    head.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).take(200).collect()
}

/// Whether the first of `lines` and nearly all others fit a format. A fault is then reported where it stands.
fn mostly(lines: &[&str], fits: impl Fn(&str) -> bool) -> bool {
    lines.first().is_some_and(|first| fits(first))
        && 4 * lines.iter().filter(|line| fits(line)).count() >= 3 * lines.len()
}

/// Makes each line a cascade of its own, labelled with its id or with its position from 0.
#[derive(Default)]
struct Labels(String);

impl Labels {
    fn next(
        &mut self,
        log: &mut EventLog,
        line: u64,
        id: Option<&str>,
        warnings: &mut Warnings,
    ) -> CascadeKey {
        let (Self(label), count) = (self, log.cascade_count());
        label.clear();
        _ = if let Some(id) = id { label.write_str(id) } else { write!(label, "{count}") };
        loop {
            let cascade = log.cascade(label);
            if log.cascade_count() > count {
                return cascade;
            }
            warnings.add("cascade id", line, || {
                format!("the id {} is taken; this line is another cascade", shown(label))
            });
            _ = write!(label, " (line {line})");
        }
    }
}
