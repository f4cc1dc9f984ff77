//! The general sequential model, in which every family is expressed.

use super::conditions::{Conditions, Derived, listed};
use crate::poly::{Hermitian, Poly, Rational};
use num_traits::Signed;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::ops::Range;

/// A state that evolves for some rounds under parameters and controls, earning rewards.
///
/// Variables are numbered: parameters, controls, state, and then the clock α of an induction.
///
/// A derived quantity is a variable of the model: one of its last parameters, or one of its last
/// controls. A strategy does not choose it, but a proof treats it as it does any other unknown.
///
/// Proofs name constraints by position, so their order is that of `docs/referee/format.md`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
    #[serde(skip)]
    pub snap: Option<Snap>,
    /// The definitions of the last parameters, in order.
    pub derived_parameters: Vec<Derived>,
    /// For each of the model's phases, what holds in its rounds. It is empty if nothing does.
    pub conditions: Vec<Conditions>,
    /// What holds in round N as well, written in that round's state and controls. Its derived
    /// quantities are the very last controls, and mean nothing in earlier rounds.
    pub ending: Conditions,
    /// For each phase, the last reward and the ending if round N is of that phase. It is empty unless N is open and
    /// the rounds differ, and the model's own are then those of round 1's phase.
    pub endings: Vec<(Poly, Conditions)>,
    /// The reward of round k counts this to the power k − 1.
    pub discount: Option<Rational>,
    /// Matrices in the parameters and the controls that are positive semidefinite in every round.
    pub matrices: Vec<Hermitian>,
    /// Matrices in the state that the statement itself keeps positive semidefinite, with a trace of at most 1.
    pub matrix_facts: Vec<Hermitian>,
    /// The density matrix that the controls stand for, if the total is linear in that of each round. The
    /// model's own constraints say as much, so only the Kronecker relaxation needs it.
    pub source: Option<Hermitian>,
}

/// A family's way to make a round's controls exactly feasible.
#[derive(Clone, Copy, Debug)]
pub struct Snap {
    /// The name that it is registered under, by which another process finds it. A user's own has none.
    pub name: Option<&'static str>,
    /// Maps approximate controls to a feasible rational point within about `tolerance`.
    pub apply: fn(controls: &[f64], tolerance: f64) -> Option<Vec<Rational>>,
}

/// A parameter or a control.
// The released `model::Variable` is this type, so it can gain no field.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variable {
    /// For display.
    pub name: String,
    /// An interval that holds its feasible values, or a guess at one. It guides scaling and search only.
    pub extent: (Rational, Rational),
    /// Its values, if there are finitely many.
    pub values: Option<Vec<Rational>>,
}

/// One kind of round.
// The released `model::Phase` is this type, so it can gain no field.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Phase {
    /// The next state.
    pub next: Vec<Poly>,
    /// The reward.
    pub reward: Poly,
}

