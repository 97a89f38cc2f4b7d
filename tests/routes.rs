//! Routes, streams and the horizon, on small shops worked by hand.

use crate::common::{Desk, assert_says, mean, policy, results, said, timeline};

#[test]
fn a_machine_goes_on_with_a_job_that_finds_no_place_at_its_own_stage() {
    let shop = "{stages: [{name: saw, buffer: 0, transport: 5}], jobs: [{id: a, route: [{saw: 2}, {saw: 3}]}, {id: b, route: [{saw: 1}]}]}";
    assert_eq!(timeline(shop), ["saw-1: a 0-2, a 2-5, b 5-6"]);
}

#[test]
fn a_job_travels_to_an_either_step_once_a_machine_has_chosen_it() {
    let shop = "{stages: [saw, {name: mill, transport: 1}, {name: lathe, transport: 2, buffer: 0}], policies: [fifo],
                 jobs: [{id: j, quantity: 3, route: [{saw: 1}, {either: {mill: 4, lathe: 4}}]}]}";
    assert_eq!(timeline(shop), ["lathe-1: j-1 3-7, j-3 9-13", "mill-1: j-2 3-7", "saw-1: j-1 0-1, j-2 1-2, j-3 2-3"]);
}

#[test]
fn a_steps_setup_and_transport_stand_in_for_the_stages() {
    let shop = "{stages: [saw, {name: mill, transport: 9, setup: {initial: 9, change: 9}}],
                 routes: {pin: [{saw: 1}, {at: mill, setup: 2, transport: 1, time: 1, per_unit: 0.5}]},
                 jobs: [{id: a, type: pin, units: 4}, {id: b, type: pin}]}";
    assert_eq!(timeline(shop)[0], "mill-1: a 4-7, b 9-10.5");
}

#[test]
fn a_per_unit_time_is_drawn_once_and_each_visit_draws_anew() {
    let spread = |route: &str| {
        let found = results(format!("{{replications: 4000, policies: [fifo], jobs: [{{units: 3, route: {route}}}]}}"));
        policy(&found, "fifo")["metrics"]["makespan"]["sd"].as_f64().unwrap() * 12f64.sqrt()
    };
    for (route, wanted) in
        [("[{at: saw, time: [0, 4], per_unit: [0, 1]}]", 5.0), ("[{saw: [0, 3]}, {mill: 1}, {saw: [0, 4]}]", 5.0)]
    {
        crate::common::assert_near(spread(route), wanted, 0.15);
    }
    let desk = Desk::with(
        "{jobs: [{route: [{at: saw, time: [1, 2], then: {saw: 0.95}}]}], policies: [fifo], replications: 9}",
    );
    desk.results("shop.yaml --trace 9");
    let lengths = desk
        .rows("out/schedule.csv")
        .into_iter()
        .map(|row| row["end"].parse::<f64>().unwrap() - row["start"].parse::<f64>().unwrap());
    let lengths = Vec::from_iter(lengths.map(|length| (length * 1e6).round() as u64));
    assert!(lengths.len() > 50 && std::collections::HashSet::<&u64>::from_iter(&lengths).len() + 2 > lengths.len());
}

#[test]
fn no_wait_and_unlimited_stages_work_on_any_route() {
    let shop = "{stages: [{name: dip, no_wait: true}, {name: drain, machines: unlimited, no_wait: true}, heat], policies: [fifo],
                 jobs: [{id: j, quantity: 2, route: [{heat: 1}, {drain: 4}, {dip: 3}]}]}";
    assert_eq!(timeline(shop), ["dip-1: j-1 5-8, j-2 8-11", "drain-1: j-1 1-5, j-2 4-8", "heat-1: j-1 0-1, j-2 3-4"]);
}

