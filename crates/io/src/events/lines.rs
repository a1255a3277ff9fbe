//! The formats with one cascade on each line: SNAP's, and `node,time node,time`.

use foldhash::HashSet;
use netrate_core::{CascadeKey, EventLog};

use super::Collector;
use crate::error::shown;
use crate::input::{Head, Lines, trim};
use crate::snap::{self, NodeList};
use crate::time::is_time;
use crate::warnings::Warnings;
use crate::{Clock, Error, Format, ReadOptions, Result};

/// Tells these formats from each other and from a table.
pub(super) fn detect(head: Head) -> Format {
    let lines = head.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).take(200);
    let is_pair =
        |token: &str| token.split_once(',').is_some_and(|(_, time)| !time.contains(',') && is_time(time));
    let pairs = |line: &str| {
        line.split_ascii_whitespace().take(4).try_fold(0, |count, token| is_pair(token).then_some(count + 1))
    };
    let counts: Vec<Option<usize>> = lines.map(pairs).collect();
    if counts.iter().any(|&count| count > Some(1)) && 2 * counts.iter().flatten().count() >= counts.len() {
        return Format::Pairs;
    }
    match snap::opening(head) {
        Some(opening) if opening.is_narrow || opening.has_distinct_ids && opening.may_end => Format::Snap,
        _ => Format::Table,
    }
}

/// Reads NetInf's `node,time,node,time`, InfoPath's `id;node,time,node,time`, and either with `;` between events.
pub(super) fn read_snap(
    lines: &mut Lines,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(EventLog, Clock)> {
    let mut collector = Collector::new(options, None)?;
    let nodes = NodeList::read(lines, |name| collector.log.node(name))?;
    let mut labels = Labels::default();
    while let Some(line) = lines.next()? {
        let text = trim(line.text).trim_end_matches([',', ';']);
        if text.is_empty() || text.starts_with('#') {
            continue;
        }
        let (label, events) = match field(text) {
            (label, b';', events) => (Some(label), events),
            _ => (None, text),
        };
        let cascade = labels.next(&mut collector.log, line.number, label, warnings);
        let mut rest = events;
        while !rest.is_empty() {
            let (id, separator, after) = field(rest);
            let (time, _, after) = field(after);
            let read = if separator == b',' {
                nodes.find(line.number, id).and_then(|node| collector.event(line.number, cascade, node, time))
            } else {
                Err(Error::at(line.number, format!("the node {} has no time after it", shown(id))))
            };
            read.map_err(|error| odd_field_count(line.number, events).unwrap_or(error))?;
            rest = after;
        }
    }
    collector.finish(lines.number(), None, warnings)
}

/// The first field of `text`, the separator after it or 0, and the rest.
#[inline]
fn field(text: &str) -> (&str, u8, &str) {
    match memchr::memchr2(b',', b';', text.as_bytes()) {
        Some(end) => (trim(&text[..end]), text.as_bytes()[end], &text[end + 1..]),
        None => (trim(text), 0, ""),
    }
}

/// A lost field shifts all after it, so it is the cause of whatever else went wrong on its line.
fn odd_field_count(line: u64, events: &str) -> Option<Error> {
    let count = events.split([',', ';']).count();
    let cause =
        format!("{} has an odd number of fields ({count}), and each node needs a time", shown(events));
    (count % 2 == 1).then(|| Error::at(line, cause))
}

pub(super) fn read_pairs(
    lines: &mut Lines,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(EventLog, Clock)> {
    let mut collector = Collector::new(options, None)?;
    let mut labels = Labels::default();
    while let Some(line) = lines.next()? {
        let text = trim(line.text);
        let mut tokens = text.split_ascii_whitespace().peekable();
        // A hashtag with a time is an event.
        if tokens.peek().is_none_or(|first| first.starts_with('#') && !first.contains(',')) {
            continue;
        }
        let cascade = labels.next(&mut collector.log, line.number, None, warnings);
        for token in tokens {
            let pair = token.split_once(',').filter(|(name, time)| !name.is_empty() && !time.contains(','));
            let (name, time) =
                pair.ok_or_else(|| Error::at(line.number, format!("{} is not `node,time`", shown(token))))?;
            let node = collector.node(line.number, name);
            collector.event(line.number, cascade, node, time)?;
        }
    }
    collector.finish(lines.number(), None, warnings)
}

/// Makes each line a cascade of its own, labelled with its id or with its position from 0.
#[derive(Default)]
struct Labels(HashSet<CascadeKey>);

impl Labels {
    fn next(
        &mut self,
        log: &mut EventLog,
        line: u64,
        id: Option<&str>,
        warnings: &mut Warnings,
    ) -> CascadeKey {
        let mut label = id.map_or_else(|| self.0.len().to_string(), Into::into);
        loop {
            let cascade = log.cascade(&label);
            if self.0.insert(cascade) {
                return cascade;
            }
            warnings.add("cascade id", line, || {
                format!("the id {} is taken; this line is another cascade", shown(&label))
            });
            label = format!("{label} (line {line})");
        }
    }
}
