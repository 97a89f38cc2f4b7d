//! People, tools, batches, assembly and workload control, on small shops worked by hand.

use crate::common::{Desk, assert_says, mean, number, policy, results, said, timeline};

fn fifo(shop: &str) -> Vec<String> {
    timeline(&format!("{{policies: [fifo], {shop}}}"))
}

#[test]
fn a_resource_is_kept_into_the_next_phase_and_a_priority_goes_before_age() {
    let presses = "stages: [{name: p, machines: 2, load: 1, needs: {load: ann, process: ann}}], jobs: [{id: j, quantity: 2, times: [3]}]";
    assert_eq!(fifo(&format!("resources: [ann], {presses}")), ["p-1: j-1 1-4", "p-2: j-2 5-8"]);
    let shop = "stages: [{name: a, unload: 1, needs: {unload: ann}}, {name: b, needs: {process: ann}, machines: 2}],
                jobs: [{id: x, times: {a: 2}}, {id: y, quantity: 2, times: {b: 3}}]";
    assert_eq!(fifo(&format!("resources: [ann], {shop}"))[0], "a-1: x 0-2(7)");
    assert_eq!(fifo(&format!("resources: [{{name: ann, priority: unload}}], {shop}"))[0], "a-1: x 0-2(4)");
}

#[test]
fn needs_pass_from_the_defaults_to_stages_machines_and_steps_phase_by_phase() {
    let shop = "resources: [ann, bob], stage_defaults: {load: 1, needs: {load: ann}},
                stages: [{name: a, needs: {process: bob}, machines: [one, {name: two, needs: {process: null}}, three]}],
                jobs: [{id: j, quantity: 2, route: [{a: 5}]}, {id: k, route: [{at: a, time: 1, load: 2, needs: {process: ann}}]}]";
    assert_eq!(fifo(shop), ["one: j-1 1-6", "three: k 4-5", "two: j-2 2-7"]);
}

#[test]
fn a_booking_allows_for_loading_and_a_wait_for_a_person_is_a_violation() {
    let shop =
        "{policies: [listed], resources: [{name: ann, closed: [[AWAY]]}], jobs: [{id: j, quantity: 2, times: [1, 3]}],
                 stages: [a, {name: b, no_wait: true, load: 1, unload: 1, needs: {load: ann}}]}";
    let (free, away) = (shop.replace("AWAY", "2, 6"), shop.replace("AWAY", "2, 7"));
    assert_eq!(timeline(&free), ["a-1: j-1 0-1, j-2 5-6", "b-1: j-1 2-5(6), j-2 7-10(11)"]);
    assert_eq!([free, away].map(|shop| mean(&results(shop), "listed", "no_wait_violations")), [0.0, 1.0]);
}

#[test]
fn a_batch_starts_short_when_it_holds_up_all_that_could_fill_it() {
    let jobs = "jobs: [{id: j, quantity: 4, times: [1, 5]}]";
    for (limit, buffer) in [("2", "null"), ("null", "1")] {
        let shop = format!(
            "wip_limit: {limit}, stages: [a, {{name: oven, buffer: {buffer}, batch: {{size: 3, min: 3}}}}], {jobs}"
        );
        assert_says(&fifo(&shop)[1], "oven-1: j-1 2-7, j-2 2-7, j-3 ");
    }
    let open = "{horizon: 1000, policies: [fifo], wip_limit: 3, stages: [{batch: {size: 3, min: 3, by_type: true}}],
                 jobs: {generate: {type: [red, blue], times: [1], interarrival: 2}}}";
    assert!(mean(&results(open), "fifo", "output") > 490.0);
}

#[test]
fn a_scrapped_part_or_branch_scraps_the_whole() {
    let parts = "[{id: top, route: [{at: a, time: 1, then: scrap}]}, {id: leg, quantity: 2, route: [{b: 2}]}, {after: [top, leg], route: [{c: 1}]}]";
    let branches = "[{route: [{parallel: [[{at: a, time: 1, then: scrap}], [{b: 4}]]}, {c: 1}]}]";
    for (jobs, wanted) in [(parts, [2.0, 2.0, 4.0]), (branches, [0.0, 1.0, 4.0])] {
        let found = results(format!("{{policies: [fifo], jobs: {jobs}}}"));
        assert_eq!(["output", "scrapped", "makespan"].map(|metric| mean(&found, "fifo", metric)), wanted);
    }
}

#[test]
fn combined_jobs_keep_the_earliest_dates_and_the_rest_go_on_as_one() {
    let shop = "{policies: [fifo], routes: {can: [{fill: 1}, {combine: 2}, {seal: 3}]},
                 jobs: [{id: a, type: can, due: 9}, {id: b, type: can, release: 1, due: 4}, {id: c, type: can, release: 6, due: 20},
                        {id: crate, after: b, route: [{ship: 1}]}]}";
    assert_eq!(timeline(shop)[1..], ["seal-1: a 2-5, c 7-10", "ship-1: crate 5-6"]);
    let found = results(shop);
    assert_eq!(["output", "total_tardiness", "max_flow"].map(|metric| mean(&found, "fifo", metric)), [3.0, 1.0, 5.0]);
}

