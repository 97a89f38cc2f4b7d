//! Shops that come as several tables, and in the other kinds of workbook.

use crate::common::{Desk, assert_says, mean, project};
use crate::table_shapes::{by_job, by_operation, ends, shop, wanted};
use rust_xlsxwriter::Workbook;
use std::io::{Cursor, Write};

const ORDERS: &str = "Order,Product,Qty,Due\nA1,bracket,4,30\nA2,shaft,2,40\nA3,Bracket,1,20\n";
const ROUTINGS: &str =
    "Product,Step,Work center,Setup,Run per unit\nbracket,10,saw,1,2\nbracket,20,mill,2,3\nshaft,10,mill,4,5\n";
const CENTRES: &str = "Work center,Machines\nsaw,1\nmill,2\n";
/// The saw does A1 until 9 and A3 until 12. One mill has A2 until 14, the other A1 until 23; A3 waits for the first.
const ENDS: [f64; 5] = [9.0, 12.0, 14.0, 19.0, 23.0];

/// The tables as the sheets of `shop.xlsx`, and as files that `shop.yaml` lists.
fn export(tables: &[(&str, &str)]) -> Desk {
    let files = Vec::from_iter(tables.iter().map(|table| format!("{}.csv", table.0)));
    let (desk, mut book) = (Desk::with(format!("jobs:\n  file: [{}]\n", files.join(", "))), Workbook::new());
    for ((name, table), file) in tables.iter().zip(files) {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(table.lines()) {
            for (column, text) in (0..).zip(line.split(',')) {
                match text.parse::<f64>() {
                    Ok(number) if !text.starts_with("00") => sheet.write(row, column, number),
                    _ => sheet.write(row, column, text),
                }
                .unwrap();
            }
        }
        desk.write(&file, table);
    }
    desk.write("shop.xlsx", book.save_to_buffer().unwrap());
    desk
}

#[track_caller]
fn assert_ends(tables: &[(&str, &str)], wanted: &[f64]) {
    let desk = export(tables);
    desk.ok("import shop.xlsx --out imported.yaml");
    for file in ["shop.yaml", "shop.xlsx", "imported.yaml"] {
        assert_eq!(ends(&desk, file), wanted, "{file}: {}", desk.read("imported.yaml"));
    }
}

#[test]
fn orders_routings_and_work_centres_are_joined_by_their_ids() {
    assert_ends(&[("a", CENTRES), ("b", ORDERS), ("c", ROUTINGS)], &ENDS);
    let german = [
        ("Auftraege", "Auftrag,Material,Menge,Liefertermin\n7001,000042,4,30\n7002,000043,2,40\n7003,000042,1,20\n"),
        (
            "Plaene",
            "Nr,Material,Vorgang,Arbeitsplatz,Rüstzeit,Stückzeit\n1,42,20,200,2,3\n2,42,10,100,1,2\n3,43,10,200,4,5\n",
        ),
        ("Plaetze", "Arbeitsplatz,Bezeichnung,Stunden,Anzahl\n100,Säge,8,1\n200,Fräse,16,2\n300,Ofen,24,1\n"),
    ];
    assert_ends(&german, &ENDS);
    assert_ends(&[("a", ORDERS), ("b", ROUTINGS), ("c", "Machine,Work center\nS1,saw\nM1,mill\nM2,mill\n")], &ENDS);
    let by_order = "Job,Machine,Time\nA1,saw,9\nA1,mill,14\nA2,mill,14\nA3,saw,3\nA3,mill,5\n";
    assert_ends(&[("a", "Job,Due\nA1,30\nA2,40\nA3,20\n"), ("b", by_order), ("c", CENTRES)], &ENDS);
    let by_number = ROUTINGS.replace("Product", "Routing").replace("bracket", "R1").replace("shaft", "R2");
    assert_ends(
        &[("a", ORDERS), ("b", &by_number), ("c", CENTRES), ("d", "Product,Routing\nshaft,R2\nbracket,R1\n")],
        &ENDS,
    );
    let wide = "Product,saw (min/pc),mill (min/pc)\nbracket,2,3\nshaft,-,5\n";
    assert_ends(&[("a", ORDERS), ("b", wide), ("c", CENTRES)], &[8.0, 10.0, 10.0, 13.0, 20.0]);
}

