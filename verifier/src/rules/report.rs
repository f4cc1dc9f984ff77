//! The account of a check that `verify --explain` prints. No verdict depends on it.

use crate::constraints::{Constraints, Stage};
use crate::error::Result;
use crate::format::v2::{Gram, Number, Proof, Term};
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
    /// Its own, so that the check has the same one with or without an account.
    budget: Budget<'a>,
    /// The number of enclosing cases.
    depth: usize,
    /// The side of each Gram matrix.
    sides: Vec<usize>,
}

impl<'a> Report<'a> {
    pub fn new(sink: Option<&'a mut dyn FnMut(&str)>, budget: Budget<'a>) -> Self {
        Self { sink, budget, depth: 0, sides: Vec::new() }
    }

    /// A line that the budget cannot pay for ends the account.
    pub fn line(&mut self, line: impl FnOnce(&Budget) -> Result<String>) {
        let Some(sink) = &mut self.sink else { return };
        match line(&self.budget) {
            Ok(line) => sink(&format!("{}{line}", "  ".repeat(self.depth))),
            Err(error) => {
                sink(&format!("(the rest of the explanation is left out: it is {error})"));
                self.sink = None;
            }
        }
    }

    pub(super) fn model(&mut self, model: &Model, proof: &Proof) {
        let (names, variables) = (&model.names, &model.variables);
        let (state, show) =
            (&names[variables.state.clone()], |p: &Poly, budget: &Budget| show(p, usize::MAX, names, budget));
        for (heading, range) in
            [("parameters", &variables.parameters), ("controls", &variables.controls), ("state", &variables.state)]
        {
            if !range.is_empty() {
                self.line(|_| Ok(format!("  {heading}: {}", list(&names[range.clone()]))));
            }
        }
        self.constraints(["inequality", "equality", "matrix"], "", &model.common, names);
        self.constraints(["fact", "fact", "matrix fact"], "", &model.facts, names);
        self.stage("", &model.once, names);
        for (name, p) in state.iter().zip(&model.start) {
            self.line(|budget| Ok(format!("  start: {name} = {}", show(p, budget)?)));
        }
        for (i, phase) in model.phases.iter().enumerate() {
            self.stage(&format!("phase {i}: "), &phase.stage, names);
            for (name, p) in state.iter().zip(&phase.next) {
                self.line(|budget| Ok(format!("  phase {i}: {name}' = {}", show(p, budget)?)));
            }
            self.line(|budget| Ok(format!("  phase {i}: reward {}", show(&phase.reward, budget)?)));
        }
        self.line(|_| Ok(format!("  phases in turn: {}", list(&model.schedule))));
        self.stage("last round: ", &model.before_last, names);
        model.last.iter().for_each(|last| self.line(|budget| Ok(format!("  last reward: {}", show(last, budget)?))));
        self.stage("final state: ", &model.after_last, names);
        self.line(|_| Ok(format!("Proof (bases: {}, matrices: {})", proof.bases.len(), proof.grams.len())));
        self.sides = proof.grams.iter().map(Gram::side).collect();
        self.depth = 1;
    }

    /// Begins the account of a strategy for all N, whose closed model comes before the statement's own.
    pub(super) fn strategy(&mut self, proof: &Proof) {
        self.line(|_| Ok("  with the strategy's choices, and minus its rewards:".into()));
        self.sides = proof.grams.iter().map(Gram::side).collect();
        self.depth = 1;
    }

    pub(super) fn leave_strategy(&mut self) {
        self.depth = 0;
        self.line(|_| Ok("Model with its choices open".into()));
    }

    fn stage(&mut self, place: &str, stage: &Stage, names: &[String]) {
        self.constraints(["definition"; 3], place, &stage.definitions, names);
        self.constraints(["inequality", "equality", "matrix"], place, &stage.constraints, names);
    }

    fn constraints(&mut self, kinds: [&str; 3], place: &str, all: &Constraints, names: &[String]) {
        let show = |p: &Poly, budget: &Budget| show(p, usize::MAX, names, budget);
        for (kind, constraints, relation) in [(kinds[0], &all.inequalities, ">="), (kinds[1], &all.equalities, "=")] {
            for (i, p) in constraints.iter().enumerate() {
                self.line(|budget| Ok(format!("  {place}{kind} {i}: {} {relation} 0", show(p, budget)?)));
            }
        }
        for (i, matrix) in all.matrices.iter().enumerate() {
            self.line(|budget| {
                let coordinates = list(matrix.coordinates().map(|p| show(&p, budget)).collect::<Result<Vec<_>>>()?);
                Ok(format!("  {place}{} {i}: semidefinite, with the coordinates {coordinates}", kinds[2]))
            });
        }
    }

    pub(super) fn enter_case(&mut self, cut: &Poly, names: &[String]) {
        self.line(|budget| Ok(format!("case {} >= 0", show(cut, usize::MAX, names, budget)?)));
        self.depth = self.depth.saturating_add(1);
    }

    pub(super) fn leave_case(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    pub(super) fn goal(&mut self, goal: &Goal, region: &Region) {
        self.line(|budget| {
            Ok(format!("{}: {} >= 0", goal.name, show(&goal.target, SHOWN_TERMS, region.names, budget)?))
        });
        let Some(witnesses) = goal.witnesses else { return self.line(|_| Ok("  evident".into())) };
        let divisors = || witnesses.iter().filter_map(|witness| witness.divisor.as_ref());
        let blocks = || witnesses.iter().flat_map(|w| &w.squares).chain(divisors().flat_map(|d| &d.squares));
        let side = blocks().filter_map(|block| self.sides.get(block.gram as usize).copied()).max();
        self.line(|_| {
            Ok(format!(
                "  constraints: {}, witnesses: {}, blocks: {}, largest side: {}, multiples: {}, divisors: {}",
                region.constraints.len(),
                witnesses.len(),
                blocks().count(),
                side.unwrap_or(0),
                witnesses.iter().flat_map(|witness| &witness.multiples).count(),
                divisors().count(),
            ))
        });
    }
}

/// The first terms of a polynomial.
fn show(p: &Poly, most: usize, names: &[String], budget: &Budget) -> Result<String> {
    let narrow = |index| u32::try_from(index).unwrap_or(u32::MAX);
    let (all, mut terms) = (p.terms(), Vec::new());
    let length = all.len();
    for (monomial, coefficient) in all.take(most) {
        let (numerator, denominator) = budget.cancel(coefficient.numer(), coefficient.denom())?;
        budget.show(monomial.iter().filter_map(|&(variable, _)| names.get(variable)))?;
        let factors = monomial.iter().map(|&(variable, exponent)| (narrow(variable), narrow(exponent)));
        terms.push(Term(Number(BigRational::new_raw(numerator, denominator)), factors.collect()));
    }
    let shown = text::polynomial(&terms, names);
    Ok(if length > most { format!("{shown} + ... ({length} terms)") } else { shown })
}
