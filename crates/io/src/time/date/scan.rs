//! Takes the text of a date apart into its numbers, its month's name, its time of day and its zone.

/// English, German, French, Spanish, Italian, Portuguese and Dutch. Three letters or more of a name are enough.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const FILLERS: [&str; 17] =
    ["t", "st", "nd", "rd", "th", "er", "of", "at", "de", "um", "uhr", "年", "月", "日", "년", "월", "일"];
/// Only abbreviations with one meaning: CST, IST and BST have several.
const ZONES: [(&str, i32); 13] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("jst", 9),
    ("est", -5),
    ("edt", -4),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

#[derive(Clone, Copy, Default)]
pub(super) struct Number {
    pub(super) value: i32,
    pub(super) digits: usize,
}

#[derive(Default)]
pub(super) struct Parts {
    pub(super) numbers: [Number; 3],
    pub(super) count: usize,
    pub(super) month: Option<i32>,
    pub(super) seconds_of_day: Option<f64>,
    pub(super) offset: Option<i32>,
    /// Whether something suggests that a year may come first: a dash, or an East Asian date.
    pub(super) may_lead_with_year: bool,
    /// Whether the offset is given in digits, and whether a zone is named that only such an offset explains.
    has_numeric_offset: bool,
    has_unknown_zone: bool,
}

pub(super) fn scan(text: &str) -> Option<Parts> {
    let (mut rest, mut parts) = (text, Parts::default());
    let mut follows_time = false;
    while let Some(next) = rest.chars().next() {
        if next.is_ascii_digit() {
            let number = take_number(&mut rest)?;
            let is_compact_time = parts.count == 3 && matches!(number.digits, 4 | 6) && text.contains('T');
            follows_time = rest.starts_with(':') || is_compact_time;
            if follows_time {
                let seconds = take_time_of_day(number, &mut rest)?;
                parts.seconds_of_day.replace(seconds).is_none().then_some(())?;
            } else if number.digits == 8 && parts.count == 0 {
                let part = |value, digits| Number { value, digits };
                let value = number.value;
                (parts.numbers, parts.count) =
                    ([part(value / 10_000, 4), part(value / 100 % 100, 2), part(value % 100, 2)], 3);
            } else {
                *parts.numbers.get_mut(parts.count)? = number;
                parts.count += 1;
            }
        } else if next.is_alphabetic() {
            let (word, after) =
                rest.split_at(rest.find(|letter: char| !letter.is_alphabetic()).unwrap_or(rest.len()));
            rest = after;
            if parts.has_numeric_offset && rest.starts_with('/') {
                // A name such as `Europe/Paris`.
                rest = rest.trim_start_matches(|letter: char| !letter.is_whitespace());
            } else if take_word(word, &mut rest, &mut parts).is_none() {
                let is_zone =
                    (3..=5).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_uppercase());
                parts.has_unknown_zone = (is_zone && parts.seconds_of_day.is_some()).then_some(true)?;
            }
        } else {
            rest = &rest[next.len_utf8()..];
            match next {
                '+' | '-' | '−' if follows_time => {
                    let offset = take_offset(&mut rest)?;
                    parts.offset = Some(if next == '+' { offset } else { -offset });
                    (follows_time, parts.has_numeric_offset) = (false, true);
                }
                // Where a zone has no letters its name is its offset again, as in `-0300 -03`.
                '+' | '-' if parts.has_numeric_offset && parts.count == 3 => {
                    (take_offset(&mut rest)? == parts.offset?.abs()).then_some(())?;
                }
                '-' if parts.count > 0 || parts.month.is_some() => parts.may_lead_with_year = true,
                // The name of a zone, after its offset.
                '[' | '(' if parts.offset.is_some() && rest.ends_with([']', ')']) => break,
                '/' | '.' | ',' => {}
                _ if next.is_whitespace() => {}
                _ => return None,
            }
        }
    }
    (parts.has_numeric_offset || !parts.has_unknown_zone).then_some(parts)
}

fn take_number(rest: &mut &str) -> Option<Number> {
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    let value = rest[..digits].parse().ok()?;
    *rest = &rest[digits..];
    Some(Number { value, digits })
}

/// The two digits after a colon, or zero if there is no colon.
fn take_sixtieths(rest: &mut &str) -> Option<i32> {
    let Some(after) = rest.strip_prefix(':') else { return Some(0) };
    *rest = after;
    take_number(rest).filter(|number| number.digits == 2).map(|number| number.value)
}

fn take_time_of_day(first: Number, rest: &mut &str) -> Option<f64> {
    let before = rest.len();
    let (hour, minute, second) = match first.digits {
        4 => (first.value / 100, first.value % 100, 0),
        6 => (first.value / 10_000, first.value / 100 % 100, first.value % 100),
        _ => (first.value, take_sixtieths(rest)?, take_sixtieths(rest)?),
    };
    let has_seconds = first.digits == 6 || before - rest.len() == ":00:00".len();
    let mut fraction = 0.0;
    if let [b'.' | b',', b'0'..=b'9', ..] = rest.as_bytes() {
        *rest = &rest[1..];
        let digits = take_number(rest).filter(|_| has_seconds)?;
        fraction = f64::from(digits.value) / 10_f64.powi(digits.digits as i32);
    }
    let is_valid = (hour < 24 && minute < 60 && second <= 60) || (hour, minute, second) == (24, 0, 0);
    is_valid.then(|| f64::from(hour * 3600 + minute * 60 + second) + fraction)
}

fn take_offset(rest: &mut &str) -> Option<i32> {
    let (hours, minutes) = match take_number(rest)? {
        Number { value, digits: 4 } => (value / 100, value % 100),
        Number { value, .. } => (value, take_sixtieths(rest)?),
    };
    (hours <= 18 && minutes < 60).then(|| hours * 3600 + minutes * 60)
}

fn take_word(word: &str, rest: &mut &str, parts: &mut Parts) -> Option<()> {
    let is = |other: &str| word.eq_ignore_ascii_case(other);
    let abbreviates = |name: &str| {
        let mut letters = name.chars();
        word.len() >= 3
            && word.chars().flat_map(char::to_lowercase).all(|letter| letters.next() == Some(letter))
    };
    if FILLERS.into_iter().any(is) {
        parts.may_lead_with_year |= !word.is_ascii();
    } else if let Some((_, hours)) = ZONES.into_iter().find(|(zone, _)| is(zone)) {
        parts.offset.get_or_insert(hours * 3600);
    } else if ["am", "pm", "a", "p"].into_iter().any(is) {
        if word.len() == 1 {
            *rest = rest.strip_prefix(".m").or(rest.strip_prefix(".M"))?;
        }
        const HALF_DAY: f64 = 12.0 * 3600.0;
        let seconds = parts.seconds_of_day.as_mut().filter(|seconds| **seconds < HALF_DAY + 3600.0)?;
        *seconds = *seconds % HALF_DAY + if word.starts_with(['p', 'P']) { HALF_DAY } else { 0.0 };
    } else if !WEEKDAYS.split(' ').any(abbreviates) {
        let mut months = (1..).zip(MONTHS).filter(|(_, names)| names.split(' ').any(abbreviates));
        let (month, _) = months.next().filter(|_| months.next().is_none() && parts.month.is_none())?;
        parts.month = Some(month);
    }
    Some(())
}
