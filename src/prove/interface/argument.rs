//! The one trait that every way to argue a bound implements.

use super::case::Case;
use super::findings::Findings;
use super::ladder::{Effort, Ladder};
use super::target::Target;
use crate::prove::context::Context;
use crate::prove::obstacle::Obstacle;
use crate::prove::options::Method;
use crate::prove::reachable::Reach;
use crate::prove::survey::Survey;
use seqbound_verifier::format::Formula;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Display;

/// A way to argue a bound, for one number of rounds or for all.
///
/// A value of the type is one effort at the argument, such as a degree. It is displayed in progress lines and errors.
pub trait Argument: Serialize + DeserializeOwned + Display {
    /// Tells its efforts from those of every other argument.
    const NAME: &'static str;

    /// The steps that it takes in this turn, each once and on the whole problem.
    fn single_steps(_: &Outlook, _: Turn) -> Vec<Self> {
        Vec::new()
    }

    /// The ladders that it offers, each with what its first step would cost.
    fn ladders(_: &Outlook) -> Vec<Ladder> {
        Vec::new()
    }

    /// Takes a step. It may add to what is known of the reachable states, even if it fails.
    ///
    /// A step that would take more than [`Case::work`] fails with its price, and is taken when its turn comes.
    fn take(&self, context: &Context, case: &Case, reach: &mut Reach)
    -> Result<Findings, Obstacle>;

    /// This effort as plain data.
    fn effort(&self) -> Effort {
        Effort::new(Self::NAME, self)
    }
}

/// When a single step is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// Before any strategy is searched for.
    First,
    /// With the best strategies in hand.
    BeforeLadders,
    /// Only if the ladders have fallen short.
    AfterLadders,
}

/// What an argument sees of a search when it proposes its steps.
pub struct Outlook<'a> {
    pub context: &'a Context<'a>,
    pub target: &'a Target,
    /// For all rounds, what the best strategies at a few N show. It is empty in the first turn.
    pub survey: &'a Survey,
    /// For all rounds, the best formula so far.
    pub formula: Option<Formula>,
    /// Whether the best bound so far is as near to the best strategies as was asked.
    pub is_good_enough: bool,
}

impl Outlook<'_> {
    /// Whether the number of rounds is fixed, and the user has left the argument and its degree to the search.
    pub fn admits_rivals(&self) -> bool {
        let Context {
            problem, options, ..
        } = self.context;
        problem.model.rounds.is_some() && options.method == Method::Auto && options.degree.is_none()
    }

    /// Whether the user has left the induction, its first N and its degree to the search.
    pub fn admits_any_formula(&self) -> bool {
        let options = self.context.options;
        options.scheme_asked_for().is_none()
            && options.prefix.is_none()
            && !options.names_relaxation()
    }
}

type Take = fn(&Effort, &Context, &Case, &mut Reach) -> Result<Findings, Obstacle>;

/// An argument without its type, as the search holds it.
pub struct Registration {
    pub name: &'static str,
    pub single_steps: fn(&Outlook, Turn) -> Vec<Effort>,
    pub ladders: fn(&Outlook) -> Vec<Ladder>,
    pub take: Take,
}

impl Registration {
    pub const fn of<A: Argument>() -> Self {
        Self {
            name: A::NAME,
            single_steps: |outlook, turn| {
                let steps = A::single_steps(outlook, turn);
                steps.iter().map(A::effort).collect()
            },
            ladders: A::ladders,
            take: |effort, context, case, reach| effort.read::<A>()?.take(context, case, reach),
        }
    }
}
