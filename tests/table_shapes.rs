//! One shop in every shape that planners give it. The same shop written as a scenario says what is right.

use crate::common::{Desk, assert_says, seeds, text};
use crate::random_shop::Dice;

const MACHINES: [&str; 4] = ["saw", "mill", "drill", "lathe"];
const JOBS: [&str; 5] = ["gate", "rail", "post", "hinge", "latch"];

/// Per job and step: its machine's number and its time.
pub(crate) type Shop = Vec<Vec<(usize, usize)>>;

pub(crate) fn shop(seed: u64) -> Shop {
    let mut dice = Dice::new(seed);
    let route = |job: usize| {
        let mut machines = Vec::from_iter((0..4).map(|step| (job + step) % 4));
        machines.swap(dice.roll(1, 3), dice.roll(1, 3));
        machines.into_iter().map(|machine| (machine, dice.roll(13, 59))).collect()
    };
    (0..JOBS.len()).map(route).collect()
}

/// `step` may use {job}, {j}, {step}, {machine}, {m}, {time}, {hours} and {row}; numbers count from 1.
pub(crate) fn filled(shop: &Shop, job: usize, step: usize, form: &str) -> String {
    let (machine, time) = shop[job][step];
    let values = [
        ("{job}", JOBS[job].into()),
        ("{j}", (job + 1).to_string()),
        ("{step}", (step + 1).to_string()),
        ("{machine}", MACHINES[machine].into()),
        ("{m}", (machine + 1).to_string()),
        ("{time}", time.to_string()),
        ("{seconds}", (60 * time).to_string()),
        ("{rest}", (time - 3).to_string()),
        ("{row}", (4 * job + step + 1).to_string()),
    ];
    values.iter().fold(form.to_string(), |text, (key, value): &(_, String)| text.replace(key, value))
}

pub(crate) fn by_operation(shop: &Shop, head: &str, row: &str, steps: [usize; 4]) -> String {
    let rows = (0..shop.len()).flat_map(|job| steps.map(|step| filled(shop, job, step, row) + "\n"));
    format!("{head}\n{}", String::from_iter(rows))
}

/// Each `<form|mark>` in `row` is written once for each step.
pub(crate) fn by_job(shop: &Shop, head: &str, row: &str) -> String {
    let line = |job: usize| {
        let part = |(place, part): (usize, &str)| match part.rsplit_once('|').filter(|_| place % 2 == 1) {
            Some((form, mark)) => Vec::from_iter((0..4).map(|step| filled(shop, job, step, form))).join(mark),
            None => filled(shop, job, 0, part),
        };
        String::from_iter(row.split(['<', '>']).enumerate().map(part)) + "\n"
    };
    format!("{head}\n{}", String::from_iter((0..shop.len()).map(line)))
}

/// When each job ends each of its steps, whatever the jobs and machines are called.
pub(crate) fn ends(desk: &Desk, file_and_flags: &str) -> Vec<f64> {
    desk.results(&format!("{file_and_flags} --policy listed --replications 1"));
    let mut ends = Vec::from_iter(desk.rows("out/schedule.csv").iter().map(|row| row["end"].parse::<f64>().unwrap()));
    ends.sort_by(f64::total_cmp);
    ends
}

pub(crate) fn wanted(shop: &Shop) -> Vec<f64> {
    ends(&Desk::with(by_job(shop, "jobs:", "- route: [<{machine}: {time}|, >]")), "shop.yaml")
}

