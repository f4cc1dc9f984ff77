//! The proof rules. Each rebuilds its inequalities from the model and hands them to the kernel.

mod augmented;
mod direct;
mod induction;
mod pieces;
mod report;
mod round;
mod run;

pub(crate) use report::Report;
pub(crate) use run::follow;
pub(crate) use run::play;

use crate::error::{Flaw, Result, require};
use crate::format::Clock;
use crate::format::v2::{Body, Case, Claim, Formula, Polynomial};
use crate::formula::Bound;
use crate::kernel::{Goal, Kernel, Region};
use crate::limits::{Budget, words};
use crate::model::Model;
use crate::poly::Poly;
use crate::text;

/// Checks that the proof establishes the claim about the model.
pub(crate) fn check(body: &Body, model: &mut Model, budget: &Budget, report: &mut Report) -> Result<()> {
    let disagree = Flaw::Condition("the claim and the statement disagree on whether N is fixed");
    let lower = match (&body.claim, model.rounds) {
        (Claim::Interval { lower, .. }, Some(_)) => lower.as_ref(),
        (Claim::AllRounds(_), None) => None,
        _ => return Err(disagree.into()),
    };
    // The strategy is a run of the statement's own model, so it is played before the proof adds to that.
    let strategy = body.proof.strategy.as_ref();
    require(lower.is_some() == strategy.is_some(), "a lower bound and a strategy must come together")?;
    if let Some((lower, strategy)) = lower.zip(strategy) {
        at_most("lower", &Poly::constant(&lower.0), play(model, strategy, budget)?.low(), budget)?;
    }

    let (records, lemmas, case) = match &body.proof.case {
        Case::Augmented { records, lemmas, case } => (records.as_slice(), lemmas.as_slice(), case.as_ref()),
        case => (&[][..], &[][..], case),
    };
    augmented::add_records(model, records, budget)?;
    let claim = match &body.claim {
        Claim::Interval { upper, .. } => Claimed::AtMost(Poly::constant(&upper.0), model.rounds.ok_or(disagree)?),
        Claim::AllRounds(formula) => {
            if let Clock::Geometric(gamma) = &formula.clock {
                // The printed formula repeats γ in each term.
                let length = words(gamma.0.numer()).saturating_add(words(gamma.0.denom()));
                budget.keep(length.saturating_mul(formula.coefficients.len()).saturating_mul(10))?;
            }
            Claimed::AllRounds(Bound::read(formula, model.alpha(), budget)?)
        }
    };
    model.stop_enumerating(&body.proof.unenumerated, budget)?;
    report.model(model, &body.proof);
    let (mut names, kernel) = (model.names_with_alpha(), Kernel::new(&body.proof, budget)?);
    let forms = augmented::assume(model, lemmas, &mut names, budget)?;
    let mut checker = Checker { model, names: &names, claim, kernel: &kernel, budget, cuts: Vec::new() };
    checker.lemmas(lemmas, &forms, report)?;
    checker.case(case, report)?;
    kernel.finish()
}

/// What every leaf of the tree of cases must show.
enum Claimed {
    /// No total is greater than this constant, in this number of rounds.
    AtMost(Poly, usize),
    AllRounds(Bound),
}

struct Checker<'a> {
    model: &'a Model,
    /// The model's, α, and the probes of any lemmas.
    names: &'a [String],
    claim: Claimed,
    kernel: &'a Kernel<'a>,
    budget: &'a Budget<'a>,
    /// Each is at least 0 in the present case.
    cuts: Vec<Poly>,
}

/// Which variables a polynomial of the proof may mention besides the parameters.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Parameters,
    State,
    StateAndAlpha,
    /// The state, the controls and the derived quantities of a round.
    Round {
        is_last: bool,
    },
}

impl Checker<'_> {
    fn case(&mut self, case: &Case, report: &mut Report) -> Result<()> {
        match case {
            Case::Split { cut, below, above } => {
                let cut = self.read("a cut", cut, Scope::Parameters)?;
                let negated = cut.negated(self.budget)?;
                for (side, assumed, case) in [("below the cut", negated, below), ("above the cut", cut, above)] {
                    report.enter_case(&assumed, self.names);
                    self.cuts.push(assumed);
                    self.case(case, report).map_err(|error| error.within(side))?;
                    self.cuts.pop();
                    report.leave_case();
                }
                Ok(())
            }
            Case::Pieces { bound, root, layers } => self.pieces(Poly::constant(&bound.0), root, layers, report),
            Case::Direct { bound, witnesses } => self.direct(&Poly::constant(&bound.0), witnesses, report),
            Case::Forward { formula, positions } => self.forward(formula, positions, report),
            Case::Backward { formula, positions } => self.backward(formula, positions, report),
            Case::Augmented { .. } => Err(Flaw::Condition("only the root of the cases may augment the model").into()),
        }
    }

    /// Checks that a bound for the statement's number of rounds meets the claim, and returns that number.
    fn meets_claim(&self, bound: &Poly) -> Result<usize> {
        let Claimed::AtMost(upper, rounds) = &self.claim else {
            return Err(Flaw::Condition("a claim for every number of rounds needs an induction").into());
        };
        at_most("upper", bound, upper, self.budget)?;
        Ok(*rounds)
    }

    /// Reads the formula of an induction, and checks that it meets the claim.
    fn formula_meeting_claim(&self, formula: &Formula) -> Result<Bound> {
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

    fn read(&self, role: &'static str, written: &Polynomial, scope: Scope) -> Result<Poly> {
        read(self.model, role, written, scope, self.budget)
    }

    /// `p∘f`, for the next state f.
    fn after(&self, p: &Poly, next: &[Poly]) -> Result<Poly> {
        p.substitute(|variable| next.get(variable.checked_sub(self.model.variables.state.start)?), self.budget)
    }

    fn show(&self, goals: &[Goal], region: &Region, report: &mut Report) -> Result<()> {
        goals.iter().for_each(|goal| report.goal(goal, region));
        self.kernel.nonnegative(goals, region)
    }
}

/// Reads a polynomial of the proof, and checks which variables it mentions.
fn read(model: &Model, role: &'static str, written: &Polynomial, scope: Scope, budget: &Budget) -> Result<Poly> {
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
fn at_most(side: &'static str, small: &Poly, large: &Poly, budget: &Budget) -> Result<()> {
    let excess = small.minus(large, budget)?;
    match excess.terms().find(|term| num_traits::Signed::is_positive(&term.1)) {
        Some((_, excess)) => Err(Flaw::Overclaimed { side, excess: text::roughly(&excess) }.into()),
        None => Ok(()),
    }
}
