//! The answer in plain sentences.

mod bottleneck;
mod choice;
mod contest;
mod losses;
mod notes;
mod risk;
mod unfinished;

use super::words::{Measure, counted, percent, rounded};
use crate::model::Metric;
use crate::policy::Foresight;
use crate::study::{Choice, DesignOutline, Estimate, Findings, Outline};
pub(super) use bottleneck::in_short as bottleneck_in_short;
pub(super) use choice::name as design_name;
pub(super) use contest::Contest;
pub(super) use notes::notes;
pub(crate) use notes::warnings;

pub(super) struct Answer {
    /// The first is the verdict.
    pub sentences: Vec<String>,
    pub order: Option<Vec<String>>,
    pub notes: Vec<String>,
}

impl Answer {
    pub(super) fn of(findings: &Findings) -> Self {
        if let Some(choice) = &findings.choice {
            return Self::of_choice(findings, choice);
        }
        let (contest, cells) = (Contest::overall(findings), findings.cells.len());
        let only_shapes = findings.outline.designs.len() == 1;
        let noun = if only_shapes { "realization" } else { "cell" };
        let over = match (cells, &findings.overview) {
            (1, _) => String::new(),
            (_, Some(_)) => format!(", on average over {}", counted(cells as u64, noun)),
            (_, None) => format!(" in the first cell ({})", findings.outline.cell_label(findings.focus)),
        };
        let covered = &(0..if findings.overview.is_some() { cells } else { 1 }).collect::<Vec<_>>();
        let (mut sentences, best) =
            (contest.sentences(&over, unfinished::is_hollow(findings, covered, &contest)), contest.verdict.best);
        if findings.overview.is_some() {
            sentences.extend(across_cells(findings, &contest, noun));
        }
        let designs =
            if findings.overview.is_some() { &findings.outline.designs[..] } else { &findings.outline.designs[..1] };
        let more = [
            unfinished::starved(findings, covered, &contest),
            unfinished::sentence(findings, covered, &contest),
            losses::sentence(findings, covered, &contest),
            risk::unseen(findings, covered, &contest),
            foresight(&contest, designs),
            by_flow_time(findings, covered, &contest, designs),
            risk::deadline(findings, covered, best),
            risk::safest(findings, covered, &contest),
            bottleneck::sentence(findings, covered, best),
        ];
        sentences.extend(more.into_iter().flatten());
        let first = &findings.cells[findings.focus].policies[best];
        let holds_throughout =
            covered.iter().all(|&cell| findings.cells[cell].policies[best].sequence == first.sequence);
        if only_shapes && holds_throughout {
            sentences.extend(proof(findings, best));
        }
        let order = first.sequence.as_ref().filter(|order| holds_throughout && order.len() > 1);
        Self {
            sentences,
            order: order.map(|order| order.iter().map(|&job| contest.design.id(job)).collect()),
            notes: notes(findings),
        }
    }

    fn of_choice(findings: &Findings, choice: &Choice) -> Self {
        let (policy, runs) = (findings.advised(), &choice.ranking[0].design.runs);
        let cells = Vec::from_iter(runs.iter().filter(|run| run.1 == policy).map(|run| run.0));
        let mut sentences = choice::sentences(findings, choice);
        let deadline = risk::deadline(findings, &cells, policy).filter(|_| choice.chosen().is_some());
        sentences.extend(deadline.into_iter().chain(bottleneck::sentence(findings, &cells, policy)));
        let order = |run: &(usize, usize)| findings.cells[run.0].policies[run.1].sequence.as_ref();
        let order = order(&runs[0]).filter(|first| {
            first.len() > 1 && choice.chosen().is_some() && runs.iter().all(|run| order(run) == Some(first))
        });
        let design = findings.outline.design_of(findings.focus);
        Self {
            sentences,
            order: order.map(|order| order.iter().map(|&job| design.id(job)).collect()),
            notes: notes(findings),
        }
    }
}

