//! The frame around all that one process hands to another.
//!
//! It is a line of text, `netrate KIND FORMAT VERSION LENGTH CHECKSUM`, and then `LENGTH` bytes of postcard. Only a
//! plan has anything after that.

use netrate_core::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_128;

/// Raise this when the line or any body changes its layout, and go on reading the old one: the command
/// line's `tests/stored` has a plan and shards of each. The first four words of the line never move.
const FORMAT: u32 = 3;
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
    Envelope::open(kind, name, bytes)?.alone()?.decode()
}

/// A body whose checksum has been verified.
pub(super) struct Envelope<'a> {
    kind: &'a str,
    name: &'a str,
    pub(super) format: u32,
    body: &'a [u8],
    /// What follows the body.
    pub(super) rest: &'a [u8],
}

impl<'a> Envelope<'a> {
    /// The `kind` with which `bytes` start.
    pub(super) fn open(kind: &'a str, name: &'a str, bytes: &'a [u8]) -> Result<Self> {
        let (format, body, rest) =
            checked_body(kind, bytes).map_err(|reason| Error::Data(format!("{name}: {reason}")))?;
        Ok(Self { kind, name, format, body, rest })
    }

    /// Fails if anything follows the body.
    pub(super) fn alone(self) -> Result<Self> {
        if self.rest.is_empty() { Ok(self) } else { Err(self.fault(damaged(self.kind))) }
    }

    pub(super) fn decode<T: DeserializeOwned>(&self) -> Result<T> {
        postcard::from_bytes(self.body)
            .map_err(|error| self.fault(format!("the {} is damaged ({error})", self.kind)))
    }

    /// As [`decode`](Self::decode), for a kind that users keep. One of format 1 is read as `V1`, and then upgraded.
    pub(super) fn decode_stored<V1, T>(&self) -> Result<T>
    where
        V1: DeserializeOwned,
        T: DeserializeOwned + TryFrom<V1, Error = Error>,
    {
        if self.format == 1 { self.decode::<V1>()?.try_into() } else { self.decode() }
    }

    pub(super) fn fault(&self, reason: String) -> Error {
        Error::Data(format!("{}: {reason}", self.name))
    }
}

pub(super) fn truncated(kind: &str, detail: &str) -> String {
    format!("the {kind} is truncated ({detail}); make it again")
}

pub(super) fn damaged(kind: &str) -> String {
    format!("the {kind} is damaged (its checksum does not match); make it again")
}

/// The format, the body and what follows it.
fn checked_body<'a>(kind: &str, bytes: &'a [u8]) -> Result<(u32, &'a [u8], &'a [u8]), String> {
    let other_kind = || format!("this is not a netrate {kind}");
    let Some(line_end) = bytes.iter().take(MAX_LINE).position(|&byte| byte == b'\n') else {
        let agrees = format!("netrate {kind} ").bytes().zip(bytes).all(|(ours, &theirs)| ours == theirs);
        return Err(if agrees {
            truncated(kind, &format!("only {} bytes", bytes.len()))
        } else {
            other_kind()
        });
    };
    let (line, after) = (String::from_utf8_lossy(&bytes[..line_end]), &bytes[line_end + 1..]);
    let words: Vec<&str> = line.split(' ').collect();
    let (format, version, others) = match words[..] {
        ["netrate", found, format, version, ref others @ ..] if found == kind => (format, version, others),
        _ => return Err(other_kind()),
    };
    let Some(format) = format.parse().ok().filter(|format| (1..=FORMAT).contains(format)) else {
        return Err(format!(
            "the {kind} has format {format} from netrate {version}, and netrate {VERSION} reads 1 to {FORMAT}; upgrade it"
        ));
    };
    let &[length, checksum] = others else { return Err(other_kind()) };
    let length = length.parse().map_err(|_| damaged(kind))?;
    match after.split_at_checked(length) {
        None => Err(truncated(kind, &format!("{} of {length} bytes", after.len()))),
        Some((body, rest)) if checksum == format!("{:032x}", xxh3_128(body)) => Ok((format, body, rest)),
        Some(_) => Err(damaged(kind)),
    }
}
