//! Sequential models whose fields are public, and the problems that certificate format 1 can state.

use crate::families::automata::automaton::Memory;
use crate::families::automata::process;
pub use crate::families::automata::words::{binary_words, is_deterministic, read_words};
pub use crate::families::model::builder::Builder;
use crate::families::model::file;
use crate::poly::{Poly, Rational};
use crate::problem::input::Table;
use crate::problem::{self, Family, Guess, validate};
pub use crate::problem::{Domain, InductionHints, Phase, ProblemError, Rounds, Variable};
use seqbound_verifier::format::{Body, Statement, v2};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// All that the prover needs.
#[derive(Clone, Debug)]
pub struct Problem {
    /// What the certificate will be about.
    pub statement: Statement,
    /// The statement as a sequential model. The verifier derives its own, and the two must agree.
    pub model: Model,
    /// Advice, which can change how tight a bound is but never whether it is sound.
    pub hints: Hints,
}

/// What a family or a file suggests.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// A whole group of renamings of the variables (each a table over all of them) that map the
    /// dynamics, rewards and constraints to themselves, though not necessarily the start.
    pub symmetries: Vec<Vec<usize>>,
    /// Polynomials in the parameters whose level sets make good cuts.
    pub cuts: Vec<Poly>,
    /// Polynomials in state and parameters that are claimed to stay at least 0, such as declared ranges.
    pub claims: Vec<Poly>,
    /// The shape of a forward induction.
    pub induction: Option<InductionHints>,
    /// Good controls for each round, in a model with no parameters.
    pub guess: Option<Vec<Vec<f64>>>,
    /// A whole proof, from a family that can write one down. It is verified like any other.
    pub proof: Option<Body>,
}

/// A state that evolves for some rounds under parameters and controls, earning rewards.
///
/// Variables are numbered: parameters, controls, state, and then the clock α of an induction.
/// Proofs name constraints by position, so their order is that of `docs/referee/format.md`.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The number of rounds, or `None` for all numbers at once.
    pub rounds: Option<usize>,
    /// Unknown, and the same in every round.
    pub parameters: Vec<Variable>,
    /// Chosen afresh in each round.
    pub controls: Vec<Variable>,
    /// The name of each coordinate of the state.
    pub state: Vec<String>,
    /// The state in round 1, as polynomials in the parameters.
    pub start: Vec<Poly>,
    /// Polynomials in parameters and controls that are at least 0, ranges included.
    pub inequalities: Vec<Poly>,
    /// Polynomials in parameters and controls that are 0.
    pub equalities: Vec<Poly>,
    /// Polynomials in the state that the statement itself keeps at least 0, as for probabilities.
    pub facts: Vec<Poly>,
    /// The distinct kinds of round.
    pub phases: Vec<Phase>,
    /// Indices into `phases`, repeated for as long as the model runs.
    pub schedule: Vec<usize>,
    /// Earned as well in the last round.
    pub last: Poly,
    /// How to make controls exactly feasible, where the constraints are too hard to solve in general.
    pub snap: Option<Snap>,
}

/// Maps one round's approximate controls to a feasible rational point within about `tolerance`.
pub type Snap = fn(controls: &[f64], tolerance: f64) -> Option<Vec<Rational>>;

impl Model {
    /// The numbers of the parameters.
    pub fn parameter_indices(&self) -> Range<usize> {
        0..self.parameters.len()
    }

    /// The numbers of the controls.
    pub fn control_indices(&self) -> Range<usize> {
        self.parameters.len()..self.parameters.len() + self.controls.len()
    }

    /// The numbers of the state's coordinates.
    pub fn state_indices(&self) -> Range<usize> {
        let first = self.control_indices().end;
        first..first + self.state.len()
    }

    /// The number of the clock α.
    pub fn clock_index(&self) -> usize {
        self.state_indices().end
    }

    /// The parameters and then the controls.
    pub fn unknowns(&self) -> impl Iterator<Item = &Variable> {
        self.parameters.iter().chain(&self.controls)
    }

