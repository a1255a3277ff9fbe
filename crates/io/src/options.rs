//! What a caller can say about a file that its content does not.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Clock;

/// Overrides for what is otherwise detected. Messages name each field by its flag, such as `--date-order`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How the events or edges are arranged.
    pub format: Option<Format>,
    /// The columns of a long table (cascade, node, time and optionally end; or node and time for one
    /// cascade) or of an edge list (source, target
    /// and optionally rate), by name or by position from 1. `date+time` joins columns into one time.
    pub columns: Option<Vec<String>>,
    /// Reads only the rows of a table of events that pass these. Its flag is `--where`.
    ///
    /// A row must pass a filter on each column that has any, so two filters on one column allow either value.
    pub filters: Vec<Filter>,
    /// What stands between the cells of a text table.
    pub delimiter: Option<Delimiter>,
    /// The encoding of text without a byte-order mark, such as `windows-1251` or `shift_jis`.
    pub encoding: Option<String>,
    /// The sheet of a workbook, by name or by position from 1.
    pub sheet: Option<String>,
    /// The decimal mark of numbers.
    pub decimal_mark: Option<DecimalMark>,
    /// The order of day, month and year in dates such as `01/02/2024`.
    pub date_order: Option<DateOrder>,
    /// The unit of times and so of rates. Dates, and numbers whose unit is known, are converted to it.
    pub time_unit: Option<TimeUnit>,
    /// The offset from UTC, such as `+02:00`, of dates that have no zone.
    pub utc_offset: Option<String>,
    /// Whether rows of a long table that lack a cascade, a node or a time are counted and skipped, not refused.
    pub skip_missing: bool,
    /// The clock of another file, to which this file's times must be comparable. It overrides `time_unit`.
    pub clock: Option<Clock>,
}

/// Keeps the rows in which a column has a value. It parses from `COLUMN=VALUE`.
///
/// ```
/// let mut options = netrate_io::ReadOptions::default();
/// options.filters.push("adopt=1".parse()?);
/// let panel = "policy,state,year,adopt\nbelts,Ohio,1984,0\nbelts,Ohio,1985,1\n";
/// let events = netrate_io::read_events(netrate_io::Input::reader("panel.csv", panel.as_bytes()), &options)?;
/// assert_eq!(events.log.event_count(), 1);
/// # Ok::<(), netrate_io::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Filter {
    pub(crate) column: String,
    pub(crate) value: String,
}

impl Filter {
    /// The `column` is a heading or a position from 1. Case does not matter, and `1`, `1.0` and `true` are one value.
    pub fn new(column: &str, value: &str) -> Self {
        Self { column: column.trim().into(), value: value.trim().into() }
    }
}

impl FromStr for Filter {
    type Err = netrate_core::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=') {
            Some((column, value)) if !column.trim().is_empty() => Ok(Self::new(column, value)),
            _ => Err(Self::Err::setting("where", format!("`{text}` is not COLUMN=VALUE, as adopt=1 is"))),
        }
    }
}

/// How names and times are written.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Omits the apostrophe that keeps a spreadsheet from running a name as a formula.
    pub raw_names: bool,
    /// The clock on which times are printed.
    pub clock: Clock,
    /// Whether a table of cascades has the column `end`, with each cascade's end of observation.
    pub ends: bool,
}

/// Declares an enum that is parsed from, and printed as, a word. Words after the first are aliases.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident, $setting:literal {
        $($(#[$variant_doc:meta])* $variant:ident = $word:literal $(| $alias:literal)*,)+
    }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[serde(rename = $word)] $variant,)+
        }

        impl $name {
            /// The word for each value.
            pub const NAMES: &[&str] = &[$($word),+];
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $word,)+ })
            }
        }

        impl FromStr for $name {
            type Err = netrate_core::Error;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                match word.to_lowercase().as_str() {
                    $($word $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err(Self::Err::setting($setting, format!("`{word}` is none of {}", Self::NAMES.join(", ")))),
                }
            }
        }
    };
}

