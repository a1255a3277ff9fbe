//! Excel workbooks: finds the sheet with the table, and streams its cells as rows.

use std::fmt::{Display, Write};
use std::io::{self, Cursor, Read};

use calamine::{
    Cell, DataRef, ExcelDateTime, ExcelDateTimeType, Reader, SheetType, SheetVisible, Xlsx, XlsxCellReader,
};
use jiff::SignedDuration;
use jiff::civil::{DateTime, date};

use super::{Fit, Origin, Row, Rows, Table, TableReader};
use crate::error::{listed, shown};
use crate::warnings::Warnings;
use crate::{Error, Layout, ReadOptions, Result, limits, number};

/// The most columns that Excel has.
const COLUMNS: u32 = 16_384;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read<R: TableReader>(
    bytes: &[u8],
    options: &ReadOptions,
    layout: &mut Layout,
    warnings: &mut Warnings,
) -> Result<R::Output> {
    check_archive(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = match &options.sheet {
        Some(wanted) => find_sheet(&workbook, wanted)?,
        None => choose_sheet(&mut workbook, |table| R::fit(table, options), warnings)?,
    };
    let mut sheet = Sheet::new(&mut workbook, &name)?;
    layout.sheet = Some(name);
    R::read(Table::new(Origin::Sheet, &mut sheet)?, options, layout, warnings)
}

/// Unpacks all parts once, to nowhere: the sizes that an archive declares need not be true.
fn check_archive(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("[Content_Types].xml").is_none() {
        return Err(Error::whole(
            "this zip archive is no xlsx workbook; unpack it, or save it as CSV or xlsx",
        ));
    }
    let (packed, mut unpacked) = (bytes.len() as u64, 0);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        while let count @ 1.. =
            io::copy(&mut part.by_ref().take(1 << 20), &mut io::sink()).map_err(damaged)?
        {
            unpacked += count;
            limits::check_expansion(packed, unpacked).map_err(Error::reading)?;
        }
    }
    Ok(())
}

fn damaged(error: impl Display) -> Error {
    Error::whole(format!("the workbook cannot be read ({error})"))
}

fn find_sheet(workbook: &Workbook, wanted: &str) -> Result<String> {
    let names = workbook.sheet_names();
    let by_name = names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    by_name.or_else(|| names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?)).cloned().ok_or_else(|| {
        Error::whole(format!(
            "--sheet names {}, and the sheets are {}",
            shown(wanted),
            listed(names.iter().map(String::as_str))
        ))
    })
}

/// The one visible sheet that `fits` best.
fn choose_sheet(
    workbook: &mut Workbook,
    fits: impl Fn(&Table) -> Fit,
    warnings: &mut Warnings,
) -> Result<String> {
    let visible = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    let mut filled = Vec::new();
    for name in visible.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut sheet = Sheet::new(workbook, &name)?;
        if sheet.next_cell.is_some() {
            filled.push((Table::new(Origin::Sheet, &mut sheet).map_or(Fit::Not, |table| fits(&table)), name));
        }
    }
    let best =
        filled.iter().map(|&(fit, _)| fit).max().ok_or_else(|| Error::whole("the workbook is empty"))?;
    let with = |is_best: bool| {
        filled.iter().filter(move |&&(fit, _)| (fit == best) == is_best).map(|(_, name)| name.as_str())
    };
    let [name] = with(true).collect::<Vec<_>>()[..] else {
        return Err(Error::whole(format!(
            "the table could be in any of the sheets {}; name one with --sheet",
            listed(with(true))
        )));
    };
    if filled.len() > 1 {
        warnings.add("sheet", 0, || {
            format!("the sheet {} is read, and not {}; see --sheet", shown(name), listed(with(false)))
        });
    }
    Ok(name.into())
}

struct Sheet<'a, 'b> {
    cells: XlsxCellReader<'a, Cursor<&'b [u8]>>,
    next_cell: Option<Cell<DataRef<'a>>>,
}

impl<'a, 'b> Sheet<'a, 'b> {
    fn new(workbook: &'a mut Workbook<'b>, name: &str) -> Result<Self> {
        let mut sheet =
            Self { cells: workbook.worksheet_cells_reader(name).map_err(damaged)?, next_cell: None };
        sheet.advance()?;
        Ok(sheet)
    }

    /// Moves to the next cell that has a value. A formula without a saved result stands for itself, so that it
    /// is refused wherever a time is needed.
    fn advance(&mut self) -> Result<()> {
        self.next_cell = None;
        while let Some(cell) = self.cells.next_cell_with_formula().map_err(damaged)? {
            let value = match (cell.value, cell.formula) {
                (DataRef::Empty, Some(formula)) if !formula.is_empty() => {
                    DataRef::String(format!("={formula}"))
                }
                (DataRef::Empty, _) => continue,
                (value, _) => value,
            };
            self.next_cell = Some(Cell::new(cell.pos, value));
            break;
        }
        Ok(())
    }
}

impl Rows for Sheet<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some((index, _)) = self.next_cell.as_ref().map(Cell::get_position) else { return Ok(false) };
        row.clear(u64::from(index) + 1);
        while let Some(cell) = &self.next_cell {
            let (own_index, column) = cell.get_position();
            if own_index > index {
                break;
            } else if own_index < index || (column as usize) < row.len() || column >= COLUMNS {
                return Err(damaged("its cells are out of order"));
            }
            (row.len()..column as usize).for_each(|_| row.push(""));
            push_cell(row, cell.get_value());
            self.advance()?;
        }
        Ok(true)
    }
}

fn push_cell(row: &mut Row, value: &DataRef) {
    match value {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => row.push(text),
        DataRef::SharedString(text) => row.push(text),
        DataRef::Int(value) => row.push(&value.to_string()),
        DataRef::Float(value) => row.push_with(|text| number::push(text, *value)),
        DataRef::Bool(value) => row.push(if *value { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(moment) => row.push_with(|text| push_moment(text, moment)),
        DataRef::Error(error) => row.push(&error.to_string()),
        DataRef::Empty => row.push(""),
    }
}

/// A date as ISO text, a time of day alone as just that, and a duration as its number of days.
fn push_moment(text: &mut String, moment: &ExcelDateTime) {
    const DAYS_UNTIL_10000: f64 = 2_958_466.0;
    if let Some(early) = before_the_epoch(moment) {
        _ = write!(text, "{early}");
        return;
    } else if moment.is_duration() || !(0.0..DAYS_UNTIL_10000).contains(&moment.as_f64()) {
        return number::push(text, moment.as_f64());
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let is_time_of_day = moment.as_f64() < 1.0;
    if !is_time_of_day {
        _ = write!(text, "{year:04}-{month:02}-{day:02}");
    }
    if is_time_of_day || (hour, minute, second, millisecond) != (0, 0, 0, 0) {
        let separator = if is_time_of_day { "" } else { "T" };
        _ = write!(text, "{separator}{hour:02}:{minute:02}:{second:02}.{millisecond:03}");
    }
}

/// Excel has no dates before its epoch. Other programs save them as negative numbers of days.
fn before_the_epoch(moment: &ExcelDateTime) -> Option<DateTime> {
    let days = Some(moment.as_f64()).filter(|&days| days < 0.0 && !moment.is_duration())?;
    let is_1904 = *moment == ExcelDateTime::new(days, ExcelDateTimeType::DateTime, true);
    let epoch = if is_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) };
    epoch.at(0, 0, 0, 0).checked_add(SignedDuration::from_millis((days * 86_400_000.0).round() as i64)).ok()
}
