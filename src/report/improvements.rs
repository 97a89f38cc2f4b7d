//! What `shopsim improve` found: as text, JSON, a table, a chart and a page.

use super::rows::{field, figures, in_memory};
use super::tables::{Table, signed};
use super::words::{Measure, capital, counted, decimals_for, plain, series};
use super::{Contents, Folder, chart, page, terminal};
use crate::error::Result;
use crate::study::{Improvement, Improvements};
use serde_json::{Value, json};

const SHOWN_ROWS: usize = 25;

fn measure(found: &Improvements) -> Measure<'_> {
    Measure { metric: found.base.outline.designs[0].objective, time_unit: &found.base.outline.time_unit }
}

fn basis(found: &Improvements) -> String {
    let (outline, design) = (&found.base.outline, &found.base.outline.designs[0]);
    let is_common = |value: &&(String, Value)| outline.cells.iter().all(|cell| cell.values.contains(value));
    let levels = Vec::from_iter(outline.cells[0].values.iter().filter(is_common).cloned());
    let parts = [
        Some(format!("Under {}", design.policy(0))),
        (!levels.is_empty()).then(|| format!("with {}", crate::study::levels_in_words(&levels))),
        (outline.cells.len() > 1).then(|| format!("on average over {}", counted(outline.cells.len() as u64, "cell"))),
        (design.replications > 1)
            .then(|| format!("95% intervals from {}", counted(design.replications, "replication"))),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join("; ")
}

fn table(found: &Improvements, most: usize) -> Table {
    let (measure, shown) = (measure(found), &found.ranking[..found.ranking.len().min(most)]);
    let cut = if shown.len() < found.ranking.len() {
        format!("; the best {most} of {}", found.ranking.len())
    } else {
        String::new()
    };
    let title = measure.with_unit(&format!("Gain in {}", measure.metric.phrase()), &measure.difference_unit()) + &cut;
    let mut table = Table::new(title, "Change", shown.iter().map(|own| capital(&own.change.in_words())));
    let decimals = decimals_for(shown.iter().map(|own| measure.shown(own.gain.mean)), 4);
    table.add("Gain", shown.iter().map(|own| signed(measure, own.gain, decimals)));
    if found.mean.mean > 0.0 && !measure.metric.is_share() {
        table.add(
            "Of the mean",
            shown.iter().map(|own| crate::words::decimal(100.0 * own.gain.mean / found.mean.mean, 1) + "%"),
        );
    }
    let verdict = |own: &Improvement| {
        if !own.is_clear {
            "no clear difference"
        } else if own.gain.mean > 0.0 {
            "helps"
        } else {
            "harms"
        }
    };
    table.add("Verdict", shown.iter().map(|own| verdict(own).into()));
    table
}

/// The first is the verdict.
fn sentences(found: &Improvements) -> Vec<String> {
    let (measure, design) = (measure(found), &found.base.outline.designs[0]);
    let (what, now) = (measure.average(found.mean.error != 0.0), measure.amount(found.mean.mean, 4, &measure.unit()));
    let with = |is_so: fn(&Improvement) -> bool| Vec::from_iter(found.ranking.iter().filter(|own| is_so(own)));
    let names = |changes: &[&Improvement]| series(&Vec::from_iter(changes.iter().map(|own| own.change.in_words())), 4);
    let (helpful, harmful) =
        (with(|own| own.is_clear && own.gain.mean > 0.0), with(|own| own.is_clear && own.gain.mean < 0.0));
    let mut sentences = vec![match helpful.first() {
        _ if found.mean.mean.is_nan() => return vec![format!("There is no {what}, since no job that counts is done.")],
        Some(best) => {
            let (moves, (gain, sureness)) =
                (if measure.metric.cost(1.0) > 0.0 { "cuts" } else { "raises" }, measure.lead(best.gain));
            let sureness = sureness.replace("lead", "gain");
            format!(
                "{} helps most: it {moves} the {what}, now {now}, by {gain}{sureness}.",
                capital(&best.change.in_words())
            )
        }
        None if design.random => format!("No single change clearly improves the {what}, now {now}."),
        None => format!(
            "No single change improves the {what}, now {now}. Stages that hold it back together must change together."
        ),
    }];
    let is_close = |own: &&Improvement| {
        helpful[0].gain.mean - own.gain.mean <= helpful[0].gain.reach(0.025).hypot(own.gain.reach(0.025))
    };
    let close = Vec::from_iter(helpful.iter().copied().skip(1).take_while(is_close));
    sentences.extend((!close.is_empty()).then(|| format!("About as much would come of {}.", names(&close))));
    sentences.extend(
        helpful
            .get(1 + close.len())
            .map(|next| format!("Next is {}, with {}.", next.change.in_words(), measure.lead(next.gain).0)),
    );
    let unclear = with(|own| !own.is_clear);
    sentences.extend(
        (!unclear.is_empty() && !helpful.is_empty())
            .then(|| format!("No clear difference comes of {}.", names(&unclear))),
    );
    sentences.extend((!harmful.is_empty()).then(|| format!("It gets worse with {}.", names(&harmful))));
    sentences
}

fn notes(found: &Improvements) -> Vec<String> {
    let (base, design) = (&found.base, &found.base.outline.designs[0]);
    let failed =
        found.failed.iter().map(|(change, cause)| format!("With {} the shop cannot run: {cause}", change.in_words()));
    let is_growing = base.cells.iter().any(|cell| cell.policies[0].growing_backlog.is_some());
    let others = [
        (found.falls_short, "No design meets the requirements; these are changes to the one that comes nearest."),
        (
            design.objective.is_own(),
            "A gain leaves out what the change itself costs, since the factors in the formula stay as they are.",
        ),
        (
            found.searches,
            "The policy searches anew after each change, so a small gain or loss may be the search's luck.",
        ),
        (is_growing, "The backlog keeps growing as the shop is, so the gains depend on the length of the run."),
        (
            found.ranking.iter().any(|own| !own.is_clear && own.gain.reach(0.025) < own.gain.mean.abs()),
            "Among so many changes, one may pass its own 95% interval by chance, so a clear verdict asks for more.",
        ),
        (design.random && design.replications < 2, "One replication cannot tell a gain from chance; run more."),
    ];
    others.into_iter().filter(|note| note.0).map(|note| note.1.into()).chain(failed).collect()
}

pub(crate) fn improvements_text(found: &Improvements) -> String {
    let head = format!(
        "{}\n{}\n\n{}\n",
        plain(&found.base.outline.name),
        plain(&basis(found)),
        terminal::aligned(&table(found, SHOWN_ROWS))
    );
    let lines = sentences(found).into_iter().chain(notes(found).into_iter().map(|note| format!("Note: {note}")));
    head + &String::from_iter(lines.map(|line| terminal::wrapped(&plain(&line))))
}

pub(crate) fn improvements_json(found: &Improvements) -> String {
    let (outline, design) = (&found.base.outline, &found.base.outline.designs[0]);
    let entry = |own: &Improvement| json!({"change": own.change.key(), "target": own.change.target, "gain": own.gain.mean, "ci95": own.gain.interval(), "clear": own.is_clear});
    let document = json!({
        "version": 1, "name": outline.name, "seed": design.seed, "replications": design.replications,
        "objective": design.objective.key(), "policy": design.policy(0), "mean": found.mean.mean, "ci95": found.mean.interval(),
        "notes": notes(found), "improvements": Value::from_iter(found.ranking.iter().map(entry)),
    });
    format!("{document:#}\n")
}

pub(crate) fn improvements_csv(found: &Improvements) -> String {
    in_memory(|out| {
        writeln!(out, "change,target,clear,gain,ci95_low,ci95_high")?;
        found.ranking.iter().try_for_each(|own| {
            write!(out, "{},{},{}", own.change.key(), field(&own.change.target), own.is_clear)?;
            figures(out, [own.gain.mean].into_iter().chain(own.gain.interval()))
        })
    })
}

pub(crate) fn improvements_glance(found: &Improvements) -> String {
    let picture = chart::gains(found, measure(found), &basis(found)).svg();
    page::brief(&sentences(found), &notes(found), picture.as_deref(), &[table(found, SHOWN_ROWS)]).into_string()
}

fn improvements_page(found: &Improvements, picture: Option<&str>) -> String {
    page::document(
        &found.base.outline.name,
        page::brief(&sentences(found), &notes(found), picture, &[table(found, 1_000)]),
    )
}

/// Every file that [`write_improvements`] may write.
pub(crate) fn improvement_files(with_charts: bool) -> Contents {
    let charts = chart::files(with_charts.then(|| "improvements".into()).into_iter());
    Contents::Improvements(
        ["json", "csv", "html"].map(|end| format!("improvements.{end}")).into_iter().chain(charts).collect(),
    )
}

pub(crate) fn write_improvements(found: &Improvements, folder: &Folder, with_charts: bool) -> Result<Vec<String>> {
    let mut batch = folder.batch()?;
    batch.add("improvements.json", |out| out.write_all(improvements_json(found).as_bytes()))?;
    batch.add("improvements.csv", |out| out.write_all(improvements_csv(found).as_bytes()))?;
    let charts = Vec::from_iter(with_charts.then(|| chart::gains(found, measure(found), &basis(found))));
    let pictures = chart::save(&charts, &mut batch, 1)?;
    batch.add("improvements.html", |out| {
        out.write_all(improvements_page(found, pictures.first().map(String::as_str)).as_bytes())
    })?;
    batch.commit()
}
