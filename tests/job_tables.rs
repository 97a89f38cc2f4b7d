//! The same five jobs, saved in the ways that people save them.

use crate::common::{Desk, mean, order, project};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

const ROWS: [(&str, f64, f64); 5] =
    [("a", 3.5, 6.0), ("b", 5.0, 2.0), ("c", 1.0, 2.5), ("d", 6.0, 9.0), ("e", 11.0, 7.0)];

/// `row` may use {id}, {n} for its number, {x}, {y}, {sum}, and {X} and {Y} with decimal commas.
fn table(head: &str, row: &str, foot: &str) -> String {
    let line = |(index, (id, x, y)): (usize, &(&str, f64, f64))| {
        let values = [
            ("{id}", id.to_string()),
            ("{n}", (index + 1).to_string()),
            ("{x}", x.to_string()),
            ("{y}", y.to_string()),
            ("{sum}", (x + y).to_string()),
            ("{X}", x.to_string().replace('.', ",")),
            ("{Y}", y.to_string().replace('.', ",")),
        ];
        values.iter().fold(row.to_string(), |row, (key, value)| row.replace(key, value)) + "\n"
    };
    format!("{head}{}{foot}", ROWS.iter().enumerate().map(line).collect::<String>())
}

/// The times of each job, and how the file was read.
fn read(name: &str, bytes: impl AsRef<[u8]>, flags: &str) -> (Vec<f64>, String) {
    let desk = Desk::new();
    let told = desk.write(name, bytes).told(&format!(
        "run {name} --no-charts --out out --policy listed --realization lower --replications 1 {flags}"
    ));
    let mut rows = desk.rows("out/schedule.csv");
    rows.sort_by_key(|row| row["job"].clone());
    (rows.iter().map(|row| row["end"].parse::<f64>().unwrap() - row["start"].parse::<f64>().unwrap()).collect(), told)
}

fn clean() -> Vec<f64> {
    ROWS.iter().flat_map(|row| [row.1, row.2]).collect()
}

#[test]
fn every_shape_of_table_gives_the_same_times() {
    let shapes = [
        ("job,cut,weld\n", "{id},{x},{y}", ""),
        ("", "{x}\t{y}", ""),
        ("", "{id} {x}  {y}", ""),
        ("", "{n},{x},{y}", ""),
        ("cut|weld\n", "{x}|{y}", "\n\n"),
        ("job,1,2\n", "{id},{x},{y}", ""),
        ("Job,Start up,Finish\n-,-,-\n", "{id},{x},{y}", ""),
        (",1,2\n", "{id},{x},{y}", ""),
        (",cut,weld\n", "{n},{x},{y}", ""),
        ("sep=;\nJOB;CUT;WELD\n", "\"{id}\";\"{X}\";\"{Y}\"", ""),
        ("Woche 12;;\n;;\nAuftrag;Sägen;Schweißen\n", "{id};{X};{Y}\n;;", "Summe;26,5;26,5\n"),
        ("Plan,12\n\njob,cut,weld\n,min,min\n", "{id},{x},{y}", "Printed by the planning office\n"),
        ("Munka,Vágás,Hegesztés\n", "{n},{x},{y}", "Mindösszesen,26.5,26.5\n"),
        (
            "Order No.,Customer,Due Date,Priority,cut,weld,Total time\n",
            "10{n},Acme,9{n},{n},{x},{y},{sum}",
            "Total,,,,26.5,26.5,53\n",
        ),
        ("job,cut,weld,Yhteensä\n", "{id},{x},{y},{sum}", ",26.5,26.5,53\n"),
        ("job,cut min,cut max,weld min,weld max\n", "{id},{x},20,{y},20", ""),
        ("job,low_cut,low_weld,high_cut,high_weld\n", "{id},{x},{y},20,20", ""),
        ("job,cut (min),weld (min)\n", "{id},{x},{y}", ""),
        ("job,cut,polish,weld\n", "{id},{x},-,{y}", ""),
        ("job_id,machine,processing_time\n", "{id},cut,{x}\n{id},weld,{y}", ""),
        ("Order,Op,Work Center,Duration\n", "{id},20,weld,{y}\n{id},10,cut,{x}", ""),
        ("job,stage,min,max\n", "{id},2,{y},20\n{id},1,{x},20", ""),
        ("", "{id},cut,{x}\n{id},weld,{y}", ""),
    ];
    for (head, row, foot) in shapes {
        let (times, told) = read("jobs.csv", table(head, row, foot), "");
        assert_eq!(times, clean(), "{head}{row}: {told}");
    }
    assert_eq!(
        read("jobs.csv", "stage,a,b,c,d,e\ncut,3.5,5,1,6,11\nweld,6,2,2.5,9,7\n", "--set layout=machine_by_job").0,
        clean()
    );
}