    /// The kind of round `round`, counted from 1.
    pub fn phase(&self, round: usize) -> &Phase {
        &self.phases[self.phase_index(round)]
    }

    /// The position in `phases` of the kind of round `round`.
    pub fn phase_index(&self, round: usize) -> usize {
        self.schedule[(round - 1) % self.schedule.len()]
    }

    /// All that round `round` earns, the last reward included.
    pub fn reward(&self, round: usize) -> Poly {
        let each = &self.phase(round).reward;
        if Some(round) == self.rounds {
            each + &self.last
        } else {
            each.clone()
        }
    }

    /// `poly` with the state replaced by `state`.
    pub fn at_state(&self, poly: &Poly, state: &[Poly]) -> Poly {
        let first = self.state_indices().start;
        poly.substitute(|v| state.get(v.checked_sub(first)?))
    }

    /// As the prover takes it, unless its tables do not fit together.
    pub(super) fn checked(&self) -> Result<problem::Model, ProblemError> {
        let model = self.unchecked();
        validate::model(&model)?;
        Ok(model)
    }

    /// As the prover takes it.
    pub(super) fn unchecked(&self) -> problem::Model {
        let model = self.clone();
        problem::Model {
            rounds: model.rounds,
            parameters: model.parameters,
            controls: model.controls,
            state: model.state,
            start: model.start,
            inequalities: model.inequalities,
            equalities: model.equalities,
            facts: model.facts,
            phases: model.phases,
            schedule: model.schedule,
            last: model.last,
            snap: model.snap.map(unnamed),
            ..Default::default()
        }
    }
}

impl Hints {
    /// Claims that variable `index` stays between `low` and `high`.
    pub fn claim_range(&mut self, index: usize, low: &Rational, high: &Rational) {
        let mut own = problem::Hints::default();
        own.claim_range(index, low, high);
        self.claims.extend(own.claims);
    }
}

/// The one way from a problem whose fields anyone may have set.
impl TryFrom<Problem> for crate::Problem {
    type Error = ProblemError;

    fn try_from(problem: Problem) -> Result<Self, ProblemError> {
        Self::of(Arc::new(problem))
    }
}

impl Family for Problem {
    fn state(&self) -> Result<crate::Problem, ProblemError> {
        let (model, given) = (self.model.checked()?, &self.hints);
        let hints = problem::Hints {
            symmetries: given.symmetries.clone(),
            cuts: given.cuts.clone(),
            claims: given.claims.clone(),
            wordings: Vec::new(),
            induction: given.induction.clone(),
            chart: None,
        };
        validate::statement(&self.statement, &model)?;
        validate::hints(&hints, &model)?;
        (given.guess.iter()).try_for_each(|controls| validate::guess(controls, &model))?;
        Ok(crate::Problem::new(self.statement.clone(), model, hints))
    }

    fn guesses(&self, _: &dyn Fn() -> bool) -> Vec<Guess> {
        let guess = |controls| Guess {
            controls,
            ..Guess::default()
        };
        Vec::from_iter(self.hints.guess.clone().map(guess))
    }

    fn snap(&self) -> Option<problem::Snap> {
        self.model.snap.map(unnamed)
    }

    fn proof(
        &self,
        _: &problem::Model,
        _: &dyn Fn() -> bool,
    ) -> Result<Option<v2::Body>, ProblemError> {
        Ok(self.hints.proof.clone().map(Into::into))
    }
}

fn unnamed(apply: Snap) -> problem::Snap {
    problem::Snap { name: None, apply }
}

