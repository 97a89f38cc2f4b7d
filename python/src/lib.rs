//! `shopsim._core`: runs with the GIL released. The package's Python files give it its face.

mod policies;

use policies::{Failure, InputError, Rule, Sequencer, Waiting};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use shopsim::{Registry, bridge};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

fn raised(error: shopsim::Error) -> PyErr {
    if error.is_bad_input() { InputError::new_err(error.to_string()) } else { PyOSError::new_err(error.to_string()) }
}

#[pyclass(frozen, module = "shopsim._core")]
struct Found(bridge::Found);

#[pymethods]
impl Found {
    #[getter]
    fn readings(&self) -> Vec<String> {
        self.0.readings.clone()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    fn part(&self, py: Python, name: &str) -> Option<String> {
        py.detach(|| self.0.part(name))
    }

    fn write(&self, py: Python, folder: PathBuf, charts: bool) -> PyResult<Vec<String>> {
        py.detach(|| self.0.write(&folder, charts)).map_err(raised)
    }
}

type Functions = BTreeMap<String, Py<PyAny>>;

/// `run`, or else `improve`.
#[pyfunction]
fn study(
    py: Python,
    improves: bool,
    scenario: (PathBuf, Option<String>),
    flags: Vec<String>,
    policies: (Functions, Functions),
    progress: Py<PyAny>,
) -> PyResult<Found> {
    const ABOUT: &str = "a function in Python";
    let ((path, text), (sequences, dispatch)) = (scenario, policies);
    let (mut registry, failure) = (Registry::default(), Failure::default());
    let names = |key, functions: &Functions| Vec::from_iter(functions.keys().map(|name| (key, name.clone())));
    let added = [names("sequence", &sequences), names("dispatch", &dispatch)].concat();
    for (name, function) in sequences {
        registry.add_sequencer(&name, ABOUT, Sequencer(function, failure.clone()));
    }
    for (name, function) in dispatch {
        registry.add_dispatch(&name, ABOUT, Rule { name: name.clone(), function, failure: failure.clone() });
    }
    let request = bridge::Request { path: &path, text: text.as_deref(), flags: &flags, registry: &registry, added };
    let found = py.detach(|| {
        let look = |py: Python, done: f64| py.check_signals().and_then(|()| progress.call1(py, (done,)).map(drop));
        let onlooker = &mut |done| failure.unless_failed(|py| look(py, done)).is_some();
        if improves { request.improve(onlooker) } else { request.run(onlooker) }
    });
    failure.raise()?;
    found.map(Found).map_err(raised)
}

#[pyfunction]
fn fit(py: Python, path: PathBuf, set: Vec<String>) -> PyResult<Found> {
    py.detach(|| bridge::fit(&path, &set)).map(Found).map_err(raised)
}

#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| bridge::command(arguments))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("InputError", module.py().get_type::<InputError>())?;
    module.add_class::<Found>()?;
    module.add_class::<Waiting>()?;
    module.add_function(wrap_pyfunction!(study, module)?)?;
    module.add_function(wrap_pyfunction!(fit, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
