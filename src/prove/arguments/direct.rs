//! The direct Lasserre–Parrilo relaxation: one inequality for the whole run.

use crate::prove::context::Context;
use crate::prove::interface::{Argument, Case, Findings, Ladder, Outlook};
use crate::prove::obstacle::Obstacle;
use crate::prove::options::Method;
use crate::prove::reachable::Reach;
use crate::prove::semidefinite::{Solve, degrees};
use crate::rules;
use crate::sos::Form;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What multiplies the squares.
#[derive(Serialize, Deserialize)]
pub enum Direct {
    /// The products of constraints that the options name, with the squares raised by so much.
    Raised(usize),
    /// Products of any number of constraints.
    Products,
    /// For a protocol, the product of its states and nothing else.
    Kronecker,
}

impl Argument for Direct {
    const NAME: &'static str = "direct";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        let (context, options) = (outlook.context, outlook.context.options);
        let (setting, model) = (&context.setting(Vec::new()), &context.problem.model);
        let raised = degrees::raises(setting).map(|raise| Self::Raised(raise).effort());
        if model.rounds.is_some() && options.method == Method::Direct {
            return vec![Ladder::new(raised, 0.0)];
        }
        let mut ladders = Vec::new();
        if !outlook.admits_rivals() {
            return ladders;
        }
        if degrees::is_cubic_on_a_polytope(setting) {
            ladders.push(Ladder::rival([Self::Products.effort()]));
        }
        // Without kinks the chain ends as the direct relaxation. With matrices, it costs more on the way.
        if degrees::may_have_kinks(setting) || model.has_matrices() {
            ladders.push(Ladder::rival(raised));
        }
        if model.source.is_some() && context.may_use_format_2() {
            ladders.push(Ladder::rival([Self::Kronecker.effort()]));
        }
        ladders
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let solve = Solve::new(context, case);
        let mut setting = solve.setting.clone();
        let rounds = setting.model.rounds.unwrap_or(1);
        solve.finish(match *self {
            Self::Raised(raise) => rules::direct(&setting, rounds, raise),
            Self::Products => {
                setting.form = Form::Schmuedgen;
                rules::direct(&setting, rounds, 0)
            }
            Self::Kronecker => rules::kronecker(&setting, rounds),
        })
    }
}

impl fmt::Display for Direct {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Raised(raise) => write!(f, "direct{}", degrees::describe_raise(*raise)),
            Self::Products => f.write_str("direct, with all products of constraints"),
            Self::Kronecker => f.write_str("the product of all states"),
        }
    }
}
