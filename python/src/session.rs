//! The long calls. One thread makes them, while another watches and may interrupt.

use crate::theorem::Verified;
use crate::{Stated, raised};
use pyo3::prelude::*;
use seqbound::Rational;
use seqbound::host::{self, Proved, Source};
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[pyclass(frozen, module = "seqbound._native")]
pub struct Session(host::Session);

/// A certificate, its notes, whether it falls short of `exact`, any estimate, and any remark on the strategy.
type Proof = (
    Verified,
    Vec<String>,
    bool,
    Option<Estimate>,
    Option<String>,
);
/// A coefficient, a power of N, an error, and all that in words.
type Estimate = (f64, usize, f64, String);
/// The coordinates of a policy, its problem's file, and the rows of the learning curve.
type Policy = (Vec<(String, Rational)>, String, Vec<host::CurveRow>);

fn proof(proved: Proved) -> Proof {
    let verified = Verified {
        bytes: proved.certificate.bytes().to_vec(),
        theorem: proved.certificate.theorem().clone(),
    };
    let estimate = (proved.estimate).map(|e| (e.coefficient, e.power, e.error, e.to_string()));
    (
        verified,
        proved.notes,
        proved.is_short,
        estimate,
        proved.unmatched,
    )
}

#[pymethods]
impl Session {
    #[new]
    fn new(threads: Option<NonZeroUsize>) -> PyResult<Self> {
        host::Session::new(threads).map(Self).map_err(raised)
    }

    fn status(&self) -> String {
        self.0.status()
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }

    fn state(
        &self,
        py: Python,
        words: Vec<String>,
        name: &str,
        contents: &[u8],
    ) -> PyResult<Stated> {
        py.detach(|| self.0.state(&words, Source { name, contents }))
            .map(Stated)
            .map_err(raised)
    }

    fn prove(&self, py: Python, problem: &Stated, flags: Vec<String>) -> PyResult<Proof> {
        py.detach(|| self.0.prove(&problem.0, &flags))
            .map(proof)
            .map_err(raised)
    }

    fn optimize(
        &self,
        py: Python,
        words: Vec<String>,
        name: &str,
        contents: &[u8],
        checkpoint: Option<PathBuf>,
    ) -> PyResult<(Proof, Policy)> {
        let source = Source { name, contents };
        let found = py
            .detach(|| self.0.optimize(&words, source, checkpoint.as_deref()))
            .map_err(raised)?;
        Ok((proof(found.proved), (found.policy, found.file, found.curve)))
    }
}
