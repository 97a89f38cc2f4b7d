//! What a workbook shows and what it stores can differ: merged cells, formulas, hidden rows, and days.

use crate::common::{Desk, mean};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use std::io::{Cursor, Read, Write};

/// Rows are split at `/` and cells at `,`. `change` then works on the sheet.
fn book(table: &str, change: impl FnOnce(&mut Worksheet)) -> Desk {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (row, cells) in (0..).zip(table.split('/')) {
        for (column, text) in (0..).zip(cells.split(',')).filter(|(_, text)| !text.is_empty()) {
            match text.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                Err(_) if text.starts_with('=') => sheet.write(row, column, Formula::new(text)),
                Err(_) => sheet.write(row, column, text),
            }
            .unwrap();
        }
    }
    change(sheet);
    let desk = Desk::new();
    desk.write("jobs.xlsx", book.save_to_buffer().unwrap());
    desk
}

/// Edits the XML of every part, for what the writer at hand would never store.
fn edited(desk: Desk, old: &str, new: &str) -> Desk {
    let mut archive = zip::ZipArchive::new(Cursor::new(std::fs::read(desk.path("jobs.xlsx")).unwrap())).unwrap();
    let (mut out, mut is_found) = (zip::ZipWriter::new(Cursor::new(Vec::new())), false);
    for index in 0..archive.len() {
        let (mut part, mut xml) = (archive.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut xml).unwrap();
        is_found |= xml.contains(old);
        out.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        out.write_all(xml.replace(old, new).as_bytes()).unwrap();
    }
    assert!(is_found, "{old}");
    desk.write("jobs.xlsx", out.finish().unwrap().into_inner());
    desk
}

fn merged(table: &str, areas: &str) -> Desk {
    let areas = String::from_iter(areas.split(' ').map(|area| format!("<mergeCell ref=\"{area}\"/>")));
    edited(book(table, |_| {}), "</sheetData>", &format!("</sheetData><mergeCells>{areas}</mergeCells>"))
}

fn schedule(desk: &Desk, flags: &str) -> String {
    desk.results(&format!("jobs.xlsx --policy listed --replications 1 {flags}"));
    desk.timeline().join("; ")
}

#[test]
fn a_merged_cell_holds_for_all_that_it_covers() {
    for (table, areas, flags) in [
        ("Job,Cut,Oven/a,2,5/b,5", "C2:C3", ""),
        ("Job,Cut,Oven/a,2,5/b,5,99", "C2:C3", ""),
        ("Job,Cut,Oven/a,2,5/b,5", "B3:C3", ""),
        ("Plan for this week/Job,Cut,Oven/a,2,5/b,5,5/Printed by the office", "A1:C1 A5:C5", ""),
        ("Job,Cut,,Oven/a,2,,5/b,5,,5", "B1:C1 B2:C2 B3:C3", ""),
        ("Job,Cut,Oven/a,2,5//b,5,5", "A2:A3 B2:B3 C2:C3 A4:A5 B4:B5 C4:C5", ""),
        ("Job,Cut,,Oven/,min,max,min,max/a,2,9,5,9/b,5,9,5,9", "A1:A2 B1:C1 D1:E1", "--realization lower"),
        ("Job,Times (min)/,Cut,Oven/a,120,300/b,300,300", "A1:A2 B1:C1", "--set time_unit=h"),
        ("Job,Machine,Time/a,Cut,2/,Oven,5/b,Cut/,Oven", "A2:A3 A4:A5 C3:C5", ""),
        ("Job,a,b/Cut,2,5/Oven,5", "B3:C3", "--set layout=machine_by_job"),
    ] {
        assert_eq!(schedule(&merged(table, areas), flags), "Cut-1: a 0-2, b 2-7; Oven-1: a 2-7, b 7-12", "{table}");
    }
}

#[test]
fn a_formula_that_was_never_worked_out_is_refused_where_it_counts() {
    const TABLE: &str = "Job,Cut,Oven/a,2,5/b,5,=B3*2";
    let stored = |value: &str| edited(book(TABLE, |_| {}), "</f><v>0</v>", &format!("</f>{value}"));
    for desk in [book(TABLE, |_| {}), stored(""), stored("<v/>")] {
        desk.refuses("run jobs.xlsx", &["formula in cell C3"]);
        desk.refuses("fit jobs.xlsx", &["formula in cell C3"]);
    }
    book("Job,Cut,Due/a,2,=B2*9/b,5,7", |_| {}).refuses("run jobs.xlsx", &["formula in cell C2"]);
    book("Job,Cut/a,2/=A2,5", |_| {}).refuses("run jobs.xlsx", &["formula in cell A3"]);
    let totals = book("Job,Cut,Oven,Total/a,2,5,=B2+C2/b,5,5,=B3+C3/Total,=B2+B3,=C2+C3", |_| {});
    assert!(schedule(&totals, "").ends_with("b 7-12") && schedule(&stored("<v>10</v>"), "").ends_with("b 7-17"));
    let true_zero = edited(book(TABLE, |_| {}), " fullCalcOnLoad=\"1\"", "");
    let empty_text = edited(stored("<v></v>"), "r=\"C3\"", "r=\"C3\" t=\"str\"");
    assert!(schedule(&true_zero, "").ends_with("b 7-7") && schedule(&empty_text, "").ends_with("Oven-1: a 2-7"));
}

#[test]
fn hidden_rows_and_columns_are_named_when_they_count() {
    let told = |rows: &[u32], columns: &[u16], flags: &str| {
        let desk = book("Plan/Job,Cut,Oven,Price/a,2,5,7/b,5,5,7", |sheet| {
            rows.iter().for_each(|&row| _ = sheet.set_row_hidden(row).unwrap());
            columns.iter().for_each(|&column| _ = sheet.set_column_hidden(column).unwrap());
        });
        desk.told(&format!("check jobs.xlsx {flags}"))
    };
    assert!(told(&[3], &[], "").contains("warning: jobs.xlsx: row 4 is hidden, and counts"));
    assert!(told(&[2], &[1, 2, 3], "").contains("row 3, column B and column C are hidden"));
    assert!(told(&[3], &[2], "--set layout=machine_by_job").contains("column C and row 4 are hidden"));
    assert!(!told(&[0], &[3], "").contains("hidden"));
}

#[test]
fn a_date_is_a_day_unless_the_sheet_shows_its_time() {
    for (format, hour, lateness) in [
        ("dd/mm/yyyy", 0, -18.0),
        ("[$-th-TH]d mmm yy", 0, -18.0),
        ("yyyy-mm-dd hh:mm", 0, 6.0),
        ("dd/mm/yyyy", 12, -6.0),
    ] {
        let desk = book("Job,Cut,Due/a,30", |sheet| {
            let due = ExcelDateTime::from_ymd(2027, 3, 2).unwrap().and_hms(hour, 0, 0).unwrap();
            sheet.write_with_format(1, 2, due, &Format::new().set_num_format(format)).unwrap();
        });
        let found = desk.results("jobs.xlsx --set start=2027-03-01 --set time_unit=h");
        assert_eq!(mean(&found, "listed", "max_lateness"), lateness, "{format}");
    }
}
