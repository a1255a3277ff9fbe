//! Files of events, in any of their formats.

mod collector;
mod lines;
mod long;
mod roles;
mod wide;
mod write;

use netrate_core::EventLog;

use self::collector::Collector;
use self::long::Long;
use self::wide::Wide;
pub use self::write::{CascadeFormat, save_cascades, write_cascades};
use crate::input::Content;
use crate::table::{self, Fit, Frame, Origin, Table, TableReader};
use crate::warnings::Warnings;
use crate::{Clock, Column, Error, Format, Input, Layout, ReadOptions, Result};

/// The events of a file, and how it was understood.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Events {
    /// At least one event.
    pub log: EventLog,
    /// The format and the columns.
    pub layout: Layout,
    /// What the times mean.
    pub clock: Clock,
    /// All that was skipped or assumed, for the user to see.
    pub warnings: Vec<String>,
}

/// Reads a file of events in whichever [`Format`] it has, as text, JSON Lines, a workbook or Parquet, gzipped or not.
pub fn read_events<'a>(input: impl Into<Input<'a>>, options: &ReadOptions) -> Result<Events> {
    let input = input.into();
    let name = input.name().to_owned();
    gather(&name, "text", |layout, warnings| {
        let mut content = input.open(options, layout)?;
        let is_table = options.columns.is_some() || options.delimiter.is_some();
        layout.format = match (options.format, &mut content) {
            (Some(format), _) => format,
            (None, Content::Text(text)) if !is_table => lines::detect(text.head()?),
            (None, _) => Format::Table,
        };
        let read = match (lines::reader(layout.format), &mut content) {
            (None, _) => table::read::<EventTable>(&mut content, options, layout, warnings),
            (Some(_), _) if !options.filters.is_empty() => {
                Err(Error::whole("--where is for tables, and this file has a cascade on each line"))
            }
            (Some(read), Content::Text(text)) => read(text, options, warnings),
            (Some(_), _) => Err(Error::whole("this is a table and not text; drop --format")),
        }?;
        if let Content::Text(text) = content {
            text.describe(layout, warnings);
        }
        Ok(read)
    })
}

/// Reads a long or a wide table that is in memory, by the same rules as [`read_events`].
pub fn read_frame(columns: &[Column], options: &ReadOptions) -> Result<Events> {
    gather("the frame", "frame", |layout, warnings| {
        EventTable::read(Table::new(Origin::Frame, &mut Frame::new(columns)?)?, options, layout, warnings)
    })
}

fn gather(
    name: &str,
    container: &'static str,
    read: impl FnOnce(&mut Layout, &mut Warnings) -> Result<(EventLog, Clock)>,
) -> Result<Events> {
    let (mut layout, mut warnings) = (Layout::new(container), Warnings::default());
    let (log, clock) =
        read(&mut layout, &mut warnings).map_err(|error| error.in_file(name, layout.place()))?;
    Ok(Events { log, clock, warnings: warnings.into_messages(name, layout.place()), layout })
}

/// Where the events are in a table.
enum EventTable {
    Long(Long),
    Wide(Wide),
}

impl EventTable {
    fn new(table: &Table, options: &ReadOptions) -> Result<Self> {
        match (options.format, &options.columns) {
            (Some(Format::Wide | Format::WideTransposed), Some(_)) => Err(netrate_core::Error::setting(
                "columns",
                "they are for long tables, and the format is wide",
            )
            .into()),
            (Some(format @ (Format::Wide | Format::WideTransposed)), None) => {
                Wide::given(table, format).map(Self::Wide)
            }
            (_, Some(names)) => Long::given(table, names).map(Self::Long),
            (Some(Format::Long), None) => Long::detect(table).map(Self::Long),
            _ => match Long::detect(table) {
                Ok(long) if long.has_cascades() => Ok(Self::Long(long)),
                other => Wide::detect(table).map_or(other.map(Self::Long), |wide| Ok(Self::Wide(wide))),
            },
        }
    }
}

impl TableReader for EventTable {
    type Output = (EventLog, Clock);

    fn fit(table: &Table, options: &ReadOptions) -> Fit {
        match Self::new(table, options) {
            Ok(Self::Long(long)) if long.has_cascades() || options.columns.is_some() => Fit::ByHeadings,
            Ok(_) => Fit::ByContent,
            Err(_) => Fit::Not,
        }
    }

    fn read(
        table: Table,
        options: &ReadOptions,
        layout: &mut Layout,
        warnings: &mut Warnings,
    ) -> Result<Self::Output> {
        match Self::new(&table, options)? {
            Self::Long(long) => long.read(table, options, layout, warnings),
            Self::Wide(wide) => wide.read(table, options, layout, warnings),
        }
    }
}
