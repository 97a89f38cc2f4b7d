//! The choice among designs, in sentences that a manager can act on.

use crate::report::words::{Measure, counted, percent, rounded, series};
use crate::study::{Check, Choice, Findings, Ranked, Standing, chance_of_unseen};

struct Wording<'a> {
    findings: &'a Findings,
    measure: Measure<'a>,
    is_random: bool,
}

/// A design's levels, and its policy where there is a choice of those.
pub(in crate::report) fn name(findings: &Findings, own: &Ranked) -> String {
    let (outline, policy) = (&findings.outline, own.design.policy(&findings.outline));
    let has_others =
        findings.choice.iter().flat_map(|choice| &choice.ranking).any(|other| other.design.policy(outline) != policy);
    match outline.label_of(own.design.runs[0].0, true) {
        levels if levels.is_empty() => policy.into(),
        levels if has_others => format!("{levels} with {policy}"),
        levels => levels,
    }
}

pub(super) fn sentences(findings: &Findings, choice: &Choice) -> Vec<String> {
    let (outline, best) = (&findings.outline, &choice.ranking[0]);
    let measure = Measure { metric: outline.designs[0].objective, time_unit: &outline.time_unit };
    let words = Wording { findings, measure, is_random: best.mean.error != 0.0 };
    if best.meets() && best.mean.mean.is_nan() {
        return vec![format!("There is no {}, since no job that counts is done.", measure.average(words.is_random))];
    }
    let Some(best) = choice.chosen() else {
        let missed = Vec::from_iter(best.checks.iter().filter(|check| !check.is_met).map(|check| words.missed(check)));
        let nearest = format!("The nearest is {}: {}.", words.name(best), missed.join("; "));
        let may_meet = best.checks.iter().all(|check| check.is_met || !check.is_sure);
        let fix = if may_meet {
            "That could be chance; more replications would tell."
        } else {
            "Ease a requirement, or add levels to the factors."
        };
        return vec!["No design meets the requirements.".into(), nearest, fix.into()];
    };
    let with = |standing: Standing| {
        Vec::from_iter(choice.ranking.iter().filter(|own| own.standing == standing && own.meets()))
    };
    let (unclear, same) = (with(Standing::Unclear), with(Standing::Same));
    let over = Some(best.design.runs.len() as u64)
        .filter(|&count| count > 1 && !outline.designs[0].is_constant(measure.metric));
    let value = words.amount(best.mean.mean)
        + &over.map_or(String::new(), |count| format!(", on average over {}", counted(count, "condition")));
    let what = measure.average(words.is_random);
    let mut sentences = vec![match unclear.len() {
        0 => format!("Choose {}: its {what} is {value}.", words.name(best)),
        _ => format!(
            "No clear winner: {} has the best {what}, {value}, but {} may be as good.",
            words.name(best),
            words.names(&unclear)
        ),
    }];
    sentences.extend(choice.left_behind.map(|left| format!("But it does not keep up: it {}.", leaves(left))));
    sentences.extend(choice.replications_needed.map(|needed| {
        format!("About {} would settle it, if the differences are as measured.", counted(needed, "replication"))
    }));
    sentences.extend(
        (!same.is_empty())
            .then(|| format!("The {} is exactly the same for {}.", measure.metric.phrase(), words.names(&same))),
    );
    sentences.extend(with(Standing::RuledOut).first().map(|next| {
        let place = if unclear.is_empty() { "the next best" } else { "the best of the rest" };
        let of_those = if best.checks.is_empty() { "" } else { " that meets the requirements" };
        let share = (next.versus_best.mean / (best.mean.mean + next.versus_best.mean)).abs();
        let is_relative = measure.unit() != "%" && best.mean.mean > 0.0 && next.mean.mean > 0.0;
        let share = if is_relative { format!(" ({}%)", rounded(100.0 * share, 2)) } else { String::new() };
        let (lead, sureness) = measure.lead(next.versus_best);
        format!("It beats {}, {place}{of_those}, by {lead}{share}{sureness}.", words.name(next))
    }));
    sentences.extend(best.checks.iter().map(|check| words.met(check)));
    sentences.extend(words.tempting(choice));
    sentences.extend(choice.rivals.iter().take(3).map(|&(condition, rank, lead)| {
        let (other, (lead, sureness)) = (&choice.ranking[rank], measure.lead(lead));
        let condition = outline.label_of(best.design.runs[condition].0, false);
        format!("If only {condition} mattered, {} would be better, by {lead}{sureness}.", words.name(other))
    }));
    match choice.rivals.len() {
        0 if best.design.runs.len() > 1 => {
            sentences.push("No other design is clearly better under any one condition.".into())
        }
        more @ 4.. => sentences
            .push(format!("Another design is better under {} too.", counted(more as u64 - 3, "more condition"))),
        _ => {}
    }
    let lost = best
        .design
        .runs
        .iter()
        .map(|&(cell, policy)| findings.cells[cell].policies[policy].lost_share(outline.design_of(cell)));
    let lost = lost.sum::<f64>() / best.design.runs.len() as f64;
    sentences.extend(
        (lost >= 0.001)
            .then(|| format!("It turns away {} of the arrivals, which the figures per job leave out.", percent(lost))),
    );
    sentences.extend(words.edges(choice));
    sentences
}