#[test]
fn what_does_not_join_is_named() {
    let refuses = |orders: &str, routings: &str, centres: &str, words: &[&str]| {
        export(&[("orders", orders), ("routings", routings), ("centres", centres)]).refuses("run shop.yaml", words)
    };
    refuses(
        &ORDERS.replace("shaft", "shafts"),
        ROUTINGS,
        CENTRES,
        &["orders.csv:3", "order `A2` has no routing for `shafts`", "`shaft`?"],
    );
    refuses(ORDERS, ROUTINGS, &CENTRES.replace("mill", "mil"), &["centres.csv", "`mill`"]);
    refuses(ORDERS, ROUTINGS, &CENTRES.replace('2', "1.5"), &["centres.csv:3", "`1.5`"]);
    refuses(ORDERS, ROUTINGS, "Work center,Capacity\nsaw,8\nmill,16\n", &["{machines: Capacity}", "{machines: null}"]);
    refuses(ORDERS, &ROUTINGS.replace("4,5", "4,x"), CENTRES, &["routings.csv:4", "`x`"]);
    refuses(ORDERS, ROUTINGS, "City,Age\nx,3\ny,4\n", &["centres.csv", "leave it out"]);
    refuses(ORDERS, ROUTINGS, ROUTINGS, &["do not fit together"]);
    refuses(ORDERS, ROUTINGS, "", &["centres.csv", "is empty"]);
    refuses("", ROUTINGS, CENTRES, &["orders.csv", "is empty"]);
    let desk = export(&[("orders", &ORDERS.replace("shaft,2", "shaft,")), ("routings", ROUTINGS)]);
    assert_says(&desk.told("check shop.yaml"), "no quantity for `A2`, so 1 is taken");
    refuses(&ORDERS.replace("A3", "A1"), ROUTINGS, CENTRES, &["orders.csv:4", "duplicate id"]);
    let desk = export(&[("orders", ORDERS), ("routings", &ROUTINGS.replace(" per unit", "")), ("centres", CENTRES)]);
    desk.refuses("run shop.xlsx", &["sheet `routings`", "{per_unit: Run}", "{quantity: null, time: Run}"]);
    desk.write("unit.yaml", "jobs: {file: shop.xlsx, columns: {per_unit: Run}}");
    desk.write("lot.yaml", "jobs: {file: shop.xlsx, columns: {quantity: null, time: Run}}");
    assert_eq!((ends(&desk, "unit.yaml"), ends(&desk, "lot.yaml")), (ENDS.into(), vec![3.0, 6.0, 8.0, 9.0, 13.0]));
}

#[test]
fn a_count_of_machines_is_never_dropped_in_silence() {
    let with = |centres| [("orders", ORDERS), ("routings", ROUTINGS), ("centres", centres)];
    for (centres, words) in [
        ("Work center,Machines\nsaw,1\nmill,about 2\n", ["centres.csv:3", "`about 2`"]),
        ("Work center,Machines\nsaw,1 pc\nmill,2 pcs\n", ["centres.csv:2", "`1 pc`"]),
        ("Work center,Machines\nsaw,S1\nmill,M1 + M2\n", ["centres.csv:2", "{machines: null}"]),
        ("Work center,Spindles\nsaw,one\nmill,2\n", ["{machines: Spindles}", "{machines: null}"]),
        ("Keys,Values\nWork center,Machines\nsaw,1\nmill,2\n", ["{machines: Values}", "{machines: null}"]),
        (
            "Work center,Shift,Machines\nsaw,early,1\nmill,early,2\nmill,late,2\n",
            ["several rows", "{machines: Machines}"],
        ),
    ] {
        export(&with(centres)).refuses("run shop.yaml", &words);
    }
    assert_ends(&with("Work center,Machines\nsaw,1.00\nmill,2.00\noven,planned\n"), &ENDS);
    let shifts = "Work center,Shift,Crew\nsaw,early,A\nsaw,late,B\nmill,early,A\n";
    let desk = export(&[("orders", ORDERS), ("routings", ROUTINGS), ("centres", CENTRES), ("Machine shifts", shifts)]);
    assert_eq!(ends(&desk, "shop.xlsx"), ENDS);
    export(&with(shifts)).refuses("run shop.yaml", &["centres.csv", "leave it out"]);
}

