//! Numbers as people spell them, and as netrate writes them.

use crate::convention::{Conventions, Readings};
use crate::error::shown;
use crate::input::find_any;
use crate::{DecimalMark, Delimiter, Error, Result};

const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
const POINT: usize = 0;
const COMMA: usize = 1;

/// A finite number as programs write it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plain {
    value: f64,
    has_point: bool,
}

impl Plain {
    #[inline]
    pub(crate) fn of(text: &str) -> Option<Self> {
        Self::at_start(text.as_bytes()).filter(|&(_, length)| length == text.len()).map(|(number, _)| number)
    }

    /// The number with which `text` starts, and its length.
    #[inline(always)]
    pub(crate) fn at_start(text: &[u8]) -> Option<(Self, usize)> {
        let (value, length) =
            fast_float2::parse_partial(text).ok().filter(|(value, _): &(f64, _)| value.is_finite())?;
        Some((Self { value, has_point: find_any(&text[..length], [b'.']).is_some() }, length))
    }
}

/// Reads the numbers of one file, which all have the same decimal mark.
#[derive(Debug)]
pub(crate) struct NumberReader<Slot> {
    marks: Conventions<Slot>,
    /// Whether `1.234` may be a thousand and more, as it may in a file with semicolons.
    doubts_points: bool,
}

impl<Slot> NumberReader<Slot> {
    pub(crate) fn new(mark: Option<DecimalMark>, delimiter: Option<Delimiter>) -> Self {
        let marks = Conventions::new(MARKS.len(), mark.map(|mark| mark as usize));
        Self { marks, doubts_points: delimiter == Some(Delimiter::Semicolon) }
    }

    /// The value of a finite number that has nothing to teach about the decimal mark: nearly all of them.
    #[inline]
    pub(crate) fn plain(&self, text: &str) -> Option<f64> {
        self.sure(Plain::of(text)?)
    }

    /// As [`plain`](Self::plain), for a number that is parsed already.
    #[inline]
    pub(crate) fn sure(&self, number: Plain) -> Option<f64> {
        (!number.has_point || !self.marks.allows(COMMA)).then_some(number.value)
    }

    /// The value of `text`, whose [`readings`] are given, or none if `slot` has to wait for the decimal mark.
    pub(crate) fn resolve(
        &mut self,
        line: u64,
        text: &str,
        mut readings: Readings,
        slot: Slot,
    ) -> Result<Option<f64>> {
        if !self.doubts_points && self.marks.allows(POINT) && text.contains('.') && !readings[POINT].is_nan()
        {
            readings[COMMA] = f64::NAN;
        }
        self.marks.resolve(line, text, readings, slot).map_err(|conflict| {
            let other =
                conflict.witness.map_or("the one given".into(), |other| format!("{} above", shown(&other)));
            let cause = format!("the number {} has another decimal mark than {other}", shown(text));
            Error::at(line, format!("{cause}; write all numbers alike, or set --decimal-mark"))
        })
    }

    /// The numbers that waited for the decimal mark.
    pub(crate) fn finish(&mut self, fallback: Option<DecimalMark>) -> Result<Vec<(Slot, f64)>> {
        self.marks.finish(fallback.map(|mark| mark as usize)).map_err(|(line, text)| {
            let [point, comma, _] = readings(&text).unwrap_or_default();
            let choice = format!("{point} (--decimal-mark point) or {comma} (--decimal-mark comma)");
            Error::at(line, format!("the number {} could be {choice}; say which", shown(&text)))
        })
    }

    pub(crate) fn mark(&self) -> Option<DecimalMark> {
        self.marks.settled().map(|index| MARKS[index])
    }
}

/// A finite number as programs write it.
#[inline]
pub(crate) fn finite(text: &str) -> Option<f64> {
    fast_float2::parse(text).ok().filter(|value: &f64| value.is_finite())
}

/// The value of `text` under each decimal mark, if it is a finite number under either.
pub(crate) fn readings(text: &str) -> Option<Readings> {
    // The most common date is turned away at once.
    if let [_, _, _, b'0'..=b'9', b'-', ..] = text.as_bytes() {
        return None;
    }
    let [point, comma] = MARKS.map(|mark| parse(text, mark));
    point.or(comma).map(|_| [point.unwrap_or(f64::NAN), comma.unwrap_or(f64::NAN), f64::NAN])
}

/// A finite number with the decimal `mark`, whose thousands may be grouped.
pub(crate) fn parse(text: &str, mark: DecimalMark) -> Option<f64> {
    let (point, group) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let mut plain = [0; 64];
    let mut length = 0;
    // The digits since the last group mark or the start, while still before the decimal mark.
    let (mut run, mut is_grouped) = (Some(0), false);
    for character in text.chars() {
        let byte = match character {
            '0'..='9' => character as u8,
            '０'..='９' => b'0' + (character as u32 - '０' as u32) as u8,
            '-' | '−' => b'-',
            '+' | 'e' | 'E' => character as u8,
            _ if character == point => b'.',
            _ if character == group || matches!(character, ' ' | '\u{a0}' | '\u{202f}' | '\'' | '’') => {
                let digits = run?;
                let is_first = !is_grouped && (1..=3).contains(&digits) && plain[length - digits] != b'0';
                if !(is_first || is_grouped && digits == 3) {
                    return None;
                }
                (run, is_grouped) = (Some(0), true);
                continue;
            }
            _ => return None,
        };
        if byte.is_ascii_digit() {
            run = run.map(|digits| digits + 1);
        } else if length > 0 || byte == b'.' {
            if is_grouped && run.is_some_and(|digits| digits != 3) {
                return None;
            }
            run = None;
        }
        *plain.get_mut(length)? = byte;
        length += 1;
    }
    let ends_well = !is_grouped || run.is_none_or(|digits| digits == 3);
    finite(str::from_utf8(&plain[..length]).ok()?).filter(|_| ends_well)
}

/// Appends the shortest text that reads back as exactly `value`.
pub(crate) fn push(text: &mut String, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}

/// Appends a number that a cell holds in 64 bits. One that may have lost digits gets an exponent.
pub(crate) fn push_cell(text: &mut String, value: f64) {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    if value.abs() < EXACT { push(text, value) } else { push_rounded(text, value) }
}

/// Appends `value` with an exponent. As a time it reads back exactly, and as a name it shows that it was rounded.
pub(crate) fn push_rounded(text: &mut String, value: f64) {
    text.push_str(&format!("{value:e}").replace('e', "e+"));
}