fn leaves(left: f64) -> String {
    format!(
        "leaves about {} unfinished at the horizon, which no figure per job counts",
        counted(left.round() as u64, "job")
    )
}

impl Wording<'_> {
    fn name(&self, own: &Ranked) -> String {
        name(self.findings, own)
    }

    /// In brackets where the levels' own commas would run together.
    fn names(&self, designs: &[&Ranked]) -> String {
        let named = |own: &&Ranked| {
            Some(self.name(own))
                .map(|name| if designs.len() > 1 && name.contains(',') { format!("({name})") } else { name })
        };
        let mut names = Vec::from_iter(designs.iter().take(5).flat_map(named));
        names.resize(designs.len(), String::new());
        series(&names, 3)
    }

    fn amount(&self, value: f64) -> String {
        self.measure.amount(value, 4, &self.measure.unit())
    }

    /// The value of a required metric, with its interval and its condition.
    fn value(&self, check: &Check) -> String {
        let (measure, outline) = (Measure { metric: check.requirement.metric, ..self.measure }, &self.findings.outline);
        // Rounding must not carry a value across its limit.
        let tells = |&digits: &i32| {
            check.value.mean == check.requirement.limit
                || measure.amount(check.value.mean, digits, "") != measure.amount(check.requirement.limit, digits, "")
        };
        let digits = (4..9).find(tells).unwrap_or(9);
        let amount = |value: f64| measure.amount(value, digits, &measure.unit());
        let [low, high] = check
            .value
            .interval_of(measure.metric)
            .map(|end| if measure.metric.is_share() { end.clamp(0.0, 1.0) } else { end });
        let interval = if check.value.error > 0.0 {
            format!(" (95% interval {} to {})", amount(low), amount(high))
        } else {
            String::new()
        };
        let condition = Some(outline.label_of(check.cell, false)).filter(|label| !label.is_empty());
        let what = measure.average(check.value.error != 0.0);
        match check.value.mean.is_nan() {
            true => format!("it has no {what}, since no job that counts is done"),
            false => format!(
                "its {what} is {}{interval}{}",
                amount(check.value.mean),
                condition.map_or(String::new(), |label| format!(" at worst, with {label}"))
            ),
        }
    }

    fn met(&self, check: &Check) -> String {
        match check.is_sure {
            true => format!(
                "It {}meets {}: {}.",
                if check.value.error > 0.0 { "surely " } else { "" },
                check.requirement.text,
                self.value(check)
            ),
            false => format!(
                "It meets {}, but that could be chance: {}. More replications would tell.",
                check.requirement.text,
                self.value(check)
            ),
        }
    }

    fn missed(&self, check: &Check) -> String {
        match check.left_behind {
            Some(left) => format!("it keeps {} only as it {}", check.requirement.text, leaves(left)),
            None => format!("it misses {}, as {}", check.requirement.text, self.value(check)),
        }
    }

    /// What the requirements cost: of the designs that are better but miss one, that which comes nearest.
    fn tempting(&self, choice: &Choice) -> Option<String> {
        let is_better = |own: &&Ranked| {
            !own.meets() && -self.measure.metric.cost(own.versus_best.mean) > own.versus_best.reach(0.025)
        };
        let own = choice.ranking.iter().find(is_better)?;
        let doubt = if own.standing == Standing::Unclear {
            "; that could be chance, and more replications would tell"
        } else {
            ""
        };
        let check = own.checks.iter().find(|check| !check.is_met)?;
        Some(format!(
            "{} would be better by {}, but {}{doubt}.",
            self.name(own),
            self.measure.lead(own.versus_best).0,
            self.missed(check)
        ))
    }

    /// The best may lie beyond the levels that were tried.
    fn edges(&self, choice: &Choice) -> Option<String> {
        let (outline, best) = (&self.findings.outline, &choice.ranking[0]);
        let level = |own: &Ranked, factor: usize| outline.cells[own.design.runs[0].0].levels[factor];
        let is_at_edge = |&&factor: &&usize| {
            let numbers: Option<Vec<f64>> =
                outline.factors[factor].labels.iter().map(|label| label.parse().ok()).collect();
            let is_highest = |numbers: Vec<f64>| {
                numbers.len() > 1 && numbers.iter().all(|&other| other <= numbers[level(best, factor)])
            };
            let is_needed = || {
                choice
                    .ranking
                    .iter()
                    .all(|own| own.standing == Standing::RuledOut || level(own, factor) == level(best, factor))
            };
            numbers.is_some_and(is_highest) && is_needed() && !outline.designs[0].is_constant(self.measure.metric)
        };
        let names = Vec::from_iter(
            outline.decided().iter().filter(is_at_edge).map(|&factor| outline.factors[factor].name.as_str()),
        );
        let is = if names.len() == 1 { "is at its" } else { "are at their" };
        (!names.is_empty())
            .then(|| format!("{} {is} highest level, so a higher one may be better still.", series(&names, 4)))
    }
}

