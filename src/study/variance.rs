//! Analysis of variance: how much of the spread in a metric each factor explains, the policy being one of them.

use super::Findings;
use crate::model::Metric;
use std::collections::BTreeMap;

/// Each factor and each pair by falling share, then the higher interactions, and last chance. Empty where nothing
/// varies.
pub(crate) fn variance_shares(findings: &Findings, metric: Metric) -> Vec<(String, f64)> {
    let outline = &findings.outline;
    let (mut points, mut chance) = (Vec::<(Vec<usize>, f64)>::new(), 0.0);
    for (cell, result) in findings.cells.iter().enumerate() {
        for (index, policy) in result.policies.iter().enumerate() {
            let Some(summary) = policy.metric(outline.design_of(cell), metric) else { return Vec::new() };
            points.push(([&outline.cells[cell].levels[..], &[index]].concat(), summary.mean));
            chance +=
                if summary.count > 1 { summary.sd * summary.sd * (1.0 - 1.0 / summary.count as f64) } else { 0.0 };
        }
    }
    let grand = points.iter().map(|point| point.1).sum::<f64>() / points.len() as f64;
    let explained = |factors: [usize; 2]| {
        let mut groups = BTreeMap::<[usize; 2], (f64, f64)>::new();
        for (levels, mean) in &points {
            let group = groups.entry(factors.map(|factor| levels[factor])).or_default();
            *group = (group.0 + mean - grand, group.1 + 1.0);
        }
        groups.values().map(|(sum, count)| sum * sum / count).sum::<f64>()
    };
    let sizes = outline.factors.iter().map(|factor| (factor.name.as_str(), factor.labels.len()));
    let sizes = sizes.chain([("policy", findings.cells[0].policies.len())]).enumerate();
    let varied = sizes.filter(|(_, (_, size))| *size > 1);
    let mains: Vec<(usize, &str, f64)> =
        varied.map(|(factor, (name, _))| (factor, name, explained([factor; 2]))).collect();
    let mut shares = Vec::new();
    for (index, &(factor, name, own)) in mains.iter().enumerate() {
        shares.push((name.to_string(), own));
        for &(other, other_name, others) in &mains[index + 1..] {
            shares.push((format!("{name} × {other_name}"), (explained([factor, other]) - own - others).max(0.0)));
        }
    }
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    let between: f64 = points.iter().map(|point| (point.1 - grand) * (point.1 - grand)).sum();
    if mains.len() > 2 {
        shares.push((
            "three or more together".into(),
            (between - shares.iter().map(|share| share.1).sum::<f64>()).max(0.0),
        ));
    }
    shares.push(("chance".into(), chance));
    let total = between + chance;
    let varies = total > 1e-24 * grand * grand * points.len() as f64;
    shares.into_iter().filter(|_| varies).map(|(name, squares)| (name, squares / total)).collect()
}