keywords! {
    /// How a file arranges its content.
    Format, "format" {
        /// A table with a row for each event, or for each edge.
        Long = "long",
        /// A table of times with a row for each node and a column for each cascade.
        Wide = "wide",
        /// A table of times with a row for each cascade and a column for each node.
        WideTransposed = "wide-transposed",
        /// A long or a wide table, whichever the content shows.
        Table = "table" | "csv" | "tsv" | "xlsx" | "parquet" | "jsonl",
        /// The text of SNAP's NetInf and InfoPath: nodes, an empty line, then a line for each cascade or edge.
        Snap = "snap" | "netinf" | "infopath",
        /// A line for each cascade: `node,time node,time`, `node time,node time` or `node time node time`.
        Pairs = "pairs",
        /// A line for each cascade, with the path from the root to each event: `a:0 a/b:60 a/b/c:95`.
        Paths = "paths",
    }
}

keywords! {
    /// What stands between the cells of a text table.
    Delimiter, "delimiter" {
        /// `,`
        Comma = "comma" | ",",
        /// `;`
        Semicolon = "semicolon" | ";",
        /// A tab.
        Tab = "tab" | "\t" | "\\t",
        /// `|`
        Pipe = "pipe" | "|",
        /// One or more spaces or tabs.
        Space = "space" | " ",
    }
}

impl Delimiter {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Pipe => b'|',
            Self::Space => b' ',
        }
    }
}

keywords! {
    /// What stands before the fraction of a number. The other mark may group thousands.
    DecimalMark, "decimal_mark" {
        /// `1,234.5`
        Point = "point" | "." | "dot",
        /// `1.234,5`
        Comma = "comma" | ",",
    }
}

keywords! {
    /// The order of the three numbers of a date.
    DateOrder, "date_order" {
        /// Day, month, year.
        DayFirst = "dmy" | "day-first",
        /// Month, day, year.
        MonthFirst = "mdy" | "month-first",
        /// Year, month, day.
        YearFirst = "ymd" | "year-first",
    }
}

keywords! {
    /// A unit of time. Rates are per one of it.
    TimeUnit, "time_unit" {
        /// A thousandth of a second.
        Millisecond = "millisecond" | "milliseconds" | "ms",
        /// A second.
        Second = "second" | "seconds" | "sec" | "secs" | "s",
        /// 60 seconds.
        Minute = "minute" | "minutes" | "min" | "mins",
        /// 60 minutes.
        Hour = "hour" | "hours" | "hr" | "hrs" | "h",
        /// 24 hours.
        Day = "day" | "days" | "d",
        /// 7 days.
        Week = "week" | "weeks" | "w",
        /// A twelfth of a year.
        Month = "month" | "months" | "mo",
        /// 365.25 days.
        Year = "year" | "years" | "yr" | "yrs" | "y",
        /// A millionth of a second.
        Microsecond = "microsecond" | "microseconds" | "us" | "µs" | "μs",
        /// A billionth of a second.
        Nanosecond = "nanosecond" | "nanoseconds" | "ns",
    }
}

impl TimeUnit {
    /// `amount` of this unit, in the unit `other`.
    pub fn convert(self, amount: f64, other: Self) -> f64 {
        // One rounding where one unit is a whole number of the other, as nearly all are.
        let (from, to) = (self.nanoseconds(), other.nanoseconds());
        if from >= to { amount * (from / to) } else { amount / (to / from) }
    }

    fn nanoseconds(self) -> f64 {
        const DAY: f64 = 86_400e9;
        match self {
            Self::Nanosecond => 1.0,
            Self::Microsecond => 1e3,
            Self::Millisecond => 1e6,
            Self::Second => 1e9,
            Self::Minute => 60e9,
            Self::Hour => 3600e9,
            Self::Day => DAY,
            Self::Week => 7.0 * DAY,
            Self::Month => 365.25 * DAY / 12.0,
            Self::Year => 365.25 * DAY,
        }
    }
}
