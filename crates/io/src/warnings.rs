//! What a reader skipped or assumed: said once for each kind, with a count.

use crate::Place;

#[derive(Debug, Default)]
pub(crate) struct Warnings(Vec<Warning>);

#[derive(Debug)]
struct Warning {
    kind: &'static str,
    line: u64,
    text: String,
    count: u64,
}

impl Warnings {
    /// Counts a case of `kind`. Only the first is described. Line 0 stands for the whole file.
    pub(crate) fn add(&mut self, kind: &'static str, line: u64, describe: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|warning| warning.kind == kind) {
            Some(warning) => warning.count += 1,
            None => self.0.push(Warning { kind, line, text: describe(), count: 1 }),
        }
    }

    /// Adds a finding that has no further cases.
    pub(crate) fn push(&mut self, line: u64, text: String) {
        self.0.push(Warning { kind: "", line, text, count: 1 });
    }

    /// One message for each kind, in the order in which they came up.
    pub(crate) fn into_messages(self, file: &str, place: fn(u64) -> Place) -> Vec<String> {
        let message = |Warning { line, text, count, .. }| {
            let place = if line > 0 { format!(", {}", place(line)) } else { String::new() };
            let total = if count > 1 { format!(" ({count} such cases in all)") } else { String::new() };
            format!("{file}{place}: {text}{total}")
        };
        self.0.into_iter().map(message).collect()
    }
}