impl Variable {
    /// A continuous variable that lies between `low` and `high`.
    pub fn within(name: impl Into<String>, low: Rational, high: Rational) -> Self {
        Self {
            name: name.into(),
            extent: (low, high),
            values: None,
        }
    }
}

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

    /// Whether the statement's own facts keep every coordinate of the state between two numbers, as they do
    /// for probabilities. Nothing more need then be proved about where it stays.
    pub(crate) fn state_is_confined(&self) -> bool {
        let caps = |fact: &Poly| {
            let mut varying = fact.terms().filter(|(monomial, _)| monomial.degree() > 0);
            fact.degree() == 1 && varying.all(|(_, slope)| slope.is_negative())
        };
        let capped: BTreeSet<usize> = (self.facts.iter().filter(|fact| caps(fact)))
            .flat_map(Poly::variables)
            .collect();
        let is_capped = self.state_indices().all(|v| capped.contains(&v));
        !self.state.is_empty() && is_capped && self.has_signs(&self.facts)
    }

    /// Whether each coordinate of the state is itself among these polynomials.
    pub(crate) fn has_signs<'a>(&self, known: impl IntoIterator<Item = &'a Poly>) -> bool {
        let variable = |g: &Poly| {
            let v = g.terms().next()?.0.factors().next()?;
            (*g == Poly::variable(v)).then_some(v)
        };
        let signed = BTreeSet::from_iter(known.into_iter().filter_map(variable));
        self.state_indices().all(|v| signed.contains(&v))
    }

    /// The parameters and then the controls.
    pub fn unknowns(&self) -> impl Iterator<Item = &Variable> {
        self.parameters.iter().chain(&self.controls)
    }

    /// The reward of each phase, and the last reward.
    pub(crate) fn rewards(&self) -> impl Iterator<Item = &Poly> {
        self.phases
            .iter()
            .map(|phase| &phase.reward)
            .chain([&self.last])
    }

    /// Each coordinate of the next state, in each phase.
    pub(crate) fn dynamics(&self) -> impl Iterator<Item = &Poly> {
        self.phases.iter().flat_map(|phase| &phase.next)
    }

    /// The kind of round `round`, counted from 1.
    pub fn phase(&self, round: usize) -> &Phase {
        &self.phases[self.phase_index(round)]
    }

    /// The position in `phases` of the kind of round `round`.
    pub fn phase_index(&self, round: usize) -> usize {
        self.schedule[(round - 1) % self.schedule.len()]
    }

    /// The phases of the fewest rounds after which they repeat.
    pub(crate) fn period(&self) -> &[usize] {
        let all = self.schedule.as_slice();
        let repeats = |first: &&[usize]| all.chunks(first.len()).all(|next| next == *first);
        (1..=all.len())
            .map(|n| &all[..n])
            .find(repeats)
            .unwrap_or(all)
    }

    /// Whether any round earns more than the last reward.
    pub(crate) fn earns_on_the_way(&self) -> bool {
        self.phases.iter().any(|phase| !phase.reward.is_zero())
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

    /// A model of every number of rounds, for this number.
    pub fn ending_at(&self, rounds: usize) -> Self {
        let mut model = self.clone();
        model.rounds = Some(rounds);
        let endings = std::mem::take(&mut model.endings);
        if let Some(own) = endings.into_iter().nth(model.phase_index(rounds)) {
            (model.last, model.ending) = own;
        }
        model
    }

    /// The last reward, if round N is of this phase.
    pub fn last_of(&self, phase: usize) -> &Poly {
        self.endings.get(phase).map_or(&self.last, |own| &own.0)
    }

    /// Sets the last reward of each phase, if any phase may be that of round N.
    pub fn end_with(&mut self, last: impl Fn(&Phase) -> Poly) {
        let is_open = self.rounds.is_none() && self.phases.len() > 1;
        let open = self.phases.iter().filter(|_| is_open);
        self.endings = open
            .map(|phase| (last(phase), Conditions::default()))
            .collect();
    }

    /// The matrices that a run must keep positive semidefinite, in any round.
    pub fn all_matrices(&self) -> impl Iterator<Item = &Hermitian> {
        let conditions = self.conditions.iter().chain([&self.ending]);
        self.matrices
            .iter()
            .chain(conditions.flat_map(|conditions| &conditions.matrices))
    }

    pub fn has_matrices(&self) -> bool {
        self.all_matrices().next().is_some()
    }

    /// Whether a constraint may mention the state, or differ from round to round.
    pub fn restricts_runs(&self) -> bool {
        let mut all = self.conditions.iter().chain([&self.ending]);
        all.any(|conditions| *conditions != Conditions::default())
    }

    /// What holds in a round of this phase, which may be round N.
    pub fn conditions_of(&self, phase: usize, is_last: bool) -> impl Iterator<Item = &Conditions> {
        let ending = self.endings.get(phase).map_or(&self.ending, |own| &own.1);
        (self.conditions.get(phase).into_iter()).chain(is_last.then_some(ending))
    }

    /// How many of the model's controls are derived quantities.
    pub fn derived_controls(&self) -> usize {
        self.conditions
            .first()
            .map_or(0, |phase| phase.derived.len())
            + self.ending.derived.len()
    }

    /// Whether it has no derived quantities, no matrix constraints and no constraints on the state.
    pub fn is_plain(&self) -> bool {
        !self.restricts_runs() && self.derived_parameters.is_empty() && !self.has_matrices()
    }

    /// What a reward is worth one round earlier.
    pub fn discounted(&self, reward: Poly) -> Poly {
        match &self.discount {
            Some(discount) => reward.scaled(discount),
            None => reward,
        }
    }

    /// The inequalities and the equalities that a proof lists after the model's own, in a round with these
    /// conditions.
    pub fn constraints(&self, conditions: &[&Conditions]) -> (Vec<Poly>, Vec<Poly>) {
        let once = Conditions {
            derived: self.derived_parameters.clone(),
            ..Conditions::default()
        };
        listed([&once].into_iter().chain(conditions.iter().copied()))
    }

    /// The inequalities and the equalities of all kinds of round together.
    pub fn round_constraints(&self) -> (Vec<Poly>, Vec<Poly>) {
        listed(self.conditions.iter().chain([&self.ending]))
    }
}
