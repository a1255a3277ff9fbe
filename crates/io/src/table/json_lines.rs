//! JSON Lines: an object on each line, whose keys are the headings.

use std::collections::{BTreeSet, VecDeque};

use serde_json::{Map, Value};

use super::{HEAD_ROWS, Row, Rows};
use crate::error::shown;
use crate::input::{Head, Lines, trim};
use crate::{Error, Result, limits, number};

/// The keys are those of the first objects, as far as they fit into this many bytes.
const HEAD_BYTES: usize = 1 << 20;

type Object = Map<String, Value>;

/// Whether a text starts as JSON does, with an object or a list of them.
pub(crate) fn is_json(head: Head) -> bool {
    let start = trim(head.text);
    let object = start.strip_prefix('[').unwrap_or(start).trim_start().strip_prefix('{');
    object.is_some_and(|object| object.trim_start().starts_with('"'))
}

pub(super) struct JsonLines<'a, 'b> {
    lines: &'a mut Lines<'b>,
    /// The keys that lead to each column: `{"user": {"id": 7}}` has the column `user.id`.
    paths: BTreeSet<Vec<String>>,
    has_given_header: bool,
    head: VecDeque<(u64, Object)>,
    bytes: usize,
}

impl<'a, 'b> JsonLines<'a, 'b> {
    pub(super) fn new(lines: &'a mut Lines<'b>) -> Result<Self> {
        let mut rows =
            Self { lines, paths: BTreeSet::new(), has_given_header: false, head: VecDeque::new(), bytes: 0 };
        while rows.head.len() < HEAD_ROWS
            && rows.bytes < HEAD_BYTES
            && let Some((line, object)) = rows.object()?
        {
            add_paths(&object, &mut Vec::new(), &mut rows.paths);
            rows.head.push_back((line, object));
        }
        Ok(rows)
    }

    fn object(&mut self) -> Result<Option<(u64, Object)>> {
        while let Some(line) = self.lines.next()? {
            let text = trim(line.text);
            self.bytes += text.len();
            limits::check_json_line(line.number, text.len())?;
            if !text.is_empty() {
                // Python writes NaN for a missing number, which JSON does not have.
                let mended = || text.replace("\": NaN", "\": null").replace("\":NaN", "\":null");
                let object = serde_json::from_str(text)
                    .or_else(|_| serde_json::from_str(&mended()))
                    .map_err(|_| {
                        let remedy = "write JSON Lines, with a whole object on each line";
                        Error::at(line.number, format!("{} is not one JSON object; {remedy}", shown(text)))
                    })?;
                return Ok(Some((line.number, object)));
            }
        }
        Ok(None)
    }
}

impl Rows for JsonLines<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        if !std::mem::replace(&mut self.has_given_header, true) {
            row.clear(0);
            self.paths.iter().for_each(|path| row.push(&path.join(".")));
            return Ok(true);
        }
        let Some((line, object)) =
            self.head.pop_front().map_or_else(|| self.object(), |first| Ok(Some(first)))?
        else {
            return Ok(false);
        };
        row.clear(line);
        for path in &self.paths {
            match object
                .get(&path[0])
                .and_then(|top| path[1..].iter().try_fold(top, |value, key| value.get(key)))
            {
                None | Some(Value::Null | Value::Object(_)) => row.push(""),
                Some(Value::String(text)) => row.push(text),
                Some(Value::Number(value)) if value.is_f64() => {
                    row.push_with(|text| number::push_cell(text, value.as_f64().unwrap_or_default()));
                }
                Some(other) => row.push(&other.to_string()),
            }
        }
        if row.is_blank() {
            return Err(Error::at(line, "the object has no value under any key of the first objects"));
        }
        Ok(true)
    }
}

/// Objects inside objects give columns too, down to the third level.
fn add_paths(object: &Object, prefix: &mut Vec<String>, paths: &mut BTreeSet<Vec<String>>) {
    for (key, value) in object.iter().filter(|(key, _)| key.len() <= 200) {
        prefix.push(key.clone());
        match value {
            Value::Object(inner) if prefix.len() < 3 => add_paths(inner, prefix, paths),
            _ => _ = paths.insert(prefix.clone()),
        }
        prefix.pop();
    }
}
