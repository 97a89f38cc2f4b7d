//! Plans for the whole shop: searching, following, replanning and reporting.

use crate::common::{Desk, assert_near, assert_says, mean, policy, results, said, timeline};

const TWO_JOBS: &str = "jobs: [{id: a, route: [{saw: 6}, {mill: 3}]}, {id: b, route: [{mill: 4}, {saw: 1}]}]\n";
const OWN: &str = "policies: [{name: own, schedule: {file: plan.csv}}]\n";

/// Fisher and Thompson's 6 × 6 job shop, whose least makespan is 55.
const FT06: &str = "6 6\n2 1 0 3 1 6 3 7 5 3 4 6\n1 8 2 5 4 10 5 10 0 10 3 4\n2 5 3 4 5 8 0 9 1 1 4 7\n\
                    1 5 0 5 2 5 3 3 4 8 5 9\n2 9 1 3 4 5 5 4 0 3 3 1\n1 3 3 3 5 9 0 10 4 4 2 1\n";

fn with_plan(scenario: &str, plan: &str) -> Desk {
    let desk = Desk::with(scenario);
    desk.write("plan.csv", plan);
    desk
}

#[test]
fn a_published_optimum_is_found_alike_on_any_number_of_threads() {
    let desk = Desk::with("jobs: {file: ft06.txt}\npolicies: [{name: plan, schedule: optimize, effort: 0.05}]");
    desk.write("ft06.txt", FT06);
    let plans = [1, 3].map(|threads| {
        assert_eq!(mean(&desk.results(&format!("shop.yaml --threads {threads}")), "plan", "makespan"), 55.0);
        desk.read("out/plan.csv")
    });
    assert_eq!(plans[0], plans[1]);
    assert!(plans[0].starts_with("cell,policy,job,step,stage,machine,start,end\n") && plans[0].lines().count() == 37);
}

#[test]
fn a_search_stops_on_its_bound() {
    let found = results(format!("{TWO_JOBS}policies: [{{name: plan, schedule: optimize, effort: 1000}}]"));
    assert_eq!((mean(&found, "plan", "makespan"), &policy(&found, "plan")["proven"]), (9.0, &true.into()));
}

#[test]
fn a_robust_plan_leaves_room_where_times_vary() {
    let desk = Desk::with(
        "objective: total_tardiness\nreplications: 4000\nstages: [mill]\n\
         jobs: [{id: wild, times: [[0, 18]], due: 17}, {id: sure, times: [9], due: 18}]\n\
         policies: [{name: plain, schedule: optimize, effort: 0.01}, {name: robust, schedule: robust, effort: 0.02}]",
    );
    // Wild first: the mean of (x - 17)+ and (x - 9)+ is 82/36. Sure first: that of (x - 8)+ is 100/36.
    assert_near(mean(&desk.results("shop.yaml"), "robust", "total_tardiness"), 82.0 / 36.0, 0.15);
    let shop = "objective: weighted_tardiness\nreplications: 4000\nstages: [mill]\n\
                jobs: [{id: wild, times: [[0, 18]], due: 17}, {id: sure, times: [9], due: 18, weight: 9}]\n\
                policies: [{name: plain, schedule: optimize, effort: 0.01}, {name: robust, schedule: robust, effort: 0.02}]";
    let found = results(shop);
    assert_near(mean(&found, "plain", "weighted_tardiness"), (1.0 + 9.0 * 81.0) / 36.0, 1.5);
    assert_near(mean(&found, "robust", "weighted_tardiness"), 100.0 / 36.0, 0.2);
}

