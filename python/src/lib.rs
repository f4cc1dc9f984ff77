//! `seqbound._native`: the façade's types for the Python package, which is in `python/seqbound`.
//!
//! Every call that can take long releases the interpreter, and none calls back into it.

#![cfg(feature = "extension")]

mod session;
mod theorem;

use pyo3::prelude::*;
use seqbound::host::{self, Failure};
use seqbound::{Allocator, Limits, Problem, verifier};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator::GUARDED;

pyo3::import_exception!(seqbound._errors, InputError);
pyo3::import_exception!(seqbound._errors, NoBound);
pyo3::import_exception!(seqbound._errors, Rejected);

/// The exception for what would end the command line.
fn raised(failure: impl Into<Failure>) -> PyErr {
    let failure = failure.into();
    match failure.code() {
        host::NO_RESULT => NoBound::new_err(failure.to_string()),
        _ => InputError::new_err(failure.to_string()),
    }
}

/// A problem that has been read and checked.
#[pyclass(frozen, module = "seqbound._native")]
struct Stated(Problem);

#[pymethods]
impl Stated {
    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn text(&self, py: Python) -> PyResult<String> {
        let (statement, names) = (self.0.statement(), self.0.names());
        py.detach(|| statement.lay_out(names, false, &Limits::default()))
            .map_err(|error| InputError::new_err(error.to_string()))
    }
}

/// The keys of a TOML file as JSON, with its numbers as text.
#[pyfunction]
fn keys(name: &str, contents: &[u8]) -> PyResult<String> {
    host::keys(name, contents).map_err(raised)
}

/// Whether a file is in the `.POMDP` format.
#[pyfunction]
fn is_pomdp(name: &str, contents: &[u8]) -> bool {
    host::is_pomdp(name, contents)
}

/// The file of a built-in protocol.
#[pyfunction]
fn built_in(name: &str) -> Option<&'static str> {
    host::built_in(name)
}

/// Writes a file whole or not at all.
#[pyfunction]
fn write(path: PathBuf, contents: &[u8]) -> PyResult<()> {
    seqbound::write_atomically(&path, contents)
        .map_err(|error| raised(Failure::unwritable(&path, error)))
}

/// Runs `seqbound` or `verify`, whichever the first word is, and gives its exit code.
#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> u8 {
    let code = py.detach(
        || match words.first().is_some_and(|name| name == "verify") {
            true => verifier::command::main(words),
            false => host::main(words),
        },
    );
    // An `ExitCode` tells its number only by comparison.
    (0..u8::MAX)
        .find(|&number| ExitCode::from(number) == code)
        .unwrap_or(u8::MAX)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Stated, built_in, command, is_pomdp, keys, session::Session, theorem::Verified, write,
    };
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        super::ALLOCATOR.prepare();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
