//! How much input is taken. The scenario format page lists these.

pub(crate) const SCENARIO_BYTES: u64 = 16 << 20;
pub(crate) const FILE_BYTES: u64 = 64 << 20;
pub(crate) const UNPACKED_BYTES: u64 = 256 << 20;
pub(crate) const NESTING: usize = 32;
/// In a scenario, with its aliases written out.
pub(crate) const VALUES: usize = 2_500_000;
pub(crate) const TABLE_CELLS: usize = 12_000_000;
pub(crate) const TABLE_COLUMNS: usize = 16_384;
/// That are read together.
pub(crate) const FILES: usize = 16;
pub(crate) const SHEETS: usize = 1_000;
pub(crate) const JOBS: usize = 2_000_000;
/// Jobs × stages.
pub(crate) const OPERATIONS: usize = 10_000_000;
pub(crate) const STAGES: usize = 1_000;
pub(crate) const MACHINES: usize = 10_000;
pub(crate) const RESOURCES: usize = 1_000;
pub(crate) const RESOURCE_UNITS: usize = 1_000_000;
/// The jobs of one batch or of one `combine`, and the copies of one branch.
pub(crate) const COMBINED: usize = 10_000;
pub(crate) const COPIES: f64 = 10_000.0;
pub(crate) const POLICIES: usize = 100;
/// Under `metrics`, and under `require`.
pub(crate) const OWN_METRICS: usize = 50;
pub(crate) const CELLS: usize = 20_000;
/// Machines × policies, over all cells.
pub(crate) const MACHINE_RESULTS: usize = 5_000_000;
pub(crate) const REPLICATIONS: u64 = 1_000_000_000;
pub(crate) const SCHEDULE_ROWS: u128 = 10_000_000;
pub(crate) const RAW_VALUES: u128 = 50_000_000;
pub(crate) const JOB_ROWS: u128 = 2_000_000;
/// Completion times kept for the jobs' percentiles.
pub(crate) const COMPLETIONS: u128 = 1_000_000;
/// The jobs of streams that may be in the shop at once: in all, under a rule that looks at each for every choice, and
/// as jobs × steps where their times are drawn for them.
pub(crate) const BACKLOG: usize = 200_000;
pub(crate) const SCANNED_BACKLOG: usize = 10_000;
pub(crate) const BACKLOG_OPERATIONS: usize = 2_000_000;
/// In one replication with a horizon.
pub(crate) const STREAMED_JOBS: usize = 2_000_000_000;
pub(crate) const STREAMS: usize = 1_000;
/// Of one route, with each alternative; and the same as expected on a job's way through it.
pub(crate) const STEPS: usize = 1_000;
pub(crate) const EXPECTED_STEPS: f64 = 100_000.0;
/// With a horizon: the operations in schedule.csv for each cell and policy.
pub(crate) const TRACED: usize = 100_000;
/// Types × policies, over all cells.
pub(crate) const TYPE_RESULTS: u128 = 200_000;

pub(crate) fn check_size(jobs: usize, stages: usize) -> Result<(), String> {
    if stages > STAGES {
        Err(format!("{stages} stages are above the limit of {STAGES}; join or leave out some stages"))
    } else if jobs > JOBS {
        Err(format!("{jobs} jobs are above the limit of {JOBS}; use fewer jobs"))
    } else if jobs * stages > OPERATIONS {
        Err(format!("{jobs} jobs × {stages} stages are above the limit of {OPERATIONS} operations; use fewer jobs"))
    } else {
        Ok(())
    }
}
