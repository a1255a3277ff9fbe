//! One row of a table, in buffers that the next row uses again.

use std::ops::Range;

use crate::error::shown;
use crate::input::{find_any, trim};

/// A row among those in the same buffers.
pub(super) type Mark = (u64, Range<usize>);

/// Cells of text with no space at their ends.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The line on which it starts, or its number in the sheet.
    pub(crate) number: u64,
    text: String,
    /// The buffers may hold other rows too. This one has the cells `own`.
    cells: Vec<(usize, usize)>,
    own: Range<usize>,
    /// The cells of a sheet whose formulas no spreadsheet program has computed.
    pub(super) uncomputed: Vec<usize>,
}

impl Row {
    pub(super) fn clear(&mut self, number: u64) {
        self.text.clear();
        self.cells.clear();
        self.uncomputed.clear();
        self.begin(number);
    }

    /// Becomes a new, empty row, and keeps the earlier ones to [`return_to`](Self::return_to).
    #[inline]
    pub(super) fn begin(&mut self, number: u64) {
        self.return_to((number, self.cells.len()..self.cells.len()));
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        (self.number, self.own.clone())
    }

    #[inline]
    pub(super) fn return_to(&mut self, mark: Mark) {
        (self.number, self.own) = mark;
    }

    #[inline]
    fn cells(&self) -> &[(usize, usize)] {
        &self.cells[self.own.clone()]
    }

    pub(crate) fn push(&mut self, cell: &str) {
        self.push_with(|text| text.push_str(trim(cell)));
    }

    /// Adds the cell that `write` appends.
    pub(super) fn push_with(&mut self, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        self.cells.push((start, self.text.len()));
        self.own.end += 1;
    }

    /// Takes the cells of a line that needs no trimming and has no quotes, or says that it is not such a line.
    #[inline]
    pub(super) fn split_plain(&mut self, line: &str, delimiter: u8) -> bool {
        let (bytes, offset) = (line.as_bytes(), self.text.len());
        let mut start = 0;
        let mut is_plain = true;
        while is_plain && start <= bytes.len() {
            let end = find_any(&bytes[start..], [delimiter]).map_or(bytes.len(), |end| start + end);
            is_plain = match bytes[start..end] {
                [b'"', ..] => false,
                [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => true,
                _ => trim(&line[start..end]).len() == end - start,
            };
            self.cells.push((offset + start, offset + end));
            start = end + 1;
        }
        if is_plain {
            self.text.push_str(line);
            self.own.end = self.cells.len();
        } else {
            self.cells.truncate(self.own.start);
        }
        is_plain
    }

    /// The cell at `index`, which is empty past the end.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        self.cells().get(index).map_or("", |&(start, end)| &self.text[start..end])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.own.end - self.own.start
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The number of cells up to the last one that is not empty.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.cells().iter().rposition(|(start, end)| start < end).map_or(0, |last| last + 1)
    }

    /// The number of cells that are not empty.
    pub(crate) fn filled(&self) -> usize {
        self.cells().iter().filter(|(start, end)| start < end).count()
    }

    #[inline]
    pub(super) fn is_blank(&self) -> bool {
        self.width() == 0
    }

    /// Whether it starts like a comment. A hashtag does too, so this alone never drops a row of data.
    pub(crate) fn is_comment(&self) -> bool {
        self.get(0).starts_with(['#', '%'])
    }

    /// The row as a message shows it.
    pub(crate) fn shown(&self) -> String {
        shown(&self.iter().take(self.width().min(60)).collect::<Vec<_>>().join(","))
    }
}
