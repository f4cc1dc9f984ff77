//! The best adaptive player, by the recursion `μ_k(t) = max_ρ tr(ρ Σ μ_(k+1)(t') E[t][t'])`.
//!
//! The value function `V_k = Σ μ_k(t) s_t` is tight, so the proof is written down with no search:
//! `V_k − V_(k+1)∘f = Σ s_t·tr(ρ_t K_t)`, where `K_t = μ_k(t) − Σ μ_(k+1)(t') E[t][t']`.

use super::moves::{Moves, VALUE_BITS, round_up};
use super::rules::{Game, Player};
use crate::families::quantum::algebra::density::Density;
use crate::families::quantum::algebra::operator::{Operator, real_entry};
use crate::families::quantum::referee::{numbers, observable};
use crate::poly::hermitian::upper_triangle;
use crate::poly::{Poly, Rational, int, ratio};
use crate::problem::{Model, ProblemError};
use crate::proof::{Basis, Block, Constraint, Link, Matrix, Proof, Witness};
use num_traits::{Signed, Zero};
use seqbound_verifier::format::{Claim, Gram, Multiple, Number, Strategy, v2};
use std::sync::Arc;

/// The most rounds, times the terms of one round's witness.
const MAX_SIZE: usize = 100_000;

/// Up to this many rounds times unknowns, the general search is quick. It is then left a game with `ppt` whose value seems
/// to be a simple fraction that no simple state was found for, as it may yet find that value exactly.
const SMALL_SIZE: usize = 400;

impl Game {
    /// Refuses an adaptive player whose recursion would be too large.
    pub(crate) fn check_recursion(&self, model: &Model) -> Result<(), ProblemError> {
        let (Player::Adaptive(_), Some(length)) = (&self.player, self.referee.rounds) else {
            return Ok(());
        };
        let size = length as u128 * (model.controls.len() + self.referee.memory.len()) as u128;
        let what = "rounds × (the player's unknowns + configurations)";
        ProblemError::check_size(what, size, MAX_SIZE)
    }

    /// A whole proof, not yet verified, if the player is adaptive, the number of rounds is fixed, and time does not
    /// run out.
    pub(crate) fn recursion(
        &self,
        model: &Model,
        is_spent: &dyn Fn() -> bool,
    ) -> Result<Option<v2::Body>, ProblemError> {
        let (Player::Adaptive(states), Some(length)) = (&self.player, self.referee.rounds) else {
            return Ok(None);
        };
        let (sources, kinds) = (self.sources()?, self.referee.kinds());
        let mut moves = Moves::new(states.as_deref(), self.ppt.map(|(_, second)| second));
        let has_rival = self.ppt.is_some() && length * model.controls.len() <= SMALL_SIZE;

        // What no player can exceed from each configuration, and what the chosen moves reach.
        let (mut upper, mut lower) = (self.scores.clone(), self.scores.clone());
        let (mut rounds, mut controls) = (Vec::new(), Vec::new());
        for round in (1..=length).rev() {
            let mut witness = Witness::default();
            let (mut values, mut reached, mut chosen) = (Vec::new(), Vec::new(), Vec::new());
            for (t, povm) in kinds[self.referee.kind(round)].iter().enumerate() {
                if is_spent() {
                    return Ok(None);
                }
                let gain = observable(povm, &upper);
                let best = moves.best(&gain);
                let is_left = has_rival && moves.has_missed_fraction == Some(true);
                let Some(best) = best.filter(|_| !is_left) else {
                    return Ok(None);
                };
                // In round 1 the weight s_t is a known number, and later it is a fact.
                let (weight, fact) = match round {
                    1 => (Poly::integer(1), None),
                    _ => (model.facts[t].clone(), Some(Constraint::Fact(t))),
                };
                let mut term = Term {
                    witness: &mut witness,
                    source: &sources[t],
                    configuration: t,
                    weight,
                    fact,
                };
                let share = match round {
                    1 => self.referee.start[t].clone(),
                    _ => int(1),
                };
                let slack = || gain.below(&best.value).scaled(&share);
                match (states, &best.choice.slacks) {
                    (Some(states), _) => term.mixture(&slack(), states),
                    (_, Some(slacks)) => {
                        term.ppt(slacks, &(best.size * &share), best.surplus * &share);
                    }
                    _ if gain.dimension() == 2 => term.ball(&slack()),
                    _ => term.projector(&slack()),
                }
                let gained = observable(povm, &lower).expectation(&best.choice.state);
                reached.push(-round_up(-gained, VALUE_BITS));
                chosen.extend_from_slice(&best.choice.controls);
                values.push(best.value);
            }
            let terms = model.facts.iter().zip(&upper).filter(|_| round < length);
            let next_value: Poly = terms.map(|(s, value)| s.scaled(value)).sum();
            rounds.push(Link {
                next_value,
                witnesses: vec![witness],
                guards: Vec::new(),
            });
            controls.push(numbers(&chosen));
            (upper, lower) = (values, reached);
        }

        controls.reverse();
        let at_start = |values: &[Rational]| {
            Number(
                self.referee
                    .start
                    .iter()
                    .zip(values)
                    .map(|(p, v)| p * v)
                    .sum(),
            )
        };
        let strategy = Strategy {
            parameters: Vec::new(),
            controls,
        };
        Ok(Some(v2::Body {
            statement: self.statement(),
            names: v2::Names::default(),
            claim: Claim::Interval {
                lower: Some(at_start(&lower)),
                upper: at_start(&upper),
            },
            proof: v2::Proof {
                strategy: Some(strategy.into()),
                ..Proof::chain(at_start(&upper).0, rounds).to_format(model)
            },
        }))
    }
}

