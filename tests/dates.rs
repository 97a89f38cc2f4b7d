//! Days, times of day and offsets from UTC, in scenarios and in tables.

use crate::common::{Desk, mean, results, timeline};

fn notes(found: &serde_json::Value) -> String {
    found["notes"].to_string()
}

/// The lateness of one job of 30 hours, written in the scenario and in a table, and the notes on it.
fn lateness(start: &str, due: &str) -> (f64, String) {
    let run = |jobs: &str| {
        let desk = Desk::with(format!("{{start: {start}, time_unit: h, stages: 1, policies: [listed], jobs: {jobs}}}"));
        let found = desk.write("jobs.csv", format!("job,cut,due\na,30,\"{due}\"\n")).results("shop.yaml");
        (mean(&found, "listed", "max_lateness"), notes(&found))
    };
    let inline = run(&format!("[{{times: [30], due: '{due}'}}]"));
    assert_eq!(inline, run("{file: jobs.csv}"), "{due}");
    inline
}

#[test]
fn a_job_due_on_a_day_has_until_the_end_of_it() {
    for day in ["2027-03-14", "14.03.2027", "3/14/2027", "14 Mar 2027", "March 14, 2027"] {
        let (late, notes) = lateness("2027-03-13", day);
        assert!(late == -18.0 && notes.contains("In due dates, a day with no time of day means the end"), "{day}");
    }
    let (late, notes) = lateness("2027-03-13", "2027-03-14 00:00");
    assert!(late == 6.0 && notes.contains("00:00 is the beginning of its day"), "{notes}");
    assert_eq!(lateness("2027-03-13", "2027-03-13 24:00"), (6.0, "[]".into()));
}

#[test]
fn a_deadline_and_a_closure_end_with_their_day_and_a_release_starts_with_its() {
    let found = results(
        "{start: 2027-03-01, time_unit: h, deadline: 2027-03-04, stages: [{closed: [[2027-03-03, 2027-03-03]]}],
          jobs: [{times: [30], release: 2027-03-02}], policies: [listed]}",
    );
    assert_eq!(["makespan", "on_time"].map(|metric| mean(&found, "listed", metric)), [78.0, 1.0]);
    assert!(notes(&found).contains("In the deadline and the ends of closures"));
}

#[test]
fn a_due_time_of_day_is_on_the_starts_day() {
    const START: &str = "2027-03-01 08:00";
    for (due, late, words) in [
        ("17:00", 21.0, "is a time of day"),
        ("5:00 PM", 21.0, "is a time of day"),
        ("24:00", 14.0, "is a time of day"),
        ("6:00", 32.0, "fall before 08:00"),
        ("36:00", -6.0, "length of time"),
        ("17", 13.0, "[]"),
    ] {
        let found = lateness(START, due);
        assert!(found.0 == late && found.1.contains(words), "{due}: {found:?}");
    }
}

#[test]
fn releases_go_by_the_clock_unless_their_column_counts_hours() {
    let run = |start: &str, releases: [&str; 2]| {
        let desk = Desk::with(format!("{{{start} time_unit: min, jobs: {{file: jobs.csv}}, policies: [listed]}}"));
        desk.write("jobs.csv", format!("job,release,cut\na,{},5\nb,{},5\n", releases[0], releases[1]))
            .results("shop.yaml");
        desk.timeline().concat()
    };
    assert_eq!(run("start: 2027-03-01 08:00,", ["7:30", "8:15"]), "cut-1: a 0-5, b 15-20");
    assert_eq!(run("start: 2027-03-01 08:00,", ["1:00", "25:00"]), "cut-1: a 60-65, b 1500-1505");
    assert_eq!(run("", ["7:30", "8:15"]), "cut-1: a 450-455, b 495-500");
}

#[test]
fn shifts_go_by_the_clock_whenever_the_run_starts() {
    let shop = |start: &str, open: &str| {
        format!(
            "{{start: 2027-03-01 {start}, time_unit: h, stages: [{{name: a, shifts: {{period: 24, open: [{open}]}}}}],
               jobs: [{{id: x, times: [9]}}]}}"
        )
    };
    for (start, open, wanted) in [
        ("08:00", "['8:00', '16:00']", "0-25"),
        ("06:00", "['8:00', '16:00']", "2-27"),
        ("12:00", "['8:00 am', '4:00 pm']", "0-25"),
        ("18:00", "['8:00', '16:00']", "14-39"),
        ("23:00", "['22:00', '6:00']", "0-25"),
        ("12:00", "['22:00', '30:00']", "10-35"),
        ("08:00", "[8, 16]", "8-33"),
        ("08:00", "[0, '7:30']", "0-25.5"),
    ] {
        assert_eq!(timeline(&shop(start, open)), [format!("a-1: x {wanted}")], "{start} {open}");
    }
    assert!(Desk::with(shop("08:00", "[8, 16]")).ok("check shop.yaml").contains("count from the start at 08:00"));
    assert!(!Desk::with(shop("00:00", "[8, 16]")).ok("check shop.yaml").contains("Note"));
    assert!(Desk::with(shop("08:00", "[8, '16:00']")).ok("check shop.yaml").contains("write both ends as"));
}

#[test]
fn a_deadline_in_hours_and_minutes_is_a_length_and_says_so() {
    let found = results("{start: 2027-03-01 08:00, time_unit: h, deadline: '9:00', stages: 1, jobs: [[5]]}");
    assert!(
        mean(&found, "listed", "on_time") == 1.0 && notes(&found).contains("In the deadline, h:mm is read as a length")
    );
}

#[test]
fn offsets_from_utc_give_the_true_time_between_dates() {
    for due in ["2027-03-28T12:00+02:00", "2027-03-28 10:00Z", "28 Mar 2027 05:00 -0500", "2027-03-28 11:00"] {
        assert_eq!(lateness("2027-03-27 12:00+01", due).0, 7.0, "{due}");
    }
    Desk::with("{start: 2027-03-27, time_unit: h, stages: 1, jobs: [{times: [1], due: 2027-03-28 12:00+02:00}]}")
        .refuses("run shop.yaml", &["offset", "`start`"]);
}

#[test]
fn a_spreadsheets_day_numbers_are_pointed_out() {
    let told = |due: &str| {
        let desk = Desk::new();
        desk.write("jobs.csv", format!("job,cut,due\na,4,46448\nb,3,\nc,2,{due}\n"));
        desk.ok("check jobs.csv --set start=2027-03-01 --set time_unit=min")
    };
    assert!(told("46460.5").contains("The due dates are read as lengths from time 0, but look like"));
    assert!(!told("900").contains("Note"));
}

#[test]
fn long_due_hours_leave_the_releases_to_the_clock() {
    let desk = Desk::with("{start: 2027-03-01 08:00, time_unit: h, jobs: {file: jobs.csv}, policies: [listed]}");
    let found = desk.write("jobs.csv", "job,release,due,cut\na,8:00,12:00,2\nb,9:00,25:00,1\n").results("shop.yaml");
    assert_eq!(desk.timeline(), ["cut-1: a 0-2, b 2-3"]);
    assert!(notes(&found).contains("In due dates, h:mm past 24:00 is a length"));
}

#[test]
fn a_closure_may_not_end_on_the_day_before_it_starts() {
    Desk::with("{start: 2027-03-01, time_unit: h, stages: [{closed: [[2027-03-03, 2027-03-02]]}], jobs: [[1]]}")
        .refuses("check shop.yaml", &["ends before it starts"]);
}
