//! The regions and the degrees that the prover would use, for those who build a chain of their own.

use super::context::Context;
use super::ladder::{self, Rung};
use super::{Options, regions};
use crate::model::Problem;
use crate::relax::{Level, Region, Setting, Structure};

/// Where the state stays in rounds 2 to N, for a chain that treats the model as having this structure.
pub fn regions(problem: &Problem, structure: Structure) -> Vec<Region> {
    let options = Options::default();
    let context = Context::new(problem, &options);
    let mut setting = context.setting(Vec::new());
    setting.structure = structure;
    regions::by_round(&context, &setting, problem.model.rounds.unwrap_or(1), &[])
}

/// The degrees that [`Options::degree`] stands for.
pub fn level(setting: &Setting, degree: usize) -> Level {
    let options = Options {
        degree: Some(degree),
        ..Options::default()
    };
    match ladder::rungs(setting, setting.model.rounds, &options)[0] {
        Rung::Values(level) => level,
        Rung::Direct(_) => unreachable!("the direct relaxation is first only when it is asked for"),
    }
}
