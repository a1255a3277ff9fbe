//! Splits lines into pairs of a node and a time, on many threads.

use std::ops::ControlFlow;

use netrate_core::internal::plain_number;

use crate::Result;
use crate::input::{Block, Lines, Span, trim};
use crate::number::Plain;
use crate::time::Spelling;

/// What a format makes of one line, beside its pairs.
pub(super) struct Split<Text> {
    /// What stands before the pairs: the id of the cascade, or a root without a time.
    pub(super) lead: Option<Text>,
    /// The text of all pairs.
    pub(super) body: Text,
    /// Why the pairs end before the line does.
    pub(super) fault: Option<String>,
}

/// A line that is a cascade.
pub(super) struct Record<'a> {
    pub(super) line: u64,
    pub(super) split: Split<&'a str>,
    pub(super) pairs: &'a [Pair],
    pub(super) block: &'a Block,
}

pub(super) struct Pair {
    pub(super) node: Span,
    pub(super) time: Span,
    /// The number that the node spells, or else one that names no node.
    pub(super) number: u32,
    value: Option<Plain>,
}

impl Pair {
    #[inline(always)]
    pub(super) fn spelling(&self) -> Spelling {
        self.value.map_or(Spelling::Other, Spelling::Number)
    }
}

/// Where a format puts the pairs that it finds.
pub(super) struct Pairs<'a> {
    block: &'a Block,
    found: &'a mut Vec<Pair>,
}

impl Pairs<'_> {
    #[inline]
    pub(super) fn push(&mut self, node: &str, time: &str) {
        let (number, value) = (plain_number(node).unwrap_or(u32::MAX), Plain::of(time));
        self.found.push(Pair { node: self.block.span(node), time: self.block.span(time), number, value });
    }

    /// Takes pairs of the usual kind from the start of `text`, and returns the rest. They are a whole number, a comma
    /// and a plain time, with one `separator` between them. No byte is visited twice to find its field first.
    #[inline]
    pub(super) fn push_plain<'t>(&mut self, mut text: &'t str, separator: u8) -> &'t str {
        loop {
            let bytes = text.as_bytes();
            let (mut digits, mut number) = (0, 0_u32);
            while let Some(digit @ b'0'..=b'9') = bytes.get(digits) {
                (digits, number) =
                    (digits + 1, number.wrapping_mul(10).wrapping_add(u32::from(digit - b'0')));
            }
            let is_plain = digits == 1 || (2..=9).contains(&digits) && bytes[0] != b'0';
            let time = bytes[digits..].strip_prefix(b",").filter(|_| is_plain);
            let Some((value, length)) = time.and_then(Plain::at_start) else { return text };
            let end = digits + 1 + length;
            if bytes.get(end).is_some_and(|&next| next != separator) {
                return text;
            }
            let (node, time) = (self.block.span(&text[..digits]), self.block.span(&text[digits + 1..end]));
            self.found.push(Pair { node, time, number, value: Some(value) });
            text = text.get(end + 1..).unwrap_or_default();
        }
    }
}

#[derive(Default)]
struct Scanned {
    /// Each line's number, and the number of pairs up to its end.
    lines: Vec<(u64, Split<Span>, usize)>,
    pairs: Vec<Pair>,
}

/// Gives each line that is left, trimmed, to `split`, and then in order to `take`, unless `split` skips it.
pub(super) fn for_each(
    lines: &mut Lines,
    split: impl for<'t> Fn(&'t str, &mut Pairs) -> Option<Split<&'t str>> + Sync,
    mut take: impl FnMut(Record) -> Result<()>,
) -> Result<()> {
    let scan = |block: &Block, Scanned { lines, pairs }: &mut Scanned| {
        pairs.clear();
        for line in block.lines() {
            if let Some(Split { lead, body, fault }) =
                split(trim(line.text), &mut Pairs { block, found: pairs })
            {
                let split = Split { lead: lead.map(|lead| block.span(lead)), body: block.span(body), fault };
                lines.push((line.number, split, pairs.len()));
            }
        }
    };
    lines.in_blocks(scan, |block, Scanned { lines, pairs }| {
        let mut start = 0;
        for (line, Split { lead, body, fault }, end) in lines.drain(..) {
            let split = Split { lead: lead.map(|lead| block.get(lead)), body: block.get(body), fault };
            take(Record { line, split, pairs: &pairs[std::mem::replace(&mut start, end)..end], block })?;
        }
        Ok(ControlFlow::Continue(()))
    })
}
