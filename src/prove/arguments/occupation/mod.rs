//! The bound C/N for rounds that are one positive linear map f, from the total time that is spent in each state.
//!
//! Let z lie above every reachable state. Then `s_k ≤ fʲ(z)` for each j < k, so `k·s_k ≤ y_k = Σ_(j<k) fʲ(z)`. If the
//! last reward is what leaks away, it adds up to at most the mass of z along y. The proof keeps y as a record.

mod channel;
mod classical;
mod sum;

use crate::problem::ProblemError;
use crate::prove::context::Context;
use crate::prove::events::Stage;
use crate::prove::induction;
use crate::prove::interface::{Argument, Case, Findings, Outlook, Turn};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use crate::rules::Structure;
use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Serialize, Deserialize)]
pub struct Occupation;

impl Argument for Occupation {
    const NAME: &'static str = "occupation";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let (context, model) = (outlook.context, &outlook.context.problem.model);
        let variables = model.clock_index() + model.state.len();
        let is_wanted = induction::is_due(outlook, turn)
            && model.phases.len() == 1
            && model.structure() == Structure::Linear
            && induction::applies(&context.setting(Vec::new()))
            && context.may_use_format_2()
            && ProblemError::check_variables(variables as u128).is_ok();
        Vec::from_iter(is_wanted.then_some(Self))
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        context.stage(Stage::Taking(case.name.clone()));
        let (model, from) = (&context.problem.model, induction::first_round(context));
        let found = match model.is_plain() {
            true => classical::prove(context, from),
            false => channel::prove(context),
        };
        Ok(Findings::of(found.map(|mut induction| {
            induction.formula.from = from as u64;
            induction.proved(model)
        })))
    }
}

impl fmt::Display for Occupation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the time spent in each state")
    }
}
