//! What a user can say of a file, to settle what it leaves open.

use super::table::{Mark, Role};
use crate::import::dates::DateOrder;
use encoding_rs::Encoding;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    JobRows,
    MachineRows,
    OperationRows,
    Pairs,
    Hybrid,
    HybridByJob,
    WithSetups,
    TwoMatrices,
    Flexible,
}

impl Layout {
    pub(crate) const NAMES: [(&str, Self); 11] = [
        ("job_by_machine", Self::JobRows),
        ("machine_by_job", Self::MachineRows),
        ("row_per_job", Self::JobRows),
        ("row_per_machine", Self::MachineRows),
        ("row_per_operation", Self::OperationRows),
        ("machine_time_pairs", Self::Pairs),
        ("hybrid", Self::Hybrid),
        ("hybrid_by_job", Self::HybridByJob),
        ("times_then_setups", Self::WithSetups),
        ("times_then_machines", Self::TwoMatrices),
        ("flexible", Self::Flexible),
    ];
}

pub(crate) const MARKS: [(&str, Mark); 2] = [("point", Mark::Point), ("comma", Mark::Comma)];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FileOptions {
    pub instance: Option<String>,
    pub sheets: Vec<String>,
    pub layout: Option<Layout>,
    pub header: Option<bool>,
    pub decimal: Option<Mark>,
    pub dates: Option<DateOrder>,
    pub encoding: Option<&'static Encoding>,
    /// A role with its column, or with none if no column has it.
    pub roles: Vec<(Role, Option<String>)>,
    /// Each stage's name, if given, and its column or pair of columns.
    pub times: Vec<(Option<String>, Vec<String>)>,
}
