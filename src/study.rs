//! Cells × policies × replications on threads, and the statistics that come of them.

mod cell_result;
mod design;
mod effects;
mod fit;
mod ledger;
mod load;
mod outline;
mod prepare;
mod replicate;
mod runner;
mod share;
mod stats;
mod tally;
mod variance;
mod verdict;

pub(crate) use cell_result::{CellResult, PolicyResult};
pub(crate) use design::{Design, JobSource, Reference, Study};
pub(crate) use effects::{Findings, Overview};
pub(crate) use fit::{Advice, Candidate, Fit};
pub(crate) use ledger::{Ledger, Piece};
pub(crate) use load::overloads;
pub(crate) use outline::{
    Cell, Correction, DesignOutline, Factor, Fingerprint, Outline, level_in_words, levels_in_words,
};
pub(crate) use runner::{Lend, Runner, Watcher};
pub(crate) use share::{Shard, Span};
pub(crate) use stats::{Estimate, Summary};
pub(crate) use tally::Schedule;
pub(crate) use variance::variance_shares;
pub(crate) use verdict::Verdict;
