//! Every key of a scenario. The readers refuse any other, and the JSON Schema is made from the same lists.

pub(super) struct Key {
    pub name: &'static str,
    /// The schema's name for what the value looks like.
    pub form: &'static str,
    pub about: &'static str,
}

macro_rules! keys {
    ($($group:ident { $($name:literal $form:ident $about:literal)* })*) => {$(
        pub(super) const $group: &[Key] = &[$(Key { name: $name, form: stringify!($form), about: $about }),*];
    )*};
}

keys! {
    SCENARIO {
        "stages" stages "The stages in order, or a number of single machines"
        "jobs" jobs "A list of jobs, or one of `file`, `taillard` and `generate`"
        "routes" routes "The route of each job type"
        "resources" resources "People, tools and vehicles that the work shares"
        "travel" travel "Transport times by the stage left and the stage entered; the same both ways unless both are given"
        "policies" policies "The policies to compare"
        "name" text "The study's title"
        "description" text "A few sentences for the report"
        "version" count "The format version, 1"
        "time_unit" text "The unit of all times, such as min"
        "start" text "The date and time of day that time 0 stands for"
        "seed" count "The seed of all random draws"
        "replications" count "How often each policy is simulated"
        "stage_defaults" stage "Stage keys that hold for every stage"
        "spread" number "Turns each fixed processing time p into the bounds p(1 ± spread)"
        "realization" realizations "How times fall between their bounds; a list is a factor"
        "objective" objective "The metric that policies are judged by"
        "deadline" instant "When all jobs should be done"
        "reference" reference "What the gap is measured against"
        "no_wait_launch" launch "What a no-wait booking knows"
        "factors" factors "Names and their levels; every combination is run"
        "metrics" formulas "Metrics of your own, as formulas over the others and the factors"
        "decide" texts "The factors that you control; the others are conditions"
        "require" texts "What a design must meet under every condition, such as service_level >= 0.95"
        "precision" number "Replications are added until the best's mean is known to within this share"
        "wip_limit" count "The most jobs in the shop at once"
        "when_full" when_full "What becomes of an arrival that finds the shop at its wip_limit"
        "warmup" instant "The time before this is left out of the averages"
        "horizon" instant "When the clock stops"
    }
    OBJECTIVE {
        "maximize" text "The metric of which more is better"
        "minimize" text "The metric of which less is better"
    }
    STAGE {
        "name" text "The stage's name"
        "machines" machines "A number of machines, a list of them, or `unlimited`"
        "eligibility" eligibility "nested: machine k runs job types 1 to k"
        "buffer" buffer "Waiting places in front of the stage; 0 is blocking"
        "no_wait" flag "A job starts here the instant it ends on the stage before"
        "transport" time "The time from leaving the stage before to arriving here"
        "batch" batch "A machine takes several jobs together"
    }
    BATCH {
        "size" count "The most jobs in a batch"
        "min" count "The fewest that it starts with, while more can come; 1 by default"
        "wait" instant "It starts with fewer once the oldest job has waited so long"
        "by_type" flag "A batch holds jobs of one type"
    }
    RESOURCE {
        "name" text "The resource's name"
        "count" count "How many there are; 1 by default"
        "shifts" shifts "Working times that repeat"
        "closed" spans "Periods [from, to] in which it is away"
        "priority" phases "The phases whose requests go first, in that order"
    }
    NEEDS {
        "setup" need "To set the machine up"
        "load" need "To load it"
        "process" need "To process the job"
        "unload" need "To unload it"
        "repair" need "To repair the machine"
        "maintenance" need "To service it"
        "transport" need "To bring the job here"
    }
    MAINTENANCE {
        "every" time "It falls due so long, or so many jobs, after the last one ended"
        "takes" time "How long it takes"
        "clock" maintenance_clock "Whether `every` counts processing time, all time or jobs"
    }
    MACHINE {
        "name" text "The machine's name"
        "types" texts "The job types that it may run"
        "speed" number "Processing times are divided by this"
    }
    MACHINE_RULES {
        "learning" learning "The r-th job on a machine takes its time × r^index"
        "setup" setup "Times to set a machine up"
        "failures" failures "Breakdowns and repairs"
        "closed" spans "Periods [from, to] without work"
        "shifts" shifts "Opening times that repeat"
        "set_up_for" text "The type that it is set up for at time 0"
        "down_until" instant "It is down from time 0 to then"
        "maintenance" maintenance "Planned service, which makes the machine as new"
        "load" time "The time to load a job, before processing"
        "unload" time "The time to unload it"
        "needs" needs "The resources that each phase needs"
    }
    LEARNING {
        "index" number "The exponent, usually below 0"
        "rate" number "The share of the time left after each doubling of experience"
    }
    SETUP {
        "initial" setup_times "Before the first job: a time, or times by type"
        "change" change_times "When the type changes: a time, or times by type before and type after"
        "anticipatory" flag "The setup may start before the job is there"
    }
    FAILURES {
        "between" time "The time between failures"
        "repair" time "The time to repair"
        "clock" clock "Whether `between` counts processing time or all time"
        "job" interrupted "What becomes of the job on the machine"
    }
    SHIFTS {
        "period" instant "The length of the pattern, such as 24"
        "open" spans "The shifts [from, to] within it"
    }
    JOB {
        "id" text "The job's name"
        "times" times "Processing times in stage order, or by stage name"
        "route" route "Its steps, in place of `times`"
        "units" number "Its size, by which each step's `per_unit` is multiplied"
        "release" instant "When the job can start"
        "due" due "When it should be done"
        "weight" number "How much its tardiness counts"
        "type" text "Its type, for routes, setups and eligibility"
        "quantity" count "This many copies"
        "after" texts "The jobs that must be done before it is released"
        "done" count "How many of its steps are behind it at time 0"
        "running" running "The machine that has its next step at time 0"
    }
    RUNNING {
        "machine" text "The machine's name"
        "for" instant "How long ago the processing began"
    }
    STEP {
        "at" text "The stage"
        "time" work "The processing time"
        "either" either "Times by stage; the first of those stages to choose the job runs it"
        "name" text "What `then` calls the step; by default its stage's name"
        "setup" time "A setup on every visit, in place of the stage's"
        "transport" time "The time to get here, in place of the stage's"
        "per_unit" time "Times the job's `units`, and added to `time`"
        "then" then "Where the job goes next: a step, `done`, `scrap`, or a map of those to chances"
        "load" time "The time to load, in place of the machine's"
        "unload" time "The time to unload, in place of the machine's"
        "needs" needs "The resources that each phase needs, in place of the machine's"
        "take" need "Tools that the job holds from this step on"
        "give" texts "Tools that it gives back at the end of this step"
        "parallel" branches "Routes that run side by side; the job goes on when all have ended"
        "combine" count "So many jobs go on as one"
    }
    BRANCH {
        "route" route "The branch's steps"
        "copies" time "How many run side by side: a number, [low, high], or a distribution of whole numbers"
    }
    RANDOM_ROUTE {
        "random" random_route "Different stages in random order"
    }
    RANDOM_STEPS {
        "steps" bound "How many stages a job visits"
        "time" time "The time at each"
    }
    JOB_SOURCE {
        "file" texts "A job table or a benchmark file, or the files of an export, relative to the scenario"
        "taillard" count "One of Taillard's instances, 1 to 120"
        "generate" generate "A stream of jobs drawn at random, or a list of streams"
    }
    FILE {
        "instance" text "Which instance of a benchmark file: a number from 1, or a name"
        "sheet" texts "Which sheets of a workbook, by name or by number from 1"
        "layout" layout "What the rows are"
        "columns" columns "What the columns hold, each by its header or its number from 1"
        "header" flag "Whether the table has a row of headers"
        "decimal" decimal "The decimal mark"
        "dates" dates "The order in dates such as 03/04/2027"
        "encoding" text "The text's encoding, such as windows-1250"
    }
    COLUMNS {
        "times" any "The stages' columns: a list, or a map by stage name; a pair [low, high] gives bounds"
        "id" text "The job's name; null if no column holds it"
        "release" text "The release"
        "due" text "The due date"
        "weight" text "The weight"
        "type" text "The type"
        "quantity" text "The quantity"
        "stage" texts "With a row per operation, its stage; with machines and times in pairs, each step's"
        "step" text "With a row per operation, its number in the job; null if neither a column nor the rows give an order"
        "time" any "With a row per operation, its time, or a pair [low, high]"
        "per_unit" any "Times for one unit, which the quantity multiplies"
        "setup" texts "The setup before each of the times"
        "unit" texts "The unit of the times in its row"
        "base" text "The quantity that a time per unit is given for"
        "route" texts "All the steps of a job in one cell"
        "product" text "What orders and routings are joined by"
        "machines" text "The number of machines in a work centre"
        "start" text "In an event log, when an operation started"
        "end" text "When it ended"
        "lifecycle" text "In an event log, whether a row is a start or a completion"
        "timestamp" text "When that was"
        "ignore" texts "Columns to leave out"
    }
    GENERATE {
        "count" count "The number of jobs; with a `horizon` it may be left out"
        "times" times "Per stage: a number, a distribution, or [low, high] of those"
        "route" stream_route "The jobs' steps, or {random: {steps, time}}"
        "units" number "Each job's size, for `per_unit`"
        "first" instant "The first release"
        "quantity" bound "The jobs in each arrival"
        "type" any "A name, a list of names, shares by name, or a distribution of whole numbers"
        "weight" time "A number or a distribution"
        "interarrival" time "The time from one release to the next"
        "due" generated_due "{flow_factor: f} for release + f × planned work, or a time after the release"
        "seed" count "Fixes one set of jobs for all replications"
    }
    FLOW_FACTOR {
        "flow_factor" number "The due date is the release plus this many times the planned work"
    }
    BY_MACHINE {
        "by_machine" times "Times by machine name; a machine left out may not run the job"
    }
    DISTRIBUTION {
        "dist" family "The family"
        "low" instant "The least value"
        "high" instant "The greatest value"
        "mode" instant "The likeliest value"
        "mean" instant "The mean"
        "sd" instant "The standard deviation"
        "shape" number "Weibull's shape"
        "scale" instant "Weibull's scale"
        "values" texts "Observed times"
        "weights" texts "How likely each of the values is; by default all alike"
        "k" count "Erlang's number of phases"
        "shift" instant "Added to every draw"
    }
    REALIZATION {
        "shape" shape "The shape"
        "sigmas" number "For normal: the standard deviations between the bounds"
        "rate" number "For the exponentials: how fast the density falls"
    }
    POLICY {
        "name" text "The policy's name in results"
        "sequence" sequence "The order at the first stage: a rule, or a list of job ids"
        "assign" assign "How jobs get their first-stage machine"
        "dispatch" dispatch "The choice among waiting jobs"
        "formula" text "Short for dispatch: {formula: …}"
        "lambda" number "Bounds are planned as (1 − lambda)·low + lambda·high"
        "release" release "Workload control: jobs wait in a pool until the stages' loads let them in"
        "schedule" schedule "A plan for the whole shop: optimize, robust, or {file: …}"
        "follow" follow "Whether the plan's order is kept to, or is only a priority"
        "keep" keep "Frozen work: what a plan starts before a time keeps its machine and its order"
    }
    PLAN_FILE {
        "file" text "A table with the columns job, machine and start, relative to the scenario"
        "policy" text "Of several plans in it, that of this policy"
        "cell" text "Of several plans in it, that of this cell"
        "sheet" text "Which sheet of a workbook: a name, or a number from 1"
        "decimal" decimal "The decimal mark"
        "dates" dates "The order in dates such as 03/04/2027"
        "encoding" text "The text's encoding, such as windows-1250"
    }
    KEEP {
        "until" instant "What starts before this is kept"
    }
    RELEASE {
        "norm" instant "The most corrected load that a stage may have"
        "every" instant "The time from one review of the pool to the next"
    }
    FORMULA {
        "formula" text "A job's priority; the lowest goes first"
    }
    POLICY_OPTIONS {
        "stage" text "For spt and lpt: sort by this stage"
        "start" any "For insertion: the order in which jobs are taken"
        "effort" number "For searches: a multiple of the usual work, the same on any machine"
        "seconds" number "For searches: wall time"
        "risk" risk "For robust: what to minimise"
        "assume" realization "For robust: the realization to plan for"
        "k" number "For atc and atcs: the look-ahead"
        "k2" number "For atcs: how little setups count"
    }
}
