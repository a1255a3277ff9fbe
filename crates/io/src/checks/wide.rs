//! Rows, columns and cells of a wide table that are not the nodes, cascades and times that they are read as.

use super::{is_among, mentions};
use crate::error::{listed, shown, typed};
use crate::table::{Header, words};
use crate::warnings::Warnings;

/// Whether `heading` is usual for a number that identifies or describes a node.
pub(crate) fn describes_nodes(heading: &str) -> bool {
    const WORDS: &str =
        "id code fips icpsr iso zip number no age size population pop lat latitude lon lng longitude";
    words(heading).last().is_some_and(|last| is_among(last, WORDS))
}

/// Warns of a row or a column whose `name` gives it away. `heads_cascade` is for a column that is a cascade.
pub(crate) fn wide_name(line: u64, name: &str, heads_cascade: bool, warnings: &mut Warnings) {
    if is_among(name, "total sum mean average") {
        warnings.add("total", line, || {
            format!("{} is read as data; remove it if it sums up the others", shown(name))
        });
    } else if heads_cascade && describes_nodes(name) {
        warnings.add("attribute", line, || {
            format!("the column {} is read as a cascade; remove it if it describes the nodes", shown(name))
        });
    }
}

const STAGES: &str = "onset symptom symptoms admission admitted hospitalisation hospitalization hospitalised \
    hospitalized outcome death died discharge discharged recovery recovered report reported notification diagnosis \
    diagnosed confirmation confirmed sample isolation exposure infection birth dob prodrome rash visit followup";

/// The `columns` that are headed as the date of something.
fn dated<'a>(header: &'a Header, columns: &'a [usize]) -> impl Iterator<Item = &'a str> + Clone {
    let is_dated = |heading: &&str| mentions(heading, STAGES) || mentions(heading, "date dt day time");
    columns.iter().map(|&column| header.heading(column)).filter(is_dated)
}

/// Whether the `columns` of times are stages of the case that the column of `names` identifies.
pub(crate) fn is_line_list(header: &Header, names: usize, columns: &[usize]) -> bool {
    let mut dated = dated(header, columns);
    dated.clone().count() >= (columns.len() / 2).max(2)
        && (mentions(header.heading(names), "case patient id")
            || dated.any(|heading| mentions(heading, STAGES)))
}

/// What to do with a line list.
pub(crate) fn line_list(header: &Header, names: usize, columns: &[usize]) -> String {
    let dated = dated(header, columns);
    let time = dated.clone().find(|heading| mentions(heading, "onset")).or(dated.clone().next());
    format!(
        "{} look like the dates of one case, and not like cascades; read one of them as one outbreak with --columns \
         {}, or give --format wide if each is a cascade",
        listed(dated),
        typed(&format!("{},{}", header.label(names), time.unwrap_or("TIME"))),
    )
}

/// Counts cells, to notice a table that marks never with a number, or that holds only 0 and 1.
#[derive(Default)]
pub(crate) struct NeverCodes {
    pub(crate) gaps: u64,
    times: u64,
    ones: u64,
    codes: [u64; Self::CODES.len()],
}

impl NeverCodes {
    const CODES: [f64; 5] = [0.0, -1.0, -99.0, -999.0, 9999.0];

    pub(crate) fn add(&mut self, cell: &str) {
        self.times += 1;
        if self.gaps == 0
            && let Some(time) = crate::number::finite(cell)
        {
            self.ones += u64::from(time == 1.0);
            self.codes
                .iter_mut()
                .zip(Self::CODES)
                .for_each(|(count, code)| *count += u64::from(time == code));
        }
    }

    pub(crate) fn warn(&self, warnings: &mut Warnings) {
        let is_binary = self.ones + self.codes[0] == self.times;
        for (code, count) in Self::CODES.into_iter().zip(self.codes) {
            if self.gaps == 0 && count > if code == 0.0 && !is_binary { self.times / 2 } else { 0 } {
                warnings.add("code", 0, || {
                    let cause = format!("no cell is blank and {count} are {code}, which is read as a time");
                    format!("{cause}; for never, write a blank, NA or Inf")
                });
            }
        }
    }
}
