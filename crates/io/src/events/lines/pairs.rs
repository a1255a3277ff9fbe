//! A line of nodes and times for each cascade, in the layouts of the field's benchmark sets.

use netrate_core::EventLog;

use super::scan::{self, Pairs, Record, Split};
use super::{Labels, mostly, sample};
use crate::error::shown;
use crate::events::Collector;
use crate::input::{Lines, find_any};
use crate::time::{UNIX_SECONDS, YEARS, is_time};
use crate::warnings::Warnings;
use crate::{Clock, Error, ReadOptions, Result, number};

#[derive(Clone, Copy, PartialEq)]
enum Separators {
    /// `node,time node,time`
    CommaInside,
    /// `node time,node time`, perhaps after a root without a time.
    CommaBetween,
    /// `node time node time`. If one line starts with a root without a time, all do.
    Spaces { has_root: bool },
}

/// The root without a time, if there is one, and the nodes with their times.
type Cascade<'a> = (Option<&'a str>, Vec<(&'a str, &'a str)>);

impl Separators {
    /// The layout that `lines` show clearly.
    fn detect(lines: &[&str]) -> Option<Self> {
        let is_pair =
            |token: &str| token.split_once(',').is_some_and(|(_, time)| !time.contains(',') && is_time(time));
        let pairs = |line: &&str| {
            line.split_ascii_whitespace()
                .take(4)
                .try_fold(0, |count, token| is_pair(token).then_some(count + 1))
        };
        let counts: Vec<usize> = lines.iter().filter_map(pairs).collect();
        if counts.iter().any(|&count| count > 1) && 2 * counts.len() >= lines.len() {
            return Some(Self::CommaInside);
        }
        let layout =
            Some(Self::of_first(lines.first()?, lines)).filter(|&layout| layout != Self::CommaInside)?;
        let sizes: Vec<usize> = lines.iter().filter_map(|line| layout.size(line)).collect();
        // A table without a header has spaces between numbers too, and as many in each row.
        let has_words = lines[0].split_ascii_whitespace().skip(1).any(|token| !is_time(token));
        let is_unix = |token: &&str| number::finite(token).is_some_and(|time| UNIX_SECONDS.contains(&time));
        let has_unix_times = layout
            .split(lines[0])
            .is_ok_and(|(_, events)| events.iter().all(|(node, time)| is_unix(time) && !is_unix(node)));
        let is_no_table = layout == Self::CommaBetween
            || sizes.iter().any(|&size| size != sizes[0])
            || has_words
            || has_unix_times;
        (is_no_table
            && sizes.iter().any(|&size| size > 1)
            && mostly(lines, |line| layout.size(line).is_some()))
        .then_some(layout)
    }

    /// The layout of `lines`, which are known to be pairs, and start with `first`.
    fn of_first(first: &str, lines: &[&str]) -> Self {
        if !lines.iter().any(|line| line.contains(',')) {
            Self::Spaces { has_root: first.split_ascii_whitespace().count() % 2 == 1 }
        } else if Self::CommaBetween.split(first).is_ok() {
            Self::CommaBetween
        } else {
            Self::CommaInside
        }
    }

    /// The number of times on `line`, if it has this layout and they are numbers.
    fn size(self, line: &str) -> Option<usize> {
        let (_, events) = self.split(line).ok()?;
        events.iter().all(|(_, time)| number::finite(time).is_some()).then_some(events.len())
    }

