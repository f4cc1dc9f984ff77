//! A certificate that the verifier has accepted. Its numbers reach Python as `Fraction`s.

use crate::{InputError, Rejected, Stated, raised};
use pyo3::prelude::*;
use seqbound::quantum::{Kraus, Null};
use seqbound::verifier::format::v2::{Case, Number};
use seqbound::verifier::format::v3::Turn;
use seqbound::verifier::{Figure, text};
use seqbound::{Limits, Move, Rational, Statement, Theorem, host};
use std::path::PathBuf;

#[pyclass(frozen, module = "seqbound._native")]
pub struct Verified {
    pub bytes: Vec<u8>,
    pub theorem: Theorem,
}

/// An input, an output, a weight, and a matrix of real and imaginary parts.
type Operator = (usize, usize, Rational, Vec<Vec<(Rational, Rational)>>);

/// Some systems, and the real and imaginary parts of their ket.
type Factor = (Vec<usize>, Vec<(Rational, Rational)>);
/// The fields of Python's `Repetition`.
type Repeated = (
    usize,
    usize,
    String,
    Rational,
    Option<Rational>,
    Option<Rational>,
    String,
);

/// A state, a signal, an answer, a next state and their probability.
type Line = (usize, String, String, usize, Rational);

/// The parameters, the controls of each round of a prefix, and those of each turn of a cycle as text.
type Periodic = (Vec<Rational>, Vec<Vec<Rational>>, Vec<Vec<String>>);

fn values(numbers: &[Number]) -> Vec<Rational> {
    numbers.iter().map(|number| number.0.clone()).collect()
}

#[pymethods]
impl Verified {
    /// Verifies a file, under the limits that these flags of `verify` set.
    #[new]
    fn new(py: Python, bytes: &[u8], flags: Vec<String>) -> PyResult<Self> {
        let limits = host::parse(&flags).map_err(raised)?;
        let theorem = py
            .detach(|| seqbound::verify(bytes, &limits))
            .map_err(|error| Rejected::new_err(error.to_string()))?;
        let bytes = bytes.to_vec();
        Ok(Self { bytes, theorem })
    }

    fn contents(&self) -> &[u8] {
        &self.bytes
    }

    /// The line of `verify --json`.
    fn json(&self) -> String {
        self.theorem.to_json("").to_string()
    }

    /// The theorem in words, with the problem's names if it is given: its statement, and the rest.
    fn text(&self, problem: Option<&Stated>) -> (String, String) {
        let body = self.theorem.lifted();
        let names = problem.map_or(&body.names, |stated| stated.0.names());
        let whole = self.theorem.lay_out(names, false);
        let statement = body.statement.lay_out(names, false, &Limits::default());
        let lines = statement.map_or(1, |text| text.trim_end().lines().count());
        let end = whole
            .match_indices('\n')
            .nth(lines - 1)
            .map_or(0, |(at, _)| at);
        (whole[..end].into(), whole[end..].into())
    }

    fn rounds(&self) -> Option<usize> {
        self.theorem.rounds()
    }

    /// The exact number under a key of the JSON.
    fn number(&self, key: &str) -> Option<Rational> {
        let theorem = &self.theorem;
        match key {
            "lower" => theorem.lower(),
            "upper" => theorem.upper(),
            "limit" => theorem.limit().map(|limit| theorem.in_own_sense(&limit)),
            "strategy_limit" => theorem
                .formula_in_own_sense(&theorem.attained()?.formula)
                .limit(),
            _ => {
                let figure = Figure::ALL.iter().find(|figure| figure.key() == key)?;
                theorem.figure(*figure).cloned()
            }
        }
    }

    fn at(&self, py: Python, rounds: Rational) -> PyResult<Rational> {
        py.detach(|| self.theorem.upper_at(rounds.to_integer()))
            .map(|bound| self.theorem.in_own_sense(&bound))
            .map_err(|error| InputError::new_err(error.to_string()))
    }

    fn attained_at(&self, py: Python, rounds: Rational) -> PyResult<Option<Rational>> {
        py.detach(|| self.theorem.attained_at(rounds.to_integer()))
            .map(|bound| Some(self.theorem.in_own_sense(&bound?)))
            .map_err(|error| InputError::new_err(error.to_string()))
    }