#[test]
fn of_several_columns_that_could_count_none_is_guessed() {
    let centres = "Work center,Stations,Machines down,Machines\nsaw,3,1,1\nmill,4,1,2\n";
    let orders = "Order,Product,Qty done,Qty ordered,Due\nA1,bracket,1,4,30\nA2,shaft,0,2,40\nA3,bracket,0,1,20\n";
    assert_ends(&[("a", orders), ("b", ROUTINGS), ("c", centres)], &ENDS);
    for (orders, centres, way) in [
        (orders.replace("Qty done", "Open qty").replace(",0,", ",1,"), CENTRES, "{quantity: Qty ordered}"),
        (ORDERS.replace("Qty", "GAMNG"), CENTRES, "{quantity: GAMNG}"),
        (ORDERS.into(), "Work center,Stations,Units\nsaw,3,1\nmill,4,2\n", "{machines: Units}"),
    ] {
        let desk = export(&[("a", &orders), ("b", ROUTINGS), ("c", centres)]);
        desk.refuses("run shop.xlsx", &[way]);
        desk.write("told.yaml", format!("jobs: {{file: shop.xlsx, columns: {way}}}"));
        assert_eq!(ends(&desk, "told.yaml"), ENDS, "{way}");
    }
}

#[test]
fn what_an_erp_system_keeps_beside_the_work_to_do_is_noticed() {
    let inserted =
        "Product,Step,Work center,Setup,Run per unit\nbracket,20,mill,2,3\nbracket,10a,saw,1,2\nshaft,10,mill,4,5\n";
    assert_ends(&[("a", ORDERS), ("b", inserted), ("c", CENTRES)], &ENDS);
    let revised = "Product,Revision,Step,Work center,Time\nbracket,A,10,saw,2\nbracket,A,20,mill,3\nbracket,B,10,mill,1\nshaft,A,10,mill,5\n";
    export(&[("a", ORDERS), ("b", revised)]).refuses("run shop.yaml", &["b.csv:4", "`Revision`", "`A`, `B`"]);
    let orders = "Order,Product,Qty,Status\nA1,bracket,4,open\nA2,shaft,2,Cancelled\nA3,bracket,1,not done\n";
    assert_says(&export(&[("a", orders), ("b", ROUTINGS)]).told("check shop.yaml"), "1 order marked `Cancelled`");
}

#[test]
fn changeovers_go_by_the_column_that_they_name() {
    let jobs = "Job,Colour,Paint,Pack\na,red,5,1\nb,blue,5,1\nc,red,5,1\n";
    assert_ends(
        &[("jobs", jobs), ("Paint changes", ",red,blue\nred,0,2\nblue,7,0\n")],
        &[5.0, 6.0, 12.0, 13.0, 24.0, 25.0],
    );
    assert_ends(
        &[("jobs", jobs), ("x", "Machine,From,To,Minutes\npaint,red,blue,2\npaint,blue,red,7\n")],
        &[5.0, 6.0, 12.0, 13.0, 24.0, 25.0],
    );
    assert_ends(&[("jobs", jobs), ("x", "From/To,red,blue\nred,0,2\nblue,7,0\n")], &[5.0, 6.0, 12.0, 15.0, 24.0, 32.0]);
    let with_setups =
        [("a", ORDERS), ("b", ROUTINGS), ("c", CENTRES), ("mill", ",bracket,shaft\nbracket,0,9\nshaft,6,0\n")];
    assert_ends(&with_setups, &[9.0, 12.0, 14.0, 23.0, 25.0]);
    export(&[("jobs", jobs), ("x", ",red,green\nred,0,2\ngreen,7,0\n")])
        .refuses("run shop.yaml", &["x.csv", "leave out `blue`"]);
}

#[test]
fn times_and_machines_may_be_two_tables() {
    let shop = shop(5);
    for (head, id, machine) in
        [(",O1,O2,O3,O4", "J{j},", "{m}"), (",O1,O2,O3,O4", "{job},", "{machine}"), ("", "", "{m}")]
    {
        let [times, machines] = ["{time}", machine].map(|cell| by_job(&shop, head, &format!("{id}<{cell}|,>")));
        assert_ends(&[("x", &machines), ("y", &times)], &wanted(&shop));
    }
    let [times, machines] =
        ["{time}", "{m}"].map(|cell| by_job(&shop, "Job,M1,M2,M3,M4", &format!("{{job}},<{cell}|,>")));
    let desk = export(&[("x", &machines), ("y", &times)]);
    desk.refuses("run shop.xlsx", &["times_then_machines", "times_by_machine"]);
    assert_eq!(ends(&desk, "shop.xlsx --set layout=times_then_machines"), wanted(&shop));
    desk.refuses("run x.csv", &["look like routes"]);
    let noted = by_job(&shop, "Job,M1,M2,M3,M4,Note", "{job},<{time}|,>,rush");
    for machines in [machines, by_job(&shop, "Job,O1,O2,O3,O4", "{job},<{machine}|,>")] {
        export(&[("x", &machines), ("y", &noted)])
            .refuses("run shop.xlsx", &["sheet `x`", "each step's machine", "4 steps"]);
    }
}