/// Writes `weight·tr(ρK)`, for one configuration's state ρ and slack K, into a witness.
struct Term<'a> {
    witness: &'a mut Witness,
    source: &'a Density,
    configuration: usize,
    weight: Poly,
    /// The constraint that the weight is, unless it is 1.
    fact: Option<Constraint>,
}

impl Term<'_> {
    /// `tr(ρK) = Σ w_i·tr(ρ_i K)`.
    fn mixture(&mut self, slack: &Operator, states: &[Operator]) {
        for (index, state) in states.iter().enumerate() {
            self.multiple_of_inequality(index, &slack.expectation(state));
        }
    }

    /// `a + b·n = (a/2)(1 − |n|²) + (a/2)(1 + |n|²) + b·n`, which is a square since `a ≥ |b|`.
    fn ball(&mut self, slack: &Operator) {
        let half = self.source.probability(slack).scaled(&ratio(1, 2));
        let basis: Vec<_> = [Poly::integer(1)]
            .into_iter()
            .chain(self.source.variables())
            .collect();
        let coefficient = |z: &Poly| {
            z.terms()
                .map(|(monomial, _)| half.coefficient(monomial))
                .sum()
        };
        let row: Vec<Rational> = basis.iter().map(coefficient).collect();
        self.multiple_of_inequality(0, &row[0]);
        self.square(None, basis, |i, j| match (i, j) {
            (0, _) => row[j].clone(),
            _ if i == j => row[0].clone(),
            _ => int(0),
        });
    }

    /// `tr(ρK) = Σ_j ρ_j† K ρ_j − tr(K(ρ² − ρ))`, over the columns `ρ_j`.
    fn projector(&mut self, slack: &Operator) {
        let dimension = slack.dimension();
        for j in 0..dimension {
            let (re, im): (Vec<_>, Vec<_>) = (0..dimension)
                .map(|i| self.source.entry(i, j).into())
                .unzip();
            self.square(None, [re, im].concat(), |a, b| {
                real_entry(dimension, a, b, |i, j| slack.entry(i, j).clone())
            });
        }
        let factors = upper_triangle(dimension).flat_map(|(i, j)| match slack.entry(i, j) {
            z if i == j => vec![-&z.re],
            z => vec![&z.re * int(-2), &z.im * int(-2)],
        });
        let first = self.configuration * self.source.equalities.len();
        for (equality, factor) in (first..).zip(factors).filter(|(_, c)| !c.is_zero()) {
            self.witness.multiples.push(Multiple {
                equality: equality as u32,
                factor: self.weight.scaled(&factor).to_format(),
            });
        }
    }

    /// `tr(ρK) = size·(tr(ρP) + tr(ρ^Γ Q)) + surplus`, where the slacks are P and Q.
    fn ppt(&mut self, slacks: &[Operator; 2], size: &Rational, surplus: Rational) {
        self.witness.add_product(Vec::from_iter(self.fact), surplus);
        for (matrix, slack) in (2 * self.configuration..).zip(slacks) {
            if !size.is_positive() || !slack.trace().is_positive() {
                continue;
            }
            // The unit vectors, and for a complex slack also i times each, which counts it twice.
            let (d, parts) = (slack.dimension(), if slack.is_real() { 1 } else { 2 });
            let vector = |a: usize| {
                let part = |part: usize| Poly::integer((a / d == part).into()).to_format();
                vec![v2::Component((a % d) as u32, part(0), part(1))]
            };
            let entry = |(a, b)| Number(real_entry(d, a, b, |i, j| slack.entry(i, j).clone()));
            let state = Constraint::Matrix(Matrix::Common(matrix));
            self.witness.squares.push(Block {
                constraints: [state].into_iter().chain(self.fact).collect(),
                basis: Arc::new(Basis(v2::Basis::Vectors(
                    (0..parts * d).map(vector).collect(),
                ))),
                gram: Arc::new(Gram {
                    scale: Number(size / int(parts as i64)),
                    upper: upper_triangle(parts * d).map(entry).collect(),
                }),
            });
        }
    }

    fn multiple_of_inequality(&mut self, index: usize, factor: &Rational) {
        let inequality = self.configuration * self.source.inequalities.len() + index;
        self.square(Some(inequality), vec![Poly::integer(1)], |_, _| {
            factor.clone()
        });
    }

    /// Adds `weight·inequality·zᵀQz`, unless the positive semidefinite Q is 0.
    fn square(
        &mut self,
        inequality: Option<usize>,
        basis: Vec<Poly>,
        gram: impl Fn(usize, usize) -> Rational,
    ) {
        if !(0..basis.len()).any(|i| gram(i, i).is_positive()) {
            return;
        }
        let upper = upper_triangle(basis.len()).map(|(i, j)| Number(gram(i, j)));
        let gram = Gram {
            scale: Number(int(1)),
            upper: upper.collect(),
        };
        self.witness.squares.push(Block {
            constraints: inequality
                .map(Constraint::Common)
                .into_iter()
                .chain(self.fact)
                .collect(),
            basis: Arc::new(Basis::scalars(basis)),
            gram: Arc::new(gram),
        });
    }
}
