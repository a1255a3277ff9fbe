//! Names that were damaged on their way: one name in two spellings, or many ids rounded to one.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::is_among;
use crate::error::shown;
use crate::warnings::Warnings;
use crate::{Error, Result, limits};

/// Slips are looked for among this many names of at most this many bytes. Others were not typed by hand.
const COMPARED_NAMES: usize = 20_000;
const COMPARED_BYTES: usize = 256;
/// A spreadsheet keeps this many digits of a number, and fills up with zeros.
const SPREADSHEET_DIGITS: usize = 15;

/// A name and its first line.
type Found = Option<(u64, String)>;

/// Sees each distinct name once.
#[derive(Default)]
pub(crate) struct NameChecks {
    kind: &'static str,
    count: u64,
    bytes: u64,
    /// The first name with each [`fold`].
    folded: HashMap<String, String>,
    lookalikes: Vec<(u64, String, String)>,
    /// The first names like `11`, like `11.0` and like `1.2316E+18`.
    whole: Found,
    decimal: Found,
    scientific: Found,
    /// The first id that is too long for a spreadsheet, and whether any such id has kept its last digits.
    long: Found,
    has_intact_long: bool,
}

impl NameChecks {
    pub(crate) fn new(kind: &'static str) -> Self {
        Self { kind, ..Self::default() }
    }

    pub(crate) fn add(&mut self, line: u64, name: &str) -> Result<()> {
        (self.count, self.bytes) = (self.count + 1, self.bytes + name.len() as u64);
        limits::check_names(line, self.count, self.bytes)?;
        let note = |first: &mut Found| _ = first.get_or_insert_with(|| (line, name.into()));
        if is_digits(name) {
            note(&mut self.whole);
            if name.len() > SPREADSHEET_DIGITS + 2 {
                note(&mut self.long);
                self.has_intact_long |= name.trim_end_matches('0').len() > SPREADSHEET_DIGITS;
            }
        } else if name.strip_suffix(".0").or(name.strip_suffix(".00")).is_some_and(is_digits) {
            note(&mut self.decimal);
        } else if is_scientific(name) {
            note(&mut self.scientific);
        } else if is_error_value(name) {
            let cause =
                format!("{} is a spreadsheet's error, and names none of the {}", shown(name), self.kind);
            return Err(Error::at(line, format!("{cause}; mend the cell")));
        } else if self.folded.len() < COMPARED_NAMES && name.len() <= COMPARED_BYTES {
            let first = self.folded.entry(fold(name)).or_insert_with(|| name.into());
            if first != name {
                self.lookalikes.push((line, name.into(), first.clone()));
            }
        }
        Ok(())
    }

    pub(crate) fn warn(&self, warnings: &mut Warnings) {
        let kind = self.kind;
        for (line, name, first) in &self.lookalikes {
            warnings.add(kind, *line, || {
                let has_no_break = [name, first].iter().any(|name| name.contains(['\u{a0}', '\u{202f}']));
                let hint = if has_no_break { " (one has a no-break space)" } else { "" };
                let (name, first) = (shown(name), shown(first));
                format!("{name} and {first} look alike{hint}, and are two {kind}; if they are one, spell them alike")
            });
        }
        if let (Some((_, whole)), Some((line, decimal))) = (&self.whole, &self.decimal) {
            warnings.push(
                *line,
                format!(
                    "some ids are written like {} and others like {}, and an id that is written both ways is two \
                     {kind}; write all ids as whole numbers",
                    shown(whole),
                    shown(decimal)
                ),
            );
        }
        if let Some((line, id)) =
            self.scientific.as_ref().or(self.long.as_ref().filter(|_| !self.has_intact_long))
        {
            warnings.push(
                *line,
                format!(
                    "the id {} looks rounded, as long ids are when they are stored as numbers, so different {kind} \
                     may have merged; export the ids again as text",
                    shown(id)
                ),
            );
        }
    }
}

/// Whether a cell holds what a spreadsheet shows for a failed formula.
#[inline]
pub(crate) fn is_error_value(cell: &str) -> bool {
    const ERRORS: &str = "#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #SPILL! #CALC! #BEZUG! #WERT!";
    cell.starts_with('#') && is_among(cell, ERRORS)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `name` is a large number with an exponent. A code such as `5e12` has neither a fraction nor a sign.
fn is_scientific(name: &str) -> bool {
    let [b'1'..=b'9', b'.' | b',' | b'e' | b'E', ..] = name.trim_start_matches('-').as_bytes() else {
        return false;
    };
    name.contains(['e', 'E'])
        && name.contains(['.', ',', '+'])
        && name.replace(',', ".").parse::<f64>().is_ok_and(|value| (1e7..1e40).contains(&value.abs()))
}

/// A name without its case, its spaces, the width of its letters, and a final full stop.
fn fold(name: &str) -> String {
    let letters = name.trim_end_matches('.').nfkc().filter(|letter| !letter.is_whitespace());
    letters.flat_map(char::to_lowercase).collect()
}
