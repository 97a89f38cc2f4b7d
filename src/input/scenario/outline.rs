//! What holds for a study as a whole: its title, how much of it is kept, and its fingerprint.

use super::{Loaded, Reader, note};
use crate::import::{clock, text};
use crate::input::fault::{Fault, Place, Read};
use crate::input::node::{Fields, Node};
use crate::input::request::Source;
use crate::limits;
use crate::model::Metric;
use crate::study::{DesignOutline, Fingerprint, Outline, Start, Study};
use sha2::{Digest, Sha256};

/// A longer scenario is named in the report, not printed.
const SHOWN_BYTES: usize = 60_000;
/// About so many of a study's operations are watched more closely, for the charts.
const OBSERVED_OPERATIONS: u128 = 1_000_000;
/// Jobs × stages, up to which each job's time is traced.
const STORY_VALUES: u64 = 50_000;

pub(super) fn describe(outline: &mut Outline, fields: Fields, source: &Source, file_unit: Option<f64>) -> Read<()> {
    let stem = source.path.file_stem().unwrap_or_default().to_string_lossy();
    let unit = fields.read("time_unit", Node::text)?;
    if let (Some(node), Some(_)) = (fields.get("time_unit"), file_unit) {
        return Err(node.fault("the jobs file gives its times in units of the clock, which cannot be turned into this one; write s, min, h or d"));
    }
    outline.name = fields.read("name", Node::text)?.unwrap_or(&stem).into();
    outline.description = fields
        .read("description", |node| node.as_text().ok_or_else(|| node.expected("text")))?
        .unwrap_or_default()
        .trim()
        .into();
    outline.time_unit = unit.or(file_unit.map(clock::unit_name)).unwrap_or_default().into();
    let clock = super::clock(fields)?;
    let since_1970 =
        |start: jiff::civil::DateTime| start.duration_since(jiff::civil::date(1970, 1, 1).into()).as_secs();
    outline.start =
        clock.start.zip(clock.unit.or(file_unit)).map(|(start, unit)| Start { seconds: since_1970(start.local), unit });
    outline.precision = fields.read("precision", |node| node.number(1e-6..=0.5))?;
    outline.file = text::file_name(&source.path);
    let text = source.text.as_deref().unwrap_or_default();
    outline.source = if text.len() <= SHOWN_BYTES { text.into() } else { String::new() };
    outline.fingerprint.scenario = hex(Sha256::new_with_prefix(text));
    Ok(())
}

fn hex(digest: Sha256) -> String {
    crate::words::hex(&digest.finalize())
}

impl Reader<'_> {
    pub(super) fn finish(mut self, mut study: Study, unused: &[&str]) -> Read<Loaded> {
        let outline = &mut study.outline;
        let total = |size: &dyn Fn(&DesignOutline) -> u128| -> u128 {
            (0..outline.cells.len())
                .map(|cell| outline.design_of(cell))
                .map(|design| design.policies.len() as u128 * size(design))
                .sum()
        };
        let mut trace = self.changes.trace.unwrap_or(1);
        let rows = total(&|design| {
            let all = design.operations as u128 * u128::from(trace.min(design.replications));
            if design.traits.horizon.is_some() { all.min(limits::TRACED as u128) } else { all }
        });
        let types = total(&|design| design.types.len() as u128);
        let raw = total(&|design| design.metrics.len() as u128 * u128::from(design.replications));
        let jobs = total(&|design| if design.traits.horizon.is_some() { 0 } else { design.jobs as u128 });
        let each = (OBSERVED_OPERATIONS / total(&|design| design.operations.max(500) as u128)) as u64;
        if rows > limits::SCHEDULE_ROWS {
            let cause = format!("schedule.csv would have {rows} rows, above the limit of {}", limits::SCHEDULE_ROWS);
            if self.changes.trace.is_some() {
                return Err(Fault::Here(
                    Place::Flag("--trace"),
                    format!("{cause}; trace fewer replications, or pick a cell with --set"),
                ));
            }
            trace = 0;
            note(&mut self.warnings, format!("{cause}, so it is left empty"));
        }
        if self.changes.raw && raw > limits::RAW_VALUES {
            let cause = format!(
                "that would keep {raw} values, above the limit of {}; use fewer replications or cells",
                limits::RAW_VALUES
            );
            return Err(Fault::Here(Place::Flag("--raw"), cause));
        }
        let sampled =
            if jobs > limits::JOB_ROWS { 0 } else { (limits::COMPLETIONS / jobs.max(1)).clamp(1, 10_000) as u64 };
        if sampled == 0 {
            note(
                &mut self.warnings,
                format!(
                    "jobs.csv would have {jobs} rows, above the limit of {}, so it is left empty",
                    limits::JOB_ROWS
                ),
            );
        }
        for name in unused {
            note(
                &mut self.warnings,
                format!("the factor `{name}` changes nothing, since no value is written as ${name}"),
            );
        }
        if types > limits::TYPE_RESULTS {
            let cause = format!("cells × policies × types are {types}, above the limit of {}", limits::TYPE_RESULTS);
            note(&mut self.warnings, format!("{cause}, so the figures by type are left out"));
            outline.designs.iter_mut().for_each(|design| design.types.clear());
        }
        for design in &mut outline.designs {
            let (traits, stages) = (&design.traits, design.stages.len() as u64);
            let has_stories = design.column(Metric::TardyJobs).is_some()
                && traits.horizon.is_none()
                && design.jobs as u64 * stages <= STORY_VALUES
                && sampled > 0;
            // With a horizon the event engine runs anyway, so watching costs little.
            let least = if traits.horizon.is_some() { 5 } else { 1 };
            design.observed = match traits.is_open && design.observed_span() > 0.0 {
                true => each.min(2_000 / stages).clamp(least, 200),
                false if has_stories && !traits.is_open => (each / 4).clamp(1, 200),
                false => 0,
            };
            design.sampled = if design.traits.horizon.is_some() { 0 } else { sampled.min(design.replications) };
            if design.traits.horizon.is_some() && trace.min(design.replications) > limits::TRACED as u64 / 10 {
                let cause =
                    format!("with a `horizon`, at most {} replications are traced; trace fewer", limits::TRACED / 10);
                return Err(Fault::Here(Place::Flag("--trace"), cause));
            }
        }
        (outline.trace, outline.raw, outline.arguments) = (trace, self.changes.raw, self.changes.arguments());
        // The seed and the replications are compared by value, however they were given.
        let others = crate::input::Changes { seed: None, replications: None, ..self.changes.clone() }.arguments();
        let numbers: Vec<_> = outline.designs.iter().map(|design| (design.seed, design.replications)).collect();
        let in_full = outline.question.as_ref().is_some_and(|question| !question.races && !question.decided.is_empty());
        outline.arguments.extend(in_full.then(|| "--no-racing".into()));
        let raced = if in_full { " in full" } else { "" };
        let settings = hex(Sha256::new_with_prefix(format!("{others:?} {numbers:?} {trace} {}{raced}", outline.raw)));
        outline.fingerprint =
            Fingerprint { jobs: hex(self.store.digest), settings, ..std::mem::take(&mut outline.fingerprint) };
        outline.assumptions =
            self.store.readings.iter().map(|reading| format!("Read {reading}.")).chain(self.assumptions).collect();
        outline.warnings = [self.store.warnings, self.warnings].concat();
        outline.notes = [self.clock.notes(), self.notes].concat();
        outline.corrected = &self.corrected | &self.store.corrected;
        Ok(Loaded { study, readings: self.store.readings, inputs: self.store.inputs })
    }
}