#[test]
fn a_plan_is_kept_to_or_taken_as_priorities() {
    let plan = "job,machine,start\na,saw-1,0\na,mill-1,2\nb,mill-1,5\nb,saw-1,9\n";
    let desk = with_plan(&format!("{TWO_JOBS}{OWN}"), plan);
    desk.results("shop.yaml");
    assert_eq!(desk.timeline(), ["mill-1: a 6-9, b 9-13", "saw-1: a 0-6, b 13-14"]);
    let desk = with_plan(&format!("{TWO_JOBS}policies: [{{schedule: {{file: plan.csv}}, follow: priority}}]"), plan);
    desk.results("shop.yaml");
    assert_eq!(desk.timeline(), ["mill-1: b 0-4, a 6-9", "saw-1: a 0-6, b 6-7"]);
}

#[test]
fn a_plan_from_a_spreadsheet_may_have_dates_and_other_headers() {
    let scenario = format!("start: 2027-03-01 06:00\ntime_unit: h\n{TWO_JOBS}{OWN}");
    let plan = "Order;Work centre;Start\nb;mill;2027-03-01 06:00\nb;saw;2027-03-01 10:00\na;saw;2027-03-01 11:00\na;mill;2027-03-02 06:00\n";
    assert_eq!(mean(&with_plan(&scenario, plan).results("shop.yaml"), "own", "makespan"), 14.0);
    let plan = "job,step,machine,start\nb,1.0,mill,0\nb,2.0,saw,4\na,1.0,saw,5\na,2.0,mill,11\n";
    assert_eq!(mean(&with_plan(&scenario, plan).results("shop.yaml"), "own", "makespan"), 14.0);
}

#[test]
fn a_plan_that_cannot_be_followed_is_refused() {
    let refused = |plan: &str, words: &[&str]| {
        with_plan(&format!("{TWO_JOBS}{OWN}"), &format!("job,machine,start\n{plan}")).refuses("run shop.yaml", words);
    };
    refused(
        "a,mill-1,0\nb,mill-1,1\nb,saw-1,2\na,saw-1,3\n",
        &["plan.csv", "job `a` on `mill-1` (line 2)", "job `b` on `saw-1` (line 4)"],
    );
    refused("a,saw-1,0\na,mill-1,6\nb,mill-1,0\n", &["no row for job `b` at `saw`"]);
    refused("a,saw-1,0\na,mil-1,6\n", &["plan.csv:3", "did you mean `mill-1`"]);
    refused("a,saw-1,0\na,saw-1,6\n", &["plan.csv:3", "no further step"]);
    refused("c,saw-1,0\n", &["plan.csv:2", "no job `c`"]);
    refused("a,saw-1,soon\n", &["plan.csv:2", "soon"]);
    with_plan(&format!("{TWO_JOBS}{OWN}"), "job,when\na,0\n").refuses("run shop.yaml", &["column headed `machine`"]);
    let line = format!(
        "stages: [saw, {{name: mill, buffer: 0}}]\njobs: [{{id: a, times: [1, 1]}}, {{id: b, times: [1, 1]}}]\n{OWN}"
    );
    with_plan(&line, "job,machine,start\na,saw-1,0\nb,saw-1,1\nb,mill-1,2\na,mill-1,3\n")
        .refuses("run shop.yaml", &["job `b` comes before job `a`", "mill-1"]);
}

#[test]
fn keys_that_make_no_sense_are_refused() {
    let refused = |rest: &str, words: &str| {
        Desk::with(format!("{TWO_JOBS}{rest}")).refuses("run shop.yaml", &["shop.yaml:", words])
    };
    refused("policies: [{dispatch: spt, follow: order}]", "add one");
    refused("policies: [{schedule: optimize, dispatch: spt}]", "keep one of the two");
    refused("policies: [{schedule: optimise}]", "`optimize`");
    refused("policies: [{schedule: optimize, keep: {file: plan.csv}}]", "until");
    let running = |job: &str, words: &str| {
        Desk::with(format!("stages: [saw, mill]\njobs: [{job}]")).refuses("run shop.yaml", &[words])
    };
    running("{times: [1, 2], done: 2}", "nothing is left");
    running("{times: [1, 2], running: {machine: mill-1, for: 1}}", "no machine of its next step");
    running(
        "{times: [1, 2], running: {machine: saw-1, for: 0}}, {times: [1, 2], running: {machine: saw-1, for: 0}}",
        "already",
    );
}

