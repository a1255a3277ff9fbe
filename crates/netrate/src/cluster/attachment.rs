//! The cascades in a plan's file, as arrays that a shard uses where they lie.
//!
//! They only save time. Whoever cannot use them, such as another release, reads the cascades' own file instead. So their
//! layout may change with any release, and only [`Attachment`] itself belongs to the format.

use std::io::{self, Write};
use std::ops::Range;

use netrate_core::internal::{Outline, Shared};
use netrate_core::{Cascades, Occurrences};
use netrate_io::Clock;
use netrate_io::internal::{Identity, Sighting};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::envelope::{Envelope, VERSION, damaged, truncated};
use super::plan::KIND;
use crate::{Dataset, Input};

/// Raise this when the arrays or the [`Description`] change within one version of netrate.
const LAYOUT: u32 = 1;
/// Each array starts at a multiple of this many bytes in the file, after zeros.
const ALIGNMENT: usize = 64;
/// Arrays are hashed in pieces of this many bytes, on all threads.
const PIECE: usize = 4 << 20;

/// What a plan says of the arrays that follow it.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Attachment {
    lengths: Vec<usize>,
    checksum: u128,
    /// The program that can use the arrays and decode the description.
    reader: String,
    description: Vec<u8>,
}

/// The rest of the [`Dataset`], and how it was read.
#[derive(Serialize, Deserialize)]
struct Description {
    file: Identity,
    /// All options of reading and observing.
    input: String,
    clock: Clock,
    warnings: Vec<String>,
    outline: Outline,
}

impl Attachment {
    /// The attachment for `dataset` and its arrays, if it was read from a file that has not changed since.
    pub(super) fn of<'a>(
        dataset: &'a Dataset,
        index: &'a Occurrences,
        fingerprint: u128,
        extras: &'a [(String, Vec<u8>)],
    ) -> Option<(Self, Vec<&'a [u8]>)> {
        let (outline, arrays) = Outline::of(&dataset.cascades, index, fingerprint, extras);
        let description = Description {
            file: dataset.file.as_ref()?.identity()?,
            input: format!("{:?}", dataset.input),
            clock: dataset.clock,
            warnings: dataset.reader_warnings.clone(),
            outline,
        };
        let attachment = Self {
            lengths: arrays.iter().map(|array| array.len()).collect(),
            checksum: checksum(&arrays),
            reader: this_reader(),
            description: postcard::to_stdvec(&description).ok()?,
        };
        Some((attachment, arrays))
    }

    /// Where the arrays are in the whole `file`, which starts with `envelope`. It fails unless they are intact.
    pub(super) fn verify(&self, envelope: &Envelope, file: &[u8]) -> netrate_core::Result<Vec<Range<usize>>> {
        let (mut end, mut places, mut gaps) = (file.len() - envelope.rest.len(), Vec::new(), Vec::new());
        for &length in &self.lengths {
            let start = end.checked_next_multiple_of(ALIGNMENT).unwrap_or(usize::MAX);
            gaps.push(end..start);
            end = start.saturating_add(length);
            places.push(start..end);
        }
        if file.len() < end {
            return Err(envelope.fault(truncated(KIND, &format!("{} of {end} bytes", file.len()))));
        }
        let arrays: Vec<&[u8]> = places.iter().map(|place| &file[place.clone()]).collect();
        let is_intact = file.len() == end
            && gaps.into_iter().flat_map(|gap| &file[gap]).all(|&byte| byte == 0)
            && checksum(&arrays) == self.checksum;
        if is_intact { Ok(places) } else { Err(envelope.fault(damaged(KIND))) }
    }

    /// The dataset in `arrays`, if it is what `input` would read from `file`.
    pub(super) fn dataset(
        &self,
        arrays: impl Iterator<Item = Shared<[u8]>>,
        input: &Input,
        file: Sighting,
    ) -> Option<Dataset> {
        let description = (self.reader == this_reader()).then_some(&self.description)?;
        let stored: Description = postcard::from_bytes(description).ok()?;
        if stored.input != format!("{input:?}") || !file.has(&stored.file) {
            return None;
        }
        let cascades: Cascades = stored.outline.cascades(arrays)?;
        let (clock, reader_warnings) = (stored.clock, stored.warnings);
        Some(Dataset { clock, reader_warnings, input: input.clone(), file: Some(file), ..cascades.into() })
    }
}

/// Writes `arrays` after so many bytes have been `written`.
pub(super) fn write_arrays(out: &mut dyn Write, arrays: &[&[u8]], mut written: usize) -> io::Result<()> {
    for array in arrays {
        let start = written.next_multiple_of(ALIGNMENT);
        out.write_all(&[0; ALIGNMENT][..start - written])?;
        out.write_all(array)?;
        written = start + array.len();
    }
    Ok(())
}

fn this_reader() -> String {
    let byte_order = if cfg!(target_endian = "little") { "little" } else { "big" };
    format!("netrate {VERSION}, layout {LAYOUT}, {} bits, {byte_order} endian", usize::BITS)
}

fn checksum(arrays: &[&[u8]]) -> u128 {
    let pieces: Vec<&[u8]> = arrays.iter().flat_map(|array| array.chunks(PIECE)).collect();
    let hashes: Vec<[u8; 16]> = pieces.into_par_iter().map(|piece| xxh3_128(piece).to_le_bytes()).collect();
    xxh3_128(hashes.as_flattened())
}
