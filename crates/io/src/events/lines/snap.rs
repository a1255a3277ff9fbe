//! The cascades of SNAP's programs, after their list of nodes.

use netrate_core::EventLog;

use super::Labels;
use super::scan::{self, Pairs, Record, Split};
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
    scan::for_each(lines, split, |Record { line, split: Split { lead, body, fault }, pairs, block }| {
        let cascade = labels.next(&mut collector.log, line, lead, warnings);
        let read = pairs.iter().try_for_each(|pair| {
            let node = nodes.at(pair.number).map_or_else(|| nodes.find(line, block.get(pair.node)), Ok)?;
            collector.spelled_event(line, cascade, node, pair.spelling(), || block.get(pair.time))
        });
        read.and_then(|()| fault.map_or(Ok(()), |cause| Err(Error::at(line, cause))))
            .map_err(|error| odd_field_count(line, body).unwrap_or(error))
    })?;
    collector.finish(lines.number(), warnings)
}

fn split<'t>(line: &'t str, pairs: &mut Pairs) -> Option<Split<&'t str>> {
    let text = line.trim_end_matches([',', ';']);
    if text.is_empty() || text.starts_with('#') {
        return None;
    }
    let (lead, body) = match field(text) {
        (label, b';', events) => (Some(label), events),
        _ => (None, text),
    };
    let mut rest = pairs.push_plain(body, b',');
    while !rest.is_empty() {
        let (id, separator, after) = field(rest);
        if separator != b',' {
            return Some(Split {
                lead,
                body,
                fault: Some(format!("the node {} has no time after it", shown(id))),
            });
        }
        let (time, _, after) = field(after);
        pairs.push(id, time);
        rest = after;
    }
    Some(Split { lead, body, fault: None })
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
