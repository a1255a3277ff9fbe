//! Excel workbooks: finds the sheet with the table, and streams its cells as rows.

mod cell;

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{Cell, DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxCellReader};

use self::cell::push_cell;
use super::{Fit, Origin, Row, Rows, Table, TableReader};
use crate::error::{listed, shown};
use crate::warnings::Warnings;
use crate::{Error, Layout, ReadOptions, Result, limits};

/// The most columns that Excel has.
const COLUMNS: u32 = 16_384;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read<R: TableReader>(
    bytes: &[u8],
    options: &ReadOptions,
    layout: &mut Layout,
    warnings: &mut Warnings,
) -> Result<R::Output> {
    let archive = Archive::check(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = match &options.sheet {
        Some(wanted) => find_sheet(&workbook, wanted)?,
        None => choose_sheet(&mut workbook, archive, |table| R::fit(table, options), warnings)?,
    };
    let mut sheet = Sheet::new(&mut workbook, archive, &name)?;
    layout.sheet = Some(name);
    R::read(Table::new(Origin::Sheet, &mut sheet)?, options, layout, warnings)
}

/// What the zip archive of a workbook shows.
#[derive(Clone, Copy)]
struct Archive {
    bytes: u64,
    /// Whether it asks to be recalculated when opened. Programs that cannot compute do, and save 0 for each formula.
    is_uncomputed: bool,
}

impl Archive {
    /// Unpacks all parts once, to nowhere: the sizes that an archive declares need not be true.
    fn check(bytes: &[u8]) -> Result<Self> {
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
        let settings = archive.by_name("xl/workbook.xml").ok().and_then(|part| io::read_to_string(part).ok());
        let asks =
            |xml: String| xml.contains(r#"fullCalcOnLoad="1""#) || xml.contains(r#"fullCalcOnLoad="true""#);
        Ok(Self { bytes: packed, is_uncomputed: settings.is_some_and(asks) })
    }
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
    archive: Archive,
    fits: impl Fn(&Table) -> Fit,
    warnings: &mut Warnings,
) -> Result<String> {
    let visible = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    let mut filled = Vec::new();
    for name in visible.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut sheet = Sheet::new(workbook, archive, &name)?;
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
    /// Whether the next cell is a formula that was never computed.
    is_uncomputed: bool,
    archive: Archive,
    /// The bytes of the rows so far. Cells can repeat a string that the archive holds once.
    unpacked: u64,
}

impl<'a, 'b> Sheet<'a, 'b> {
    fn new(workbook: &'a mut Workbook<'b>, archive: Archive, name: &str) -> Result<Self> {
        let cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let mut sheet = Self { cells, next_cell: None, is_uncomputed: false, archive, unpacked: 0 };
        sheet.advance()?;
        Ok(sheet)
    }

    /// Moves to the next cell that has a value. A formula without a saved result stands for itself.
    fn advance(&mut self) -> Result<()> {
        self.next_cell = None;
        while let Some(cell) = self.cells.next_cell_with_formula().map_err(damaged)? {
            let formula = cell.formula.filter(|formula| !formula.is_empty());
            let is_zero = match &cell.value {
                DataRef::DateTime(moment) => moment.as_f64() == 0.0,
                value => *value == DataRef::Float(0.0),
            };
            let is_placeholder = is_zero && self.archive.is_uncomputed;
            self.is_uncomputed = formula.is_some() && (is_placeholder || cell.value == DataRef::Empty);
            let value = match (cell.value, formula) {
                (DataRef::Empty, Some(formula)) => DataRef::String(format!("={formula}")),
                (DataRef::Empty, None) => continue,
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
            row.uncomputed.extend(self.is_uncomputed.then_some(column as usize));
            let unpacked = self.unpacked + (row.bytes() + row.len()) as u64;
            limits::check_expansion(self.archive.bytes, unpacked).map_err(Error::reading)?;
            if row.bytes() > limits::LINE_BYTES {
                return Err(limits::line_too_long(row.number));
            }
            self.advance()?;
        }
        self.unpacked += (row.bytes() + row.len()) as u64;
        Ok(true)
    }
}
