//! Gzip, unpacked within the limit on expansion.

use std::io::{self, ErrorKind, Read, Take};

use flate2::read::MultiGzDecoder;

use crate::limits;

pub(super) struct Unpacked<R> {
    /// `Take` only counts the packed bytes.
    decoder: MultiGzDecoder<Take<R>>,
    unpacked: u64,
}

impl<R: Read> Unpacked<R> {
    pub(super) fn new(packed: R) -> Self {
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), unpacked: 0 }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            kind @ (ErrorKind::UnexpectedEof | ErrorKind::InvalidInput | ErrorKind::InvalidData) => {
                io::Error::new(kind, format!("the gzip data is damaged or cut short ({error})"))
            }
            _ => error,
        })?;
        self.unpacked += count as u64;
        limits::check_expansion(u64::MAX - self.decoder.get_ref().limit(), self.unpacked)?;
        Ok(count)
    }
}
