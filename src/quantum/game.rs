//! Preparation games: what can the best player score?

use super::density::{Density, complete};
use super::operator::Operator;
use super::referee::{Referee, matrices, numbers};
use crate::poly::{Hermitian, Poly, Rational};
use crate::problem::domain::Region;
use crate::problem::stated::Adviser;
use crate::problem::{Advice, Hints, Model, Problem, ProblemError, Variable};
use num_traits::Zero;
use seqbound_verifier::format;
use seqbound_verifier::format::v2::{self, Statement};
use std::sync::Arc;

/// The most products of an effect's entry and a listed state's.
const MAX_PRODUCTS: usize = 2_000_000;

/// A referee that measures what a player prepares, and scores its last configuration.
#[derive(Clone, Debug)]
pub struct Game {
    pub(super) referee: Referee,
    pub(super) scores: Vec<Rational>,
    pub(super) player: Player,
    /// The dimensions of two parts, across which the player's states have a positive partial transpose.
    pub(super) ppt: Option<(usize, usize)>,
    pub(super) advice: Hints,
}

/// What the player may do.
#[derive(Clone, Debug)]
pub(super) enum Player {
    /// Sees the configuration, and prepares one of these states, or any.
    Adaptive(Option<Vec<Operator>>),
    /// Prepares one state of a region throughout. The region's variables are further parameters.
    Iid(Vec<format::Variable>, Region),
    /// Prepares one mixture of these states throughout.
    IidMixture(Vec<Operator>),
}

impl Game {
    /// The greatest expected score, unless the dynamics would take long to write out.
    pub(crate) fn stated(&self) -> Result<Problem, ProblemError> {
        if let Player::Adaptive(Some(states)) | Player::IidMixture(states) = &self.player {
            let settings = self.referee.steps.iter().flatten().flatten();
            let chances = settings.flat_map(|setting| setting.next.iter().flatten());
            let moves = chances.filter(|chance| !chance.is_zero()).count() as u128;
            let entries = (states.len() * self.referee.dimension.pow(2)) as u128;
            let what = "the moves of all the steps × the entries of the player's states";
            ProblemError::check_size(what, moves * entries, MAX_PRODUCTS)?;
        }
        self.assemble()
    }

    pub(crate) fn assemble(&self) -> Result<Problem, ProblemError> {
        let sources = self.sources()?;
        let mut model = self.model(&sources)?;
        model.matrices = self.matrices(&sources);
        self.check_recursion(&model)?;
        let Statement::Game(game) = self.statement().into() else {
            unreachable!("a game is lifted to a game");
        };
        let ppt = self
            .ppt
            .map(|(first, second)| (first as u32, second as u32));
        let mut problem = Problem {
            names: self.referee.names(),
            warnings: self.referee.warnings.clone(),
            adviser: Some(Arc::new(self.clone())),
            ..Problem::new(
                Statement::Game(v2::Game { ppt, ..game }),
                model,
                self.advice.clone(),
            )
        };
        problem.end_with(|phase| {
            let chances = complete(phase.next.clone()).into_iter().zip(&self.scores);
            chances.map(|(chance, score)| chance.scaled(score)).sum()
        });
        Ok(problem)
    }

    /// The matrices that keep the player to its states, unless inequalities or equalities do that.
    fn matrices(&self, sources: &[Density]) -> Vec<Hermitian> {
        let is_any_mixed = matches!(self.player, Player::Iid(..)) && self.referee.dimension > 3;
        let with_transpose = |state: Hermitian| {
            let transposed = self
                .ppt
                .map(|(_, second)| state.partially_transposed(second));
            [state].into_iter().chain(transposed)
        };
        let needed = sources
            .iter()
            .filter(|_| is_any_mixed || self.ppt.is_some());
        needed
            .map(Density::matrix)
            .flat_map(with_transpose)
            .collect()
    }

    /// The unknown state in each configuration, or the one that serves them all.
    pub(super) fn sources(&self) -> Result<Vec<Density>, ProblemError> {
        let (dimension, configurations) = (self.referee.dimension, self.referee.memory.len());
        let (states, copies) = match &self.player {
            Player::Iid(..) => return Ok(vec![Density::mixed(dimension, 0)]),
            Player::Adaptive(states) => (states.as_ref(), configurations),
            Player::IidMixture(states) => (Some(states), 1),
        };
        let width = states.map_or(dimension * dimension, Vec::len) - 1;
        ProblemError::check_variables((width * copies + configurations - 1) as u128)?;
        let source = |copy: usize| match states {
            Some(states) => Density::mixture(states, copy * width),
            None if self.ppt.is_some() => Density::mixed(dimension, copy * width),
            None => Density::extreme(dimension, copy * width),
        };
        Ok((0..copies).map(source).collect())
    }

    /// A model with just the player's unknowns, and their constraints.
    pub(super) fn unknowns(&self, sources: &[Density]) -> Model {
        let mut model = Model::default();
        for (source, configuration) in sources.iter().zip(&self.referee.memory) {
            for unknown in source.unknowns.iter().cloned() {
                if let Player::Adaptive(_) = self.player {
                    let name = format!("{}_{configuration}", unknown.name);
                    model.controls.push(Variable { name, ..unknown });
                } else {
                    model.parameters.push(unknown);
                }
            }
            model.inequalities.extend_from_slice(&source.inequalities);
            model.equalities.extend_from_slice(&source.equalities);
        }
        if let Player::Iid(_, region) = &self.player {
            model.parameters.extend_from_slice(&region.variables);
            model.inequalities.extend_from_slice(&region.ranges);
            model.inequalities.extend_from_slice(&region.inequalities);
            model.equalities.extend_from_slice(&region.equalities);
        }
        model
    }

    fn model(&self, sources: &[Density]) -> Result<Model, ProblemError> {
        let referee = &self.referee;
        let last = &referee.steps[referee.kind(referee.rounds.unwrap_or(1))];
        referee.drive(self.unknowns(sources), sources, last, &self.scores)
    }

    /// In format 1, which has no place for `ppt`.
    pub(super) fn statement(&self) -> format::Statement {
        let written = |polys: &[Poly]| polys.iter().map(Poly::to_format).collect();
        let player = match &self.player {
            Player::Adaptive(None) => format::Player::Adaptive,
            Player::Adaptive(Some(states)) => format::Player::AdaptiveAmong(matrices(states)),
            Player::IidMixture(states) => format::Player::IidMixture(matrices(states)),
            Player::Iid(parameters, region) => format::Player::Iid(format::Region {
                parameters: parameters.clone(),
                inequalities: written(&region.inequalities),
                equalities: written(&region.equalities),
            }),
        };
        format::Statement::Game(format::Game {
            referee: self.referee.to_format(),
            scores: numbers(&self.scores),
            player,
        })
    }
}

impl Adviser for Game {
    fn advise(&self, model: &Model, is_spent: &dyn Fn() -> bool) -> Result<Advice, ProblemError> {
        Ok(Advice {
            guesses: Vec::new(),
            proof: self.recursion(model, is_spent)?,
        })
    }
}
