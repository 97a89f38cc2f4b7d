//! Each rule on a shop small enough to work out by hand.

use crate::common::{Desk, order, results, timeline};

#[test]
fn sequences() {
    let found = results(
        "{stages: [a, b, c], jobs: [{id: w, times: [5, 1, 2], due: 9}, {id: x, times: [1, 2, 6], due: 30}, {id: y, times: [4, 4, 4], due: 5}, {id: z, times: [2, 1, 3], due: 9}],
          policies: [listed, spt, lpt, edd, palmer, gupta, johnson, cds, {name: by b, sequence: lpt, stage: b}, {name: mine, sequence: [z, y, x, w]}]}",
    );
    let wanted = [
        ("listed", "w x y z"),
        ("spt", "z w x y"),
        ("lpt", "y x w z"),
        ("edd", "y w z x"),
        ("palmer", "x z y w"),
        ("johnson", "x z y w"),
        ("by b", "y x w z"),
        ("mine", "z y x w"),
    ];
    wanted.iter().for_each(|(name, jobs)| assert_eq!(order(&found, name), *jobs, "{name}"));
    assert!(order(&found, "gupta").ends_with('w') && order(&found, "cds").starts_with('x'));
}

#[test]
fn lambda_moves_the_planned_time_between_the_bounds() {
    let found = results(
        "{stages: 1, jobs: [{id: wide, times: [[1, 9]]}, {id: narrow, times: [4]}], policies: [spt, {name: hopeful, sequence: spt, lambda: 0}]}",
    );
    assert_eq!([order(&found, "spt"), order(&found, "hopeful")], ["narrow wide", "wide narrow"]);
}

#[test]
fn dispatch_rules_pick_their_job_first() {
    let jobs = "[{id: a, times: [4, 2], due: 50}, {id: b, times: [1, 9], due: 40}, {id: c, times: [9, 1], due: 30}, {id: d, times: [3, 1], due: 12},
                 {id: e, times: [2, 30], due: 34}, {id: f, times: [5, 5], due: 11, weight: 20}]";
    let rules = [
        ("fifo", 'a'),
        ("spt", 'b'),
        ("lpt", 'c'),
        ("edd", 'f'),
        ("wspt", 'f'),
        ("slack", 'f'),
        ("critical_ratio", 'e'),
        ("least_work", 'd'),
        ("most_work", 'e'),
        ("atc", 'f'),
    ];
    for (rule, job) in rules {
        let lines = timeline(&format!("{{stages: 2, jobs: {jobs}, policies: [{{dispatch: {rule}}}]}}"));
        assert!(lines[0].starts_with(&format!("S1-1: {job} 0-")), "{rule}: {lines:?}");
    }
}

#[test]
fn lifo_takes_the_latest_arrival_and_setup_rules_keep_the_type() {
    let shop = |rule| {
        format!(
            "{{stages: [{{name: m, setup: {{change: 9}}}}], policies: [{rule}], jobs: [{{id: a, type: 1, times: [3]}},
        {{id: b, type: 2, times: [3], release: 1}}, {{id: c, type: 1, times: [3], release: 2}}]}}"
        )
    };
    assert_eq!(timeline(&shop("fifo")), ["m-1: a 0-3, b 12-15, c 24-27"]);
    ["lifo", "least_setup", "atcs"]
        .into_iter()
        .for_each(|rule| assert_eq!(timeline(&shop(rule)), ["m-1: a 0-3, c 3-6, b 15-18"], "{rule}"));
}

#[test]
fn assignment_rules() {
    let shop = |rule| {
        format!("{{stages: [{{name: m, machines: 3, eligibility: nested}}], policies: [{{sequence: listed, assign: {rule}}}],
        jobs: [{{id: a, type: 1, times: [5]}}, {{id: b, type: 2, times: [2]}}, {{id: c, type: 1, times: [1]}}]}}")
    };
    assert_eq!(timeline(&shop("type_fix")), ["m-1: a 0-5, c 5-6", "m-2: b 0-2"]);
    assert_eq!(timeline(&shop("first_fit")), ["m-1: a 0-5", "m-2: b 0-2, c 2-3"]);
    assert_eq!(timeline(&shop("best_fit")), ["m-1: a 0-5", "m-2: b 0-2", "m-3: c 0-1"]);
}

#[test]
fn johnson_says_whether_its_three_machine_reduction_is_optimal() {
    let remark = |middle| {
        Desk::with(format!("{{stages: 3, jobs: [[5, {middle}, 3], [6, 1, 4]], policies: [johnson]}}"))
            .results("shop.yaml")["notes"][0]
            .to_string()
    };
    assert!(remark(2).contains("optimal") && remark(2) != remark(9), "{} and {}", remark(2), remark(9));
}