fn encodings(text: &str) -> [Vec<u8>; 5] {
    let wide = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ]
}

#[test]
fn resaved_examples_give_the_clean_results() {
    let desk = Desk::new();
    let [scenario, orders] = ["joinery.yaml", "joinery-orders.csv"]
        .map(|name| std::fs::read_to_string(project("scenarios").join(name)).unwrap().replace("stairs", "fenêtre"));
    let run = || desk.results("shop.yaml --replications 9 --policy edd");
    desk.write("shop.yaml", &scenario).write("joinery-orders.csv", &orders);
    let wanted = run();
    for (scenario, orders) in encodings(&scenario).into_iter().zip(encodings(&orders.replace(',', ";"))) {
        desk.write("shop.yaml", scenario).write("joinery-orders.csv", orders);
        assert_eq!(run(), wanted);
    }
}

#[test]
fn anchors_and_merge_keys() {
    let found = crate::common::results(
        "stages: 1\npolicies: [spt]\njobs:\n- &usual {id: a, times: [5], release: 2}\n- {<<: *usual, id: b, times: [1]}",
    );
    assert_eq!((order(&found, "spt").as_str(), mean(&found, "spt", "makespan")), ("b a", 8.0));
}

#[test]
fn an_alias_means_the_latest_anchor_of_its_name() {
    let jobs = "# R&t &t *t\nname: 'é &t *t'\nstages: [s]\njobs: [[&t 1], [*t], [&t 2], [&t-1 50], [*t], &t [3], [&u 70], *t, [*t-1]]";
    let desk = Desk::with(jobs);
    assert_eq!(desk.results("shop.yaml --policy listed")["name"], "é &t *t");
    assert_eq!(desk.timeline(), ["s-1: 1 0-1, 2 1-2, 3 2-4, 4 4-54, 5 54-56, 6 56-59, 7 59-129, 8 129-132, 9 132-182"]);
    Desk::with(jobs.replace("70", "-7")).refuses("run shop.yaml", &["shop.yaml:4:59", "negative"]);
}

#[test]
fn a_row_per_operation_may_bring_a_job_back_to_a_stage() {
    let desk = Desk::new();
    desk.write("jobs.csv", "Job,Op,Machine,Time\na,30,saw,1\na,10,saw,5\nb,10,mill,7\na,20,mill,2\n")
        .results("jobs.csv --policy fifo");
    assert_eq!(desk.timeline(), ["mill-1: b 0-7, a 7-9", "saw-1: a 0-5, a 9-10"]);
}

#[test]
fn naming_the_stages_turns_no_job_round() {
    let desk = Desk::with("{stages: [saw, mill], jobs: {file: jobs.csv}, policies: [fifo]}");
    for rows in [
        "Job,Machine,Time\na,saw,5\na,mill,5\nb,mill,6\nb,saw,5\n",
        "Job,Step,Machine,Time\na,1,saw,5\nb,2,saw,5\na,2,mill,5\nb,1,mill,6\n",
    ] {
        let told = desk.write("jobs.csv", rows).told("run shop.yaml --no-charts --out out");
        assert!(told.contains("a route of its own") && told.contains("step: null") != rows.contains("Step"), "{told}");
        assert_eq!(desk.timeline(), ["mill-1: b 0-6, a 6-11", "saw-1: a 0-5, b 6-11"]);
    }
    desk.write("jobs.csv", "Job,Machine,Time\na,saw,5\na,mill,5\nb,mill,6\nb,saw,5\n");
    desk.write("shuffled.yaml", desk.read("shop.yaml").replace("jobs.csv", "jobs.csv, columns: {step: null}"));
    assert_eq!(mean(&desk.results("shuffled.yaml"), "fifo", "makespan"), 16.0);
    desk.write("jobs.csv", "Job,Machine,Time\na,mill,5\nb,mill,6\na,saw,5\nb,saw,5\n");
    assert_eq!(mean(&desk.results("shop.yaml"), "fifo", "makespan"), 16.0);
}

#[test]
fn the_reading_is_told_in_one_line() {
    let told = read("jobs.csv", table("Week 12\njob,due,cut,weld,total\n", "{id},50,{x},{y},{sum}", ""), "").1;
    assert_eq!(
        told.lines().next().unwrap(),
        "Read jobs.csv: 5 jobs, 2 stages (`cut`, `weld`); id from `job`; due from `due`; left out: `total` and line 1"
    );
}

