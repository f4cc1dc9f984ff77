//! The greatest expected score in a game. An adaptive player's comes with its proof, by the recursion.

use super::rules::{Game, Player};
use crate::families::quantum::algebra::density::complete;
use crate::problem::{Family, Model, Problem, ProblemError};
use num_traits::Zero;
use seqbound_verifier::format::v2::Body;

/// The most products of an effect's entry and a listed state's.
const MAX_PRODUCTS: usize = 2_000_000;

impl Family for Game {
    fn state(&self) -> Result<Problem, ProblemError> {
        let sources = self.sources()?;
        let mut model = self.model(&sources)?;
        model.matrices = self.matrices(&sources);
        self.check_recursion(&model)?;
        let mut problem = Problem {
            names: self.referee.names(),
            warnings: self.referee.warnings.clone(),
            ..Problem::new(self.statement(), model, self.hints.clone())
        };
        problem.model.end_with(|phase| {
            let chances = complete(phase.next.clone()).into_iter().zip(&self.scores);
            chances.map(|(chance, score)| chance.scaled(score)).sum()
        });
        Ok(problem)
    }

    fn check_size(&self) -> Result<(), ProblemError> {
        if let Player::Adaptive(Some(states)) | Player::IidMixture(states) = &self.player {
            let settings = self.referee.steps.iter().flatten().flatten();
            let chances = settings.flat_map(|setting| setting.next.iter().flatten());
            let moves = chances.filter(|chance| !chance.is_zero()).count() as u128;
            let entries = (states.len() * self.referee.dimension.pow(2)) as u128;
            let what = "the moves of all the steps × the entries of the player's states";
            ProblemError::check_size(what, moves * entries, MAX_PRODUCTS)?;
        }
        Ok(())
    }

    fn proof(
        &self,
        model: &Model,
        is_spent: &dyn Fn() -> bool,
    ) -> Result<Option<Body>, ProblemError> {
        self.recursion(model, is_spent)
    }
}