#[test]
fn a_formula_sees_each_figure_of_a_job_and_takes_factors() {
    let jobs = "[{id: a, weight: 2, due: 9, route: [{saw: 1}, {at: mill, time: 4, then: {mill: 0.5}}]}, {id: b, due: 5, route: [{saw: 2}]}]";
    // Each formula is least for a exactly if the figure has the value given.
    for (figure, value) in [
        ("time", 1),
        ("next_time", 4),
        ("work_left", 9),
        ("total_work", 9),
        ("steps_left", 3),
        ("due", 9),
        ("weight", 2),
    ] {
        let shop = format!(
            "{{factors: {{v: [{value}]}}, jobs: {jobs}, policies: [{{formula: 'max(({figure} - $v) ^ 2, 1.9 - weight, 0) - 0.01 / weight'}}]}}"
        );
        assert!(timeline(&shop)[1].starts_with("saw-1: a 0-1"), "{figure}");
        assert!(
            timeline(&shop.replace("- $v", "- $v - 1e3").replace("1.9 - weight", "1e7 * (weight - 1)"))[1]
                .starts_with("saw-1: b"),
            "{figure}"
        );
    }
}

#[test]
fn a_bare_word_is_a_rule_first_and_a_sequence_only_ranks() {
    let shop = "{jobs: [{id: a, release: 5, route: [{saw: 1}, {mill: 1}]}, {id: b, route: [{mill: 1}, {saw: 1}]}], policies: [spt, listed, optimize]}";
    let found = results(shop);
    assert!(policy(&found, "spt")["sequence"].is_null() && policy(&found, "optimize")["proven"] == true);
    assert_eq!(mean(&found, "listed", "makespan"), 7.0);
    Desk::with(shop).refuses("run shop.yaml --policy johnson", &["flow shops", "`most_work`"]);
}

#[test]
fn an_endless_supply_gives_way_to_jobs_that_wait() {
    let shop = "{horizon: 9, policies: [fifo], jobs: {generate: [{route: [{saw: 2}]}, {first: 3, interarrival: 4, route: [{saw: 1}]}]}}";
    assert_eq!(timeline(shop), ["saw-1: 1 0-2, 2 2-4, 3 4-5, 4 5-7, 5 7-8"]);
    let found = results(shop);
    assert_eq!((found["objective"].as_str(), mean(&found, "fifo", "unfinished")), (Some("throughput"), 1.0));
    assert!(policy(&found, "fifo")["metrics"]["makespan"].is_null());
}

#[test]
fn a_week_of_shifts_runs_over_midnight_and_the_weekend() {
    let end = |start: &str| {
        let shifts = "{fri-mon: [['22:00', '6:00']], 'tue, Thursday': [['8:00', '9:30']], wed: []}";
        mean(
            &results(format!("{{start: {start}, time_unit: h, stages: [{{shifts: {shifts}}}], jobs: [[10]]}}")),
            "listed",
            "makespan",
        )
    };
    // From Monday 4:00: 2 hours, then 8 from 22:00. From Wednesday: 1.5 on Thursday, 8 on Friday night, and half an hour.
    assert_eq!([end("2027-03-01 04:00"), end("2027-03-03")], [26.0, 94.5]);
}

const OVERLOADED: &str = "{horizon: 3000, replications: 10, stages: [saw, mill], jobs: {generate: {interarrival: 1, times: [0.5, {dist: exponential, mean: 1.2}]}}}";

#[test]
fn a_rule_that_leaves_long_jobs_unfinished_is_shown_up() {
    let told = said(OVERLOADED);
    ["Use spt", "spt looks better than it is", "unfinished", "backlog keeps growing", "stage `mill`"]
        .iter()
        .for_each(|words| assert_says(&told, words));
    assert_says(
        &said(OVERLOADED.replace(
            "stages:",
            "policies: [{name: last, dispatch: lifo}, {formula: 'release + 200 * time'}], stages:",
        )),
        "last looks good only because",
    );
    assert!(!said(OVERLOADED.replace("1.2", "0.8")).contains("unfinished"));
}

#[test]
fn a_backlog_beyond_the_limit_names_the_overloaded_stage() {
    for (stages, policy, limit) in [
        ("[saw, mill]", "fifo", "200,000"),
        ("[saw, {name: mill, buffer: 1}]", "fifo", "200,000"),
        ("[saw, mill]", "next_queue", "10,000"),
    ] {
        let shop = OVERLOADED.replace("3000", "1e8").replace("1.2", "90").replace("[saw, mill]", stages);
        Desk::with(shop).refuses(
            &format!("run shop.yaml --policy {policy}"),
            &["stage `mill` is overloaded", limit, "replication 1"],
        );
    }
}

