//! Turns bytes into text, a chunk at a time.
//!
//! Text that declares nothing is UTF-8 until a byte shows otherwise. If all before that byte was ASCII, which both
//! encodings share, it can go on as Windows-1252 with nothing misread.

use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Bytes;
use crate::{Error, Result};

const CHUNK_BYTES: usize = 64 << 10;

pub(super) struct Decoder<'a> {
    bytes: Bytes<'a>,
    chunk: Vec<u8>,
    decoder: encoding_rs::Decoder,
    evidence: Evidence,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Evidence {
    /// A byte-order mark, the caller, or valid UTF-8 beyond ASCII.
    Settled,
    OnlyAscii,
    /// Bytes that are not UTF-8.
    Guessed,
}

/// How a chunk ended.
pub(super) enum Progress {
    More,
    Done,
    /// At something that is not text, for the reason given.
    Stuck(String),
}

impl<'a> Decoder<'a> {
    pub(super) fn new(bytes: Bytes<'a>, start: &[u8], label: Option<&str>) -> Result<Self> {
        let given = label.map(named).transpose()?;
        let known = Encoding::for_bom(start).map(|(encoding, _)| encoding).or(given).or_else(|| utf16(start));
        let evidence = if known.is_some() { Evidence::Settled } else { Evidence::OnlyAscii };
        Ok(Self {
            bytes,
            chunk: Vec::new(),
            decoder: known.unwrap_or(UTF_8).new_decoder_with_bom_removal(),
            evidence,
        })
    }

    pub(super) fn encoding(&self) -> &'static str {
        self.decoder.encoding().name()
    }

    pub(super) fn is_guessing(&self) -> bool {
        self.evidence == Evidence::Guessed
    }

    /// Appends the next chunk to `text`, or as much of it as is sound.
    pub(super) fn decode(&mut self, text: &mut String) -> Result<Progress> {
        self.chunk.clear();
        self.bytes.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut self.chunk).map_err(Error::reading)?;
        let is_last = self.chunk.len() < CHUNK_BYTES;
        if self.evidence == Evidence::OnlyAscii && !self.chunk.is_ascii() {
            self.choose_encoding()?;
        }
        let foreign = if self.is_guessing() { not_western(&self.chunk) } else { None };
        let sound = &self.chunk[..foreign.unwrap_or(self.chunk.len())];

        let start = text.len();
        text.reserve(3 * sound.len() + 16);
        let (result, _) = self.decoder.decode_to_string_without_replacement(sound, text, is_last);
        if let Some(nul) = memchr::memchr(0, &text.as_bytes()[start..]) {
            text.truncate(start + nul);
            return Ok(Progress::Stuck(
                "there is a zero byte, so this is not a text file, or a damaged one".into(),
            ));
        }
        let problem = match (foreign, result) {
            (None, DecoderResult::InputEmpty) => {
                return Ok(if is_last { Progress::Done } else { Progress::More });
            }
            (None, _) => format!("not valid {}", self.encoding()),
            (Some(_), _) => "neither all UTF-8 nor Western European".into(),
        };
        let remedy =
            "save it as UTF-8, or name its encoding with --encoding (such as windows-1251 or shift_jis)";
        Ok(Progress::Stuck(format!("the text is {problem}; {remedy}")))
    }

    /// Judges by the first character beyond ASCII.
    fn choose_encoding(&mut self) -> Result<()> {
        let first = Encoding::ascii_valid_up_to(&self.chunk);
        // The chunk may end inside that character.
        self.bytes.by_ref().take(3).read_to_end(&mut self.chunk).map_err(Error::reading)?;
        if Encoding::utf8_valid_up_to(&self.chunk) > first {
            self.evidence = Evidence::Settled;
        } else {
            (self.evidence, self.decoder) =
                (Evidence::Guessed, WINDOWS_1252.new_decoder_without_bom_handling());
        }
        Ok(())
    }
}

fn named(label: &str) -> Result<&'static Encoding> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let unknown =
        || format!("`{label}` is not the name of an encoding, as utf-8, windows-1252 and shift_jis are");
    let encoding = find(label).or_else(|| find(&label.replace(['-', '_'], "")));
    Ok(encoding.ok_or_else(|| netrate_core::Error::setting("encoding", unknown()))?)
}

/// UTF-16 without a byte-order mark shows by its delimiters and digits, of which every other byte is zero.
fn utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let is_clear = even.max(odd) > (start.len() / 8).max(4 * even.min(odd));
    is_clear.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// Where `bytes` stop looking like Windows-1252: at UTF-8, or at a word of another script.
fn not_western(bytes: &[u8]) -> Option<usize> {
    let mut position = 0;
    for run in bytes.chunk_by(|left, right| left.is_ascii() == right.is_ascii()) {
        let letters = run.iter().filter(|&&byte| byte != 0xa0).count();
        let is_unassigned = |byte: &u8| matches!(byte, 0x81 | 0x8d | 0x8f | 0x90 | 0x9d);
        if !run[0].is_ascii() && (letters > 3 || str::from_utf8(run).is_ok() || run.iter().any(is_unassigned))
        {
            return Some(position);
        }
        position += run.len();
    }
    None
}