pub(crate) fn ods(rows: &str) -> Vec<u8> {
    let mut out = zip::ZipWriter::new(Cursor::new(Vec::new()));
    out.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let rows =
        rows.replace("row", "table:table-row").replace("cell", "table:table-cell").replace("table:table-rows", "rows");
    write!(
        out,
        "<office:document-content><table:table table:name=\"Jobs\">{rows}</table:table></office:document-content>"
    )
    .unwrap();
    out.finish().unwrap().into_inner()
}

pub(crate) const ODS_ROWS: &str = r#"<row><cell><text:p>Job</text:p></cell><cell><text:p>Cut &amp; trim</text:p></cell>
    <cell><office:annotation><text:p>ask</text:p></office:annotation><text:p>Oven</text:p></cell></row>
  <row table:number-rows-repeated="9"><cell table:number-columns-repeated="1000"/></row>
  <row><cell><text:p>a</text:p></cell><cell office:value-type="float" office:value="2.5"><text:p>3</text:p></cell>
    <cell table:number-rows-spanned="2" office:value-type="time" office:time-value="PT01H30M00S"/></row>
  <row table:visibility="collapse"><cell><text:p>b</text:p></cell><cell office:value-type="float" office:value="4"/></row>"#;

#[test]
fn the_other_kinds_of_workbook() {
    let desk = Desk::new();
    assert_eq!(ends(desk.write("jobs.ods", ods(ODS_ROWS)), "jobs.ods --set time_unit=min"), [2.5, 6.5, 92.5, 182.5]);
    let told = desk.told("check jobs.ods --set time_unit=min");
    assert!(told.contains("(`Cut & trim`, `Oven`)") && told.contains("row 12 is hidden"), "{told}");
    let endless = ODS_ROWS.replace("table:visibility=\"collapse\"", "table:number-rows-repeated=\"4000000000\"");
    desk.write("jobs.ods", ods(&endless)).refuses("run jobs.ods", &["limit"]);
    desk.write("jobs.xls", std::fs::read(project("tests/stored/merged-cells.xls")).unwrap());
    let found = desk.results("jobs.xls --set start=2027-03-01 --set time_unit=h --policy listed");
    assert_eq!([mean(&found, "listed", "makespan"), mean(&found, "listed", "max_lateness")], [12.0, -17.0]);
}

#[test]
fn import_writes_a_scenario_that_runs_from_its_own_folder_and_overwrites_none() {
    let desk = export(&[("orders", ORDERS), ("routings", ROUTINGS), ("centres", CENTRES)]);
    desk.write("plans/keep", "")
        .ok("import orders.csv routings.csv centres.csv --out plans/week.yaml --set time_unit=min");
    let scenario = desk.read("plans/week.yaml");
    for words in ["../orders.csv", "per_unit: Run per unit", "machines: Machines", "time_unit: min", "2 machines"] {
        assert!(scenario.contains(words), "{scenario}");
    }
    desk.write("plans/week.yaml", scenario.replace("{name: mill}", "{name: mill, machines: 1}"));
    assert_eq!(ends(&desk, "plans/week.yaml"), [9.0, 12.0, 14.0, 28.0, 33.0]);
    desk.refuses("import orders.csv routings.csv --out plans/week.yaml", &["already here"]);
    desk.ok("run shop.yaml --out out --policy fifo");
    assert!(desk.read("out/report.html").contains("work centres from `centres.csv`"));
    let table = by_operation(&shop(1), "Job,\"Machine: \"\"x\"\" #1\",Time", "{job},{machine},{time}", [0, 1, 2, 3]);
    desk.write("odd name.csv", table).command("import --out odd.yaml").arg("odd name.csv").output().unwrap();
    assert_eq!(ends(&desk, "odd.yaml"), wanted(&shop(1)));
}