#[test]
fn a_deadlock_is_found_while_the_rest_of_the_shop_runs_on() {
    let shop = "{horizon: 1e8, stages: [{name: saw, buffer: 0}, {name: mill, buffer: 0}, pack], policies: [fifo], jobs: {generate: [
                 {interarrival: 1, route: [{pack: 1}]}, {count: 1, first: 7, route: [{saw: 2}, {mill: 2}]}, {count: 1, first: 7, route: [{mill: 3}, {saw: 1}]}]}}";
    let words = [
        "deadlock at time 10",
        "replication 1",
        "job `9` holds machine `saw-1` and waits for stage `mill`",
        "job `10`",
        "`buffer`",
    ];
    Desk::with(shop).refuses("run shop.yaml", &words);
}

#[test]
fn a_long_schedule_is_cut_and_says_so() {
    let desk = Desk::with(
        "{horizon: 70000, replications: 2, stages: 2, policies: [fifo], jobs: {generate: {interarrival: 1, times: [0.5, [0, 1]]}}}",
    );
    assert_says(&desk.ok("run shop.yaml --trace 2 --out out").replace("\n ", ""), "at most 100,000 operations");
    assert!((99_990..=100_000).contains(&desk.rows("out/schedule.csv").len()) && desk.rows("out/jobs.csv").is_empty());
}

#[test]
fn the_terminal_shows_the_stages_and_the_types() {
    let told = said(
        "{routes: {gear: [{saw: 2}, {mill: 1}], pin: [{mill: 4}]}, jobs: [{type: gear}, {type: pin}], policies: [fifo]}",
    );
    ["Stages under fifo", "saw 40% 0.0 0 mill 100% 0.4 1", "Types under fifo", "gear 1 5 5 pin 1 4 4"]
        .iter()
        .for_each(|words| assert_says(&told, words));
}

#[test]
fn bad_routes_and_streams_are_refused_with_the_place_and_the_fix() {
    let route = |steps: &str| format!("{{stages: [saw, mill], jobs: [{{id: a, route: [{steps}]}}]}}");
    let stream = |keys: &str| {
        format!("{{horizon: 100, stages: [saw, {{name: dry, machines: unlimited}}], jobs: {{generate: {{{keys}}}}}}}")
    };
    let cases: &[(String, &[&str])] = &[
        (route("{saww: 1}"), &["shop.yaml:1:", "job `a`", "step 1", "did you mean `saw`"]),
        (route("{at: saw, time: 1, then: mil}, {mill: 1}"), &["no step `mil`", "did you mean `mill`"]),
        (route("{at: saw, time: 1, then: {saw: 0.7, scrap: 0.4}}"), &["add up to 1.1"]),
        (route("{at: saw, time: 1, then: {saw: 15}}"), &["from 0 to 1"]),
        (route("{saw: 1}, {at: mill, time: 1, then: {saw: 0.5, mill: 0.5}}"), &["`saw`, `mill`", "never leave"]),
        (route("{at: saw, time: 0, then: {saw: 0.99999999}}"), &["limit", "going back"]),
        (route("{saw: 1}, {saw: 1}, {at: mill, time: 1, then: {saw: 0.1}}"), &["several steps", "`name`"]),
        (route("{saw: 1, mill: 2}"), &["one stage", "either"]),
        (route("{saw: 1, then: done}"), &["{at: STAGE"]),
        (route("{at: saw}"), &["`time` is missing"]),
        (route(""), &["list of steps"]),
        ("{routes: {gear: [{saw: 1}]}, jobs: [{type: gaer}]}".into(), &["`gaer`", "`gear`"]),
        ("{stages: [{name: saw, buffer: 1}, mill], jobs: [{route: [{saw: 1}, {mill: 1}]}]}".into(), &["first stage"]),
        ("{stages: 1, jobs: {generate: {times: [1]}}}".into(), &["endless supply", "`horizon`"]),
        ("{stages: 1, when_full: lost, jobs: [[1]]}".into(), &["`wip_limit`"]),
        ("{stages: 1, horizon: 5, warmup: 5, jobs: [[1]]}".into(), &["`warmup`"]),
        ("{stages: 1, horizon: 5, objective: makespan, jobs: [[1]]}".into(), &["last job", "mean_flow"]),
        ("{stages: [{machines: unlimited, setup: {change: 1}}], jobs: [[1]]}".into(), &["pure delay"]),
        ("{stages: [{shifts: {mon: [['6:00', '14:00']]}}], jobs: [[1]]}".into(), &["`start`", "`time_unit`"]),
        ("{stages: 1, jobs: [[1]], policies: [{formula: min(time, due)}]}".into(), &["quotes"]),
        ("{stages: 1, jobs: [[1]], policies: [{dispatch: {formula: 2 * tiem}}]}".into(), &["did you mean `time`"]),
        (stream("times: [0, 0]"), &["no time"]),
        (stream("times: [0, 1]"), &["stage `saw`", "`wip_limit`"]),
        (stream("route: [{dry: 1}]"), &["unlimited", "`wip_limit`"]),
        (stream("interarrival: 0, times: [1, 1]"), &["above 0"]),
        (stream("interarrival: 0.00001, quantity: 1000, times: [1, 1]"), &["limit", "same unit"]),
        (stream("interarrival: 1, route: {random: {steps: 3, time: 1}}"), &["from 1 to 2"]),
        (stream("interarrival: 1, times: [1, 1]").replace("horizon", "policies: [neh], horizon"), &["dispatch rule"]),
    ];
    cases.iter().for_each(|(shop, words)| Desk::with(shop).refuses("run shop.yaml", words));
}

