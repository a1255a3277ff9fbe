//! When two URLs are one page, and which site that page is on.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// A web address without its scheme, `www.`, port, fragment and final slashes.
pub(super) struct Address<'a> {
    host: &'a str,
    path: &'a [u8],
}

impl<'a> Address<'a> {
    /// Reads an `http` or `https` URL.
    pub(super) fn parse(url: &'a [u8]) -> Option<Self> {
        let rest = strip_prefix(url, b"http://").or_else(|| strip_prefix(url, b"https://"))?;
        let rest = strip_prefix(rest, b"www.").unwrap_or(rest);
        let rest = &rest[..memchr::memchr(b'#', rest).unwrap_or(rest.len())];
        let (authority, mut path) = rest.split_at(memchr::memchr2(b'/', b'?', rest).unwrap_or(rest.len()));
        while let [shorter @ .., b'/'] = path {
            path = shorter;
        }
        let authority = str::from_utf8(authority).ok()?;
        let (host, port) = authority.split_once(':').unwrap_or((authority, ""));
        let is_name = host.starts_with(char::is_alphanumeric)
            && host.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '.' | '-' | '_'));
        (is_name && port.bytes().all(|byte| byte.is_ascii_digit())).then_some(Self { host, path })
    }

    pub(super) fn site(&self) -> String {
        self.host.to_ascii_lowercase()
    }

    /// Stands for the address. Among 172 million pages, the chance that any two share it is under 0.1%.
    pub(super) fn fingerprint(&self) -> u64 {
        xxh3_64_with_seed(self.path, xxh3_64(self.site().as_bytes()))
    }
}

fn strip_prefix<'a>(text: &'a [u8], prefix: &[u8]) -> Option<&'a [u8]> {
    text.split_at_checked(prefix.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest)
}
