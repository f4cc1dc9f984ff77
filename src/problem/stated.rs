//! A problem as the prover takes it, and the interface of the families that state one.

use super::{Advice, Guess, Hints, Model, ProblemError, Snap};
use crate::poly::Poly;
use seqbound_verifier::format::v2::{Body, Case, Claim, Names, Sense, Statement};
use std::fmt::Debug;
use std::sync::Arc;

/// A problem that is ready to be proved.
///
/// It can only be made from input that has been checked, so that no problem makes the prover panic.
#[derive(Clone, Debug)]
pub struct Problem {
    /// What the certificate will be about. It is written in format 1 if it fits.
    pub(crate) statement: Statement,
    pub(crate) names: Names,
    /// Whether the certificate must hold the names, which takes format 2.
    pub(crate) stores_names: bool,
    /// The statement as a sequential model whose total is to be maximised. The verifier derives its own,
    /// and the two must agree.
    pub(crate) model: Model,
    /// The variables that have two values in the statement, and an equation for them in the model.
    pub(crate) unenumerated: Vec<u32>,
    /// The advice that costs nothing. [`Problem::advice`] has the rest.
    pub(crate) hints: Hints,
    /// There is none in a problem that was deserialised, or that stands in for another.
    pub(crate) family: Option<Arc<dyn Family>>,
    pub(crate) warnings: Vec<String>,
}

/// A kind of problem, with the data that single out one of that kind.
///
/// What takes long is left to [`Self::guesses`] and [`Self::proof`], which run within the time limit of the search.
/// Each stops soon after `is_spent` says so, with what it has by then.
pub(crate) trait Family: Debug + Send + Sync {
    /// The statement, its model, and the hints that cost nothing.
    fn state(&self) -> Result<Problem, ProblemError>;

    /// Refuses a problem that would take long to state.
    fn check_size(&self) -> Result<(), ProblemError> {
        Ok(())
    }

    /// The points that its own search for a strategy finds. The general search polishes them.
    fn guesses(&self, _is_spent: &dyn Fn() -> bool) -> Vec<Guess> {
        Vec::new()
    }

    /// How to make controls exactly feasible, where its constraints are too hard for the general rounding.
    fn snap(&self) -> Option<Snap> {
        None
    }

    /// A whole proof, if it can write one down for its model. That is verified like any other.
    fn proof(
        &self,
        _model: &Model,
        _is_spent: &dyn Fn() -> bool,
    ) -> Result<Option<Body>, ProblemError> {
        Ok(None)
    }

    /// The proofs of a statement that its model does not describe, so that no search may be made.
    fn whole_proofs(&self, _aim: &Aim) -> Option<WholeProofs> {
        None
    }
}

/// What [`Family::whole_proofs`] works towards, and how it tells of its progress.
pub(crate) struct Aim<'a> {
    /// The width that is wanted above a lower bound.
    pub width: &'a (dyn Fn(f64) -> f64 + Sync),
    pub tries_exact: bool,
    pub is_spent: &'a (dyn Fn() -> bool + Sync),
    pub stage: &'a (dyn Fn(&str) + Sync),
}

/// Proofs that need no tables and no strategy.
pub(crate) struct WholeProofs {
    /// The strongest first. Any may be refused.
    pub proofs: Vec<(Claim, Case)>,
    /// Why they are no narrower.
    pub obstacle: &'static str,
}

impl Problem {
    /// The problem that a family states, unless it is too large.
    pub(crate) fn of(family: Arc<dyn Family>) -> Result<Self, ProblemError> {
        family.check_size()?;
        Self::of_any_size(family)
    }

    /// The problem that a family states, however long that takes.
    pub(crate) fn of_any_size(family: Arc<dyn Family>) -> Result<Self, ProblemError> {
        let mut problem = family.state()?;
        problem.model.snap = family.snap();
        problem.family = Some(family);
        Ok(problem)
    }

    /// With no names or warnings. The caller vouches that the model is well formed.
    pub(crate) fn new(statement: impl Into<Statement>, model: Model, hints: Hints) -> Self {
        Self {
            statement: statement.into(),
            names: Names::default(),
            stores_names: false,
            model,
            unenumerated: Vec::new(),
            hints,
            family: None,
            warnings: Vec::new(),
        }
    }

    /// The number of rounds, or `None` for all numbers at once.
    pub fn rounds(&self) -> Option<usize> {
        self.model.rounds
    }

    /// What a certificate of this problem is about, whichever version of the format it is written in.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// Whether a reward is maximised, or a cost minimised.
    pub fn sense(&self) -> Sense {
        self.statement.sense()
    }

    /// What its file calls the memory states, or the process's states, signals and answers.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Makes the certificate hold the [`names`](Self::names) even if it would otherwise fit
    /// version 1 of the format, which has no place for them.
    #[must_use]
    pub fn with_stored_names(mut self) -> Self {
        self.stores_names = self.names != Names::default();
        self
    }

    /// What its author should know about how it was read, such as a measurement that was moved to an exact one.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Restates each variable with two values as a root of their quadratic that lies between them.
    pub(crate) fn with_pairs_as_roots(mut self) -> Self {
        let Model {
            parameters,
            controls,
            inequalities,
            equalities,
            ..
        } = &mut self.model;
        for (v, unknown) in parameters.iter_mut().chain(controls).enumerate() {
            if let Some(mut values) = unknown.values.take_if(|values| values.len() == 2) {
                values.sort();
                let [above, beyond] =
                    [0, 1].map(|i| Poly::variable(v) - Poly::constant(values[i].clone()));
                equalities.push(&above * &beyond);
                inequalities.extend([above, -beyond]);
                self.unenumerated.push(v as u32);
            }
        }
        self
    }

    /// What its family can work out before `is_spent` says to stop.
    pub(crate) fn advice(&self, is_spent: &dyn Fn() -> bool) -> Result<Advice, ProblemError> {
        let Some(family) = &self.family else {
            return Ok(Advice::default());
        };
        Ok(Advice {
            proof: (family.proof(&self.model, is_spent)?).and_then(|body| body.to_version_1()),
            guesses: family.guesses(is_spent),
        })
    }
}
