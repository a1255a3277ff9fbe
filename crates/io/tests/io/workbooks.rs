//! Excel workbooks, built here from their parts.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::forms::OUTLINE;
use crate::reading::{assert_refused, assert_warned, events, options, outline, try_events};

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A workbook with these sheets, each given as CSV. A number is a number, `'007` is text, `d45000` is a date,
/// and `p1.5` is a duration.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, content: &str| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    };
    let relation = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{RELATIONS}/{kind}" Target="{target}"/>"#)
    };
    let (mut entries, mut relations) = (String::new(), String::new());
    for (id, (name, table)) in (1..).zip(sheets) {
        entries += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="s{id}"/>"#);
        relations += &relation(&format!("s{id}"), "worksheet", &format!("worksheets/{id}.xml"));
        add(&format!("xl/worksheets/{id}.xml"), &sheet(table));
    }
    add("[Content_Types].xml", "<Types/>");
    add(
        "_rels/.rels",
        &format!("<Relationships>{}</Relationships>", relation("w", "officeDocument", "xl/workbook.xml")),
    );
    add(
        "xl/workbook.xml",
        &format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{entries}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{relations}</Relationships>"));
    add(
        "xl/styles.xml",
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>"#,
    );
    archive.finish().unwrap().into_inner()
}

fn sheet(table: &str) -> String {
    let mut rows = String::new();
    for (row, line) in (1..).zip(table.lines()) {
        rows += &format!(r#"<row r="{row}">"#);
        for (column, cell) in ('A'..).zip(line.split(',')).filter(|(_, cell)| !cell.is_empty()) {
            let style =
                ['d', 'p'].iter().position(|&prefix| cell.starts_with(prefix)).map_or(0, |index| index + 1);
            let content = match cell[style.min(1)..].parse::<f64>() {
                Ok(value) => format!(r#"s="{style}"><v>{value}</v>"#),
                Err(_) if cell.starts_with('=') => format!("><f>{}</f><v/>", &cell[1..]),
                Err(_) => format!(r#"t="inlineStr"><is><t>{}</t></is>"#, cell.trim_start_matches('\'')),
            };
            rows += &format!(r#"<c r="{column}{row}" {content}</c>"#);
        }
        rows += "</row>";
    }
    format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")
}

pub(crate) const LONG: &str =
    ",Our survey\n\n,Cascade,Node,Time\n,1,'007,0\n,1,Zoë,1.5\n,1,NA,'3\n\n,2,Zoë,2\n,2,NA,4.25";
const WIDE: &str = ",flu,cold\n'007,0\nZoë,1.5,2\nNA,3,4.25";

#[test]
fn long_and_wide_sheets_give_the_same_events() {
    for table in [LONG, WIDE] {
        assert_eq!(outline(events(workbook(&[("Data", table)]), "")), OUTLINE);
    }
}

#[test]
fn dates_are_dates_and_numbers_can_be_names() {
    let file = workbook(&[("Data", "cascade,node,date,time\na,17,d45366,d0.75\na,2.5,d45367,d0")]);
    assert_eq!(outline(events(file, "")), "17@2024-03-15T18:00:00 2.5@2024-03-16");
}

#[test]
fn the_sheet_with_the_table_is_found_or_asked_for() {
    let read = events(workbook(&[("Notes", "Collected in spring"), ("Data", LONG), ("Empty", "")]), "");
    assert_warned(&read.warnings, &["`Data` is read, and not `Notes`"]);
    let twice = workbook(&[("2023", "cascade,node,time\na,x,1"), ("2024", LONG)]);
    assert_refused(try_events(&twice, &options("")), &["`2023`, `2024`", "--sheet"]);
    assert_refused(try_events(&twice, &options("sheet=2025")), &["`2025`", "`2023`, `2024`"]);
    for flags in ["sheet=2024", "sheet=2"] {
        assert_eq!(outline(events(&twice, flags)), OUTLINE);
    }
}

#[test]
fn a_fault_is_placed_by_its_row() {
    let file = workbook(&[("Data", "cascade,node,time\n\na,x,soon")]);
    assert_refused(try_events(file, &options("")), &["row 3", "`soon`"]);
}

#[test]
fn dates_before_1900_are_dates() {
    let file = workbook(&[("Data", "cascade,node,date\na,x,d-18260\na,y,d18264")]);
    assert_eq!(outline(events(file, "")), "x@1850-01-01 y@1950-01-01");
}

#[test]
fn a_formula_without_a_saved_result_is_not_taken_for_a_blank() {
    let file = workbook(&[("Data", &WIDE.replace("4.25", "=B4+1"))]);
    assert_refused(try_events(file, &options("")), &["row 4", "`=B4+1`"]);
}

#[test]
fn a_duration_is_in_the_unit_of_its_heading_or_in_days() {
    for (heading, expected) in [("time (h)", "x@0 y@36"), ("minutes", "x@0 y@2160"), ("time", "x@0 y@1.5")] {
        let read = events(workbook(&[("Data", &format!("cascade,node,{heading}\na,x,0\na,y,p1.5"))]), "");
        assert!(read.clock.unit().is_some());
        assert_eq!(outline(read), expected);
    }
}

#[test]
fn a_formula_without_a_result_matters_only_where_it_is_read() {
    let file = workbook(&[("Data", "cascade,node,time,note\na,x,0,=B2\na,y,1,=B3")]);
    assert_eq!(outline(events(&file, "")), "x@0 y@1");
    assert_refused(try_events(&file, &options("columns=1,4,3")), &["row 2", "`=B2`", "recalculate"]);
}

#[test]
fn an_id_of_more_digits_than_excel_keeps_is_said_to_be_rounded() {
    let file = |id| workbook(&[("Data", &format!("cascade,node,time\na,{id},0"))]);
    assert_warned(&events(file("1234567890123450"), "").warnings, &["rounded"]);
    assert_eq!(events(file("123456789012340"), "").warnings, [""; 0]);
}
