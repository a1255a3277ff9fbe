//! Tells from its heading which role a column plays.

use unicode_normalization::UnicodeNormalization;

use super::Header;
use crate::error::shown;
use crate::{Error, Result};

/// What a column can be for, and the headings that say so.
pub(crate) struct Role {
    pub(crate) name: &'static str,
    /// Lists of headings in lower case without spaces, the surest first.
    pub(crate) headings: &'static [&'static str],
}

impl Role {
    /// How sure it is that `heading` means this role: 0 if not at all, 1 if one of its words does.
    pub(crate) fn score(&self, heading: &str) -> usize {
        let words = words(heading);
        let is_filler =
            |word: &&str| matches!(*word, "id" | "name" | "label" | "code" | "number" | "no" | "of" | "utc");
        let whole = words.concat();
        let core: String = words.iter().map(String::as_str).filter(|word| !is_filler(word)).collect();
        let stems = [
            Some(&whole[..]),
            Some(&core),
            core.strip_suffix("id"),
            core.strip_suffix("name"),
            core.strip_suffix('s'),
        ];
        let has = |list: &str, word: &str| list.contains(word) && list.split(' ').any(|known| known == word);
        match self.headings.iter().position(|list| stems.iter().flatten().any(|stem| has(list, stem))) {
            Some(rank) => 1 + self.headings.len() - rank,
            None => usize::from(words.iter().any(|word| {
                word != "id" && word != "name" && self.headings.iter().any(|list| has(list, word))
            })),
        }
    }

    /// The `columns` whose headings mean this role, with their scores, the surest first.
    pub(crate) fn rank(
        &self,
        header: &Header,
        columns: impl IntoIterator<Item = usize>,
    ) -> Vec<(usize, usize)> {
        let scored = columns.into_iter().map(|column| (column, self.score(header.heading(column))));
        let mut ranked: Vec<_> = scored.filter(|&(_, score)| score > 0).collect();
        ranked.sort_by_key(|&(_, score)| std::cmp::Reverse(score));
        ranked
    }

    /// The first of `ranked`. It is an error, which ends with `remedy`, if the second is as sure.
    pub(crate) fn choose(
        &self,
        header: &Header,
        ranked: &[(usize, usize)],
        remedy: &str,
    ) -> Result<Option<usize>> {
        if let [(first, score), (second, same), ..] = *ranked
            && score == same
        {
            let (first, second) = (shown(header.heading(first)), shown(header.heading(second)));
            return Err(Error::at(
                header.line(),
                format!("both {first} and {second} could be the {}; {remedy}", self.name),
            ));
        }
        Ok(ranked.first().map(|&(column, _)| column))
    }
}

/// The words of a heading in lower case: `adoptYear`, `adopt_year` and `Adopt (year)` have the same two.
pub(crate) fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in heading.nfkc().take(100) {
        if character.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        previous = character;
    }
    spaced
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}
