//! Cells × policies × replications on threads, and the statistics that come of them.

mod backlog;
mod bottleneck;
mod cell_result;
mod changes;
mod conclusions;
mod decide;
mod design;
mod earlier;
mod effects;
mod findings;
mod fit;
mod floor_result;
mod improve;
mod ledger;
mod observed;
mod outline;
mod packed;
mod prepare;
mod question;
mod replicate;
mod restraint;
mod runner;
mod schedule;
mod share;
mod stats;
mod stories;
mod tally;
mod types;
mod unseen;
mod variance;
mod verdict;
pub(crate) mod ways;
mod workshop;

pub(crate) use cell_result::{CellResult, PolicyResult};
pub(crate) use decide::{Check, Choice, Ranked, Standing, candidates};
pub(crate) use design::{Design, JobSource, Reference, Study};
pub(crate) use findings::{Findings, Overview};
pub(crate) use fit::{Advice, Candidate, Fit};
pub(crate) use improve::{Improvement, Improvements, Means, improve};
pub(crate) use ledger::{Ledger, Piece};
pub(crate) use observed::{Band, Observed};
pub(crate) use outline::{
    Cell, Correction, DesignOutline, Factor, Fingerprint, Outline, Start, Traits, level_in_words, levels_in_words,
};
pub(crate) use question::{Derived, Operand, Question, Requirement};
pub(crate) use restraint::{Bottleneck, Restraint};
pub(crate) use runner::{Lend, Runner, Watcher};
pub(crate) use schedule::Schedule;
pub(crate) use share::{Shard, Span};
pub(crate) use stats::{Estimate, Summary};
pub(crate) use stories::Story;
pub(crate) use types::TypeResult;
pub(crate) use unseen::{chance_of_unseen, unbroken_stages};
pub(crate) use variance::variance_shares;
pub(crate) use verdict::Verdict;
pub(crate) use ways::{Case, Visit};

/// The inner types that a shard has to keep.
pub(crate) mod kept {
    pub(crate) use super::backlog::Backlog;
    pub(crate) use super::cell_result::{JobResult, Versus};
    pub(crate) use super::floor_result::{ResourceResult, StageResult};
    pub(crate) use super::ledger::Body;
    pub(crate) use super::observed::ObservedTally;
    pub(crate) use super::packed::{Packed, Row};
    pub(crate) use super::schedule::PackedTrace;
    pub(crate) use super::stats::{ExactSum, Histogram, Moments, Pair, Side, Stream, Zoom};
    pub(crate) use super::stories::StoryTally;
    pub(crate) use super::tally::{Order, PolicyTally, Tally};
    pub(crate) use super::types::TypeTally;
}