#[test]
fn a_booked_machine_under_repair_is_no_deadlock() {
    let shop =
        "{policies: [fifo], stages: [a, {name: b, no_wait: true, failures: {between: 7, repair: 2, clock: calendar}}],
                 jobs: [{route: [{a: 7}, {b: 3}]}, {route: [{b: 1}, {a: 1}], release: 50}]}";
    assert_says(&timeline(shop)[1], "1 9-12");
}

#[test]
fn the_answer_minds_what_a_supply_a_limit_or_a_rule_hides() {
    let full = "horizon: 1000, when_full: lost, policies: [fifo], replications: 20,
                jobs: {generate: {route: [{a: {dist: exponential, mean: 1}}], interarrival: {dist: exponential, mean: 1.1}}}";
    let mixed = "{horizon: 1000, stages: [a, b], routes: {s: [{a: 1}, {b: 2}], l: [{a: 1}, {b: 10}]}, jobs: {generate: {type: [s, l]}}}";
    for (shop, words) in [
        ("{stages: [a, b, c, d], horizon: 1000, jobs: {generate: {times: [1, 3, 5, 2]}}}", "The bottleneck is c"),
        (
            "{stages: [c, b, a], horizon: 1000, jobs: {generate: {route: [{a: 1}, {b: 3}, {c: 5}]}}}",
            "The bottleneck is c",
        ),
        (&format!("{{wip_limit: 3, {full}}}"), "The wip_limit holds the shop back"),
        (&format!("{{wip_limit: 3, {full}}}"), "of the arrivals; no per-job figure counts those"),
        (&format!("{{wip_limit: $w, factors: {{w: [1, 9]}}, {full}}}"), "(w=1, which turns away 4"),
        (mixed, "but gets there by leaving work undone"),
        (mixed, "starves the type l"),
        ("{horizon: 10, jobs: [{route: [{a: 20}]}]}", "There is no mean flow time"),
    ] {
        assert_says(&said(shop), words);
    }
}

#[test]
fn a_route_that_cannot_mean_what_it_says_gets_a_warning() {
    for (job, words) in [
        ("route: [{at: a, time: 1, then: {fix: 0.1}}, {fix: 10}, {pack: 1}]", "from `a` to `fix` changes nothing"),
        ("route: [{at: a, time: 1, then: done}, {b: 5}]", "no job gets to the step at `b`"),
        ("route: [{at: a, time: 1, transport: 5}, {b: 1}]", "the `transport` to `a` has no effect"),
        ("route: [{a: 1}], units: 40", "`units` has no effect"),
        ("route: [{mill: 1}, {Mill: 1}]", "`mill` and `Mill` are taken as two stages"),
        ("route: [{either: {fast: 1, slow: 100}}]", "List the preferred stage last"),
    ] {
        assert_says(&said(format!("{{policies: [fifo], jobs: [{{{job}}}]}}")), words);
    }
}
