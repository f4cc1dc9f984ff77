//! The regions and the degrees that the prover would use, for those who build a chain of their own.

use super::context::Context;
use super::options::Options;
use super::reachable;
use crate::Problem;
use crate::budget::Budget;
use crate::rules::{Region, Structure};

pub use super::semidefinite::degrees::level;

/// Where the state stays in rounds 2 to N, for a chain that treats the model as having this structure.
pub fn regions(problem: &Problem, structure: Structure, budget: &Budget) -> Vec<Region> {
    let options = Options::default();
    let context = Context::new(problem, &options, budget.clone(), &|_| {});
    let mut setting = context.setting(Vec::new());
    setting.structure = structure;
    reachable::by_round(
        &context,
        &setting,
        problem.model.rounds.unwrap_or(1),
        &[],
        None,
    )
}
