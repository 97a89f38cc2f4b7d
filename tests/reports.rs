//! The files of a run, and the folder that they go to.

use crate::common::Desk;

const SHOP: &str = "{stages: 2, jobs: [[[4, 6], 1], [1, [4, 6]], [2, 2]], deadline: 11, replications: 50, policies: [listed, johnson]}";

#[test]
fn the_page_opens_with_the_answer_and_ends_with_the_scenario() {
    let desk = Desk::with(SHOP);
    desk.ok("run shop.yaml --seed 9");
    let page = desk.read("output/shop/report.html");
    let places = [
        "Use johnson",
        "chance of making the deadline",
        "The bottleneck",
        "in this order",
        "<svg",
        "shopsim run shop.yaml --seed 9",
        "deadline: 11",
    ]
    .map(|words| page.find(words).expect(words));
    assert!(places.is_sorted());
    for chart in
        ["means", "differences", "distributions", "done-by", "machines", "wip", "gantt-1-listed", "gantt-2-johnson"]
    {
        assert!(
            desk.read(&format!("output/shop/{chart}.svg")).starts_with("<svg")
                && desk.read(&format!("output/shop/{chart}.png")).contains("PNG")
        );
    }
}

#[test]
fn fixed_times_get_no_charts_of_chance() {
    let desk = Desk::with("{stages: 1, jobs: [[3]], policies: [listed]}");
    desk.ok("run shop.yaml --out out");
    assert_eq!(
        Vec::from_iter(desk.files("out").into_iter().filter(|name| name.ends_with(".svg"))),
        ["gantt-1-listed.svg"]
    );
}

#[test]
fn names_stay_text() {
    let desk = Desk::with(
        r#"{name: "R&D <b>", stages: ["</script><i>", "50% a_b|c"], jobs: [{id: "=1+1", times: [[8, 9], 9]}, {id: "a,\"b\"\e", times: [9, 9]}], policies: [{name: "../@x", sequence: spt}, {name: "-1+2", sequence: lpt}]}"#,
    );
    assert!(!desk.ok("run shop.yaml --out out").contains('\u{1b}'));
    for name in desk
        .files("out")
        .iter()
        .filter(|name| name.ends_with(".html") || name.ends_with(".svg") || name.ends_with(".md"))
    {
        let text = desk.read(&format!("out/{name}"));
        assert!(!text.contains("<b>") && !text.contains("<i>"), "{name}");
    }
    let rows = desk.rows("out/schedule.csv");
    assert!(
        rows.iter().any(|row| row["job"] == "'=1+1" && row["policy"] == "'-1+2")
            && rows.iter().any(|row| row["job"] == "a,\"b\"\u{1b}")
    );
    assert!(
        desk.read("out/summary.tex").contains("95\\% interval") && desk.files("out").contains(&"gantt-1-x.svg".into())
    );
}

#[test]
fn the_latex_table_needs_no_letters_that_pdflatex_lacks() {
    let desk = Desk::with(
        "{stages: 1, jobs: [[1]], policies: [{name: Größe Łódź, sequence: spt}, {name: Печь_1 ≥ 炉, sequence: lpt}]}",
    );
    desk.results("shop.yaml");
    let table = desk.read("out/summary.tex");
    assert!(table.starts_with(r"\providecommand{\eitherscript}") && table.contains(r#"Gr\"{o}\ss{}e \L{}\'{o}d\'{z}"#));
    assert!(table.contains(r"\eitherscript{Печь}{Pech'}\_1 \eitherscript{≥}{$>$=} \eitherscript{炉}{Lu}"), "{table}");
}

#[test]
fn a_failed_run_leaves_the_earlier_results() {
    let desk = Desk::with(SHOP);
    let printed = desk.ok("run shop.yaml --out out --json --no-charts");
    desk.write("shop.yaml", "{stages: [{shifts: {period: 1, open: []}}], jobs: [[1]]}")
        .refuses("run shop.yaml --out out", &["never"]);
    assert_eq!(desk.read("out/results.json"), printed);
}

/// The first files are small enough, so the run fails half-way through its writing.
#[test]
#[cfg(unix)]
fn a_full_disk_leaves_every_earlier_file() {
    let desk = Desk::with(SHOP);
    desk.ok("run shop.yaml --out out");
    let contents = || Vec::from_iter(desk.files("out").iter().skip(1).map(|name| desk.read(&format!("out/{name}"))));
    let (before, private) = (contents(), desk.files("out/.shopsim"));
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 40; exec \"$0\" run shop.yaml --seed 2 --out out"]);
    let failed = limited.arg(env!("CARGO_BIN_EXE_shopsim")).current_dir(desk.path("")).output().unwrap();
    let message = crate::common::text(&failed.stderr);
    assert!(failed.status.code() == Some(1) && message.contains(".png"), "{message}");
    assert!(contents() == before && desk.files("out/.shopsim") == private);
    desk.ok("run shop.yaml --seed 2 --out out");
    assert!(contents() != before);
}

#[test]
fn a_big_run_has_few_files_and_a_small_page() {
    let levels = Vec::from_iter(1..=25);
    let many_jobs = "{stages: 8, replications: 12, spread: 0.2, policies: [listed, spt, lpt], jobs: {generate: {count: 5000, times: [&t {dist: integer, low: 1, high: 9}, *t, *t, *t, *t, *t, *t, *t], due: 9000}}}";
    for scenario in [
        many_jobs.into(),
        format!(
            "{{factors: {{a: {levels:?}, b: {levels:?}}}, stages: 2, jobs: [[$a, $b], [3, 9]], policies: [listed, johnson]}}"
        ),
    ] {
        let desk = Desk::with(scenario);
        assert!(desk.ok("run shop.yaml --out out").lines().count() < 120);
        assert!(desk.files("out").len() < 40 && desk.read("out/report.html").len() < 5_000_000);
    }
}
