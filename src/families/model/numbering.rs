//! Where each derived quantity of a draft belongs, and the numbers that a model's variables then have.
//!
//! A model has: parameters, derived parameters, controls, a round's quantities, those of the last reward,
//! those of the final constraints, the state, and the clock α.

use super::draft::{Draft, Part};
use crate::poly::Poly;
use crate::problem::{Derived, Operation, ProblemError};
use std::collections::BTreeMap;

/// The model's number for each of the draft's variables, in one part of the model.
#[derive(Clone)]
pub(super) struct Renaming(BTreeMap<usize, usize>);

impl Renaming {
    pub(super) fn poly(&self, poly: &Poly) -> Poly {
        poly.renamed(|v| self.0[&v])
    }

    /// Whether all the variables of a polynomial have numbers here.
    pub(super) fn covers(&self, poly: &Poly) -> bool {
        poly.variables().iter().all(|v| self.0.contains_key(v))
    }

    /// Numbers those of the quantities that have no number yet, from `first` on, and gives their definitions.
    fn admit<'a>(
        &mut self,
        quantities: impl IntoIterator<Item = &'a Derived>,
        first: usize,
    ) -> Vec<Derived> {
        let mut admitted = Vec::new();
        for quantity in quantities {
            if !self.0.contains_key(&quantity.variable) {
                let variable = first + admitted.len();
                let operation = quantity.operation.map(|argument| self.poly(argument));
                self.0.insert(quantity.variable, variable);
                admitted.push(Derived {
                    variable,
                    operation,
                });
            }
        }
        admitted
    }
}

pub(super) struct Numbering {
    /// The quantities that are derived parameters, as the draft has them.
    pub(super) lasting: Vec<Derived>,
    /// The derived parameters, as the model has them.
    pub(super) derived_parameters: Vec<Derived>,
    /// Covers the parameters, derived or not, and the controls.
    pub(super) unknowns: Renaming,
    /// Covers the state and the clock too.
    pub(super) variables: Renaming,
    first_of_round: usize,
    first_of_last: usize,
    first_of_finals: usize,
    pub(super) first_of_state: usize,
}

impl Numbering {
    /// For a draft with this many parameters, whose last reward may use the quantities of `last_round`.
    pub(super) fn new(
        draft: &Draft,
        parameters: usize,
        last_round: &Part,
    ) -> Result<Self, ProblemError> {
        let lasting = lasting(draft, parameters);
        // How many of a part's quantities are not already those of others.
        let own = |part: &Part, others: &[&Part]| {
            let is_taken = |v| {
                lasting.iter().any(|q| q.variable == v) || others.iter().any(|other| other.needs(v))
            };
            part.quantities
                .iter()
                .filter(|q| !is_taken(q.variable))
                .count()
        };
        let most = draft
            .rounds
            .iter()
            .map(|round| own(round, &[&draft.steady]))
            .max();
        let first_of_round = draft.unknowns.len() + lasting.len();
        let first_of_last = first_of_round + own(&draft.steady, &[]) + most.unwrap_or(0);
        let first_of_finals = first_of_last + own(&draft.last, &[&draft.steady, last_round]);
        let first_of_state = first_of_finals + own(&draft.finals, &[]);
        let state = draft.unknowns.len()..draft.names.len();
        ProblemError::check_variables((first_of_state + state.len()) as u128)?;

        let place = |v: usize| (v, if v < parameters { v } else { v + lasting.len() });
        let mut unknowns = Renaming((0..state.start).map(place).collect());
        let derived_parameters = unknowns.admit(&lasting, parameters);
        let mut variables = unknowns.clone();
        variables
            .0
            .extend((state.start..=state.end).zip(first_of_state..));
        Ok(Self {
            lasting,
            derived_parameters,
            unknowns,
            variables,
            first_of_round,
            first_of_last,
            first_of_finals,
            first_of_state,
        })
    }

    /// The numbers in a round, and its quantities. One with fewer than the others fills up with `|0|`.
    pub(super) fn round(&self, steady: &Part, round: &Part) -> (Renaming, Vec<Derived>) {
        let mut renaming = self.variables.clone();
        let quantities = steady.quantities.iter().chain(&round.quantities);
        let mut derived = renaming.admit(quantities, self.first_of_round);
        let idle = |variable| Derived {
            variable,
            operation: Operation::Absolute(Poly::default()),
        };
        derived.extend((self.first_of_round + derived.len()..self.first_of_last).map(idle));
        (renaming, derived)
    }

    /// The numbers in the last reward, given those in the last round, and the quantities of its own.
    pub(super) fn last(&self, mut round: Renaming, last: &Part) -> (Renaming, Vec<Derived>) {
        let derived = round.admit(&last.quantities, self.first_of_last);
        (round, derived)
    }

    /// The numbers in the final constraints, and their quantities. Those are of a later state than any round's.
    pub(super) fn finals(&self, finals: &Part) -> (Renaming, Vec<Derived>) {
        let mut renaming = self.variables.clone();
        let derived = renaming.admit(&finals.quantities, self.first_of_finals);
        (renaming, derived)
    }
}

/// The quantities in the parameters alone. One that only some rounds have, such as `sqrt(round)`, is left to
/// them, so that the number of variables does not grow with the number of rounds.
fn lasting(draft: &Draft, parameters: usize) -> Vec<Derived> {
    let parts = [
        &draft.start,
        &draft.steady,
        &draft.last,
        &draft.finals,
        &draft.rounds[0],
    ];
    let all = parts.iter().flat_map(|part| &part.quantities);
    let all: BTreeMap<_, _> = all.map(|quantity| (quantity.variable, quantity)).collect();
    let mut lasting: Vec<Derived> = Vec::new();
    for (variable, quantity) in all {
        let is_parameter = |v: usize| v < parameters || lasting.iter().any(|q| q.variable == v);
        let mut inputs = quantity.operation.arguments().flat_map(Poly::variables);
        let is_regular = || {
            let in_first = draft.rounds[0].needs(variable);
            (draft.start.needs(variable) || draft.steady.needs(variable))
                || draft
                    .rounds
                    .iter()
                    .all(|round| round.needs(variable) == in_first)
        };
        if inputs.all(is_parameter) && is_regular() {
            lasting.push(quantity.clone());
        }
    }
    lasting
}