#[test]
fn the_pool_counts_a_later_step_for_less_and_is_no_work_in_process() {
    let shop = "{policies: [{name: pool, release: {norm: 6, every: 10}}], jobs: [{id: j, quantity: 3, times: [1, 6]}], stages: [a, b]}";
    assert_eq!(timeline(shop)[0], "a-1: j-1 0-1, j-2 1-2, j-3 10-11");
    let found = results(shop);
    let wanted = [13.0, 6.0, 28.0 / 3.0, 29.0 / 19.0];
    for (metric, wanted) in ["mean_flow", "mean_wait", "mean_time_on_floor", "mean_wip"].into_iter().zip(wanted) {
        crate::common::assert_near(mean(&found, "pool", metric), wanted, 1e-9);
    }
}

#[test]
fn the_answer_names_the_resource_that_holds_the_shop_back() {
    let tending = |machines: usize| {
        format!("{{horizon: 900, policies: [fifo], resources: [operator], jobs: {{generate: {{times: [7]}}}},
                   stages: [{{name: press, machines: {machines}, load: 1, unload: 1, needs: {{load: operator, unload: operator}}}}]}}")
    };
    assert_says(&said(tending(3)), "The bottleneck is press");
    assert_says(
        &said(tending(6)),
        "The resource operator holds the shop back: it is in use for 99.8% of its time on shift",
    );
    let found = results(tending(6));
    assert_eq!(
        (&policy(&found, "fifo")["held_back_by"], &policy(&found, "fifo")["bottleneck_resource"]),
        (&"resource".into(), &"operator".into())
    );
    assert!(number(&policy(&found, "fifo")["machines"][0]["waiting"]) > 0.2);
    let pallets =
        "{horizon: 900, resources: [pallet], jobs: {generate: {route: [{at: a, time: 1, take: pallet}, {b: 2}]}}}";
    assert_says(&said(pallets), "The resource pallet holds the shop back");
    let oven =
        "{horizon: 900, stages: [{name: oven, batch: 10}, pack], jobs: {generate: {interarrival: 1, times: [2, 0.9]}}}";
    assert_says(&said(oven), "The bottleneck is pack");
}

#[test]
fn a_circle_of_waits_through_resources_is_a_deadlock() {
    let tools = "{resources: [jig, crane], jobs: [{id: x, route: [{at: a, time: 2, take: jig}, {at: b, time: 1, take: crane}]},
                                                  {id: y, route: [{at: c, time: 3, take: crane}, {at: b, time: 1, take: jig}]}]}";
    let words = [
        "deadlock at time 3",
        "job `x` holds `jig` and waits for `crane`",
        "job `y` holds `crane` and waits for `jig`",
        "`count`",
    ];
    Desk::with(tools).refuses("run shop.yaml", &words);
    let through_a_machine =
        "{horizon: 1e6, policies: [fifo], resources: [ann], stages: [a, {name: b, needs: {process: ann}}, c],
        jobs: {generate: [{count: 1, route: [{at: a, time: 2, take: ann}, {at: b, time: 1, needs: {process: null}}]},
                          {count: 1, first: 1, route: [{b: 1}]}, {interarrival: 1, route: [{c: 0.5}]}]}}";
    Desk::with(through_a_machine).refuses(
        "run shop.yaml",
        &["deadlock at time 2", "holds machine `b-1` and waits for `ann`", "holds `ann` and waits for stage `b`"],
    );
}