fn across_cells(findings: &Findings, contest: &Contest, noun: &str) -> Vec<String> {
    let (best, cells, mut sentences) = (contest.verdict.best, &findings.cells, Vec::new());
    let leads = cells.iter().filter(|cell| cell.verdict.best == best || cell.verdict.same.contains(&best)).count();
    let is_level = |policy: usize| contest.is_hindsight(policy) || contest.differences[policy].mean == 0.0;
    if contest.contenders() > contest.verdict.same.len() + 1 && !(0..contest.means.len()).all(is_level) {
        let name = contest.design.policy(best);
        sentences.push(if leads == cells.len() {
            format!("{name} is the best in every {noun}.")
        } else {
            format!("{name} is the best in {leads} of the {} {noun}s.", cells.len())
        });
    }
    // Cells that run the same jobs are alternatives to choose from.
    let designs = &findings.outline.designs;
    if designs.len() > 1
        && contest.measure.metric != Metric::Gap
        && designs.iter().all(|design| design.jobs == designs[0].jobs || design.traits.has_endless_supply)
    {
        let mean = |cell: usize| findings.average(&[cell], best, contest.measure.metric).mean;
        let by_cost = |a: &usize, b: &usize| {
            contest.measure.metric.cost(mean(*a)).total_cmp(&contest.measure.metric.cost(mean(*b)))
        };
        let tell = |cell: usize| {
            let lost = Some(losses::share(findings, &[cell], best)).filter(|&share| share >= 0.001);
            format!(
                "{} ({}{})",
                contest.measure.amount(mean(cell), 4, &contest.measure.unit()),
                findings.outline.cell_label(cell),
                lost.map_or(String::new(), |share| format!(", which turns away {}", percent(share)))
            )
        };
        let ends = (0..cells.len()).min_by(by_cost).zip((0..cells.len()).max_by(by_cost));
        sentences.extend(
            ends.filter(|&(top, bottom)| mean(top) != mean(bottom)).map(|(top, bottom)| {
                format!("Its results run from {} at best to {} at worst.", tell(top), tell(bottom))
            }),
        );
    }
    sentences.extend(greatest_effect(findings, contest));
    sentences
}

/// Of the factors that could be the user's to choose.
fn greatest_effect(findings: &Findings, contest: &Contest) -> Option<String> {
    let factors = findings.outline.factors.iter().zip(&findings.overview.as_ref()?.effects);
    let factors =
        factors.filter(|own| own.0.name != "realization" && own.1.len() > 1 && contest.measure.metric != Metric::Gap);
    let effects = factors.clone().flat_map(|(factor, effects)| {
        effects.iter().enumerate().skip(1).map(move |(level, effect)| (factor, level, *effect))
    });
    let is_clear = |effect: &Estimate| effect.mean.abs() > effect.reach(0.025 / effects.clone().count() as f64);
    let found =
        match effects.clone().filter(|own| is_clear(&own.2)).max_by(|a, b| a.2.mean.abs().total_cmp(&b.2.mean.abs())) {
            Some((factor, level, effect)) => {
                let ((size, sureness), moves) =
                    (contest.measure.lead(effect), if effect.mean > 0.0 { "rises" } else { "falls" });
                let (name, what) = (&factor.name, contest.measure.average(contest.random));
                format!(
                    "{name} matters most: from {} to {} the {what} {moves} by {size}{}.",
                    factor.labels[0],
                    factor.labels[level],
                    sureness.replace(" of that lead", "")
                )
            }
            None => "No factor has a clear effect.".into(),
        };
    let names = Vec::from_iter(factors.map(|own| own.0.name.as_str()));
    (!names.is_empty()).then(|| {
        format!(
            "{found} To choose a design, list the factors that you control, as in `decide: [{}]`.",
            names.join(", ")
        )
    })
}

/// Says which orders rest on jobs that have not arrived yet.
fn foresight(contest: &Contest, designs: &[DesignOutline]) -> Option<String> {
    let (Contest { design, measure, verdict, .. }, best) = (contest, contest.verdict.best);
    let hindsight = Vec::from_iter((0..contest.means.len()).filter(|&policy| contest.is_hindsight(policy)));
    let (is, knows, yardstick) = if hindsight.len() == 1 {
        ("is", "it knows", "it as a yardstick")
    } else {
        ("are", "they know", "them as yardsticks")
    };
    let (names, by_cost) = (contest.names(&hindsight), |policy: usize| design.objective.cost(contest.means[policy]));
    let about = hindsight.iter().copied().min_by(|&a, &b| by_cost(a).total_cmp(&by_cost(b))).map(|top| {
        let reached = measure.amount(contest.means[top], 4, &measure.unit());
        let end = match verdict.yardsticks.is_empty() {
            true => "For advice, add a dispatch rule such as fifo".into(),
            false => format!("Take {yardstick}, not as advice: {} reaches {reached}", design.policy(top)),
        };
        format!("{names} {is} hindsight: {knows} the random arrivals before they come, as no planner can. {end}.")
    });
    let caveat = designs.iter().any(|design| design.foresight(best) == Foresight::Sorts).then(|| {
        format!(
            "{} sorts jobs that have not arrived yet; unless they are known ahead, use a dispatch rule.",
            design.policy(best)
        )
    });
    about.into_iter().chain(caveat).reduce(|about, caveat| format!("{about} {caveat}"))
}

