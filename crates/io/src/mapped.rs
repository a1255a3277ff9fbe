//! A binary file that is used where it lies, in the system's cache, and not copied.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use memmap2::Mmap;
use netrate_core::internal::Shared;

use crate::{Error, Result};

/// The content of the file at `path`. One that cannot be mapped, such as a pipe, is read.
pub fn map(path: &Path) -> Result<Shared<[u8]>> {
    File::open(path).and_then(content).map_err(|cause| Error::io(path, cause))
}

fn content(mut file: File) -> io::Result<Shared<[u8]>> {
    #[expect(unsafe_code)]
    // SAFETY: the file must not change while it is mapped. netrate never writes into an existing file: it puts a new
    // one in its place, and the map keeps the old one. That no other program does is a stated condition of use.
    let mapped = unsafe { Mmap::map(&file) };
    mapped.map(Shared::new).or_else(|_| {
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Shared::new(bytes))
    })
}
