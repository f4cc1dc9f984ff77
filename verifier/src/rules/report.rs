//! The account of a check that `verify --explain` prints. No verdict depends on it.

use crate::error::Result;
use crate::format::{Number, Proof, Term, Witness};
use crate::kernel::Region;
use crate::limits::Budget;
use crate::model::Model;
use crate::poly::Poly;
use crate::text::{self, list};
use num_rational::BigRational;

/// An inequality is shown up to this many terms.
const SHOWN_TERMS: usize = 12;

/// Takes the lines of the account, if anyone wants them.
pub(crate) struct Report<'a> {
    sink: Option<&'a mut dyn FnMut(&str)>,
    /// The number of enclosing cases.
    depth: usize,
    /// The length of each basis.
    sides: Vec<usize>,
}

impl<'a> Report<'a> {
    pub fn new(sink: Option<&'a mut dyn FnMut(&str)>) -> Self {
        Self { sink, depth: 0, sides: Vec::new() }
    }

    fn line(&mut self, line: impl FnOnce() -> Result<String>) -> Result<()> {
        if let Some(sink) = &mut self.sink {
            sink(&format!("{}{}", "  ".repeat(self.depth), line()?));
        }
        Ok(())
    }

    pub(super) fn model(&mut self, model: &Model, proof: &Proof, budget: &Budget) -> Result<()> {
        let show = |p| show(p, usize::MAX, &model.names, budget);
        let (unknowns, state) = model.names.split_at(model.first_state());
        let (parameters, controls) = unknowns.split_at(model.parameters);
        self.line(|| Ok(format!("Model of {}", model.words)))?;
        for (heading, names) in [("parameters", parameters), ("controls", controls), ("state", state)] {
            if !names.is_empty() {
                self.line(|| Ok(format!("  {heading}: {}", list(names))))?;
            }
        }
        for (heading, constraints, relation) in [
            ("inequality", &model.inequalities, ">="),
            ("equality", &model.equalities, "="),
            ("fact", &model.facts, ">="),
        ] {
            for (i, p) in constraints.iter().enumerate() {
                self.line(|| Ok(format!("  {heading} {i}: {} {relation} 0", show(p)?)))?;
            }
        }
        for (name, p) in state.iter().zip(&model.start) {
            self.line(|| Ok(format!("  start: {name} = {}", show(p)?)))?;
        }
        for (i, phase) in model.phases.iter().enumerate() {
            for (name, p) in state.iter().zip(&phase.next) {
                self.line(|| Ok(format!("  phase {i}: {name}' = {}", show(p)?)))?;
            }
            self.line(|| Ok(format!("  phase {i}: reward {}", show(&phase.reward)?)))?;
        }
        self.line(|| Ok(format!("  phases in turn: {}", list(&model.schedule))))?;
        self.line(|| Ok(format!("  last reward: {}", show(&model.last)?)))?;
        self.line(|| Ok(format!("Proof (bases: {}, matrices: {})", proof.bases.len(), proof.grams.len())))?;
        self.sides = proof.bases.iter().map(Vec::len).collect();
        self.depth = 1;
        Ok(())
    }

    pub(super) fn enter_case(&mut self, cut: &Poly, names: &[String], budget: &Budget) -> Result<()> {
        self.line(|| Ok(format!("case {} >= 0", show(cut, usize::MAX, names, budget)?)))?;
        self.depth = self.depth.saturating_add(1);
        Ok(())
    }

    pub(super) fn leave_case(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    pub(super) fn inequality(
        &mut self,
        name: &str,
        target: &Poly,
        region: &Region,
        witnesses: &[Witness],
        budget: &Budget,
    ) -> Result<()> {
        self.line(|| Ok(format!("{name}: {} >= 0", show(target, SHOWN_TERMS, region.names, budget)?)))?;
        let divisors = || witnesses.iter().filter_map(|witness| witness.divisor.as_ref());
        let blocks = || witnesses.iter().flat_map(|w| &w.squares).chain(divisors().flat_map(|d| &d.squares));
        let side = blocks().filter_map(|block| self.sides.get(block.basis as usize).copied()).max();
        self.line(|| {
            Ok(format!(
                "  constraints: {}, witnesses: {}, blocks: {}, largest side: {}, multiples: {}, divisors: {}",
                region.inequalities.len().saturating_add(region.equalities.len()),
                witnesses.len(),
                blocks().count(),
                side.unwrap_or(0),
                witnesses.iter().flat_map(|witness| &witness.multiples).count(),
                divisors().count(),
            ))
        })
    }
}

/// The first terms of a polynomial.
fn show(p: &Poly, most: usize, names: &[String], budget: &Budget) -> Result<String> {
    let narrow = |index| u32::try_from(index).unwrap_or(u32::MAX);
    let mut terms = Vec::new();
    for (monomial, coefficient) in p.terms().take(most) {
        let (numerator, denominator) = budget.cancel(coefficient.numer(), coefficient.denom())?;
        budget.show(monomial.iter().filter_map(|&(variable, _)| names.get(variable)))?;
        let factors = monomial.iter().map(|&(variable, exponent)| (narrow(variable), narrow(exponent)));
        terms.push(Term(Number(BigRational::new_raw(numerator, denominator)), factors.collect()));
    }
    let shown = text::polynomial(&terms, names);
    Ok(match p.terms().len() {
        all if all > most => format!("{shown} + ... ({all} terms)"),
        _ => shown,
    })
}
