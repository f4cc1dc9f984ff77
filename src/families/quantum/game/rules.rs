//! What a game consists of, and the unknowns of its player.

use crate::families::quantum::algebra::density::Density;
use crate::families::quantum::algebra::operator::Operator;
use crate::families::quantum::referee::{Referee, matrices, numbers};
use crate::poly::{Hermitian, Poly, Rational};
use crate::problem::input::keys::domain::FeasibleSet;
use crate::problem::{Hints, Model, ProblemError, Variable};
use seqbound_verifier::format::{self, v2};

/// A referee that measures what a player prepares, and scores its last configuration.
#[derive(Clone, Debug)]
pub struct Game {
    pub(crate) referee: Referee,
    pub(crate) scores: Vec<Rational>,
    pub(crate) player: Player,
    /// The dimensions of two parts, across which the player's states have a positive partial transpose.
    pub(crate) ppt: Option<(usize, usize)>,
    pub(crate) hints: Hints,
}

/// What the player may do.
#[derive(Clone, Debug)]
pub(crate) enum Player {
    /// Sees the configuration, and prepares one of these states, or any.
    Adaptive(Option<Vec<Operator>>),
    /// Prepares one state of a region throughout. The region's variables are further parameters.
    Iid(Vec<format::Variable>, FeasibleSet),
    /// Prepares one mixture of these states throughout.
    IidMixture(Vec<Operator>),
}

impl Game {
    /// The matrices that keep the player to its states, unless inequalities or equalities do that.
    pub(super) fn matrices(&self, sources: &[Density]) -> Vec<Hermitian> {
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
    pub(crate) fn sources(&self) -> Result<Vec<Density>, ProblemError> {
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
    pub(crate) fn unknowns(&self, sources: &[Density]) -> Model {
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

    pub(super) fn model(&self, sources: &[Density]) -> Result<Model, ProblemError> {
        let referee = &self.referee;
        let last = &referee.steps[referee.kind(referee.rounds.unwrap_or(1))];
        referee.drive(self.unknowns(sources), sources, last, &self.scores)
    }

    pub(super) fn statement(&self) -> v2::Statement {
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
        let game = format::Game {
            referee: self.referee.to_format(),
            scores: numbers(&self.scores),
            player,
        };
        let ppt = self
            .ppt
            .map(|(first, second)| (first as u32, second as u32));
        v2::Statement::Game(v2::Game { ppt, ..game.into() })
    }
}