fn tables(shop: &Shop) -> Vec<String> {
    let (in_order, shuffled) = ([0, 1, 2, 3], [2, 0, 3, 1]);
    let operations = [
        ("ID,Part,Machine,Time", "{row},{job},{machine},{time}", in_order),
        ("Nr;Werkstück;Maschine;Dauer", "{row};{job};{machine};{time}", in_order),
        ("job,task,machine,duration", "{j},{step},{m},{time}", shuffled),
        ("Job,Order,Machine,Time", "{job},{step},{machine},{time}", shuffled),
        ("Job,Operation,Seq,Resource,Minutes", "{job},work at {machine},{step}0,{machine},{time}", shuffled),
        (
            "JobID,OperationID,MachineID,ProcessingTime,Energy,Queue time",
            "J{j},O{j}{step},M{m},{time},7{row},5",
            shuffled,
        ),
        ("Job,Stage,Machine,Time", "{job},{step},{machine},{time}", shuffled),
        ("Job,Op,Berendezés,Time", "{job},{step},{machine},{time}", shuffled),
        ("Munka,Lépés,Gép,Hossz", "{job},{step},{machine},{time}", shuffled),
        ("Job,Machine,Hossz,Vevő", "{job},{machine},{time},10{j}", in_order),
        ("Orden;Paso;Máquina;Tiempo;Unidad", "{job};{step};{machine};{time};min", shuffled),
        ("订单,工序号,设备,工时", "{job},{step},{machine},{time}", shuffled),
        ("Job,Work centre,Setup,Run", "{job},{machine},3,{rest}", in_order),
        ("Job,Work centre,Setup,Unit,Run,Unit", "{job},{machine},3,MIN,{rest},MIN", in_order),
        ("Job,Qty,Machine,Setup (min),Run (s/pc)", "{job},60,{machine},3,{rest}", in_order),
        ("Job,Qty,Machine,Minutes per 100 pcs", "{job},100,{machine},{time}", in_order),
        ("Auftrag;Menge;Arbeitsplatz;Rüstzeit;Stückzeit;Basismenge", "{job};50;{machine};3;{rest};50", in_order),
    ];
    let jobs = [
        ("Job,M1,T1,M2,T2,M3,T3,M4,T4", "{job},<{m},{time}|,>"),
        ("Job,Machine,Time,Machine,Time,Machine,Time,Machine,Time", "{job},<{machine},{time}|,>"),
        ("Job,m_1,m_2,m_3,m_4,p_1,p_2,p_3,p_4", "{j},<{m}|,>,<{time}|,>"),
        (
            "Auftrag;Op1 Maschine;Op1 Zeit;Op2 Maschine;Op2 Zeit;Op3 Maschine;Op3 Zeit;Op4 Maschine;Op4 Zeit",
            "{job};<{m};{time}|;>",
        ),
        ("", "<{m},{time}|,>"),
        ("", "{job},<{machine},{time}|,>"),
        ("Job,Route,Times", "{job},<{machine}| → >,<{time}|;>"),
        ("job,machines,durations", "{j},\"[<{m}|, >]\",\"[<{time}|, >]\""),
        ("Teil;Ablauf;Zeiten", "{job};<WC-{m}|,>;<{time}|,>"),
        ("Job,Routing", "{job},<{machine}({time})|->"),
        ("Job;Útvonal", "{job};<{machine}: {time}|, >"),
        ("job,operations", "{j},\"[<({m}, {time})|, >]\""),
        ("Job,Op 1,Op 2,Op 3,Op 4", "{job},<M{m}:{time}|,>"),
        ("Job,Sequence,Time 1,Time 2,Time 3,Time 4", "{job},<{machine}|->,<{time}|,>"),
    ];
    let by_machine = |job: usize| {
        let time = |machine: usize| shop[job].iter().find(|step| step.0 == machine).unwrap().1.to_string();
        let route = Vec::from_iter(shop[job].iter().map(|step| (step.0 + 1).to_string()));
        format!("{},{},{}\n", JOBS[job], route.join("-"), [0, 1, 2, 3].map(time).join(","))
    };
    let in_columns = |job: usize, step: usize| {
        let time = |machine: usize| if shop[job][step].0 == machine { "{time}" } else { ["", "0", "n/a"][job % 3] };
        filled(shop, job, step, &format!("{{job}},{{step}},{}\n", [0, 1, 2, 3].map(time).join(",")))
    };
    let others = [
        format!("Job,Route,M1,M2,M3,M4\n{}", String::from_iter((0..5).map(by_machine))),
        format!("Job,Op,M1,M2,M3,M4\n{}", String::from_iter((0..20).map(|row| in_columns(row / 4, row % 4)))),
    ];
    (operations.iter().map(|(head, row, steps)| by_operation(shop, head, row, *steps)))
        .chain(jobs.iter().map(|(head, row)| by_job(shop, head, row)))
        .chain(others)
        .collect()
}