#[test]
fn a_rush_order_goes_in_behind_frozen_work() {
    let desk = with_plan(
        "objective: total_tardiness\nstages: [mill]\n\
         jobs: [{id: long, times: [10], due: 99}, {id: short, times: [5], due: 99}, {id: rush, times: [2], due: 2}]\n\
         policies: [{schedule: optimize, effort: 0.01, keep: {file: plan.csv, until: 8}}]",
        "job,machine,start\ngone,mill-1,-4\nlong,mill-1,0\nshort,mill-1,10\n",
    );
    assert_says(&desk.told("run shop.yaml --no-charts --out out"), "taken to be done: `gone`");
    assert_eq!(desk.timeline(), ["mill-1: long 0-10, rush 10-12, short 12-17"]);
}

#[test]
fn a_floor_starts_as_it_stands() {
    let shop = "stages: [{name: saw, machines: [{name: saw, down_until: 5}]},\n\
                {name: mill, machines: [{name: mill, set_up_for: red}], setup: {initial: 9, change: 2}}]\n\
                jobs: [{id: new, type: blue, times: [1, 1]}, {id: sawn, type: red, times: [4, 3], done: 1},\n\
                {id: begun, type: red, times: [4, 7], done: 1, running: {machine: mill, for: 3}}]\n";
    for policy in ["fifo", "{schedule: optimize, effort: 0.01}"] {
        assert_eq!(
            timeline(&format!("{shop}policies: [{policy}]")),
            ["mill: begun 0-4, sawn 4-7, new 9-10", "saw: new 5-6"]
        );
    }
}

#[test]
fn what_is_left_of_a_running_step_is_drawn_given_its_age() {
    // An exponential time has no memory, and a triangle's tail is a smaller triangle.
    for (time, left) in [
        ("[2, 10]", 2.0),
        ("{dist: exponential, mean: 5}", 5.0),
        ("{dist: triangular, low: 0, mode: 3, high: 12}", 2.0),
        ("4", 0.0),
    ] {
        let shop = format!(
            "replications: 20000\nstages: [mill]\npolicies: [fifo]\njobs: [{{times: [{time}], running: {{machine: mill-1, for: 6}}}}]"
        );
        assert_near(mean(&results(shop), "fifo", "makespan"), left, 0.03 * left);
    }
}

#[test]
fn the_answer_lists_each_machines_work_and_the_jobs_at_risk() {
    let said = said(
        "replications: 4000\nobjective: total_tardiness\npolicies: [{name: plan, schedule: optimize, effort: 0.01}]\n\
         jobs: [{id: a, due: 10, route: [{saw: [4, 8]}, {mill: 3}]}, {id: b, due: 30, route: [{mill: 2}, {saw: 1}]}]",
    );
    ["saw-1 a, b", "mill-1 b, a", "a 25%"].iter().for_each(|words| assert_says(&said, words));
}

#[test]
fn shards_of_a_study_with_plans_merge_into_the_whole() {
    let desk = Desk::with(
        "jobs: {file: ft06.txt}\nspread: $spread\nfactors: {spread: [0.1, 0.5]}\nreplications: 600\n\
                           policies: [spt, {schedule: optimize, effort: 0.01}]",
    );
    desk.write("ft06.txt", FT06).results("shop.yaml");
    (1..=3).for_each(|shard| drop(desk.ok(&format!("run shop.yaml --shard {shard}/3 --out parts"))));
    desk.ok("merge parts --no-charts --out merged");
    for file in ["plan.csv", "summary.csv", "jobs.csv"] {
        assert_eq!(desk.read(&format!("out/{file}")), desk.read(&format!("merged/{file}")));
    }
}
