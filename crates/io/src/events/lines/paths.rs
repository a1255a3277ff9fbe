//! A line of paths for each cascade, as DeepHawkes and its successors have them.
//!
//! A line is `id root start count a:0 a/b:60 a/b/c:95`, or the paths alone. The last node of a path is infected that
//! long after the start. The nodes before it say who passed it on, which is what netrate infers, and are not read.

use netrate_core::EventLog;

use super::{Labels, mostly};
use crate::error::shown;
use crate::events::Collector;
use crate::input::{Lines, trim};
use crate::time::YEARS;
use crate::warnings::Warnings;
use crate::{Clock, Error, ReadOptions, Result, number};

/// The last node of a path, and its delay.
fn event(path: &str) -> Option<(&str, f64)> {
    let (nodes, delay) = path.split_once(':').filter(|(nodes, _)| !nodes.contains([',', ';', '|']))?;
    Some((nodes.rsplit('/').next().filter(|node| !node.is_empty())?, number::finite(delay)?))
}

/// The fields before the paths, and the paths.
fn split(line: &str) -> (Vec<&str>, Vec<&str>) {
    // Between tabs, a field can be a date with a time of day.
    if let Some((fields, paths)) = line
        .rsplit_once('\t')
        .filter(|(fields, _)| !fields.rsplit('\t').take(1).any(|last| last.contains(':')))
    {
        return (fields.split('\t').map(trim).collect(), paths.split_ascii_whitespace().collect());
    }
    let mut fields: Vec<&str> = line.split_ascii_whitespace().collect();
    let paths = fields.split_off(fields.iter().position(|field| field.contains(':')).unwrap_or(fields.len()));
    (fields, paths)
}

pub(super) fn are_paths(lines: &[&str]) -> bool {
    let fits = |line: &str| {
        let (_, paths) = split(line);
        !paths.is_empty() && paths.into_iter().all(|path| event(path).is_some())
    };
    mostly(lines, fits) && lines.iter().any(|line| split(line).1.iter().any(|path| path.contains('/')))
}

pub(super) fn read(
    lines: &mut Lines,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(EventLog, Clock)> {
    let (mut collector, mut labels) = (Collector::new(options, None, None)?, Labels::default());
    while let Some(line) = lines.next()? {
        let (text, line) = (trim(line.text), line.number);
        if text.is_empty() || text.starts_with('#') {
            continue;
        }
        let (fields, paths) = split(text);
        let cascade = labels.next(&mut collector.log, line, fields.first().copied(), warnings);
        // Delays are not in years, and their unit cannot be told from a date.
        let start = fields.get(2).map(|start| number::finite(start).filter(|start| !YEARS.contains(start)));
        if start == Some(None) {
            warnings.add("start", line, || {
                format!("the start {} is not used, so the cascade starts at 0", shown(fields[2]))
            });
        }
        let start = start.flatten().unwrap_or(0.0);
        // Some sets leave out the path that is the root alone.
        let root = paths
            .first()
            .filter(|_| paths.iter().all(|path| path.contains('/')))
            .and_then(|path| path.split('/').next());
        let fault = |text: &str| {
            Error::at(line, format!("{} is not a path with a time, as `a/b:60` is", shown(text)))
        };
        if paths.is_empty() {
            return Err(fault(text));
        }
        let events = paths.iter().map(|path| event(path).ok_or_else(|| fault(path)));
        for found in
            root.filter(|root| !root.is_empty()).map(|root| Ok((root, 0.0))).into_iter().chain(events)
        {
            let (name, delay) = found?;
            let node = collector.node(line, name)?;
            collector.event_at(line, cascade, node, start + delay)?;
        }
    }
    collector.finish(lines.number(), warnings)
}