#[test]
fn every_shape_gives_the_same_schedule_and_so_does_its_imported_scenario() {
    for shop in seeds(2).map(shop) {
        let wanted = wanted(&shop);
        for table in tables(&shop) {
            let desk = Desk::new();
            let read = text(&desk.write("jobs.csv", &table).attempt("import jobs.csv").stderr);
            assert!(!read.contains("error"), "{table}{read}");
            assert_eq!(ends(&desk, "jobs.csv"), wanted, "{table}{read}");
            assert_eq!(ends(&desk, "jobs.yaml"), wanted, "{}", desk.read("jobs.yaml"));
            assert!(desk.read("jobs.yaml").contains("  columns:"), "{}", desk.read("jobs.yaml"));
        }
    }
}

/// The stages that are found, or the refusal.
fn stages(table: &str, flags: &[String]) -> Result<String, String> {
    let desk = Desk::new();
    let output =
        desk.write("jobs.csv", table.replace('/', "\n")).command("check jobs.csv").args(flags).output().unwrap();
    let told = text(&output.stderr);
    let (jobs, rest) = told.strip_prefix("Read jobs.csv: ").and_then(|told| told.split_once(" job")).ok_or(&told)?;
    Ok(format!("{jobs}: {}", rest.split_once(", ").unwrap().1.split(';').next().unwrap().replace('`', "")))
}

#[test]
fn a_column_is_a_stage_on_evidence_for_it() {
    const ROWS: &str = "/a,31,15,38/b,24,40,22/c,6,17,15/d,33,16,29/e,12,45,8";
    for (head, found) in [
        ("Job,Cut,Weld,Foo", "3 stages (Cut, Weld, Foo)"),
        ("Job,M1,M2,Foo", "2 stages (M1, M2)"),
        ("Job,M1,M2,Assembly", "3 stages (M1, M2, Assembly)"),
        ("Job,Oven 1,Oven 2,Foo", "3 stages (Oven 1, Oven 2, Foo)"),
        ("Job,Foo time,Bar time,Baz", "2 stages (Foo time, Bar time)"),
        ("Auftrag,Sägezeit,Fräszeit,Stapel", "2 stages (Sägezeit, Fräszeit)"),
        ("Job,Cut,Oven temperature,Pressure test", "2 stages (Cut, Pressure test)"),
        ("Job,Cut,Weld,Scrap %", "2 stages (Cut, Weld)"),
        ("Job,Cut (h),Weld (h),Flow time (h)", "2 stages (Cut, Weld)"),
        ("Job,Cut (h),Size (h),Class (h)", "3 stages (Cut, Size, Class)"),
        ("Job,Duration,Foo,Bar", "1 stage (Duration)"),
        ("job,p,d,w", "1 stage (p)"),
        ("job,P,Q,R", "3 stages (P, Q, R)"),
        ("Job,Cut setup,Cut,Weld", "2 stages (Cut, Weld)"),
    ] {
        assert_eq!(stages(&format!("{head}{ROWS}"), &[]), Ok(format!("5: {found}")), "{head}");
    }
    for (table, found) in [
        (
            "Job,Cut,Foo,Bar/a,3,1,20270301/b,9,2,20270302/c,4,3,20270302/d,7,4,20270305/e,7,5,20270309",
            "5: 1 stage (Cut)",
        ),
        ("Stage,a,b,c/cut,3,4,9/weld,7,2,5", "3: 2 stages (cut, weld)"),
        ("Job,1,2,3/Machine A,3,4,9/Machine B,7,2,5", "3: 2 stages (Machine A, Machine B)"),
        (",J1,J2,J3/A,3,4,9/B,7,2,5", "3: 2 stages (A, B)"),
        ("Maschine,1,2,3/1,13,14,19/2,17,12,15", "3: 2 stages (1, 2)"),
        ("Job,1,2,3/Processing time,3,4,9/Due date,7,12,15", "3: 1 stage (Processing time)"),
        ("Machine,M1,M2,M3/J1,3,4,9/J2,7,2,5", "2: 3 stages (M1, M2, M3)"),
        (",0,1/0,13,14/1,17,12/2,9,8", "3: 2 stages (0, 1)"),
        ("1,2,3,4,5/13,14,9,2,7/17,12,4,4,8", "2: 5 stages (1, 2, 3, 4, 5)"),
        ("Job,Machine,Time/a,\"Cut, trim\",4/a,weld,5", "1: 2 stages (Cut, trim, weld)"),
        ("Job,Machine,Time/a,\"M1, M2\",\"4, 6\"/a,weld,5", "1: 3 stages (M1, M2, weld)"),
    ] {
        assert_eq!(stages(table, &[]), Ok(found.into()), "{table}");
    }
}

