//! The outputs of a run: refused before the work if they cannot be written, and put in place together after it.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use netrate::Monitor;
use netrate::io::{OutputFile, check_output};
use serde::Serialize;

use crate::{Console, interrupt};

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses an output that is an input or another output under any name, or that cannot be made.
pub(crate) fn check(outputs: &[&Path], inputs: &[&Path]) -> Result<()> {
    if inputs.iter().filter(|input| is_dash(input)).count() > 1 {
        bail!("only one input can be standard input");
    }
    // A file that the shell redirects to standard input is an input too.
    let inputs: Vec<&Path> =
        inputs.iter().map(|&input| if is_dash(input) { Path::new("/dev/stdin") } else { input }).collect();
    let mut taken = Vec::new();
    for &output in outputs {
        if !is_dash(output) {
            check_output(output, &inputs)?;
        }
        let Some(place) = place_of(output) else { continue };
        if taken.contains(&place) {
            bail!("two outputs would both go to {}; give each its own file", name_of(output));
        }
        taken.push(place);
    }
    Ok(())
}

/// As [`check`] for a plan or a shard, which is read back as it is and so cannot be compressed.
pub(crate) fn check_binary(output: &Path, inputs: &[&Path]) -> Result<()> {
    if output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        bail!("{}: plans and shards are not compressed; leave out .gz", output.display());
    }
    check(&[output], inputs)
}

/// The path past all links, or none for a device such as `/dev/null`, which any number of outputs can share.
fn place_of(output: &Path) -> Option<PathBuf> {
    if is_dash(output) {
        return Some(output.into());
    }
    if output.exists() {
        return output.canonicalize().ok().filter(|place| place.is_file());
    }
    let absolute = std::path::absolute(OutputFile::target(output)).ok()?;
    Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
}

fn name_of(output: &Path) -> String {
    if is_dash(output) { "standard output".into() } else { output.display().to_string() }
}

/// Files that are written and not yet in place. Dropping them leaves everything as it was.
pub(crate) struct Outputs<'a> {
    files: Vec<OutputFile>,
    console: &'a Console,
}

impl<'a> Outputs<'a> {
    pub(crate) fn new(console: &'a Console) -> Self {
        Self { files: Vec::new(), console }
    }

    /// Writes to `path`, or to standard output for `-`. A reader that leaves a pipe early is no error.
    pub(crate) fn write(
        mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self> {
        let written = if is_dash(path) {
            self.console.clear();
            buffered(io::stdout().lock(), write)
        } else {
            self.console.begin("writing", 0);
            buffered(self.files.push_mut(OutputFile::create(path)?), write)
        };
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error).context(name_of(path)),
            _ => Ok(self),
        }
    }

    pub(crate) fn write_json(self, path: &Path, value: &impl Serialize) -> Result<Self> {
        self.write(path, |out| {
            serde_json::to_writer_pretty(&mut *out, value)?;
            writeln!(out)
        })
    }

    /// Puts all files in place.
    pub(crate) fn commit(self) -> Result<()> {
        self.console.clear();
        let _no_signal = interrupt::defer();
        Ok(self.files.into_iter().try_for_each(OutputFile::commit)?)
    }
}

fn buffered(out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write(&mut out)?;
    out.flush()
}
