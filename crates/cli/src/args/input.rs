//! How a file of cascades is read, and what of it is observed.

use std::path::Path;

use anyhow::Result;
use clap::Args;
use netrate::io::{self, DateOrder, DecimalMark, Delimiter, Filter, Format, TimeUnit};
use netrate::{Dataset, Input, Repeats};

use super::setting;
use crate::Console;

const OBSERVATION: &str = "Observation (by default it ends at the latest time in the file)";

#[derive(Args)]
#[command(next_help_heading = "Reading cascades (by default all of this is detected)")]
pub(crate) struct InputArgs {
    /// Observe each cascade for this long after its first event: 10, or with dates 7d or 36h
    #[arg(long, value_name = "T", help_heading = OBSERVATION)]
    pub(crate) horizon: Option<String>,

    /// Observe all cascades up to this time or date; with --horizon, the earlier end holds
    #[arg(long, value_name = "TIME", help_heading = OBSERVATION)]
    until: Option<String>,

    /// Keep only the N nodes that are in the most cascades
    #[arg(long, value_name = "N", help_heading = OBSERVATION)]
    top_nodes: Option<usize>,

    /// Leave out cascades with fewer events; above 1 this biases rates upward
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = OBSERVATION)]
    pub(crate) min_cascade_size: usize,

    /// Which of a node's events in one cascade count: `first`, or `all` for streams in which nodes fire again and
    /// again [default: first, or as in a saved fit]
    #[arg(long, value_name = "first|all", value_parser = setting::<Repeats>, help_heading = OBSERVATION)]
    pub(crate) repeats: Option<Repeats>,

    /// The columns of a long table, by name or position; a fourth gives each cascade's end, and NODE,TIME alone
    /// is one cascade
    #[arg(long, value_name = "CASCADE,NODE,TIME", value_delimiter = ',')]
    columns: Option<Vec<String>>,

    /// Read only the rows with this value, such as adopt=1; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = setting::<Filter>)]
    filters: Vec<Filter>,

    /// long, wide (a row per node), wide-transposed, table (any of these), snap, pairs or paths
    #[arg(long, value_name = "F", value_parser = setting::<Format>)]
    format: Option<Format>,

    /// The unit of times, and so of rates: ns, us, ms, second, minute, hour, day, week, month or year
    #[arg(long, value_name = "UNIT", value_parser = setting::<TimeUnit>)]
    pub(crate) time_unit: Option<TimeUnit>,

    /// The order in dates such as 01/02/2024: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER", value_parser = setting::<DateOrder>)]
    date_order: Option<DateOrder>,

    /// The offset of dates without a zone, such as +02:00
    #[arg(long, value_name = "OFFSET", allow_hyphen_values = true)]
    utc_offset: Option<String>,

    /// comma, semicolon, tab, pipe or space
    #[arg(long, value_name = "D", value_parser = setting::<Delimiter>)]
    delimiter: Option<Delimiter>,

    /// point or comma
    #[arg(long, value_name = "MARK", value_parser = setting::<DecimalMark>)]
    decimal_mark: Option<DecimalMark>,

    /// The encoding of text, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// The sheet of a workbook, by name or position
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// Count and skip rows that lack a cascade, a node or a time
    #[arg(long)]
    skip_missing: bool,
}

impl InputArgs {
    pub(crate) fn read(&self, path: &Path, console: &Console) -> Result<Dataset> {
        Ok(self.resolve().read(io::Input::path(path).watched(console))?)
    }

    /// A flag that is given and means nothing unless cascades are read.
    pub(crate) fn flag_that_needs_a_file(&self) -> Option<&'static str> {
        let flags = [
            ("until", self.until.is_some()),
            ("top-nodes", self.top_nodes.is_some()),
            ("columns", self.columns.is_some()),
            ("where", !self.filters.is_empty()),
            ("format", self.format.is_some()),
            ("date-order", self.date_order.is_some()),
            ("utc-offset", self.utc_offset.is_some()),
            ("delimiter", self.delimiter.is_some()),
            ("decimal-mark", self.decimal_mark.is_some()),
            ("encoding", self.encoding.is_some()),
            ("sheet", self.sheet.is_some()),
            ("skip-missing", self.skip_missing),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    pub(crate) fn resolve(&self) -> Input {
        let mut input = Input::default();
        input.horizon = self.horizon.clone();
        input.until = self.until.clone();
        input.top_nodes = self.top_nodes;
        input.min_cascade_size = self.min_cascade_size;
        input.repeats = self.repeats.unwrap_or_default();
        let options = &mut input.options;
        options.columns = self.columns.clone();
        options.filters = self.filters.clone();
        options.format = self.format;
        options.time_unit = self.time_unit;
        options.date_order = self.date_order;
        options.utc_offset = self.utc_offset.clone();
        options.delimiter = self.delimiter;
        options.decimal_mark = self.decimal_mark;
        options.encoding = self.encoding.clone();
        options.sheet = self.sheet.clone();
        options.skip_missing = self.skip_missing;
        input
    }
}
