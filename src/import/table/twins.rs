//! With a row per job: columns that are about the same stage, and would each pass for a stage of their own.

use super::vocabulary::has;
use super::{Frame, Reading, StageColumns};
use crate::import::{FileOptions, Flaw};
use crate::words::quoted;
use std::collections::HashMap;

const STARTS: &str = "start started starts begin beginn anfang debut inicio inizio";
const ENDS: &str = "end ended ends finish finished stop completion ende fin fine";
const PLANNED: &str = "plan planned standard std estimate estimated est target soll prevu previsto";
const ACTUAL: &str = "actual act real measured ist reel effettivo";

/// The first two columns whose headers differ only in a word from each list.
fn twins(frame: &Frame, stages: &[StageColumns], [first, second]: [&str; 2]) -> Option<[usize; 2]> {
    let subject = |stage: &StageColumns, list: &str| {
        let words = &frame.columns[stage.low].heading.words;
        let rest = Vec::from_iter(words.iter().filter(|word| !has(list, word)).cloned());
        (!rest.is_empty() && rest.len() < words.len()).then_some((rest, stage.low))
    };
    let seconds = HashMap::<_, _>::from_iter(stages.iter().filter_map(|stage| subject(stage, second)));
    stages
        .iter()
        .filter_map(|stage| subject(stage, first))
        .find_map(|(rest, column)| Some([column, *seconds.get(&rest)?]))
}

pub(super) fn check(frame: &Frame, reading: &Reading, options: &FileOptions) -> Result<(), Flaw> {
    let label = |column: usize| quoted(&frame.columns[column].label());
    if let Some([start, end]) = twins(frame, &reading.stages, [STARTS, ENDS]) {
        return Err(frame.at_header(format!(
            "{} and {} look like the two ends of one operation; give each stage one column with its duration or, if each \
             of these is a stage, write `columns: {}`",
            label(start),
            label(end),
            reading.stating_times(frame, options).columns_text()
        )));
    }
    let Some([planned, actual]) = twins(frame, &reading.stages, [PLANNED, ACTUAL]) else { return Ok(()) };
    let without = |list: &str| {
        let stays = |stage: &&StageColumns| !frame.columns[stage.low].heading.words.iter().any(|word| has(list, word));
        Reading { stages: reading.stages.iter().filter(stays).cloned().collect(), ..Reading::default() }
            .stating_times(frame, options)
    };
    let ways = [("for the planned times", without(ACTUAL)), ("for the actual ones", without(PLANNED))];
    Err(frame.doubt(planned, &format!("and {} look like two times of one stage", label(actual)), ways))
}
