//! The proof rules. Each rebuilds its inequalities from the model and hands them to the kernel.

mod attained;
mod augmented;
mod bipartitions;
mod checker;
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
use crate::format::v2::{Body, Case, Claim, Formula, Proof, Statement};
use crate::format::v3::Attained;
use crate::formula::Bound;
use crate::integer::words;
use crate::kernel::Kernel;
use crate::limits::Budget;
use crate::model::Model;
use crate::poly::Poly;
use checker::{Checker, Claimed, Scope, at_most};

/// Checks that the proof establishes the claim about the model, and that any strategy for all N attains its formula.
pub(crate) fn check(
    body: &Body,
    attained: Option<&Attained>,
    model: &mut Model,
    budget: &Budget,
    report: &mut Report,
) -> Result<()> {
    if let Statement::Biseparable(protocol) = &body.statement {
        require(attained.is_none(), "a statement with a fixed N has no strategy for all N")?;
        return bipartitions::check(protocol, model.rounds.unwrap_or(0), body, budget, report);
    }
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
    if let Some(attained) = attained {
        attained::check(attained, model, budget, report).map_err(|error| error.within("strategy"))?;
        report.leave_strategy();
    }
    let claim = |model: &Model| match &body.claim {
        Claim::Interval { upper, .. } => Ok(Claimed::AtMost(Poly::constant(&upper.0), model.rounds.ok_or(disagree)?)),
        Claim::AllRounds(formula) => read_claim(formula, model, budget).map(Claimed::AllRounds),
    };
    upper_bound(&body.proof, Kernel::new(&body.proof, budget)?, model, claim, budget, report)
}

/// Reads a formula that the theorem prints.
fn read_claim(formula: &Formula, model: &Model, budget: &Budget) -> Result<Bound> {
    if let Clock::Geometric(gamma) = &formula.clock {
        // The printed formula repeats γ in each term.
        let length = words(gamma.0.numer()).saturating_add(words(gamma.0.denom()));
        budget.keep(length.saturating_mul(formula.coefficients.len()).saturating_mul(10))?;
    }
    Bound::read(formula, model.alpha(), budget)
}

/// Checks that no run of the model earns more than a claim, which is read once the records have given α its number.
/// The kernel must hold the proof's tables.
fn upper_bound(
    proof: &Proof,
    kernel: Kernel,
    model: &mut Model,
    claim: impl FnOnce(&Model) -> Result<Claimed>,
    budget: &Budget,
    report: &mut Report,
) -> Result<()> {
    let (records, lemmas, case) = match &proof.case {
        Case::Augmented { records, lemmas, case } => (records.as_slice(), lemmas.as_slice(), case.as_ref()),
        case => (&[][..], &[][..], case),
    };
    augmented::add_records(model, records, budget)?;
    let claim = claim(model)?;
    model.stop_enumerating(&proof.unenumerated, budget)?;
    report.model(model, proof);
    let mut names = model.names_with_alpha();
    let forms = augmented::assume(model, lemmas, &mut names, budget)?;
    let mut checker = Checker { model, names: &names, claim, kernel: &kernel, budget, cuts: Vec::new() };
    checker.lemmas(lemmas, &forms, report)?;
    checker.case(case, report)?;
    kernel.finish()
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
            Case::Bipartitions { .. } => {
                Err(Flaw::Condition("the rule of bipartitions is only for biseparable states").into())
            }
            Case::Augmented { .. } => Err(Flaw::Condition("only the root of the cases may augment the model").into()),
        }
    }
}
