//! A model that is stated by its polynomials. It has no facts: whatever holds of its state must be proved.

use super::sequential::{Model, Phase, Variables, constants, discount, rounds};
use crate::constraints::{Constraints, Derived, Operation, Stage};
use crate::error::{Result, well_formed};
use crate::format::v2::{self, Domain, Polynomial};
use crate::hermitian::Hermitian;
use crate::limits::{Budget, LONGEST_NAME, within};
use crate::poly::Poly;
use crate::text;
use std::collections::BTreeSet;
use std::ops::Range;

/// The Greek letters that do not look like a Latin one.
const GREEK: &str = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";

pub(super) fn model(stated: &v2::Model, budget: &Budget) -> Result<Model> {
    let (rounds, ending) = (rounds(stated.rounds, budget)?, &stated.ending);
    let mut end = 0_usize;
    let [parameters, once, controls, of_round, of_last, of_final, state] = [
        stated.parameters.len(),
        stated.derived.len(),
        stated.controls.len(),
        stated.phases.first().map_or(0, |phase| phase.derived.len()),
        ending.last_derived.len(),
        ending.final_derived.len(),
        stated.state.len(),
    ]
    .map(|length| {
        let start = end;
        end = end.saturating_add(length);
        start..end
    });
    within("variables", end, budget.limits.variables)?;
    let variables = Variables { parameters, controls, ending: of_last.start..of_final.end, state };
    let names = names(stated, &variables)?;

    let scope = |known: [Range<usize>; 2], otherwise| Scope { known, otherwise, names: &names, budget };
    let up_to = |end, otherwise| scope([0..end, 0..0], otherwise);
    let with_state = |end, otherwise| scope([0..end, variables.state.clone()], otherwise);
    let stranger = "the model mentions a variable that it does not have, or one that is not known there";
    let none = &v2::Constraints::default();

    let mut phases = Vec::new();
    for phase in &stated.phases {
        // Each kind of round is printed with the name of every coordinate.
        budget.show(names[variables.state.clone()].iter())?;
        well_formed(phase.next.len() == stated.state.len(), "a next state has the wrong number of coordinates")?;
        well_formed(phase.derived.len() == of_round.len(), "the phases differ in their number of derived quantities")?;
        let stage = with_state(of_round.start, stranger).stage(of_round.start, &phase.derived, &phase.constraints)?;
        let scope = with_state(of_round.end, stranger);
        phases.push(Phase { stage, next: scope.read_all(&phase.next)?, reward: scope.read(&phase.reward)? });
    }
    let schedule: Vec<_> = stated.schedule.iter().map(|&phase| phase as usize).collect();
    let scheduled = !schedule.is_empty() && schedule.iter().all(|&phase| phase < phases.len());
    well_formed(scheduled, "the schedule is empty or names a phase that is not there")?;

    let common = up_to(variables.controls.end, "a constraint may mention only parameters and controls");
    let start = up_to(once.end, "a start value may mention only parameters");
    let finally = with_state(once.end, "a final constraint may mention only parameters and the state");
    let mut model = Model {
        rounds,
        common: common.stage(0, &[], &stated.constraints)?.constraints,
        once: up_to(once.start, stranger).stage(once.start, &stated.derived, none)?,
        start: stated.state.iter().map(|coordinate| start.read(&coordinate.start)).collect::<Result<_>>()?,
        phases,
        schedule,
        discount: discount(&stated.discount)?,
        before_last: with_state(of_last.start, stranger).stage(of_last.start, &ending.last_derived, none)?,
        last: vec![with_state(of_last.end, stranger).read(&ending.last)?],
        after_last: finally.stage(of_final.start, &ending.final_derived, &ending.constraints)?,
        names: names.clone(),
        variables: variables.clone(),
        ..Model::default()
    };
    let unknowns = variables.parameters.zip(&stated.parameters).chain(variables.controls.zip(&stated.controls));
    let mut ranges = Vec::new();
    for (index, variable) in unknowns {
        match &variable.domain {
            Domain::Free => {}
            Domain::Range(low, high) => {
                let (x, low, high) = (Poly::variable(index), Poly::constant(&low.0), Poly::constant(&high.0));
                well_formed(!high.minus(&low, budget)?.is_negative_constant(), "a variable's range is empty")?;
                ranges.extend([x.minus(&low, budget)?, high.minus(&x, budget)?]);
            }
            Domain::Values(values) => {
                well_formed(!values.is_empty(), "a variable has no values")?;
                within("terms", values.len(), budget.limits.terms)?;
                model.finite.push((index, constants(values, budget)?));
            }
        }
    }
    model.common.inequalities.splice(..0, ranges);
    Ok(model)
}

