//! Summaries against the raw replications, and the verdict.

use crate::common::{Desk, assert_near, mean, number, policy, results};

#[test]
fn summaries_agree_with_the_raw_values_whether_kept_or_streamed() {
    for replications in [500, 30_000] {
        let desk = Desk::with(
            "{stages: 2, policies: [listed, lpt], jobs: [{times: [[1000, 1004], 3], due: 3000}, {times: [[1001, 1009], [1, 5]], due: 3000}]}",
        );
        let found = desk.results(&format!("shop.yaml --raw --replications {replications}"));
        let rows = desk.rows("out/replications.csv");
        let column = |name: &str, metric: &str| {
            Vec::from_iter(
                rows.iter().filter(|row| row["policy"] == name).map(|row| row[metric].parse::<f64>().unwrap()),
            )
        };
        for metric in ["makespan", "max_lateness", "ctv", "gap"] {
            let (mut values, summary) = (column("listed", metric), &policy(&found, "listed")["metrics"][metric]);
            values.sort_by(f64::total_cmp);
            let (count, centre) = (values.len() as f64, values.iter().sum::<f64>() / values.len() as f64);
            let sd = (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
            assert_near(number(&summary["mean"]), centre, 1e-6 * sd);
            assert_near(number(&summary["sd"]), sd, 1e-6 * sd);
            assert_near(number(&summary["ci95"][1]) - centre, 1.96 * sd / count.sqrt(), 0.01 * sd / count.sqrt());
            assert_eq!([number(&summary["min"]), number(&summary["max"])], [values[0], values[values.len() - 1]]);
            for (name, share) in [("p05", 0.05), ("p50", 0.5), ("p99", 0.99)] {
                assert_near(number(&summary[name]), values[(share * count).round() as usize - 1], 0.01 * sd);
            }
        }
        let best = found["cells"][0]["best"].as_str().unwrap();
        let other = if best == "lpt" { "listed" } else { "lpt" };
        let wins = column(other, "makespan")
            .iter()
            .zip(column(best, "makespan"))
            .filter(|(ours, theirs)| **ours < *theirs)
            .count();
        assert_near(
            number(&policy(&found, other)["versus_best"]["wins"]),
            wins as f64 / f64::from(replications),
            1e-12,
        );
    }
}

#[test]
fn equal_policies_are_seldom_told_apart() {
    let policies = "[{name: a, sequence: [j-1, j-2, j-3]}, {name: b, sequence: [j-2, j-3, j-1]}, {name: c, sequence: [j-3, j-1, j-2]}]";
    let seeds = Vec::from_iter(1..=300);
    let found = results(format!(
        "{{factors: {{s: {seeds:?}}}, seed: $s, replications: 50, stages: 2, jobs: [{{id: j, quantity: 3, times: [[1, 9], [1, 9]]}}], policies: {policies}}}"
    ));
    let verdicts = Vec::from_iter(found["cells"].as_array().unwrap().iter().map(|cell| &cell["verdict"]));
    let false_leads = verdicts.iter().filter(|verdict| verdict["unclear"].as_array().unwrap().len() < 2).count();
    assert!(false_leads < 25, "{false_leads} of 300");
    assert!(verdicts.iter().all(|verdict| verdict["clear"] == true || number(&verdict["replications_needed"]) > 50.0));
}

#[test]
fn the_verdict_in_words() {
    let say = |jobs| {
        Desk::with(format!(
            "{{stages: 2, jobs: {jobs}, policies: [{{name: ab, sequence: [1, 2]}}, {{name: ba, sequence: [2, 1]}}]}}"
        ))
        .ok("run shop.yaml --no-charts")
    };
    assert!(say("[[[5, 9], 1], [1, [5, 9]]]").contains("Use ba"));
    let unclear = say("[[[1, 9], [1, 9]], [[1, 9], [1, 9]]]");
    assert!(unclear.contains("No clear difference") && unclear.contains("replications would settle it"), "{unclear}");
}

#[test]
fn more_is_better_for_throughput_and_on_time() {
    for objective in ["throughput", "on_time"] {
        let found = results(format!(
            "{{stages: 2, jobs: [[5, 1], [1, 5]], deadline: 8, objective: {objective}, policies: [listed, johnson]}}"
        ));
        assert_eq!(found["cells"][0]["best"], "johnson");
    }
}

#[test]
fn a_reference_of_zero_leaves_the_gap_out_and_says_so() {
    let found = results("{stages: 1, jobs: [{times: [1], due: 9}], objective: total_tardiness, policies: [listed]}");
    assert!(
        policy(&found, "listed")["metrics"]["gap"].is_null()
            && found["notes"][0].as_str().unwrap().contains("reference is 0")
    );
}

#[test]
fn each_jobs_percentiles_and_chance_of_being_late() {
    let desk =
        Desk::with("{stages: 1, replications: 8000, jobs: [{id: x, times: [[0, 10]], due: 7}], policies: [listed]}");
    assert_near(mean(&desk.results("shop.yaml"), "listed", "tardy_jobs"), 0.3, 0.02);
    let row = &desk.rows("out/jobs.csv")[0];
    [("late", 0.3, 0.02), ("p50", 5.0, 0.2), ("p95", 9.5, 0.1)]
        .into_iter()
        .for_each(|(key, wanted, within)| assert_near(row[key].parse().unwrap(), wanted, within));
}