#[test]
fn durations_units_and_dates() {
    assert_eq!(read("jobs.csv", "job,cut,bake\na,1:30,0:00:30\n", "").0, [90.0, 0.5]);
    assert_eq!(read("jobs.csv", "job,cut (min),bake [h]\na,30,2\n", "--set time_unit=h").0, [0.5, 2.0]);
    for due in ["2027-03-14 06:30", "14.03.2027 06:30", "3/14/2027 6:30 AM", "14/03/27 06:30", "14-Mar-27 6:30"] {
        let desk = Desk::with("{start: 2027-03-13, time_unit: h, jobs: {file: jobs.csv}, policies: [listed]}");
        desk.write("jobs.csv", format!("job,cut,due,qty\na,20,{due},2\n"));
        assert_eq!(mean(&desk.results("shop.yaml"), "listed", "max_lateness"), 9.5, "{due}");
    }
}

#[test]
fn what_is_unclear_is_refused_with_the_key_that_settles_it() {
    let cases: [(&str, &[&str]); 13] = [
        ("1,2,3\n6,5,4\n9,7,8\n", &["square", "`layout`"]),
        ("x,cut\n1,5\n2,3\n3,9\n", &["job numbers", "columns"]),
        ("job,cut\na,\"1,234\"\n", &["`decimal`"]),
        ("job,cut,due\na,1,2027-03-14\n", &["`start`"]),
        ("job,cut,weld\na,1:30,20\n", &["`time_unit`"]),
        ("job,cut,setup\na,1,2\n", &["`setup`", "ignore"]),
        ("job,cut,weld\na,1,2\nb,five,2\n", &["jobs.csv:3", "`b`", "`cut`", "`five`"]),
        ("job,cut,weld\na,1,2\nb,1,5,2\n", &["jobs.csv:3", "no header"]),
        ("job,cut,weld\na,1,2\n\nb,1\n", &["jobs.csv:4", "`weld`"]),
        ("job,cut,note\na,1,\"open\nb,2,x\n", &["jobs.csv:2", "quote"]),
        ("job,cut\na,1\na,NaN\n", &["NaN"]),
        ("job,machine,time\na,cut,1\na,cut,1\na,weld,1\nb,cut,1\n", &["jobs.csv:3", "second row", "`step`"]),
        ("job,step,machine,time\na,1,cut,1\na,1,cut,1\nb,1,weld,1\n", &["jobs.csv:3", "second row"]),
    ];
    cases.iter().for_each(|(text, words)| Desk::new().write("jobs.csv", text).refuses("run jobs.csv", words));
}

#[test]
fn a_columns_map_settles_any_table() {
    let desk = Desk::with(
        "{stages: [cut, weld], policies: [edd], jobs: {file: jobs.csv, columns: {id: 1, due: P, times: {weld: Q, cut: [R, S]}}}, realization: upper}",
    );
    let found = desk.write("jobs.csv", "O,P,Q,R,S,T\n7,9,1,2,3,50\n8,4,1,2,5,50\n").results("shop.yaml");
    assert_eq!((order(&found, "edd").as_str(), mean(&found, "edd", "makespan")), ("8 7", 9.0));
}

pub(crate) fn workbook(sheets: &[&str]) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Cover").unwrap().write(0, 0, "Orders of week 12").unwrap();
    let (length, date) = (Format::new().set_num_format("[h]:mm:ss"), Format::new().set_num_format("dd/mm/yyyy"));
    for name in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        sheet.write_row(2, 1, ["Job", "Cut", "Weld", "Due"]).unwrap();
        for (row, (id, x, y)) in (3..).zip(ROWS) {
            sheet
                .write(row, 1, id)
                .unwrap()
                .write(row, 2, x)
                .unwrap()
                .write_with_format(row, 3, y / 1440.0, &length)
                .unwrap();
            sheet.write_with_format(row, 4, ExcelDateTime::from_ymd(2027, 3, 2).unwrap(), &date).unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn workbooks() {
    const CLOCK: &str = "--set start=2027-03-01 --set time_unit=min";
    assert_eq!(read("jobs.xlsx", workbook(&["May"]), CLOCK).0, clean());
    let mut single = Workbook::new();
    single.add_worksheet().write_column(0, 0, [4, 9, 2]).unwrap();
    assert_eq!(read("jobs.xlsx", single.save_to_buffer().unwrap(), "").0, [4.0, 9.0, 2.0]);
    let desk = Desk::new();
    desk.write("jobs.xlsx", workbook(&["May", "June"])).refuses("run jobs.xlsx", &["`sheet`", "`June`"]);
    assert_eq!(
        mean(&desk.results(&format!("jobs.xlsx --set sheet=June {CLOCK}")), "listed", "max_lateness"),
        33.5 - 2.0 * 1440.0
    );
    desk.write("jobs.xlsx", &workbook(&["May"])[..900]).refuses("run jobs.xlsx", &["not a readable XLSX"]);
}
