//! What all rules share: the claim to be met, the reading of a proof's polynomials, and the way to the kernel.

use super::report::Report;
use crate::error::{Flaw, Result, require};
use crate::format::v2::{Formula, Polynomial};
use crate::formula::Bound;
use crate::kernel::{Goal, Kernel, Region};
use crate::limits::Budget;
use crate::model::Model;
use crate::poly::Poly;
use crate::text;

/// What every leaf of the tree of cases must show.
pub(super) enum Claimed {
    /// No total is greater than this constant, in this number of rounds.
    AtMost(Poly, usize),
    AllRounds(Bound),
}

pub(super) struct Checker<'a> {
    pub model: &'a Model,
    /// The model's, α, and the probes of any lemmas.
    pub names: &'a [String],
    pub claim: Claimed,
    pub kernel: &'a Kernel<'a>,
    pub budget: &'a Budget<'a>,
    /// Each is at least 0 in the present case.
    pub cuts: Vec<Poly>,
}

/// Which variables a polynomial of the proof may mention besides the parameters.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Parameters,
    State,
    StateAndAlpha,
    /// The state, the controls and the derived quantities of a round.
    Round {
        is_last: bool,
    },
}

impl Checker<'_> {
    /// Checks that a bound for the statement's number of rounds meets the claim, and returns that number.
    pub fn meets_claim(&self, bound: &Poly) -> Result<usize> {
        let Claimed::AtMost(upper, rounds) = &self.claim else {
            return Err(Flaw::Condition("a claim for every number of rounds needs an induction").into());
        };
        at_most("upper", bound, upper, self.budget)?;
        Ok(*rounds)
    }

    /// Reads the formula of an induction, and checks that it meets the claim.
    pub fn formula_meeting_claim(&self, formula: &Formula) -> Result<Bound> {
        let bound = Bound::read(formula, self.model.alpha(), self.budget)?;
        let late = "the induction starts later than the claim";
        match &self.claim {
            Claimed::AtMost(upper, rounds) => {
                require(bound.from <= *rounds, late)?;
                at_most("upper", &bound.at(&(*rounds).into(), self.budget)?, upper, self.budget)?;
            }
            Claimed::AllRounds(claimed) => {
                require(bound.from <= claimed.from, late)?;
                let alike = bound.growth == claimed.growth && bound.has_clock_of(claimed);
                require(alike, "the induction's clock or growth is not the claim's")?;
                at_most("upper", &bound.numerator, &claimed.numerator, self.budget)?;
            }
        }
        Ok(bound)
    }

    pub fn read(&self, role: &'static str, written: &Polynomial, scope: Scope) -> Result<Poly> {
        read(self.model, role, written, scope, self.budget)
    }

    /// `p∘f`, for the next state f.
    pub fn after(&self, p: &Poly, next: &[Poly]) -> Result<Poly> {
        self.model.after(p, next, self.budget)
    }

    pub fn show(&self, goals: &[Goal], region: &Region, report: &mut Report) -> Result<()> {
        goals.iter().for_each(|goal| report.goal(goal, region));
        self.kernel.nonnegative(goals, region)
    }
}

/// Reads a polynomial of the proof, and checks which variables it mentions.
pub(super) fn read(
    model: &Model,
    role: &'static str,
    written: &Polynomial,
    scope: Scope,
    budget: &Budget,
) -> Result<Poly> {
    let (variables, p) = (&model.variables, Poly::read(written, budget)?);
    let allowed = |variable: usize| match scope {
        _ if variable < variables.controls.start => true,
        Scope::Parameters => false,
        Scope::State => variables.state.contains(&variable),
        Scope::StateAndAlpha => variables.state.contains(&variable) || variable == model.alpha(),
        Scope::Round { is_last } => variable < model.alpha() && (is_last || !variables.ending.contains(&variable)),
    };
    let Some(stray) = p.stray(allowed) else { return Ok(p) };
    Err(Flaw::Scope { role, variable: text::monomial([(stray, 1)], &model.names_with_alpha()) }.into())
}

/// That `small ≤ large`, coefficient by coefficient.
pub(super) fn at_most(side: &'static str, small: &Poly, large: &Poly, budget: &Budget) -> Result<()> {
    let excess = small.minus(large, budget)?;
    match excess.terms().find(|term| num_traits::Signed::is_positive(&term.1)) {
        Some((_, excess)) => Err(Flaw::Overclaimed { side, excess: text::roughly(&excess) }.into()),
        None => Ok(()),
    }
}