/// Reads polynomials that may mention only some of the variables.
struct Scope<'a> {
    known: [Range<usize>; 2],
    otherwise: &'static str,
    names: &'a [String],
    budget: &'a Budget<'a>,
}

impl Scope<'_> {
    fn read(&self, written: &Polynomial) -> Result<Poly> {
        self.read_with(written, 0..0)
    }

    fn read_all(&self, written: &[Polynomial]) -> Result<Vec<Poly>> {
        written.iter().map(|p| self.read(p)).collect()
    }

    /// One that may mention some derived quantities as well.
    fn read_with(&self, written: &Polynomial, derived: Range<usize>) -> Result<Poly> {
        let p = Poly::read(written, self.budget)?;
        let is_known = |variable| self.known.iter().chain([&derived]).any(|range| range.contains(&variable));
        well_formed(p.stray(is_known).is_none(), self.otherwise)?;
        self.budget.spend([64])?;
        self.budget.show(p.factors().map(|factor| &self.names[factor.0])).map(|()| p)
    }

    /// Derived quantities whose variables begin at `first`, each of which may mention the earlier ones, and constraints
    /// that may mention them all.
    fn stage(&self, first: usize, stated: &[v2::Derived], constraints: &v2::Constraints) -> Result<Stage> {
        let (budget, all) = (self.budget, first..first.saturating_add(stated.len()));
        let mut derived = Vec::new();
        for (variable, quantity) in all.clone().zip(stated) {
            let read = |p| self.read_with(p, first..variable);
            let (operation, arguments) = match quantity {
                v2::Derived::Root(p) => (Operation::Root, [read(p)?, Poly::zero()]),
                v2::Derived::Quotient(p, q) => (Operation::Quotient, [read(p)?, read(q)?]),
                v2::Derived::Maximum(a, b) => (Operation::Maximum, [read(a)?, read(b)?]),
                v2::Derived::Minimum(a, b) => (Operation::Minimum, [read(a)?, read(b)?]),
                v2::Derived::Absolute(p) => (Operation::Maximum, [read(p)?, read(p)?.negated(budget)?]),
            };
            derived.push(Derived { variable, operation, arguments });
        }
        let read = |p: &Polynomial| self.read_with(p, all.clone());
        let matrix = |rows: &v2::Hermitian| {
            let side = within("side", rows.len(), budget.limits.side)?;
            well_formed(side > 0 && rows.iter().all(|row| row.len() == side), "a matrix constraint is not square")?;
            let matrix = Hermitian::new(side, budget, |i, j| Ok([read(&rows[i][j].0)?, read(&rows[i][j].1)?]))?;
            well_formed(matrix.is_hermitian(budget)?, "a matrix constraint is not Hermitian").map(|()| matrix)
        };
        let constraints = Constraints {
            inequalities: constraints.inequalities.iter().map(read).collect::<Result<_>>()?,
            equalities: constraints.equalities.iter().map(read).collect::<Result<_>>()?,
            matrices: constraints.semidefinite.iter().map(matrix).collect::<Result<_>>()?,
        };
        Stage::new(derived, constraints, budget)
    }
}

/// Anything but a plain identifier is quoted, so that no name can pass for mathematics, for another name or for the
/// verifier's own words. The derived quantities are `#1`, `#2` and so on.
fn names(stated: &v2::Model, variables: &Variables) -> Result<Vec<String>> {
    let unknowns = stated.parameters.iter().chain(&stated.controls).map(|variable| &variable.name);
    let given: Vec<_> = unknowns.chain(stated.state.iter().map(|variable| &variable.name)).collect();
    well_formed(BTreeSet::from_iter(&given).len() == given.len(), "two variables have the same name")?;
    well_formed(given.iter().all(|name| name.len() <= LONGEST_NAME), "a variable's name is too long")?;
    let letter = |c: char| c.is_ascii_alphabetic() || c == '_' || GREEK.contains(c);
    let mut given = given.into_iter().map(|name| {
        let identifier = name.starts_with(letter) && name.chars().all(|c| letter(c) || c.is_ascii_digit());
        let reserved = stated.rounds.is_none() && ["N", "α"].contains(&name.as_str());
        if identifier && !reserved { name.to_string() } else { text::quote(name) }
    });
    let mut numbered = (1..=usize::MAX).map(|n| format!("#{n}"));
    let is_given = |v| [&variables.parameters, &variables.controls, &variables.state].iter().any(|r| r.contains(&v));
    Ok((0..variables.state.end).filter_map(|v| if is_given(v) { given.next() } else { numbered.next() }).collect())
}
