//! Policies written in Python. They get copies of what they may see, so they can keep them.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use shopsim::{Dispatch, Plan, Sequence};
use std::sync::{Arc, OnceLock};

pyo3::create_exception!(shopsim, InputError, PyValueError, "A fault in a scenario, a file or a setting.");

/// The first exception of a run, after which no more Python is called.
#[derive(Clone, Default)]
pub struct Failure(Arc<OnceLock<PyErr>>);

impl Failure {
    pub fn unless_failed<T>(&self, call: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if self.0.get().is_some() {
            return None;
        }
        Python::attach(|py| call(py).map_err(|error| _ = self.0.set(error)).ok())
    }

    pub fn raise(&self) -> PyResult<()> {
        self.0.get().map_or(Ok(()), |error| Python::attach(|py| Err(error.clone_ref(py))))
    }
}

/// A waiting job as a dispatch rule sees it. Times are planned ones, in the scenario's unit.
#[pyclass(frozen, get_all, module = "shopsim")]
#[derive(Debug)]
pub struct Waiting {
    job: usize,
    stage: usize,
    now: f64,
    since: f64,
    release: f64,
    time: f64,
    work_left: f64,
    steps_left: f64,
    total_work: f64,
    next_time: f64,
    next_queue: f64,
    setup: f64,
    due: Option<f64>,
    weight: f64,
    job_type: Option<String>,
}

#[pymethods]
impl Waiting {
    fn __repr__(&self) -> String {
        format!("{self:?}")
    }
}

pub struct Rule {
    pub name: String,
    pub function: Py<PyAny>,
    pub failure: Failure,
}

impl Dispatch for Rule {
    fn priority(&self, job: &shopsim::Waiting) -> f64 {
        let seen = Waiting {
            job: job.job(),
            stage: job.stage(),
            now: job.now(),
            since: job.since(),
            release: job.release(),
            time: job.time(),
            work_left: job.work_left(),
            steps_left: job.steps_left(),
            total_work: job.total_work(),
            next_time: job.next_time(),
            next_queue: job.next_queue(),
            setup: job.setup(),
            due: job.due(),
            weight: job.weight(),
            job_type: job.job_type().map(String::from),
        };
        let priority = |py: Python| {
            let given = self.function.call1(py, (seen,))?.into_bound(py);
            let refusal = || format!("the dispatch rule `{}` gave {given:?}; it must give a number", self.name);
            given.extract().ok().filter(|own: &f64| !own.is_nan()).ok_or_else(|| InputError::new_err(refusal()))
        };
        self.failure.unless_failed(priority).unwrap_or(0.0)
    }
}

/// The function takes the fields of the package's `Plan`.
pub struct Sequencer(pub Py<PyAny>, pub Failure);

impl shopsim::Sequencer for Sequencer {
    fn sequence(&self, plan: &Plan) -> Result<Sequence, String> {
        let stages = || 0..plan.stages();
        let job = |job: usize| {
            let times = Vec::from_iter(stages().map(|stage| plan.time(job, stage)));
            let eligible = Vec::from_iter(stages().map(|stage| Vec::from_iter(plan.eligible(job, stage))));
            let dates = (plan.release(job), plan.due(job));
            (times, eligible, plan.route(job), plan.work(job), dates.0, dates.1, plan.weight(job), plan.job_type(job))
        };
        let machines = Vec::from_iter(stages().map(|stage| plan.machines(stage)));
        let fields = (machines, Vec::from_iter((0..plan.jobs()).map(job)), plan.is_routed());
        let order: Option<Vec<usize>> = self.1.unless_failed(|py| self.0.call1(py, fields)?.extract(py));
        order.map(Sequence::from).ok_or_else(|| "its function failed".into())
    }
}
