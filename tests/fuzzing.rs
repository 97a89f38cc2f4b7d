//! Mutated files and random sums must be read or refused, never crash. Raise SHOPSIM_CASES for a long hunt.

use crate::common::{Desk, project, seeds, text};
use crate::random_shop::Dice;
use std::io::{Read, Write};

const SPLINTERS: &[&str] = &[
    ",",
    ";",
    "\t",
    "\n",
    " ",
    "\"",
    "-",
    "0",
    "1",
    "9",
    "1e308",
    "1e-9",
    "99999999999999999999",
    "NaN",
    ".",
    ":",
    "[",
    "]",
    "{",
    "}",
    "$",
    "$(",
    ")",
    "*",
    "&",
    "#",
    "null",
    "é",
    "日",
    "\u{feff}",
    "min",
    "max",
    "total",
    "due",
    "job",
    "stage",
    "1:30",
    "31/12/99",
    "2027-02-29",
    "^",
    "/",
    "<<: ",
    "? ",
    "!",
    "'",
];

fn mutated(dice: &mut Dice, sample: &[u8]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..dice.roll(1, 4) {
        let from = dice.roll(0, bytes.len());
        let to = (from + dice.pick(&[0, 0, 1, 1, 2, 5, 30])).min(bytes.len());
        let filling = match dice.roll(0, 9) {
            0 => vec![dice.roll(0, 255) as u8],
            1 => bytes[from..to].repeat(3),
            2 | 3 => Vec::new(),
            _ => dice.pick(SPLINTERS).into(),
        };
        bytes.splice(from..to, filling);
    }
    bytes
}

fn survives(desk: &Desk, name: &str, bytes: &[u8], command: &str) {
    let output = desk.write(name, bytes).attempt(&command.replace("FILE", name));
    assert!(matches!(output.status.code(), Some(0 | 2)), "{}\n{:?}", text(&output.stderr), text(bytes));
}

const RUN: &str = "run FILE --no-charts --replications 2 --policy listed --threads 1";

#[test]
fn scenarios() {
    let desk = Desk::new();
    let samples = ["cannery", "paint-shop", "what-if", "job-shop", "rework-line", "papers/variance-example"]
        .map(|name| std::fs::read(project(&format!("scenarios/{name}.yaml"))).unwrap());
    seeds(400).for_each(|seed| {
        survives(&desk, "shop.yaml", &mutated(&mut Dice::new(seed), &samples[seed as usize % samples.len()]), RUN)
    });
}

#[test]
fn tables_and_benchmarks() {
    let samples = [
        "job,cut min,cut max,weld (h),due,qty\na,1,2,0:30,14.03.2027,2\nb,3,4,-,15.03.2027,1\nTotal,4,6,,,\n",
        "Plan;;\n;1;2\na;1,5;2\nb;3;4\n",
        "job,op,machine,time\na,1,cut,3\na,2,weld,4\nb,1,cut,5\n",
        "type,stage,start,end\nx,cut,2027-03-01 08:00,2027-03-01 09:00\n",
        "Job,M1,T1,M2,T2\na,1,3,2,4\nb,2,5,1,6\n",
        "Job,Route,Times\na,saw-mill,3-4\nb,mill-saw,5-6\n",
        "Job,Qty,Op,Machines,Setup,Unit,Run per unit\na,4,10,saw|mill,1,h,2|3\na,4,20,drill,0,min,4\n",
        "case,activity,state,timestamp\na,saw,start,2027-03-01T08:00\na,saw,complete,2027-03-01T09:00\n",
        "1 4 6\n2 3 9\n3 5 1\n4 2 2\n",
        "3 2\n0 5 1 2\n0 1 1 6\n0 4 1 6\n",
        "2 2 1.5\n2 2 1 4 2 9 1 1 2\n1 2 2 3 1 5\n",
        "2\n3\n5 2 4\n1 6 3\n1 2 3\n3 1 2\n",
        "job,op,machine,time\na,1,cut,3\na,2,weld,4\na,3,cut,1\nb,1,weld,5\nb,2,cut,2\n",
        "3 2\n2 1\n5 1 4\n2 6 6\n",
        "number of jobs :\n3 2 7\nprocessing times :\n5 1 4\n2 6 6\n",
        "+++\ninstance a\n+++\nabout\n1 2\n0 5 1 2\n",
    ];
    let desk = Desk::new();
    for seed in seeds(500) {
        let mut dice = Dice::new(seed);
        let command = dice.pick(&[RUN, RUN, RUN, "check FILE --set layout=machine_by_job", "fit FILE --no-charts"]);
        let clock = if command == RUN && dice.one_in(2) { " --set start=2027-03-01 --set time_unit=min" } else { "" };
        survives(
            &desk,
            "jobs.txt",
            &mutated(&mut dice, samples[seed as usize % samples.len()].as_bytes()),
            &format!("{command}{clock}"),
        );
    }
}

#[test]
fn workbooks() {
    let (desk, sample) = (Desk::new(), crate::job_tables::workbook(&["May"]));
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(&sample)).unwrap();
    for seed in seeds(150) {
        let (mut dice, mut repacked) = (Dice::new(seed), zip::ZipWriter::new(std::io::Cursor::new(Vec::new())));
        let target = dice.pick(&["sheet2.xml", "sheet2.xml", "sharedStrings.xml", "workbook.xml", "styles.xml"]);
        for index in 0..archive.len() {
            let (mut part, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
            let name = text(part.name_raw());
            part.read_to_end(&mut bytes).unwrap();
            repacked
                .start_file(
                    &name,
                    zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
                )
                .unwrap();
            repacked.write_all(&if name.ends_with(target) { mutated(&mut dice, &bytes) } else { bytes }).unwrap();
        }
        let bytes = if seed % 10 == 0 { mutated(&mut dice, &sample) } else { repacked.finish().unwrap().into_inner() };
        survives(&desk, "jobs.xlsx", &bytes, "check FILE --set start=2027-03-01 --set time_unit=min");
    }
}

#[test]
fn the_other_workbooks() {
    let (desk, xls) = (Desk::new(), std::fs::read(project("tests/stored/merged-cells.xls")).unwrap());
    for seed in seeds(150) {
        let (mut dice, mut damaged) = (Dice::new(seed), xls.clone());
        let rows = text(&mutated(&mut dice, crate::exports::ODS_ROWS.as_bytes()));
        survives(&desk, "jobs.ods", &crate::exports::ods(&rows), "check FILE --set time_unit=min");
        // Its records lie at fixed places, so bytes are changed and none is moved.
        (0..dice.roll(1, 12)).for_each(|_| damaged[dice.roll(4, xls.len() - 1)] = dice.pick(&[0, 1, 2, 127, 254, 255]));
        survives(&desk, "jobs.xls", &damaged, "check FILE --set start=2027-03-01 --set time_unit=min");
    }
}

#[test]
fn sums() {
    for seed in seeds(1000) {
        let mut dice = Dice::new(seed);
        let sum: String = (0..dice.roll(0, 9))
            .map(|_| {
                dice.pick(&["n", "2", "0", ".5", "1e", "e", "(", ")", "+", "-", "*", "/", "^", " ", "$", "é", "٣"])
            })
            .collect();
        let scenario = shopsim::Scenario::from_yaml(&format!(
            "{{factors: {{n: [3]}}, stages: 1, jobs: [['$({sum})']], policies: [listed]}}"
        ));
        assert!(scenario.unwrap().threads(1).run().err().is_none_or(|error| error.is_bad_input()), "{sum}");
    }
}