    fn split(self, line: &str) -> Result<Cascade<'_>, String> {
        let mut events = Vec::new();
        Ok((self.for_each(line, |node, time| events.push((node, time)))?, events))
    }

    fn scan<'t>(self, line: &'t str, pairs: &mut Pairs) -> Option<Split<&'t str>> {
        // A hashtag with a time is an event.
        let is_comment = line.starts_with('#') && !line.split_ascii_whitespace().next()?.contains(',');
        if line.is_empty() || is_comment {
            return None;
        }
        let rest =
            if self == Self::CommaInside { pairs.push_plain(line, b' ').trim_ascii_start() } else { line };
        let root = self.for_each(rest, |node, time| pairs.push(node, time));
        Some(Split { lead: root.clone().ok().flatten(), body: line, fault: root.err() })
    }

    /// Visits each node with its time, and returns any root without one. The error says what does not have this layout.
    fn for_each<'t>(
        self,
        line: &'t str,
        mut visit: impl FnMut(&'t str, &'t str),
    ) -> Result<Option<&'t str>, String> {
        let mut root = None;
        match self {
            Self::CommaInside => {
                let mut rest = line;
                while !rest.is_empty() {
                    let find =
                        |text: &str| find_any(text.as_bytes(), [b',', b' ', b'\t']).unwrap_or(text.len());
                    let (node, after) = rest.split_at(find(rest));
                    let time = after.strip_prefix(',').map(|after| after.split_at(find(after)));
                    let Some((time, after)) =
                        time.filter(|(_, after)| !node.is_empty() && !after.starts_with(','))
                    else {
                        let token = rest.split_ascii_whitespace().next().unwrap_or(rest);
                        return Err(format!("{} is not `node,time`", shown(token)));
                    };
                    visit(node, time);
                    rest = after.trim_ascii_start();
                }
            }
            Self::CommaBetween => {
                for (index, part) in line.trim_end_matches([',', ' ']).split(',').enumerate() {
                    let mut tokens = part.split_ascii_whitespace();
                    match std::array::from_fn(|_| tokens.next()) {
                        [Some(node), Some(time), None, None] => visit(node, time),
                        [first @ Some(_), node, time, None] if index == 0 => {
                            root = first;
                            node.zip(time).into_iter().for_each(|(node, time)| visit(node, time));
                        }
                        _ => return Err(format!("{} is not `node time`", shown(part))),
                    }
                }
            }
            Self::Spaces { has_root } => {
                let mut tokens = line.split_ascii_whitespace();
                root = if has_root { tokens.next() } else { None };
                while let Some(node) = tokens.next() {
                    let lost = || {
                        format!("{} lacks a node or a time, if it is laid out as the first line", shown(line))
                    };
                    visit(node, tokens.next().ok_or_else(lost)?);
                }
            }
        }
        Ok(root)
    }
}

pub(super) fn are_pairs(lines: &[&str]) -> bool {
    Separators::detect(lines).is_some()
}

pub(super) fn read(
    lines: &mut Lines,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(EventLog, Clock)> {
    let head = sample(lines.head()?);
    let layout = Separators::detect(&head).or_else(|| Some(Separators::of_first(head.first()?, &head)));
    let layout = layout.unwrap_or(Separators::CommaInside);
    let start =
        head.iter().find_map(|line| earliest(layout.split(line).ok()?.1.into_iter().map(|(_, time)| time)));
    let are_dates = start
        .is_some_and(|time| time >= *UNIX_SECONDS.start() || YEARS.contains(&time) && time.fract() == 0.0);

    let (mut collector, mut labels) = (Collector::new(options, None, None)?, Labels::default());
    let take = |Record { line, split: Split { lead: root, fault, .. }, pairs, block }: Record| {
        let cascade = labels.next(&mut collector.log, line, None, warnings);
        fault.map_or(Ok(()), |cause| Err(Error::at(line, cause)))?;
        for pair in pairs {
            let node = collector
                .numbered_node(pair.number)
                .map_or_else(|| collector.node(line, block.get(pair.node)), Ok)?;
            collector.spelled_event(line, cascade, node, pair.spelling(), || block.get(pair.time))?;
        }
        if let Some(name) = root {
            let first = earliest(pairs.iter().map(|pair| block.get(pair.time))).or(start).unwrap_or(0.0);
            let node = collector.node(line, name)?;
            collector.event_at(line, cascade, node, if are_dates { first } else { first.min(0.0) })?;
            warnings.add("root", line, || {
                let time = if are_dates { "the earliest time of its line" } else { "the time 0" };
                format!("the first node, {}, has no time and is given {time}", shown(name))
            });
        }
        Ok(())
    };
    scan::for_each(lines, |line, pairs| layout.scan(line, pairs), take)?;
    collector.finish(lines.number(), warnings)
}

fn earliest<'a>(times: impl Iterator<Item = &'a str>) -> Option<f64> {
    times.filter_map(number::finite).reduce(f64::min)
}