#[test]
fn what_a_table_says_beyond_its_times_is_not_passed_over() {
    let told = |table: &str| {
        let desk = Desk::with("jobs: {file: jobs.csv}");
        desk.write("jobs.csv", table.replace('/', "\n"));
        desk.told("check shop.yaml")
    };
    assert_says(&told("Task,Duration,Depends on,Machine/A,3,,saw/B,4,A,mill"), "no job waits for another");
    assert_says(&told("Job,Qty done,Qty ordered,Cut,Weld/A,1,4,3,4/B,2,9,5,2"), "quantity from `Qty ordered`");
    let two = "instance,job,op,machine,time/1,1,1,1,3/1,1,2,2,4/1,2,1,2,5/2,1,1,2,3/2,1,2,1,4/2,2,1,1,5";
    assert_says(&stages(two, &[]).unwrap_err(), "column `instance`");
}

#[test]
fn each_way_out_of_a_refusal_can_be_pasted() {
    let cases: [(&str, &[&str]); 18] = [
        ("Job,Cut start,Cut end/a,0,14/b,14,22", &["2: 2 stages (Cut start, Cut end)"]),
        (
            "Job,Cut plan,Cut actual,Pack/a,23,24,9/b,15,12,17",
            &["2: 2 stages (Cut plan, Pack)", "2: 2 stages (Cut actual, Pack)"],
        ),
        ("Job,Line,Cut,Weld/a,1,14,19/b,1,22,17", &["2: 3 stages (Line, Cut, Weld)", "2: 2 stages (Cut, Weld)"]),
        ("Job,Cut,Weld,Ship day/a,3,4,5/b,5,2,6", &["2: 3 stages (Cut, Weld, Ship)", "2: 2 stages (Cut, Weld)"]),
        ("Job,Step,Machine,N,Time per unit/a,1,saw,20,3/a,2,mill,20,4/b,1,mill,7,2", &["2: 2 stages (saw, mill)"; 2]),
        ("Job,Order qty,Open qty,Machine,Time per unit/a,9,5,saw,3/a,9,5,mill,4", &["1: 2 stages (saw, mill)"; 2]),
        (
            "Job,Cut,Weld,Foo [x]/a,3,4,90/b,5,2,75/c,1,9,60",
            &["3: 3 stages (Cut, Weld, Foo [x])", "3: 2 stages (Cut, Weld)"],
        ),
        ("Job,Cut,Colour,Pack/a,23,14,19/b,15,22,17", &["2: 3 stages (Cut, Colour, Pack)", "2: 2 stages (Cut, Pack)"]),
        ("Job,p1,p2,s1,s2/a,23,14,9,7/b,15,22,7,8", &["2: 4 stages (p1, p2, s1, s2)", "2: 2 stages (p1, p2)"]),
        ("x,cut/1,5/2,3/3,9", &["3: 2 stages (x, cut)", "3: 1 stage (cut)"]),
        ("City,Foo,Bar/a,3,4/b,5,2", &["2: 2 stages (Foo, Bar)"]),
        ("Name,Foo,Bar/a,3,41000/b,5,29000", &["2: 2 stages (Foo, Bar)"]),
        ("1,1,2,30/1,2,1,14/2,1,1,19/2,2,2,22/3,1,1,9/3,2,2,7", &["3: 2 stages (1, 2)", "6: 4 stages"]),
        ("1,2,3/30,14,25/19,22,40/17,31,12", &["3: 3 stages (1, 2, 3)", "4: 3 stages"]),
        ("Job,Machine,Machine time,Run time/a,saw,3,4/a,mill,5,6", &["1: 2 stages (saw, mill)"; 2]),
        ("Job,Qty,Machine,Setup,Run/a,5,saw,3,4/a,5,mill,5,6", &["1: 2 stages (saw, mill)"; 2]),
        ("Job,Op,Foo,Time/a,1,2,30/a,2,3,14/b,1,3,19/b,2,1,22", &["2: 3 stages (2, 3, 1)", "2: 2 stages (1, 2)"]),
        (
            "Job,Part,Step,Machine,Time/1,a,1,saw,3/2,a,2,mill,4/3,b,1,saw,5/4,b,2,mill,6",
            &["4: 2 stages (saw, mill)", "2: 2 stages (saw, mill)"],
        ),
    ];
    for (table, readings) in cases {
        let refusal = stages(table, &[]).expect_err(table);
        let advice =
            refusal.lines().next().unwrap().split('`').skip(1).step_by(2).filter_map(|advice| advice.split_once(": "));
        let followed = advice.map(|(key, value)| stages(table, &["--set".into(), format!("{key}={value}")]).unwrap());
        assert_eq!(Vec::from_iter(followed), readings, "{refusal}");
    }
}

