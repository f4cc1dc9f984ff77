//! The sequential model that a statement denotes. A file supplies the statement, and never the model's facts.

mod automaton;
mod explicit;
mod process;
mod quantum;
mod sequential;
mod words;

pub(crate) use quantum::acceptance;
pub(crate) use sequential::{Model, Phase, Variables};

use crate::error::{Result, well_formed};
use crate::format::v2::{Game, Player, Statement};
use crate::limits::Budget;

impl Model {
    pub fn derive(statement: &Statement, budget: &Budget) -> Result<Self> {
        match statement {
            Statement::Tick { states, quantum, length } => words::tick(*states, *quantum, *length, budget),
            Statement::Sequence { states, quantum, word, inputs } => {
                words::sequence(*states, *quantum, word, inputs.as_deref(), budget)
            }
            Statement::Sum(sum) => words::sum(sum, budget),
            Statement::Process(process) => process::model(process, budget),
            Statement::Pomdp(pomdp) => process::pomdp(pomdp, budget),
            Statement::Model(model) => explicit::model(model, budget),
            Statement::Protocol(protocol) => quantum::protocol(protocol, budget),
            Statement::Biseparable(protocol) => quantum::biseparable(protocol, budget),
            Statement::Game(game) => quantum::game(game, budget),
            Statement::Magic(magic) => quantum::magic(magic, budget),
        }
    }

    /// The model as a version of the format knows it. Version 1 has no matrix constraints, and needs none.
    pub fn derive_for(version: u64, statement: &Statement, budget: &Budget) -> Result<Self> {
        let mut model = Self::derive(statement, budget)?;
        if version == 1 {
            let needs_matrix = matches!(statement, Statement::Game(Game { referee, player: Player::Iid(_), .. }) if referee.dimension > 3);
            well_formed(!needs_matrix, "a region of mixed states needs dimension 2 or 3")?;
            model.common.matrices.clear();
        }
        Ok(model)
    }
}