#[test]
fn what_can_never_be_had_is_refused() {
    let shifts = |from: u32| format!("shifts: {{period: 24, open: [[{from}, {}]]}}", from + 8);
    let (day, night) = (shifts(6), shifts(16));
    let one = "jobs: [{times: [9]}]";
    for (shop, words) in [
        (format!("stages: [{{needs: {{process: ann}}}}], {one}"), "there is no resource `ann`"),
        (format!("resources: [ann], stages: [{{needs: {{proces: ann}}}}], {one}"), "did you mean `process`"),
        (
            format!("resources: [ann], stages: [{{needs: {{process: [ann, {{any: [ann]}}]}}}}], {one}"),
            "at once than there are",
        ),
        (
            format!("resources: [{{name: ann, {day}}}], stages: [{{{night}, needs: {{process: ann}}}}], {one}"),
            "while the machine is open",
        ),
        (
            format!(
                "resources: [{{name: a, {day}}}, {{name: b, {night}}}], stages: [{{needs: {{repair: [a, b]}}}}], {one}"
            ),
            "on shift at one time",
        ),
        (
            "resources: [{name: ann, priority: maintenance}], jobs: [{times: {a: 1}, release: 5}],
 stages: [{name: a, needs: {process: ann}}, {machines: 2, maintenance: {every: 1, takes: 2, clock: calendar}, needs: {maintenance: ann}}]".into(),
            "never gets `ann`",
        ),
        (format!("stages: [{{batch: {{size: 2, min: 3}}}}], {one}"), "above the `size`"),
        (
            format!("stages: [{{load: 1, failures: {{between: 2, repair: 1, job: restart}}}}], {one}"),
            "each failure restarts it",
        ),
        (
            "resources: [ann], jobs: [{route: [{at: a, time: 1, take: ann}, {at: b, time: 1, needs: {process: ann}}]}]"
                .into(),
            "the job itself has taken 1",
        ),
        ("resources: [jig], jobs: [{route: [{at: a, time: 1, give: jig}]}]".into(), "no step of the route takes"),
        ("jobs: [{route: [{parallel: [[{a: 1}, {combine: 2}]]}]}]".into(), "cannot be combined"),
        ("jobs: [{id: a, after: bb, route: [{a: 1}]}, {id: b, route: [{a: 1}]}]".into(), "did you mean `b`"),
        ("horizon: 9, jobs: {generate: {route: [{parallel: [[{a: 1}]]}]}}".into(), "set a `wip_limit`"),
    ] {
        Desk::with(format!("{{policies: [fifo], {shop}}}")).refuses("run shop.yaml", &[words]);
    }
}

#[test]
fn a_need_without_effect_gets_a_warning() {
    let shop = "{resources: [ann, bob, truck], stages: [{name: a, needs: {load: ann}, batch: {size: 2, wait: 5}}, {name: b, needs: {transport: truck}}], jobs: [[1, 1]]}";
    for words in [
        "the need for `load` at stage `a` has no effect",
        "needs the resource `bob`",
        "set `min`",
        "drives empty from `b` to `a` in no time",
    ] {
        assert_says(&said(shop), words);
    }
}

#[test]
fn the_recipes_run_without_a_warning() {
    let page = std::fs::read_to_string(crate::common::project("docs/recipes.md")).unwrap();
    let scenarios =
        Vec::from_iter(page.split("```yaml ").skip(1).filter_map(|block| block.split("```").next()?.split_once('\n')));
    for (name, scenario) in &scenarios {
        assert!(!said(scenario).contains("warning"), "{name}: {}", said(scenario));
    }
    assert_eq!(scenarios.len(), 10);
}

#[test]
fn branches_take_turns_with_a_tool_and_the_job_travels_from_the_farthest() {
    let split = "{parallel: [[{at: a, time: 2, take: jig}], [{at: b, time: 1, take: jig}]]}";
    for last in ["{c: 1}", "{at: c, time: 1, give: jig}"] {
        let shop =
            format!("resources: [jig], travel: {{a: {{c: 2}}, b: {{c: 9}}}}, jobs: [{{route: [{split}, {last}]}}]");
        assert_eq!(fifo(&shop), ["a-1: 1 1-3", "b-1: 1 0-1", "c-1: 1 12-13"]);
    }
}

#[test]
fn a_limit_that_keeps_a_group_from_filling_is_a_deadlock() {
    let shop = "{wip_limit: 2, policies: [fifo], jobs: [{id: j, quantity: 8, route: [{a: 1}, {combine: 4}, {b: 1}]}]}";
    Desk::with(shop)
        .refuses("run shop.yaml", &["deadlock at time 2", "has only job `j-1` and job `j-2`", "`wip_limit`"]);
}

#[test]
fn the_answer_sees_past_a_pool_a_half_empty_oven_and_an_idle_helper() {
    let stream = |times: &str, more: &str| {
        format!("horizon: 2000, replications: 5, jobs: {{generate: {{times: {times}, {more}}}}}")
    };
    let (pooled, types) = (
        "policies: [{release: {norm: 2, every: 10}}], stages: [a, b]",
        "type: {dist: integer, low: 1, high: 50}, interarrival: 8",
    );
    let forklift =
        "resources: [forklift], travel: {saw: {mill: 4}}, stages: [saw, {name: mill, needs: {transport: forklift}}]";
    let helper =
        "resources: [{name: op, shifts: {period: 24, open: [[0, 8]]}}], stages: [{name: a, needs: {process: op}}, b]";
    for (shop, jobs, words) in [
        (pooled, stream("[1, 2]", "interarrival: 3"), "The policy's pool holds the shop back"),
        (pooled, stream("[1, 2]", "interarrival: 3"), "the longest queue is in the policy's pool"),
        (
            "stages: [form, {name: oven, batch: {size: 10, by_type: true}}]",
            stream("[4, 10]", types),
            "The bottleneck is oven",
        ),
        (forklift, stream("[4.5, 3]", "interarrival: {dist: exponential, mean: 10}"), "The resource forklift holds"),
        (helper, stream("[1, 4]", "first: 0"), "The bottleneck is b"),
    ] {
        assert_says(&said(format!("{{{shop}, {jobs}}}")), words);
    }
}
