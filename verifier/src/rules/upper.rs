//! The bound from above on all runs of a model, and the cases into which its proof is split.

use super::augmented;
use super::checker::{Checker, Claimed, Scope};
use super::report::Report;
use crate::error::{Flaw, Result};
use crate::format::Clock;
use crate::format::v2::{Case, Formula, Proof};
use crate::formula::Bound;
use crate::integer::words;
use crate::kernel::Kernel;
use crate::limits::Budget;
use crate::model::Model;
use crate::poly::Poly;

/// Reads a formula that the theorem prints.
pub(super) fn read_claim(formula: &Formula, model: &Model, budget: &Budget) -> Result<Bound> {
    if let Clock::Geometric(gamma) = &formula.clock {
        // The printed formula repeats γ in each term.
        let length = words(gamma.0.numer()).saturating_add(words(gamma.0.denom()));
        budget.keep(length.saturating_mul(formula.coefficients.len()).saturating_mul(10))?;
    }
    Bound::read(formula, model.alpha(), budget)
}

/// Checks that no run of the model earns more than a claim, which is read once the records have given α its number.
/// The kernel must hold the proof's tables.
pub(super) fn upper_bound(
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
