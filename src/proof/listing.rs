//! The order in which a file lists the constraints of each inequality, as `docs/referee/format.md` gives it.

use super::constraint::{Constraint, Matrix};
use crate::problem::Model;
use std::collections::HashMap;

/// Where in a proof an inequality is taken. With the model, this decides what it may assume.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site {
    /// The number of enclosing cases.
    cuts: usize,
    /// The number of matrix lemmas.
    lemmas: usize,
    /// The number of guards or invariants. It is `None` at the start, where no fact is assumed either.
    guards: Option<usize>,
    has_clock: bool,
    round: Round,
    /// Whether the round is round N.
    is_last: bool,
    /// The number of enclosing cuts of a piece's tree.
    tree_cuts: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Round {
    /// Counted from 1.
    Number(usize),
    OfPhase(usize),
    /// All at once, as in the direct rule.
    #[default]
    All,
}

impl Site {
    /// Within one more case.
    pub(super) fn in_half(mut self) -> Self {
        self.cuts += 1;
        self
    }

    /// Within one more cut of a tree.
    pub(super) fn in_subtree(mut self) -> Self {
        self.tree_cuts += 1;
        self
    }

    pub(super) fn with_lemmas(self, lemmas: usize) -> Self {
        Self { lemmas, ..self }
    }

    /// In a round, at the states that meet so many guards.
    pub(super) fn in_round(mut self, round: usize, guards: usize) -> Self {
        (self.round, self.guards) = (Round::Number(round), Some(guards));
        self
    }

    /// In a round of this phase, at any state.
    pub(super) fn in_phase(mut self, phase: usize) -> Self {
        (self.round, self.guards) = (Round::OfPhase(phase), Some(0));
        self
    }

    /// In round 1, at the start state.
    pub(super) fn at_start(mut self) -> Self {
        (self.round, self.guards) = (Round::Number(1), None);
        self
    }

    pub(super) fn last_if(self, is_last: bool) -> Self {
        Self { is_last, ..self }
    }

    pub(super) fn with_clock(mut self) -> Self {
        self.has_clock = true;
        self
    }

    /// For each position of an induction, given its number of invariants: its own site and that of the position before.
    pub(super) fn positions(self, invariants: impl Iterator<Item = usize>) -> Vec<[Self; 2]> {
        let sites = (1..).zip(invariants);
        let sites = Vec::from_iter(sites.map(|(round, count)| self.in_round(round, count)));
        let before = sites.last().into_iter().chain(&sites);
        let pairs = sites.iter().zip(before);
        pairs.map(|(&own, &before)| [own, before]).collect()
    }
}

/// The lists of one model, each made once.
pub(super) struct Listings<'a> {
    model: &'a Model,
    known: HashMap<Site, Vec<Constraint>>,
}

impl<'a> Listings<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            known: HashMap::new(),
        }
    }

    /// The constraints of an inequality, each at the position by which a file names it.
    pub fn at(&mut self, mut site: Site) -> &[Constraint] {
        let model = self.model;
        let phase = match site.round {
            Round::Number(round) => Some(model.phase_index(round)),
            Round::OfPhase(phase) => Some(phase),
            Round::All => None,
        };
        site.round = phase.map_or(Round::All, Round::OfPhase);
        (self.known.entry(site)).or_insert_with(|| listing(model, site, phase))
    }
}

/// The constraints in a round of one phase, or else in all rounds together.
fn listing(model: &Model, site: Site, phase: Option<usize>) -> Vec<Constraint> {
    let (copies, conditions) = match phase {
        Some(phase) => (1, Vec::from_iter(model.conditions_of(phase, site.is_last))),
        None => {
            // Each round has a copy of the common constraints, unless there are no controls.
            let rounds = model.rounds.unwrap_or(1);
            let has_controls = model.controls.len() > model.derived_controls();
            let of_round = |round| model.conditions_of(model.phase_index(round), round == rounds);
            (
                if has_controls { rounds } else { 1 },
                (1..=rounds).flat_map(of_round).collect(),
            )
        }
    };
    let past_start = |count: usize| site.guards.map_or(0, |_| count);
    let common_matrices = model.matrices.len() + usize::from(model.source.is_some());
    let own_matrices = conditions.iter().map(|own| own.matrices.len()).sum();
    let matrices = ((0..copies * common_matrices).map(Matrix::Common))
        .chain((0..past_start(model.matrix_facts.len())).map(Matrix::Fact))
        .chain((0..past_start(site.lemmas)).map(Matrix::Lemma))
        .chain((0..own_matrices).map(Matrix::Condition));
    let clock = [Constraint::Clock, Constraint::ClockRange];
    ((0..copies * model.inequalities.len()).map(Constraint::Common))
        .chain((0..site.cuts).map(Constraint::Cut))
        .chain((0..past_start(model.facts.len())).map(Constraint::Fact))
        .chain((0..site.guards.unwrap_or(0)).map(Constraint::Guard))
        .chain(clock.into_iter().filter(|_| site.has_clock))
        .chain((0..model.constraints(&conditions).0.len()).map(Constraint::Condition))
        .chain((0..site.tree_cuts).map(Constraint::TreeCut))
        .chain(matrices.flat_map(Matrix::with_transpose))
        .collect()
}
