//! A problem as the prover takes it: checked, and free to grow.

use super::{Advice, Hints, Model, Phase, ProblemError};
use crate::poly::Poly;
use seqbound_verifier::format::v2::{Names, Sense, Statement};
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
    pub(crate) adviser: Option<Arc<dyn Adviser>>,
    pub(crate) warnings: Vec<String>,
}

/// A family whose advice takes long to work out, and so is left to the search and its time limit.
pub(crate) trait Adviser: Debug + Send + Sync {
    /// Soon after `is_spent` says so it stops, with what it has by then.
    fn advise(&self, model: &Model, is_spent: &dyn Fn() -> bool) -> Result<Advice, ProblemError>;
}

impl Problem {
    /// With no names or warnings. The caller vouches that the model is well formed.
    pub(crate) fn new(statement: impl Into<Statement>, model: Model, hints: Hints) -> Self {
        Self {
            statement: statement.into(),
            names: Names::default(),
            stores_names: false,
            model,
            unenumerated: Vec::new(),
            hints,
            adviser: None,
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

    /// The same problem, whose certificate holds its [`names`](Self::names) even if it would otherwise fit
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

    /// The same problem, in which each variable with two values is a root of their quadratic, and lies between them.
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

    /// Sets the last reward of each phase, if any phase may be that of round N.
    pub(crate) fn end_with(&mut self, last: impl Fn(&Phase) -> Poly) {
        let Model { rounds, phases, .. } = &self.model;
        let open = phases
            .iter()
            .filter(|_| rounds.is_none() && phases.len() > 1);
        self.model.endings = open
            .map(|phase| (last(phase), Default::default()))
            .collect();
    }

    /// What its family can work out before `is_spent` says to stop.
    pub(crate) fn advice(&self, is_spent: &dyn Fn() -> bool) -> Result<Advice, ProblemError> {
        match &self.adviser {
            Some(adviser) => adviser.advise(&self.model, is_spent),
            None => Ok(Advice::default()),
        }
    }
}
