//! A node's name as the lines that stand on its plate.

use super::geometry::{Point, point};
use crate::{Format, font};

pub(super) const SIZE: f64 = 12.0;
const LINE_HEIGHT: f64 = 14.0;
/// Names are wrapped at this width, and shortened if they need more lines than this.
const MOST_WIDTH: f64 = 124.0;
const MOST_LINES: usize = 3;
/// The characters of a name that are looked at, from either end: more than the lines can hold.
const MOST_CHARACTERS: usize = 150;

pub(super) struct Label {
    lines: Vec<String>,
    /// Whether the name had to be put in Latin letters.
    pub(super) is_transliterated: bool,
}

impl Label {
    /// An SVG leaves every script to its viewer's fonts. A PNG has only the built-in one.
    pub(super) fn new(name: &str, format: Format) -> Self {
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        let is_transliterated = format == Format::Png && !name.chars().all(is_drawable);
        let name = if is_transliterated { any_ascii::any_ascii(&name) } else { name };
        Self { lines: wrap(&name), is_transliterated }
    }

    /// Half of the size of the plate that holds the label.
    pub(super) fn half(&self) -> Point {
        let widest = self.lines.iter().map(|line| width(line.chars())).fold(0.0, f64::max);
        point((widest / 2.0 + 8.0).max(12.0), self.lines.len() as f64 * LINE_HEIGHT / 2.0 + 5.0)
    }

    /// Each line with its middle, on a plate at `centre`.
    pub(super) fn lines(&self, centre: Point) -> impl Iterator<Item = (&str, Point)> {
        let middle = (self.lines.len() as f64 - 1.0) / 2.0;
        let place = move |index: usize| centre + point(0.0, (index as f64 - middle) * LINE_HEIGHT);
        self.lines.iter().enumerate().map(move |(index, line)| (line.as_str(), place(index)))
    }
}

/// The font has Hebrew and Arabic, but they need reordering and joining, which only an SVG's viewer does.
fn is_drawable(character: char) -> bool {
    let is_right_to_left =
        matches!(character, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}');
    character.is_control() || font::has_glyph(character) && !is_right_to_left
}

/// A character that the font lacks gets a full square, as in Chinese.
fn width(characters: impl Iterator<Item = char>) -> f64 {
    let of =
        |c: char| if font::has_glyph(c) { font::text_width(c.encode_utf8(&mut [0; 4]), SIZE) } else { SIZE };
    characters.map(of).sum()
}

/// How many of `characters` fit on a line.
fn fitting<'a>(characters: impl Iterator<Item = &'a char>) -> usize {
    let mut used = 0.0;
    let fits = |&&character: &&char| {
        used += width([character].into_iter());
        used <= MOST_WIDTH
    };
    characters.take(MOST_CHARACTERS).take_while(fits).count().max(1)
}

/// Breaks after spaces and punctuation where it can. Too long a name loses its middle, since it is the end
/// that tells addresses apart.
fn wrap(name: &str) -> Vec<String> {
    let characters: Vec<char> = name.chars().collect();
    let (mut rest, mut lines) = (characters.as_slice(), Vec::new());
    loop {
        let most = fitting(rest.iter());
        if most >= rest.len() {
            lines.push(rest.iter().collect());
            return lines;
        }
        if lines.len() + 1 == MOST_LINES {
            let ending = &rest[rest.len() + 1 - fitting(rest.iter().rev())..];
            lines.push(['…'].iter().chain(ending).collect());
            return lines;
        }
        let is_break = |&end: &usize| rest[end] == ' ' || "-/_.,".contains(rest[end - 1]);
        let (line, tail) = rest.split_at((most / 3 + 1..=most).rev().find(is_break).unwrap_or(most));
        lines.push(line.iter().collect());
        rest = tail.strip_prefix(&[' ']).unwrap_or(tail);
    }
}
