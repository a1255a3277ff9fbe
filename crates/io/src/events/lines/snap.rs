//! The cascades of SNAP's programs, after their list of nodes.

use netrate_core::EventLog;

use super::Labels;
use crate::error::shown;
use crate::events::Collector;
use crate::input::{Lines, find_any, trim};
use crate::snap::NodeList;
use crate::warnings::Warnings;
use crate::{Clock, Error, ReadOptions, Result};

/// Reads NetInf's `node,time,node,time`, InfoPath's `id;node,time,node,time`, and either with `;` between events.
pub(super) fn read(
    lines: &mut Lines,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(EventLog, Clock)> {
    let mut collector = Collector::new(options, None, None)?;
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
    collector.finish(lines.number(), warnings)
}

/// The first field of `text`, the separator after it or 0, and the rest.
#[inline(always)]
fn field(text: &str) -> (&str, u8, &str) {
    match find_any(text.as_bytes(), [b',', b';']) {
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