/// How much work the race and the precision left.
pub(super) fn notes(findings: &Findings) -> Vec<String> {
    let outline = &findings.outline;
    let counts = || (0..outline.cells.len()).map(|cell| outline.design_of(cell).replications);
    let (most, all) = (counts().max().unwrap_or(0), counts().sum::<u64>());
    let ranking = findings.choice.iter().flat_map(|choice| &choice.ranking);
    let stopped = ranking.clone().filter(|own| own.replications < most).count();
    let raced = (stopped > 0).then(|| {
        format!(
            "{stopped} of the {} were ruled out early, so the study took {} of the full work. Their figures rest on fewer \
             replications; --no-racing runs all in full.",
            counted(ranking.count() as u64, "design"),
            percent(all as f64 / (most * outline.cells.len() as u64) as f64)
        )
    });
    let precise = outline.precision.zip(findings.precision()).filter(|_| most > 1).map(|(asked, reached)| {
        let ([asked_for, within], count) = ([asked, reached].map(|share| rounded(100.0 * share, 3)), counted(most, "replication"));
        match reached {
            0.0 if outline.is_random(findings.focus) && !outline.designs[0].is_constant(outline.designs[0].objective) => format!("The best's figure was the same in all {count}. An event with a chance of up to {} could have been missed.", percent(chance_of_unseen(most))),
            _ if reached <= asked * 1.02 => format!("After {count} the best's mean is known to within {within}%; the `precision` is {asked_for}%."),
            _ if reached.is_finite() => format!("The `precision` of {asked_for}% is not reached: after {count} the best's mean is known to within {within}%. Allow more `replications`."),
            _ => format!("The `precision` cannot be reached, since the best's mean is 0 or undefined after {count}."),
        }
    });
    raced.into_iter().chain(precise).collect()
}