#[test]
fn alternatives_keep_their_own_times_and_setups() {
    for rows in
        ["a,1,fast,1,4\na,1,slow,2,9\nb,1,fast,1,4\nb,1,slow,2,9\n", "a,1,fast|slow,1|2,4|9\nb,1,fast|slow,1|2,4|9\n"]
    {
        let desk = Desk::new();
        assert_eq!(
            ends(desk.write("jobs.csv", format!("Job,Step,Machine,Setup,Run\n{rows}")), "jobs.csv"),
            [5.0, 11.0]
        );
    }
}

#[test]
fn ids_that_differ_in_case_or_spacing_are_one_or_refused() {
    let desk = Desk::new();
    desk.write("jobs.csv", "Job,Type,Machine,Time\nJ 1,red,WC 1,2\nj1,,wc2,3\nJ2,Red,wc1,4\n");
    assert_eq!(ends(&desk, "jobs.csv"), [2.0, 5.0, 6.0]);
    let told = desk.told("check jobs.csv");
    assert!(told.contains("`J 1` and `j1` are read as one job") && told.contains("one type"), "{told}");
    desk.write("jobs.csv", "Job,Machine,Time\na,saw,2\na,mill,3\nA,saw,4\nA,mill,4\n")
        .refuses("run jobs.csv", &["`a` and `A`", "two jobs"]);
}

#[test]
fn numbers_are_dates_only_on_request() {
    let desk = Desk::new();
    for due in ["46448", "20270302"] {
        assert!(
            desk.write("jobs.csv", format!("Job,Cut,Due\na,50,{due}\n"))
                .told("check jobs.csv")
                .contains("look like dates")
        );
        let found = desk.results("jobs.csv --set dates=day_numbers --set start=2027-03-01 --set time_unit=h");
        assert_eq!(crate::common::mean(&found, "listed", "max_lateness"), 2.0);
    }
}

#[test]
fn code_pages_are_found() {
    use encoding_rs::*;
    for (page, head) in [
        (GBK, "订单,切割,焊接"),
        (SHIFT_JIS, "ジョブ,切断,溶接"),
        (EUC_KR, "작업,절단,용접"),
        (WINDOWS_1251, "Заказ,Резка,Сварка"),
        (WINDOWS_1250, "Zlecenie,Cięcie,Łączenie"),
        (WINDOWS_1252, "Tâche,Découpe,Perçage"),
        (WINDOWS_1252, "Auftrag,Sägen,Schweißen"),
    ] {
        let told =
            Desk::new().write("jobs.csv", page.encode(&format!("{head}\na,3,4\nb,5,1\n")).0).told("check jobs.csv");
        assert!(head.split(',').skip(1).all(|name| told.contains(name)), "{head}: {told}");
    }
}

#[test]
fn a_fault_in_one_cell_is_never_read_past() {
    for (table, cause) in [
        ("Job,Machine,Time,Unit/a,saw,about 2,min/a,mill,3,h/b,saw,4,min", "about 2"),
        ("Job,Machine,Time/a,saw,2/a,#REF!,3/b,saw,4", "is no machine"),
    ] {
        assert!(stages(table, &[]).is_err_and(|message| message.contains(cause)), "{table}");
    }
}

#[test]
fn numbered_pairs_go_by_their_numbers_however_machines_are_spelt() {
    let desk = Desk::new();
    desk.write("plain.csv", "Job,Machine 1,Time 1,Machine 2,Time 2\na,1,30,2,7\nb,2,11,1,19\n");
    desk.write("odd.csv", "Job,Machine 2,Time 2,Machine 1,Time 1\na,2,7,1E+00,30\nb,1,19,2.00,11\n");
    assert_eq!(ends(&desk, "odd.csv"), ends(&desk, "plain.csv"));
}
