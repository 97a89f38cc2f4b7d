//! The report's charts and workbook agree with its figures, and with queueing theory.

use crate::common::{Desk, assert_near, assert_says, mean, said};
use calamine::{Data, Reader, Xlsx};

/// An M/M/1 queue at 80% load: 4 jobs in the shop, and flow times that are exponential with a mean of 4.
const QUEUE: &str = "
stages: 1
horizon: 30000
warmup: 1000
replications: 20
policies: [fifo]
jobs: {generate: {times: [{dist: exponential, mean: 0.8}], interarrival: {dist: exponential, mean: 1}, due: {flow_factor: 5}}}";

const ORDERS: &str = "
start: 2027-03-01 08:00
time_unit: h
stages: [cut, weld]
jobs: [{id: '=SUM(A1)', times: [2, 3], due: 5}, {id: Größe, times: [4, 1], due: 4}]
policies: [listed]";

fn number_after(text: &str, words: &str) -> f64 {
    let rest = text.split_once(words).unwrap_or_else(|| panic!("no `{words}`")).1.trim_start();
    rest.split(|letter: char| !letter.is_ascii_digit() && letter != '.').next().unwrap().parse().unwrap()
}

fn sheet(desk: &Desk, name: &str) -> Vec<Vec<Data>> {
    let mut book: Xlsx<_> = calamine::open_workbook(desk.path("out/results.xlsx")).unwrap();
    assert!(book.worksheet_formula(name).unwrap().is_empty());
    book.worksheet_range(name).unwrap().rows().map(<[Data]>::to_vec).collect()
}

/// The lines of a chart, in the picture's own coordinates.
fn lines(svg: &str) -> Vec<Vec<(f64, f64)>> {
    let point = |pair: &str| pair.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap();
    let points = |line: &str| line.split('"').next().unwrap().split_whitespace().map(point).collect();
    svg.split("<polyline").skip(1).filter_map(|line| Some(points(line.split_once("points=\"")?.1))).collect()
}

#[test]
fn a_queue_is_drawn_as_theory_has_it() {
    let desk = Desk::with(QUEUE);
    let found = serde_json::from_str(&desk.ok("run shop.yaml --json --out out")).unwrap();
    let (wip, flows) = (desk.read("out/wip.svg"), desk.read("out/job-flow.svg"));
    assert_near(number_after(&wip, "its mean WIP,"), mean(&found, "fifo", "mean_wip"), 0.001);
    assert_near(number_after(&flows, "19 jobs of 20 within"), 4.0 * 20f64.ln(), 0.6);
    assert!(wip.contains("warm-up") && flows.contains(" jobs of "));

    // The curve's mean height over the axis is that of the line at the mean.
    let all = lines(&wip);
    let curve = all.iter().find(|line| line.len() == 100).unwrap();
    let is_level = |line: &&Vec<(f64, f64)>| line.len() == 2 && line[0].1 == line[1].1 && line[1].0 - line[0].0 > 400.0;
    let floor = all.iter().filter(is_level).map(|line| line[0].1).fold(0.0, f64::max);
    let level = all.iter().rfind(is_level).unwrap()[0].1;
    let height = curve[4..].iter().map(|point| floor - point.1).sum::<f64>() / 96.0;
    assert_near(height / (floor - level), 1.0, 0.02);
}

#[test]
fn a_shop_with_arrivals_shows_nothing_about_a_last_job() {
    let desk = Desk::with(QUEUE.replace("horizon: 30000", "").replace("{times:", "{count: 3000, times:"));
    assert_says(&desk.ok("run shop.yaml --no-charts"), "P95 of jobs");
    let told = desk.ok("run shop.yaml --objective mean_flow --out out");
    let page = desk.read("out/report.html");
    assert!(!told.to_lowercase().contains("makespan") && !page.to_lowercase().contains("makespan"), "{told}");
    assert!(!desk.files("out").contains(&"done-by.svg".into()) && desk.files("out").contains(&"queues.svg".into()));
}

#[test]
fn a_short_warm_up_gets_advice_that_mends_it() {
    let filling = "{stages: [{machines: unlimited}], horizon: 1000, replications: 30, policies: [fifo], warmup: 0,
        jobs: {generate: {times: [[80, 120]], interarrival: {dist: exponential, mean: 1}}}}";
    let warmup = number_after(&said(filling), "set `warmup:");
    assert!((100.0..300.0).contains(&warmup), "{warmup}");
    assert!(!said(filling.replace("warmup: 0", &format!("warmup: {warmup}"))).contains("still filling"));
    assert!(!said(QUEUE).contains("still filling"));
}

#[test]
fn a_late_job_has_its_time_accounted_for() {
    let desk = Desk::with(ORDERS);
    desk.ok("run shop.yaml --out out");
    let page = desk.read("out/report.html");
    let table = page.split_once("<caption>Where the late jobs").unwrap().1.split_once("</table>").unwrap().0;
    let cells = Vec::from_iter(table.split("<td").skip(1).map(|cell| cell.split(['>', '<']).nth(1).unwrap()));
    let figures = Vec::from_iter(cells[1..5].iter().map(|cell| cell.parse::<f64>().unwrap()));
    assert_eq!((cells[0], figures), ("Größe", vec![4.0, 7.0, 5.0, 2.0]));
    assert_says(cells[5], "at cut");
}

#[test]
fn the_workbook_has_numbers_dates_and_text() {
    let desk = Desk::with(ORDERS);
    desk.results("shop.yaml");
    let plan = sheet(&desk, "Plan");
    let row = plan.iter().find(|row| row[1] == "=SUM(A1)" && row[3] == "weld").unwrap();
    let Data::DateTime(end) = &row[6] else { panic!("{row:?}") };
    // 1 March 2027 is day 46,447, and the job ends at 13:00.
    assert_near(end.as_f64(), 46_447.0 + 13.0 / 24.0, 1e-6);
    assert!(sheet(&desk, "Jobs").iter().any(|row| row[1] == "Größe" && row[3] == 1.0));
    assert!(sheet(&desk, "Summary").iter().any(|row| row[1] == "makespan" && row[2] == 7.0));
    assert_near(sheet(&desk, "Stages")[1][3].to_string().parse().unwrap(), 6.0 / 7.0, 1e-9);
}

#[test]
fn shards_give_the_same_report() {
    for scenario in [QUEUE.replace("30000", "3000"), format!("{ORDERS}\nspread: 0.4\nreplications: 300")] {
        let desk = Desk::with(scenario);
        for command in ["--out whole", "--shard 1/2 --out a", "--shard 2/2 --out b"] {
            desk.ok(&format!("run shop.yaml {command}"));
        }
        desk.ok("merge a b --out joined");
        for name in desk.files("whole").iter().filter(|name| name.ends_with(".svg") || name.ends_with(".xlsx")) {
            assert!(desk.read(&format!("whole/{name}")) == desk.read(&format!("joined/{name}")), "{name}");
        }
    }
}

#[test]
fn a_long_run_of_many_cells_has_a_small_page() {
    let desk = Desk::with(
        "{factors: {gap: [1.1, 1.2, 1.3, 1.4], places: [2, 4, 8]}, stages: [a, {name: b, buffer: $places}, c], horizon: 20000,
          replications: 2, policies: [fifo, spt, edd], jobs: {generate: {times: [&t {dist: exponential, mean: 0.8}, *t, *t],
          interarrival: {dist: exponential, mean: $gap}, due: {flow_factor: 4}}}}",
    );
    desk.ok("run shop.yaml --out out");
    assert!(desk.read("out/report.html").len() < 5_000_000);
}