    fn long_run(&self) -> Option<(Rational, Rational, u32)> {
        (self.theorem.long_run()).map(|limits| (limits.lower, limits.upper, limits.power))
    }

    /// The strategy for all N: its parameters, its prefix, and each control of its cycle as a polynomial in the state.
    fn attained(&self) -> Option<Periodic> {
        let (attained, names) = (self.theorem.attained()?, self.theorem.variable_names());
        let written = |turn: &Turn| {
            turn.controls
                .iter()
                .map(|p| text::polynomial(p, names))
                .collect()
        };
        Some((
            values(&attained.parameters),
            attained.prefix.iter().map(|round| values(round)).collect(),
            attained.cycle.iter().map(written).collect(),
        ))
    }

    /// The lines of the controller's table, and that as text. The problem gives the names, if it is given.
    fn controller(&self, problem: Option<&Stated>) -> Option<(Vec<Line>, String)> {
        let names = problem.map_or(&self.theorem.lifted().names, |stated| stated.0.names());
        let moves = Move::named(&self.theorem, names)?;
        let table = Move::table(&moves, false);
        let line = |it: Move| (it.state, it.signal, it.answer, it.next, it.probability);
        Some((moves.into_iter().map(line).collect(), table))
    }

    /// Those of the parameters, the controls and the state.
    fn names(&self) -> [&[String]; 3] {
        let theorem = &self.theorem;
        [
            theorem.parameter_names(),
            theorem.control_names(),
            theorem.state_names(),
        ]
    }

    fn strategy(&self) -> Option<(Vec<Rational>, Vec<Vec<Rational>>)> {
        let strategy = self.theorem.strategy()?;
        let controls = strategy.controls.iter().map(|round| values(round));
        Some((values(&strategy.parameters), controls.collect()))
    }

    fn states(&self, py: Python) -> PyResult<Vec<Vec<Rational>>> {
        py.detach(|| self.theorem.states())
            .map_err(|error| Rejected::new_err(error.to_string()))
    }

    fn kraus(&self) -> Option<Vec<Operator>> {
        let listed = |kraus: Kraus| {
            let levels = 0..kraus.matrix.dimension();
            let entry = |i, j| {
                let z = kraus.matrix.entry(i, j).clone();
                (z.re, z.im)
            };
            let row = |i| levels.clone().map(|j| entry(i, j)).collect();
            let matrix = levels.clone().map(row).collect();
            (kraus.input, kraus.output, kraus.weight, matrix)
        };
        Some(Kraus::of(&self.theorem)?.into_iter().map(listed).collect())
    }

    fn null(&self) -> Option<&'static str> {
        match self.theorem.lifted().statement {
            Statement::Protocol(_) => Some(Null::Separable.name()),
            Statement::Biseparable(_) => Some(Null::Biseparable.name()),
            _ => None,
        }
    }

    fn product(&self) -> Option<[Factor; 2]> {
        let Case::Bipartitions { product, .. } = &self.theorem.lifted().proof.case else {
            return None;
        };
        let factors = product.as_ref()?.factors(self.theorem.rounds()?);
        Some(factors.map(|(systems, ket)| {
            (
                systems,
                ket.iter().map(|z| (z.0.0.clone(), z.1.0.clone())).collect(),
            )
        }))
    }

    /// What the command `repeat` says, with these flags.
    fn repeat(&self, py: Python, flags: Vec<String>) -> PyResult<Repeated> {
        let answer =
            || host::repeat(&self.theorem, &flags).map(|answer| (answer.to_string(), answer));
        let (text, host::Repeated { trial, test, .. }) = py.detach(answer).map_err(raised)?;
        let (proved, conditional) = match trial.assumes_a_state {
            true => (None, test.type_ii),
            false => (test.type_ii, None),
        };
        Ok((
            test.runs,
            test.threshold,
            trial.null,
            test.type_i,
            proved,
            conditional,
            text,
        ))
    }

    fn is_about(&self, problem: &Stated) -> bool {
        (self.theorem.lifted().statement).same_problem(problem.0.statement())
    }

    /// Writes the file as `prove` would, and tells what became of any that was there.
    fn save(
        &self,
        py: Python,
        path: PathBuf,
        force: bool,
        source: Option<PathBuf>,
    ) -> PyResult<Option<String>> {
        py.detach(|| host::save(&self.bytes, &self.theorem, &path, force, source.as_deref()))
            .map_err(raised)
    }
}
