//! The frame around all that one process hands to another.
//!
//! It is a line of text, `netrate KIND FORMAT VERSION LENGTH CHECKSUM`, and then `LENGTH` bytes of postcard.

use netrate_core::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_128;

/// Raise this when the line or any body changes its layout, and go on reading the old one: the command
/// line's `tests/stored` has a plan and shards of each. The first four words of the line never move.
const FORMAT: &str = "2";
const FIRST_FORMAT: &str = "1";
pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");
const MAX_LINE: usize = 200;

/// Frames `value` as a `kind`.
pub(super) fn seal(kind: &str, value: &impl Serialize) -> Result<Vec<u8>> {
    let body = postcard::to_stdvec(value)
        .map_err(|error| Error::Data(format!("cannot store the {kind}: {error}")))?;
    let line = format!("netrate {kind} {FORMAT} {VERSION} {} {:032x}\n", body.len(), xxh3_128(&body));
    Ok([line.into_bytes(), body].concat())
}

/// The `kind` in `bytes`. An error starts with `name`, which says where they came from.
pub(super) fn open<T: DeserializeOwned>(kind: &str, name: &str, bytes: &[u8]) -> Result<T> {
    let body = checked_body(kind, bytes).map_err(|reason| Error::Data(format!("{name}: {reason}")))?;
    postcard::from_bytes(body)
        .map_err(|error| Error::Data(format!("{name}: the {kind} is damaged ({error})")))
}

/// As [`open`], for a kind that users keep. A file of format 1 is read as `V1`, and then upgraded.
pub(super) fn open_stored<V1, T>(kind: &str, name: &str, bytes: &[u8]) -> Result<T>
where
    V1: DeserializeOwned,
    T: DeserializeOwned + TryFrom<V1, Error = Error>,
{
    if bytes.starts_with(format!("netrate {kind} {FIRST_FORMAT} ").as_bytes()) {
        open::<V1>(kind, name, bytes)?.try_into()
    } else {
        open(kind, name, bytes)
    }
}

fn checked_body<'a>(kind: &str, bytes: &'a [u8]) -> Result<&'a [u8], String> {
    let truncated = |detail: String| format!("the {kind} is truncated ({detail}); make it again");
    let damaged = || format!("the {kind} is damaged (its checksum does not match); make it again");
    let other_kind = || format!("this is not a netrate {kind}");

    let Some(line_end) = bytes.iter().take(MAX_LINE).position(|&byte| byte == b'\n') else {
        let agrees = format!("netrate {kind} ").bytes().zip(bytes).all(|(ours, &theirs)| ours == theirs);
        return Err(if agrees { truncated(format!("only {} bytes", bytes.len())) } else { other_kind() });
    };
    let (line, body) = (String::from_utf8_lossy(&bytes[..line_end]), &bytes[line_end + 1..]);
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["netrate", found, format, version, ..]
            if found == kind && ![FIRST_FORMAT, FORMAT].contains(&format) =>
        {
            Err(format!(
                "the {kind} has format {format} from netrate {version}, and netrate {VERSION} reads 1 to {FORMAT}; \
             upgrade it"
            ))
        }
        ["netrate", found, _, _, length, checksum] if found == kind => match length.parse::<usize>() {
            Ok(length) if body.len() < length => Err(truncated(format!("{} of {length} bytes", body.len()))),
            Ok(length) if body.len() == length && checksum == format!("{:032x}", xxh3_128(body)) => Ok(body),
            _ => Err(damaged()),
        },
        _ => Err(other_kind()),
    }
}
