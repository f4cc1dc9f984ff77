//! The proof rules. Each rebuilds its inequalities from the model and hands them to the kernel.

mod chain;
mod induction;
mod report;
mod run;

pub(crate) use report::Report;

use crate::error::{Flaw, Result, require};
use crate::format::{Body, Case, Claim, Formula, Polynomial, Witness};
use crate::formula::Bound;
use crate::kernel::{Kernel, Region};
use crate::limits::Budget;
use crate::model::Model;
use crate::poly::Poly;
use crate::text;

/// Checks that the proof establishes the claim about the model.
pub(crate) fn check(body: &Body, model: &Model, budget: &Budget, mut report: Report) -> Result<()> {
    let names = [model.names.as_slice(), &["α".into()]].concat();
    report.model(model, &body.proof, budget)?;
    let (goal, lower) = match (&body.claim, model.rounds) {
        (Claim::Interval { lower, upper }, Some(rounds)) => {
            (Goal::AtMost(Poly::constant(&upper.0), rounds), lower.as_ref())
        }
        (Claim::AllRounds(formula), None) => (Goal::AllRounds(Bound::read(formula, model.alpha(), budget)?), None),
        _ => {
            return Err(Flaw::Condition("the claim and the statement disagree on whether N is fixed").into());
        }
    };
    let strategy = body.proof.strategy.as_ref();
    require(lower.is_some() == strategy.is_some(), "a lower bound and a strategy must come together")?;

    let kernel = Kernel::new(&body.proof, budget)?;
    let mut checker = Checker { model, names: &names, goal, kernel: &kernel, budget, cuts: Vec::new() };
    if let (Some(lower), Some(strategy), Some(rounds)) = (lower, strategy, model.rounds) {
        let total = checker.play(strategy, rounds).map_err(|error| error.within("strategy"))?;
        at_most("lower", &Poly::constant(&lower.0), &total, budget)?;
    }
    checker.case(&body.proof.case, &mut report)?;
    kernel.finish()
}

/// What every leaf of the tree of cases must show.
enum Goal {
    /// No total is greater than this constant, in this number of rounds.
    AtMost(Poly, usize),
    AllRounds(Bound),
}

struct Checker<'a> {
    model: &'a Model,
    /// The model's, and α.
    names: &'a [String],
    goal: Goal,
    kernel: &'a Kernel<'a>,
    budget: &'a Budget<'a>,
    /// Each is at least 0 in the present case.
    cuts: Vec<Poly>,
}

/// Which variables a polynomial of the proof may mention besides the parameters. It is never a control.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Parameters,
    State,
    StateAndAlpha,
}

/// The states at which an inequality must hold.
#[derive(Clone, Copy)]
enum States<'a> {
    /// The start state, which is substituted.
    Start,
    /// Those at which the model's facts and these polynomials are at least 0.
    Satisfying(&'a [Poly]),
}

/// That `target ≥ 0` at some states and, if `alpha_max` is given, for `0 < α ≤ alpha_max`.
struct Inequality<'a> {
    name: String,
    target: Poly,
    states: States<'a>,
    alpha_max: Option<&'a Poly>,
}

