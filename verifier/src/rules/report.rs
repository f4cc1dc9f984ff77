//! The account of a check that `verify --explain` prints. No verdict depends on it.

use crate::constraints::{Constraints, Stage};
use crate::error::Result;
use crate::format::v2::{Number, Proof, Term};
use crate::kernel::{Goal, Region};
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
    /// The side of each Gram matrix.
    sides: Vec<usize>,
}

impl<'a> Report<'a> {
    pub fn new(sink: Option<&'a mut dyn FnMut(&str)>) -> Self {
        Self { sink, depth: 0, sides: Vec::new() }
    }

    pub fn line(&mut self, line: impl FnOnce() -> Result<String>) -> Result<()> {
        if let Some(sink) = &mut self.sink {
            sink(&format!("{}{}", "  ".repeat(self.depth), line()?));
        }
        Ok(())
    }

    pub(super) fn model(&mut self, model: &Model, proof: &Proof, budget: &Budget) -> Result<()> {
        let (names, variables) = (&model.names, &model.variables);
        let (state, show) = (&names[variables.state.clone()], |p| show(p, usize::MAX, names, budget));
        for (heading, range) in
            [("parameters", &variables.parameters), ("controls", &variables.controls), ("state", &variables.state)]
        {
            if !range.is_empty() {
                self.line(|| Ok(format!("  {heading}: {}", list(&names[range.clone()]))))?;
            }
        }
        self.constraints(["inequality", "equality", "matrix"], "", &model.common, names, budget)?;
        self.constraints(["fact", "fact", "matrix fact"], "", &model.facts, names, budget)?;
        self.stage("", &model.once, names, budget)?;
        for (name, p) in state.iter().zip(&model.start) {
            self.line(|| Ok(format!("  start: {name} = {}", show(p)?)))?;
        }
        for (i, phase) in model.phases.iter().enumerate() {
            self.stage(&format!("phase {i}: "), &phase.stage, names, budget)?;
            for (name, p) in state.iter().zip(&phase.next) {
                self.line(|| Ok(format!("  phase {i}: {name}' = {}", show(p)?)))?;
            }
            self.line(|| Ok(format!("  phase {i}: reward {}", show(&phase.reward)?)))?;
        }
        self.line(|| Ok(format!("  phases in turn: {}", list(&model.schedule))))?;
        self.stage("last round: ", &model.before_last, names, budget)?;
        model.last.iter().try_for_each(|last| self.line(|| Ok(format!("  last reward: {}", show(last)?))))?;
        self.stage("final state: ", &model.after_last, names, budget)?;
        self.line(|| Ok(format!("Proof (bases: {}, matrices: {})", proof.bases.len(), proof.grams.len())))?;
        self.sides = proof.grams.iter().map(|gram| gram.upper.len().saturating_mul(2).isqrt()).collect();
        self.depth = 1;
        Ok(())
    }

    fn stage(&mut self, place: &str, stage: &Stage, names: &[String], budget: &Budget) -> Result<()> {
        self.constraints(["definition"; 3], place, &stage.definitions, names, budget)?;
        self.constraints(["inequality", "equality", "matrix"], place, &stage.constraints, names, budget)
    }

    fn constraints(
        &mut self,
        kinds: [&str; 3],
        place: &str,
        all: &Constraints,
        names: &[String],
        budget: &Budget,
    ) -> Result<()> {
        let show = |p: &Poly| show(p, usize::MAX, names, budget);
        for (kind, constraints, relation) in [(kinds[0], &all.inequalities, ">="), (kinds[1], &all.equalities, "=")] {
            for (i, p) in constraints.iter().enumerate() {
                self.line(|| Ok(format!("  {place}{kind} {i}: {} {relation} 0", show(p)?)))?;
            }
        }
        for (i, matrix) in all.matrices.iter().enumerate() {
            self.line(|| {
                let coordinates = list(matrix.coordinates().map(|p| show(&p)).collect::<Result<Vec<_>>>()?);
                Ok(format!("  {place}{} {i}: semidefinite, with the coordinates {coordinates}", kinds[2]))
            })?;
        }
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

    pub(super) fn goal(&mut self, goal: &Goal, region: &Region, budget: &Budget) -> Result<()> {
        self.line(|| Ok(format!("{}: {} >= 0", goal.name, show(&goal.target, SHOWN_TERMS, region.names, budget)?)))?;
        let Some(witnesses) = goal.witnesses else { return self.line(|| Ok("  evident".into())) };
        let divisors = || witnesses.iter().filter_map(|witness| witness.divisor.as_ref());
        let blocks = || witnesses.iter().flat_map(|w| &w.squares).chain(divisors().flat_map(|d| &d.squares));
        let side = blocks().filter_map(|block| self.sides.get(block.gram as usize).copied()).max();
        self.line(|| {
            Ok(format!(
                "  constraints: {}, witnesses: {}, blocks: {}, largest side: {}, multiples: {}, divisors: {}",
                region.constraints.len(),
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