impl Problem {
    /// A problem that does not fit format 1 is refused as `otherwise` says.
    pub(super) fn of(
        problem: crate::Problem,
        otherwise: impl FnOnce() -> ProblemError,
    ) -> Result<Self, ProblemError> {
        let statement = problem.statement.to_version_1().ok_or_else(otherwise)?;
        let mut advice = problem.advice(&|| false)?;
        let (hints, model) = (problem.hints, problem.model);
        Ok(Self {
            statement,
            model: Model {
                rounds: model.rounds,
                parameters: model.parameters,
                controls: model.controls,
                state: model.state,
                start: model.start,
                inequalities: model.inequalities,
                equalities: model.equalities,
                facts: model.facts,
                phases: model.phases,
                schedule: model.schedule,
                last: model.last,
                snap: model.snap.map(|snap| snap.apply),
            },
            hints: Hints {
                symmetries: hints.symmetries,
                cuts: hints.cuts,
                claims: hints.claims,
                induction: hints.induction,
                guess: advice.guesses.pop().map(|guess| guess.controls),
                proof: advice.proof,
            },
        })
    }
}

impl Builder {
    /// The problem for this number of rounds, or for every number at once if that is `None`.
    ///
    /// A model with a cost, a discount, constraints on the state, or an expression that is no polynomial needs
    /// `seqbound::Problem::model`.
    pub fn build(&self, rounds: Option<usize>) -> Result<Problem, ProblemError> {
        let (problem, beyond_format_1) = self.assemble(rounds)?;
        Problem::of(problem, || {
            ProblemError::Invalid(format!(
                "{} in a `model::Problem`: use `seqbound::Problem::model`, `read_model` or `parse_model`",
                beyond_format_1.unwrap_or_default()
            ))
        })
    }
}

/// The greatest probability of the word `0…01` of this length, or of every length.
pub fn tick(states: usize, length: Option<usize>) -> Result<Problem, ProblemError> {
    Problem::of(crate::Problem::tick(states, length)?, || {
        unreachable!("format 1 has the one-tick word")
    })
}

/// The greatest probability that an automaton with this many states emits `word` when fed `inputs`.
///
/// Each character is a symbol, and the alphabets are the characters that occur.
pub fn sequence(states: usize, word: &str, inputs: Option<&str>) -> Result<Problem, ProblemError> {
    Problem::of(crate::Problem::sequence(states, word, inputs)?, || {
        unreachable!("format 1 has every word")
    })
}

/// Reads a model file.
///
/// One that [`Builder::build`] would refuse for what it uses needs `seqbound::Problem::read_model`.
pub fn read_model(path: &Path, rounds: Rounds) -> Result<Problem, ProblemError> {
    model_of(Table::read(path)?, rounds)
}

/// Reads the text or the bytes of a model file, which errors call `name`.
pub fn parse_model(
    name: &str,
    contents: impl AsRef<[u8]>,
    rounds: Rounds,
) -> Result<Problem, ProblemError> {
    model_of(Table::parse(name, contents.as_ref())?, rounds)
}

fn model_of(file: Table, rounds: Rounds) -> Result<Problem, ProblemError> {
    let (builder, rounds) = file::read(&file, rounds)?;
    builder.build(rounds)
}

/// Reads a process file: the greatest expected reward of an automaton with this many states.
///
/// One with payoffs, random signals or a discount needs `seqbound::Problem::read_process`.
pub fn read_process(path: &Path, states: usize, rounds: Rounds) -> Result<Problem, ProblemError> {
    process_of(Table::read(path)?, states, rounds)
}

/// Reads the text or the bytes of a process file, which errors call `name`.
pub fn parse_process(
    name: &str,
    contents: impl AsRef<[u8]>,
    states: usize,
    rounds: Rounds,
) -> Result<Problem, ProblemError> {
    process_of(Table::parse(name, contents.as_ref())?, states, rounds)
}

fn process_of(file: Table, states: usize, rounds: Rounds) -> Result<Problem, ProblemError> {
    let refusal = file.error(
        "a `model::Problem` has no payoffs, random signals or discount: \
         use `seqbound::Problem::read_process` or `seqbound::Problem::parse_process`",
    );
    let coupled = process::file::read(file, Memory::classical(states), rounds)?;
    Problem::of(crate::Problem::of_any_size(Arc::new(coupled))?, || {
        refusal.into()
    })
}
