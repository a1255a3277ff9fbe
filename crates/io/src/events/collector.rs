//! Where every format's names and times go, to become a log of events.

use netrate_core::{CascadeKey, EventLog, NodeKey};

use super::interner::Interner;
use crate::time::TimeReader;
use crate::warnings::Warnings;
use crate::{Clock, Delimiter, Error, ReadOptions, Result, TimeUnit};

pub(super) struct Collector<'a> {
    pub(super) log: EventLog,
    nodes: Interner<NodeKey>,
    cascades: Interner<CascadeKey>,
    times: TimeReader<'a, Slot>,
}

/// What a time belongs to: an event, or with no node the end of the cascade.
#[derive(Clone, Copy)]
struct Slot {
    line: u64,
    cascade: CascadeKey,
    node: Option<NodeKey>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(options: &'a ReadOptions, delimiter: Option<Delimiter>) -> Result<Self> {
        let times = TimeReader::new(options, delimiter)?;
        Ok(Self { log: EventLog::default(), nodes: Interner::new(), cascades: Interner::new(), times })
    }

    #[inline]
    pub(super) fn node(&mut self, line: u64, name: &str) -> NodeKey {
        self.nodes.key(line, name, |name| self.log.node(name))
    }

    #[inline]
    pub(super) fn cascade(&mut self, line: u64, label: &str) -> CascadeKey {
        self.cascades.key(line, label, |label| self.log.cascade(label))
    }

    #[inline]
    pub(super) fn event(&mut self, line: u64, cascade: CascadeKey, node: NodeKey, time: &str) -> Result<()> {
        self.read(Slot { line, cascade, node: Some(node) }, time)
    }

    pub(super) fn end(&mut self, line: u64, cascade: CascadeKey, time: &str) -> Result<()> {
        self.read(Slot { line, cascade, node: None }, time)
    }

    #[inline]
    fn read(&mut self, slot: Slot, text: &str) -> Result<()> {
        self.times.read(slot.line, text, slot)?.map_or(Ok(()), |time| self.record(slot, time))
    }

    #[inline]
    fn record(&mut self, Slot { line, cascade, node }: Slot, time: f64) -> Result<()> {
        match node {
            Some(node) => self.log.push(cascade, node, time).map_err(|error| Error::at(line, error)),
            None => self.log.set_end(cascade, time).map_err(|error| {
                Error::at(
                    line,
                    format!("{error}; if the column means something else, leave it out with --columns"),
                )
            }),
        }
    }

    /// The log and its clock. `last_line` is where the file ends, and `named_unit` what a heading says of times.
    pub(super) fn finish(
        mut self,
        last_line: u64,
        named_unit: Option<TimeUnit>,
        warnings: &mut Warnings,
    ) -> Result<(EventLog, Clock)> {
        for (slot, time) in self.times.settle()? {
            self.record(slot, time)?;
        }
        if self.log.event_count() == 0 {
            return Err(Error::at(last_line, "there are no events"));
        }
        self.nodes.warn("nodes", warnings);
        self.cascades.warn("cascades", warnings);
        let clock = self.times.set_clock(&mut self.log, named_unit, warnings)?;
        Ok((self.log, clock))
    }
}
