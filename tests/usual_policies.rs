//! What is compared when a scenario names no policies.

use crate::common::{Desk, assert_says, said};

fn shop(jobs: usize, more: &str) -> String {
    format!(
        "{{stages: 3, spread: 0.3, {more} jobs: {{generate: {{count: {jobs}, seed: 1, due: {{flow_factor: 5}},
          times: [{{dist: integer, low: 1, high: 9}}, 4, 5]}}}}}}"
    )
}

fn planned(scenario: String) -> String {
    Vec::from_iter(Desk::with(scenario).ok("check shop.yaml").split_whitespace()).join(" ")
}

#[test]
fn a_small_shop_gets_them_all() {
    let planned = planned(shop(30, ""));
    assert_says(&planned, "listed, spt, edd, atc, palmer, neh, optimize");
    assert_says(&planned, "1000 replications");
}

#[test]
fn what_grows_with_the_square_of_a_large_shop_is_left_out_and_named() {
    let said = said(shop(20_000, "replications: 3,"));
    assert_says(&said, "atc, neh and optimize are left out");
    assert!(said.contains("3 replications") && !said.contains("`replications` sets"), "{said}");
}

#[test]
fn replications_are_cut_only_where_neither_they_nor_the_policies_are_given() {
    let banks = "stage_defaults: {buffer: 2, machines: 2},";
    assert!(!planned(shop(50_000, banks)).contains("1000 replications"));
    assert_says(&planned(shop(50_000, &format!("{banks} policies: [listed],"))), "1000 replications");
    assert_says(&planned(shop(50_000, &format!("{banks} replications: 1000,"))), "1000 replications");
}
