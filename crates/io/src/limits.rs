//! Bounds on input, far above real use, that keep a damaged or hostile file from exhausting the machine.
//!
//! The numbers of nodes and events are bounded by [`EventLog`](netrate_core::EventLog).

/// The most bytes in a line of text, or in a row whose quoted cells span lines.
pub const LINE_BYTES: usize = 64 << 20;
/// The most columns in a table.
pub const COLUMNS: usize = 4_000_000;
/// The bytes that any compressed file may expand to.
pub const FREE_EXPANSION_BYTES: u64 = 64 << 20;
/// Past [`FREE_EXPANSION_BYTES`], how many times its own size a compressed file may expand to.
pub const EXPANSION_RATIO: u64 = 200;

/// Refuses `packed` bytes that have expanded to `unpacked`, if that is beyond the limit.
pub(crate) fn check_expansion(packed: u64, unpacked: u64) -> std::io::Result<()> {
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
