//! A model that keeps records beside its state. It has the same runs and totals, and more can be said of it.

use super::checker::{Checker, Scope, read};
use super::report::Report;
use super::round::{Round, States};
use crate::error::{Result, count, require};
use crate::format::v2::{Lemma, Record};
use crate::hermitian::{self, Hermitian, places};
use crate::limits::{Budget, within};
use crate::model::Model;
use crate::poly::Poly;

/// Appends the records to the state. Nothing that was in the model mentions them.
pub(super) fn add_records(model: &mut Model, records: &[Record], budget: &Budget) -> Result<()> {
    if records.is_empty() {
        return Ok(());
    }
    let end = within("variables", model.alpha().saturating_add(records.len()), budget.limits.variables)?;
    model.names.extend((0..records.len()).map(|i| format!("#record{i}")));
    model.variables.state.end = end;
    for record in records {
        let start = read(model, "the start of a record", &record.start, Scope::Parameters, budget)?;
        model.start.push(start);
        for kind in 0..model.phases.len() {
            budget.keep(8)?;
            let next = read(model, "a record", &record.next, Scope::State, budget)?;
            model.phases[kind].next.push(next);
        }
    }
    Ok(())
}

/// Appends the lemmas to the facts, and returns `ξ†·M·ξ` for each. [`Checker::lemmas`] must then show them.
/// The real and the imaginary part of each `ξ_i` are the variables after α, and `names` gains them.
pub(super) fn assume(
    model: &mut Model,
    lemmas: &[Lemma],
    names: &mut Vec<String>,
    budget: &Budget,
) -> Result<Vec<Poly>> {
    let (first, mut forms) = (names.len(), Vec::new());
    for lemma in lemmas {
        let side = within("side", lemma.matrix.len().isqrt(), budget.limits.side)?;
        require(side > 0 && side.saturating_mul(side) == lemma.matrix.len(), "a lemma's matrix is not square")?;
        let entries = lemma.matrix.iter().map(|p| read(model, "a lemma", p, Scope::State, budget));
        let matrix = Hermitian::from_coordinates(side, entries.collect::<Result<Vec<_>>>()?, budget)?;

        let end = within("variables", first.saturating_add(side.saturating_mul(2)), budget.limits.variables)?;
        names.extend((names.len()..end).map(|variable| format!("#probe{}", variable.saturating_sub(first))));
        let probe = |i| [0, 1].map(|part| Poly::variable(first.saturating_add(hermitian::pair(i, part, 2))));
        let mut form = hermitian::Complex::default();
        for (i, j) in places(side) {
            let [real, imaginary] = probe(i);
            let weight = hermitian::dot([[&[real, imaginary.negated(budget)?], &probe(j)]], budget)?;
            hermitian::add_product(&mut form, &weight, matrix.entry(i, j), budget)?;
        }
        let [real, _] = form;
        forms.push(real);
        model.facts.matrices.push(matrix);
    }
    Ok(forms)
}

impl Checker<'_> {
    /// Each form is at least 0 at the start, where no fact is assumed, and after a round in which all facts held.
    pub(super) fn lemmas(&self, lemmas: &[Lemma], forms: &[Poly], report: &mut Report) -> Result<()> {
        let (model, anywhere) = (self.model, States::default());
        for (n, (lemma, form)) in lemmas.iter().zip(forms).enumerate() {
            let first = Round { kind: model.schedule[0], states: &self.start()?, is_last: false, alpha_max: None };
            self.show_in(first, format!("base of lemma {n}"), form, &lemma.base, report)?;
            count("steps of a lemma", lemma.steps.len(), model.phases.len())?;
            for (kind, (phase, step)) in model.phases.iter().zip(&lemma.steps).enumerate() {
                let (round, name) =
                    (Round { kind, states: &anywhere, ..first }, format!("phase {kind}, step of lemma {n}"));
                self.show_in(round, name, &self.after(form, &phase.next)?, step, report)?;
            }
        }
        Ok(())
    }
}
