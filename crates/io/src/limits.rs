//! Bounds on input, far above real use, that keep a damaged or hostile file from exhausting the machine.
//!
//! The numbers of nodes and events are bounded by [`EventLog`](netrate_core::EventLog).

/// The most bytes in a line of text, or in a row whose quoted cells span lines.
pub const LINE_BYTES: usize = 64 << 20;
/// The most columns in a table.
pub const COLUMNS: usize = 4_000_000;
/// The most bytes in a line of JSON, which takes many times as many once it is parsed.
pub const JSON_LINE_BYTES: usize = 8 << 20;
/// The most bytes in the first 200 rows of a table, which are held to tell its layout.
pub const HEAD_BYTES: usize = 256 << 20;
/// The bytes that the names of the nodes, and those of the cascades, may take in any file.
pub const FREE_NAME_BYTES: u64 = 128 << 20;
/// Past [`FREE_NAME_BYTES`], the most bytes in a name on average.
pub const MEAN_NAME_BYTES: u64 = 512;
/// The bytes that any compressed file may expand to.
pub const FREE_EXPANSION_BYTES: u64 = 64 << 20;
/// Past [`FREE_EXPANSION_BYTES`], how many times its own size a compressed file may expand to.
pub const EXPANSION_RATIO: u64 = 200;

/// Refuses `packed` bytes that have expanded to `unpacked`, if that is beyond the limit.
pub fn check_expansion(packed: u64, unpacked: u64) -> std::io::Result<()> {
    if unpacked <= FREE_EXPANSION_BYTES.max(packed.saturating_mul(EXPANSION_RATIO)) {
        return Ok(());
    }
    Err(std::io::Error::other(format!(
        "the file expands to over {} MiB and to over {EXPANSION_RATIO} times its size, which is the limit; if it \
         is sound, give it as uncompressed text",
        FREE_EXPANSION_BYTES >> 20
    )))
}

pub(crate) fn line_too_long(line: u64) -> crate::Error {
    let limit = LINE_BYTES >> 20;
    crate::Error::at(
        line,
        format!("the line is longer than the limit of {limit} MiB; give one event per row"),
    )
}

/// Refuses more nodes than a log of events takes.
pub(crate) fn check_node_count(line: u64, count: usize) -> crate::Result<()> {
    let limit = netrate_core::EventLog::MAX_NODES;
    if count <= limit {
        return Ok(());
    }
    Err(crate::Error::at(line, format!("the limit is {limit} nodes; keep fewer")))
}

pub(crate) fn check_json_line(line: u64, bytes: usize) -> crate::Result<()> {
    let limit = JSON_LINE_BYTES >> 20;
    let cause =
        || format!("the line is longer than the limit of {limit} MiB for JSON; give one event per line");
    if bytes <= JSON_LINE_BYTES { Ok(()) } else { Err(crate::Error::at(line, cause())) }
}

pub(crate) fn check_head(line: u64, bytes: usize) -> crate::Result<()> {
    let limit = HEAD_BYTES >> 20;
    let cause =
        || format!("the rows up to here are longer than the limit of {limit} MiB; leave out the long cells");
    if bytes <= HEAD_BYTES { Ok(()) } else { Err(crate::Error::at(line, cause())) }
}

/// Refuses `count` distinct names that take too many `bytes`.
pub(crate) fn check_names(line: u64, count: u64, bytes: u64) -> crate::Result<()> {
    if bytes <= FREE_NAME_BYTES.max(count * MEAN_NAME_BYTES) {
        return Ok(());
    }
    let limit = format!("{} MiB in all and {MEAN_NAME_BYTES} bytes each", FREE_NAME_BYTES >> 20);
    Err(crate::Error::at(line, format!("the names are longer than the limit of {limit}; use short ids")))
}
