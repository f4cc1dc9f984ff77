//! The general sequential model, in which every family is expressed.

use crate::poly::{Poly, Rational};
use num_traits::Signed;
use std::collections::BTreeSet;
use std::ops::Range;

/// A state that evolves for some rounds under parameters and controls, earning rewards.
///
/// Variables are numbered: parameters, controls, state, and then the clock α of an induction.
/// Proofs name constraints by position, so their order is that of `docs/format.md`.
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

/// A parameter or a control.
#[derive(Clone, Debug)]
pub struct Variable {
    /// For display.
    pub name: String,
    /// An interval that holds its feasible values, or a guess at one. It guides scaling and search only.
    pub extent: (Rational, Rational),
    /// Its values, if there are finitely many.
    pub values: Option<Vec<Rational>>,
}

/// One kind of round.
#[derive(Clone, Debug, Default, PartialEq)]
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
        let is_confined = |v: usize| capped.contains(&v) && self.facts.contains(&Poly::variable(v));
        !self.state.is_empty() && self.state_indices().all(is_confined)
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

    /// Its position in `phases`.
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
}
