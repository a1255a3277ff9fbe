//! Where every format's names and times go, to become a log of events.

use netrate_core::{CascadeKey, EventLog, NodeKey};

use crate::checks::{self, Outliers};
use crate::formula::unguard;
use crate::interner::Interner;
use crate::time::{Spelling, TimeReader};
use crate::warnings::Warnings;
use crate::{Clock, Delimiter, Error, ReadOptions, Result, TimeUnit};

pub(super) struct Collector<'a> {
    pub(super) log: EventLog,
    nodes: Interner<NodeKey>,
    cascades: Interner<CascadeKey>,
    times: TimeReader<'a, Slot>,
    outliers: Outliers,
}

/// What a time belongs to: an event, or with no node the end of the cascade.
#[derive(Clone, Copy)]
struct Slot {
    line: u64,
    cascade: CascadeKey,
    node: Option<NodeKey>,
}

impl<'a> Collector<'a> {
    /// `named_unit` is what a heading says of the times.
    pub(super) fn new(
        options: &'a ReadOptions,
        delimiter: Option<Delimiter>,
        named_unit: Option<TimeUnit>,
    ) -> Result<Self> {
        Ok(Self {
            log: EventLog::default(),
            nodes: Interner::new("nodes"),
            cascades: Interner::new("cascades"),
            times: TimeReader::new(options, delimiter, named_unit)?,
            outliers: Outliers::new(),
        })
    }

    #[inline]
    pub(super) fn node(&mut self, line: u64, name: &str) -> Result<NodeKey> {
        self.nodes.key(line, name, |name| (self.log.node(name), self.log.nodes().len()))
    }

    /// As [`node`](Self::node), for a cell of a table, which may be guarded against spreadsheets.
    #[inline(always)]
    pub(super) fn node_in(&mut self, line: u64, cell: &str) -> Result<NodeKey> {
        let Some(key) = self.nodes.numbered(cell) else { return self.node(line, &unguard(cell)) };
        Ok(key)
    }

    /// The node whose name spells `number`, if it is known and quick to find.
    #[inline]
    pub(super) fn numbered_node(&self, number: u32) -> Option<NodeKey> {
        self.nodes.at(number)
    }

    #[inline]
    pub(super) fn cascade(&mut self, line: u64, label: &str) -> Result<CascadeKey> {
        self.cascades.key(line, label, |label| (self.log.cascade(label), self.log.cascade_count()))
    }

    /// As [`event`](Self::event), for a time that the format does not spell out.
    pub(super) fn event_at(
        &mut self,
        line: u64,
        cascade: CascadeKey,
        node: NodeKey,
        time: f64,
    ) -> Result<()> {
        let time = self.times.number(line, time);
        self.record(Slot { line, cascade, node: Some(node) }, time)
    }

    #[inline]
    pub(super) fn event(&mut self, line: u64, cascade: CascadeKey, node: NodeKey, time: &str) -> Result<()> {
        self.spelled_event(line, cascade, node, Spelling::of(time), || time)
    }

    /// As [`event`](Self::event), for a time whose `spelling` is known. Its `text` is then seldom needed.
    #[inline(always)]
    pub(super) fn spelled_event<'t>(
        &mut self,
        line: u64,
        cascade: CascadeKey,
        node: NodeKey,
        spelling: Spelling,
        text: impl FnOnce() -> &'t str,
    ) -> Result<()> {
        self.read(Slot { line, cascade, node: Some(node) }, spelling, text)
    }

    pub(super) fn end(&mut self, line: u64, cascade: CascadeKey, time: &str) -> Result<()> {
        self.read(Slot { line, cascade, node: None }, Spelling::of(time), || time)
    }

    #[inline(always)]
    fn read<'t>(&mut self, slot: Slot, spelling: Spelling, text: impl FnOnce() -> &'t str) -> Result<()> {
        let Some(time) = self.times.read(slot.line, spelling, text, slot)? else { return Ok(()) };
        self.record(slot, time)
    }

    #[inline(always)]
    fn record(&mut self, Slot { line, cascade, node }: Slot, time: f64) -> Result<()> {
        match node {
            Some(node) => {
                self.outliers.add(line, time);
                self.log.push(cascade, node, time).map_err(|error| Error::at(line, error))
            }
            None => self.log.set_end(cascade, time).map_err(|error| {
                Error::at(
                    line,
                    format!("{error}; if the column means something else, leave it out with --columns"),
                )
            }),
        }
    }

    /// The log and its clock. `last_line` is where the file ends.
    pub(super) fn finish(mut self, last_line: u64, warnings: &mut Warnings) -> Result<(EventLog, Clock)> {
        for (slot, time) in self.times.settle()? {
            self.record(slot, time)?;
        }
        if self.log.event_count() == 0 {
            return Err(Error::at(last_line, "there are no events"));
        }
        self.nodes.checks.warn(warnings);
        self.cascades.checks.warn(warnings);
        let clock = self.times.set_clock(&mut self.log, warnings)?;
        checks::unknown_codes(&self.log, &clock, warnings);
        if !self.times.has_never_codes() {
            self.outliers.warn(&self.log, &clock, warnings);
        }
        Ok((self.log, clock))
    }
}