impl Checker<'_> {
    fn case(&mut self, case: &Case, report: &mut Report) -> Result<()> {
        match case {
            Case::Split { cut, below, above } => {
                let cut = self.read("a cut", cut, Scope::Parameters)?;
                let negated = Poly::zero().minus(&cut, self.budget)?;
                for (side, assumed, case) in [("below the cut", negated, below), ("above the cut", cut, above)] {
                    report.enter_case(&assumed, self.names, self.budget)?;
                    self.cuts.push(assumed);
                    self.case(case, report).map_err(|error| error.within(side))?;
                    self.cuts.pop();
                    report.leave_case();
                }
                Ok(())
            }
            Case::Chain { bound, rounds } => self.chain(&Poly::constant(&bound.0), rounds, report),
            Case::Direct { bound, witnesses } => self.direct(&Poly::constant(&bound.0), witnesses, report),
            Case::Forward(forward) => self.forward(forward, report),
            Case::Backward(backward) => self.backward(backward, report),
        }
    }

    /// Checks that a bound for the statement's number of rounds meets the claim, and returns that number.
    fn meets_claim(&self, bound: &Poly) -> Result<usize> {
        let Goal::AtMost(upper, rounds) = &self.goal else {
            return Err(Flaw::Condition("a claim for every number of rounds needs an induction").into());
        };
        at_most("upper", bound, upper, self.budget)?;
        Ok(*rounds)
    }

    /// Reads the formula of an induction, and checks that it meets the claim.
    fn formula_meeting_claim(&self, formula: &Formula) -> Result<Bound> {
        let bound = Bound::read(formula, self.model.alpha(), self.budget)?;
        let late = "the induction starts later than the claim";
        match &self.goal {
            Goal::AtMost(upper, rounds) => {
                require(bound.from <= *rounds, late)?;
                at_most("upper", &bound.at(&(*rounds).into(), self.budget)?, upper, self.budget)?;
            }
            Goal::AllRounds(claimed) => {
                require(bound.from <= claimed.from, late)?;
                let alike = bound.growth == claimed.growth && bound.has_clock_of(claimed);
                require(alike, "the induction's clock or growth is not the claim's")?;
                at_most("upper", &bound.numerator, &claimed.numerator, self.budget)?;
            }
        }
        Ok(bound)
    }

    /// Reads a polynomial of the proof, and checks which variables it mentions.
    fn read(&self, role: &'static str, written: &Polynomial, scope: Scope) -> Result<Poly> {
        let (model, p) = (self.model, Poly::read(written, self.budget)?);
        let allowed = |variable: usize| {
            variable < model.parameters
                || (scope != Scope::Parameters && (model.first_state()..model.alpha()).contains(&variable))
                || (scope == Scope::StateAndAlpha && variable == model.alpha())
        };
        if let Some((variable, _)) = p.factors().find(|factor| !allowed(factor.0)) {
            let variable = text::monomial([(variable, 1)], self.names);
            return Err(Flaw::Scope { role, variable }.into());
        }
        Ok(p)
    }

    /// `p∘f`, for the next state f.
    fn after(&self, p: &Poly, next: &[Poly]) -> Result<Poly> {
        self.model.at_state(p, next, self.budget)
    }

    /// Lists what an inequality of one round may assume, in the order by which blocks refer to it, and checks it.
    fn show(&self, inequality: Inequality, witnesses: &[Witness], report: &mut Report) -> Result<()> {
        let (model, mut target) = (self.model, inequality.target);
        let mut region = Region {
            names: self.names,
            finite: model.finite.iter().map(|(variable, values)| (*variable, values.as_slice())).collect(),
            inequalities: model.inequalities.iter().chain(&self.cuts).collect(),
            strict: None,
            equalities: model.equalities.iter().collect(),
        };
        match inequality.states {
            States::Start => target = model.at_state(&target, &model.start, self.budget)?,
            States::Satisfying(known) => region.inequalities.extend(model.facts.iter().chain(known)),
        }
        let alpha = Poly::variable(model.alpha());
        let headroom = inequality.alpha_max.map(|max| max.minus(&alpha, self.budget)).transpose()?;
        if let Some(headroom) = &headroom {
            region.strict = Some(region.inequalities.len());
            region.inequalities.extend([&alpha, headroom]);
        }
        self.show_on(&inequality.name, &target, &region, witnesses, report)
    }

    fn show_on(
        &self,
        name: &str,
        target: &Poly,
        region: &Region,
        witnesses: &[Witness],
        report: &mut Report,
    ) -> Result<()> {
        self.budget.spend([region.inequalities.len().saturating_add(region.equalities.len()), 4])?;
        report.inequality(name, target, region, witnesses, self.budget)?;
        self.kernel.nonnegative(target, region, witnesses).map_err(|error| error.within(name))
    }
}

/// That `small ≤ large`, coefficient by coefficient.
fn at_most(side: &'static str, small: &Poly, large: &Poly, budget: &Budget) -> Result<()> {
    let excess = small.minus(large, budget)?;
    match excess.terms().find(|term| num_traits::Signed::is_positive(&term.1)) {
        Some((_, excess)) => Err(Flaw::Overclaimed { side, excess: text::roughly(&excess) }.into()),
        None => Ok(()),
    }
}