/// With arrivals, the default objective mostly measures when the last job comes.
fn by_flow_time(findings: &Findings, cells: &[usize], contest: &Contest, designs: &[DesignOutline]) -> Option<String> {
    let applies = |design: &DesignOutline| design.traits.has_default_objective && design.traits.last_release > 0.0;
    if contest.contenders() < 2 && contest.design.has_named_jobs() || !designs.iter().all(applies) {
        return None;
    }
    let (means, _, verdict) = findings.compare(cells, Metric::MeanFlow, designs);
    let measure = Measure { metric: Metric::MeanFlow, ..contest.measure };
    let amount = |policy: usize| measure.amount(means[policy].mean, 4, &measure.unit());
    let (best, name) = (verdict.best, |policy: usize| contest.design.policy(policy));
    let found = match () {
        _ if means[best].mean.is_nan() => return None,
        _ if contest.contenders() == 1 => format!("it gives {}", amount(best)),
        _ if verdict.same.len() + 1 == contest.contenders() => format!("every policy gives {}", amount(best)),
        _ if !verdict.is_clear() => format!(
            "there is no clear difference between {}; the best is {}",
            contest.names(&[&[best], &verdict.unclear[..]].concat()),
            amount(best)
        ),
        _ if best == contest.verdict.best || verdict.same.contains(&contest.verdict.best) => {
            format!("{} is the best too, at {}", name(contest.verdict.best), amount(best))
        }
        _ => {
            let other = contest.verdict.best;
            format!("{} is the best, at {} against {} for {}", name(best), amount(best), amount(other), name(other))
        }
    };
    Some(format!(
        "With arrivals, flow time often matters more. On mean flow time {found}; `objective: mean_flow` judges by it."
    ))
}

fn proof(findings: &Findings, policy: usize) -> Option<String> {
    let (design, proof) =
        (findings.outline.design_of(findings.focus), findings.cells[findings.focus].policies[policy].proof.as_ref()?);
    let (name, times) = (design.policy(policy), if design.random { " for the planned times" } else { "" });
    let what = if design.has_plan(policy) { "schedule" } else { "order" };
    Some(match proof.bound.filter(|_| !proof.proven) {
        _ if proof.proven && (design.traits.is_routed || design.has_plan(policy)) => {
            format!("The {what} of {name} is proven best{times}.")
        }
        _ if proof.proven => format!("The order of {name} is proven to be the best first-stage order{times}."),
        Some(bound) => format!(
            "The {what} of {name} is not proven best: it scores {}{times}, and no {what} can beat {}.",
            rounded(proof.value, 5),
            rounded(bound, 5)
        ),
        None => format!("The {what} of {name} is not proven best."),
    })
}

/// The study's size, in one line.
pub(crate) fn scope(outline: &Outline) -> String {
    let designs = &outline.designs;
    let range = |size: &dyn Fn(&DesignOutline) -> u64, what: &str| match (
        designs.iter().map(size).min(),
        designs.iter().map(size).max().unwrap_or(0),
    ) {
        (Some(least), most) if least < most => format!("{least} to {}", counted(most, what)),
        (_, most) => counted(most, what),
    };
    let cells = if outline.cells.len() > 1 {
        format!("{} of ", counted(outline.cells.len() as u64, "cell"))
    } else {
        String::new()
    };
    let shop = [
        if designs[0].traits.has_endless_supply {
            "an endless supply".into()
        } else if designs[0].traits.is_streamed {
            format!("about {}", range(&|design| roughly(design.jobs), "job"))
        } else {
            range(&|design| design.jobs as u64, "job")
        },
        range(&|design| design.stages.len() as u64, "stage"),
        range(
            &|design| (design.machines.len() - design.traits.unlimited.iter().filter(|&&is| is).count()) as u64,
            "machine",
        ),
    ];
    let windows = Vec::from_iter(designs.iter().map(|design| (design.traits.warmup, design.traits.horizon)));
    let window = match windows[0] {
        (from, Some(to)) if windows.iter().all(|other| *other == windows[0]) => {
            format!("; measured from time {} to {}", rounded(from, 7), rounded(to, 7))
        }
        _ => String::new(),
    };
    format!(
        "{}{window}; {cells}{}; seed {}",
        shop.join(", ").trim_end_matches(", 0 machines"),
        range(&|design| design.replications, "replication"),
        designs[0].seed
    )
}

/// To two digits.
fn roughly(count: usize) -> u64 {
    let step = 10u64.pow(count.max(1).ilog10().saturating_sub(1));
    (count as u64 + step / 2) / step * step
}
