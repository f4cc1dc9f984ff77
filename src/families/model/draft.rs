//! A builder's expressions, read and checked, before the derived quantities have their places.
//!
//! Here the variables are numbered: parameters, controls, state, the clock α, and then the quantities in the
//! order in which they were first met. Those first met after round 1 belong to their round, and the next
//! round uses their numbers again.

use super::builder::{Builder, Objective};
use crate::poly::hermitian::real;
use crate::poly::{Hermitian, Poly, Rational, int};
use crate::problem::input::keys::domain::check_count;
use crate::problem::input::keys::timeline::{Cycle, Timeline};
use crate::problem::input::keys::{discount, induction};
use crate::problem::input::{Constraint, InputError, Reading, Value, quoted};
use crate::problem::{Derived, Hints, ProblemError};
use num_traits::One;
use seqbound_verifier::format::{self, v2::Sense};

/// The greatest side of a matrix in a model.
const MAX_SIDE: usize = 16;
/// The greatest side of a matrix that mentions the state or a derived quantity, and the most monomials in its
/// entries. Its characteristic polynomial is written out.
const MAX_MOVING: (usize, usize) = (4, 12);

/// What a variable is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Parameter,
    Control,
    State,
    Clock,
}

/// Expressions and constraints that hold at the same time, with the quantities that they need.
#[derive(Default)]
pub(super) struct Part<'a> {
    pub(super) polys: Vec<Poly>,
    pub(super) constraints: Vec<(&'a Value, Constraint)>,
    /// Each comes after those that it uses.
    pub(super) quantities: Vec<Derived>,
}

impl<'a> Part<'a> {
    fn add_expression(&mut self, reading: Reading<Poly>) {
        self.polys.push(reading.meaning);
        self.need(reading.quantities);
    }

    fn add_comparison(
        &mut self,
        place: &'a Value,
        reading: Reading<Vec<Constraint>>,
    ) -> Result<(), InputError> {
        self.constraints
            .extend(reading.meaning.into_iter().map(|c| (place, c)));
        self.need(reading.quantities);
        check_count(&self.constraints)
    }

    fn need(&mut self, quantities: Vec<Derived>) {
        for quantity in quantities {
            if !self.needs(quantity.variable) {
                self.quantities.push(quantity);
            }
        }
    }

    pub(super) fn needs(&self, variable: usize) -> bool {
        self.quantities.iter().any(|q| q.variable == variable)
    }
}

/// All that a builder says.
pub(super) struct Draft<'a> {
    builder: &'a Builder,
    pub(super) timeline: Timeline,
    /// Of the parameters, the controls and the state.
    pub(super) names: Vec<String>,
    roles: Vec<Role>,
    pub(super) sense: Sense,
    pub(super) discount: Rational,
    /// The parameters and then the controls.
    pub(super) unknowns: Vec<format::Variable>,
    /// The state in round 1.
    pub(super) start: Part<'a>,
    /// The constraints that are the same in every round.
    pub(super) steady: Part<'a>,
    /// The matrices that are positive semidefinite, with their places. Their quantities are those of `steady`.
    pub(super) matrices: Vec<(&'a Value, Hermitian)>,
    /// Until they repeat: the next state, the reward, and the other constraints.
    pub(super) rounds: Vec<Part<'a>>,
    /// The last reward.
    pub(super) last: Part<'a>,
    /// The constraints on the state after the last move.
    pub(super) finals: Part<'a>,
    pub(super) warnings: Vec<String>,
    /// A use of something that format 1 lacks, as the start of a sentence that says so.
    pub(super) beyond_format_1: Option<String>,
}

impl<'a> Draft<'a> {
    pub(super) fn read(builder: &'a Builder, rounds: Option<usize>) -> Result<Self, ProblemError> {
        let mut draft = Self::declare(builder, rounds)?;
        let none = Objective::default();
        let objective = match (&builder.reward, &builder.cost) {
            (Some(_), Some(_)) => {
                let cause = "give rewards or costs, not both: a cost is minus a reward";
                return Err(ProblemError::Invalid(cause.into()));
            }
            (None, Some(cost)) => {
                draft.sense = Sense::Min;
                draft.note(
                    cost.each.at(1),
                    "this is a cost, but there are only rewards",
                );
                cost
            }
            (reward, None) => reward.as_ref().unwrap_or(&none),
        };
        draft.read_constants()?;
        let varying = draft.read_steady()?;
        for (place, rows) in &builder.matrices {
            draft.read_matrix(place, rows)?;
        }
        draft.read_ending(&objective.last, rounds.unwrap_or(1))?;
        draft.read_rounds(&objective.each, &varying)?;
        Ok(draft)
    }

    /// Gives all the names their meanings.
    fn declare(builder: &'a Builder, rounds: Option<usize>) -> Result<Self, ProblemError> {
        let parameters = (builder.parameters.iter()).map(|(name, _)| (name, Role::Parameter));
        let controls = (builder.controls.iter()).map(|(name, _)| (name, Role::Control));
        let state = (builder.state.iter()).map(|coordinate| (&coordinate.name, Role::State));
        let (written, mut roles): (Vec<_>, Vec<_>) =
            parameters.chain(controls).chain(state).unzip();
        ProblemError::check_variables(written.len() as u128)?;
        roles.push(Role::Clock);
        let mut timeline = Timeline::new(rounds);
        timeline.allow_quantities(roles.len());
        let names = (written.iter().enumerate()).map(|(v, name)| timeline.declare(name, v));
        let names = names.collect::<Result<_, _>>()?;
        for (name, meaning) in &builder.definitions {
            timeline.define(name, meaning)?;
        }
        Ok(Self {
            builder,
            timeline,
            names,
            roles,
            sense: Sense::Max,
            discount: int(1),
            unknowns: Vec::new(),
            start: Part::default(),
            steady: Part::default(),
            matrices: Vec::new(),
            rounds: Vec::new(),
            last: Part::default(),
            finals: Part::default(),
            warnings: Vec::new(),
            beyond_format_1: None,
        })
    }

    /// The domains, the discount and the start.
    fn read_constants(&mut self) -> Result<(), InputError> {
        let builder = self.builder;
        let unknowns = builder.parameters.iter().chain(&builder.controls);
        for ((written, domain), name) in unknowns.zip(self.names.iter().cloned()) {
            let domain = domain.evaluate(written, |value| self.timeline.number(value))?;
            self.unknowns.push(format::Variable { name, domain });
        }
        let written = builder.discount.as_ref();
        self.discount = discount::read(written, &self.timeline, &mut self.warnings)?;
        if let Some(place) = written.filter(|_| !self.discount.is_one()) {
            self.note(place, "this is a discount, but there is none");
        }
        for place in builder.state.iter().map(|coordinate| &coordinate.start) {
            self.timeline.constant(place)?;
            let start = self.expression(place)?;
            let polys = inputs(&start.quantities).chain([&start.meaning]);
            self.restrict(
                place,
                polys,
                &[Role::Parameter],
                "a start may use only parameters",
            )?;
            self.start.add_expression(start);
        }
        Ok(())
    }

    /// Reads the constraints that are the same in every round, and gives the others.
    fn read_steady(&mut self) -> Result<Vec<&'a Value>, InputError> {
        let mut varying = Vec::new();
        for place in &self.builder.constraints {
            if let Some(name) = self.timeline.changing_name(place) {
                let name = quoted(&name);
                self.note(
                    place,
                    &format!("{name} changes with the round, but no constraint does"),
                );
                varying.push(place);
                continue;
            }
            let comparison = self.comparison(place)?;
            let sides = comparison.meaning.iter().map(Constraint::poly);
            if let Some(name) = self.stray(sides, &[Role::Parameter, Role::Control]) {
                let rule = "constraints are on parameters and controls alone";
                self.note(place, &format!("this uses {name}, but {rule}"));
            }
            self.steady.add_comparison(place, comparison)?;
        }
        Ok(varying)
    }

    fn read_matrix(&mut self, place: &'a Value, rows: &[Vec<Value>]) -> Result<(), InputError> {
        self.note(place, "this is a matrix constraint, but there are none");
        let side = rows.len();
        if !(1..=MAX_SIDE).contains(&side) {
            return Err(place.error(format!("this matrix has {side} rows: give 1 to {MAX_SIDE}")));
        }
        if let Some(row) = rows.iter().position(|row| row.len() != side) {
            let (number, length) = (row + 1, rows[row].len());
            return Err(place.error(format!(
                "this matrix has {side} rows, but row {number} has {length} entries"
            )));
        }
        let mut entries = Vec::new();
        for entry in rows.iter().flatten() {
            self.timeline.constant(entry)?;
            let reading = self.expression(entry)?;
            self.steady.need(reading.quantities);
            entries.push(reading.meaning);
        }
        let mirror = |at: usize| at % side * side + at / side;
        if let Some(at) = (0..entries.len()).find(|&at| entries[at] != entries[mirror(at)]) {
            let (i, j) = (at / side, at % side);
            let cause = format!(
                "the matrix is not symmetric: this differs from row {}, column {}",
                j + 1,
                i + 1
            );
            return Err(rows[i][j].error(cause));
        }
        let matrix = Hermitian::from_fn(side, |i, j| real(entries[i * side + j].clone()));
        let is_moving = matrix.variables().last() >= Some(&self.unknowns.len());
        if is_moving && (side > MAX_MOVING.0 || matrix.outline().terms().len() > MAX_MOVING.1) {
            return Err(place.error(format!(
                "a matrix that uses the state, a root, a quotient, abs, min or max may have {} rows and {} distinct \
                 terms: name its entries as controls, and set them by `constraints`",
                MAX_MOVING.0, MAX_MOVING.1
            )));
        }
        if matrix.variables().is_empty() && matrix.terms_at(&[]).is_none() {
            return Err(
                place.error("the domain is empty: this matrix is not positive semidefinite")
            );
        }
        self.matrices.push((place, matrix));
        Ok(())
    }

    /// What only the last round has.
    fn read_ending(&mut self, last: &Cycle, round: usize) -> Result<(), InputError> {
        let finals: Vec<_> = self.builder.finals.iter().map(Cycle::of).collect();
        self.timeline.check_ending(finals.iter().chain([last]))?;
        self.timeline.enter(round)?;
        let last = self.reward(last.at(round))?;
        self.last.add_expression(last);
        for place in &self.builder.finals {
            self.note(place, "this is a final constraint, but there are none");
            let comparison = self.comparison(place)?;
            let sides = comparison.meaning.iter().map(Constraint::poly);
            let polys = inputs(&comparison.quantities).chain(sides);
            let rule = "`final` is on the parameters and the state after the last move, when no control is left";
            self.restrict(place, polys, &[Role::Parameter, Role::State], rule)?;
            self.finals.add_comparison(place, comparison)?;
        }
        Ok(())
    }

    fn read_rounds(&mut self, each: &Cycle, varying: &[&'a Value]) -> Result<(), InputError> {
        let state = self.builder.state.iter().map(|coordinate| &coordinate.next);
        let constraints: Vec<_> = varying.iter().copied().map(Cycle::of).collect();
        let cycles = state.clone().chain([each]).chain(&constraints);
        let length = self.timeline.length(cycles.clone())?;
        for round in 1..=length {
            self.timeline.enter(round)?;
            let mut part = Part::default();
            for next in state.clone() {
                part.add_expression(self.expression(next.at(round))?);
            }
            part.add_expression(self.reward(each.at(round))?);
            for place in varying {
                part.add_comparison(place, self.comparison(place)?)?;
            }
            self.rounds.push(part);
            if round == 1 {
                self.timeline.keep_quantities();
            }
        }
        // A slip in an item that this run does not reach is still a slip.
        for unused in cycles.flat_map(|cycle| cycle.after(length)) {
            self.timeline.enter(1)?.polynomial(unused)?;
        }
        Ok(())
    }

    /// The advice, which may use those quantities that are `derived_parameters`.
    pub(super) fn hints(&self, derived_parameters: &[Derived]) -> Result<Hints, InputError> {
        let check = |place: &Value, poly: &Poly, allowed: &[Role], rule: &str| {
            let is_derived = |v| derived_parameters.iter().any(|q| q.variable == v);
            if (poly.variables().into_iter()).any(|v| v >= self.roles.len() && !is_derived(v)) {
                return Err(place.error(
                    "advice must be a polynomial: write `abs(x) <= 1` as `-1 <= x <= 1`, \
                     and multiply out a root or a divisor",
                ));
            }
            self.restrict(place, [poly], allowed, rule)
        };
        let builder = self.builder;
        let mut hints = Hints::default();
        for (v, coordinate) in (self.unknowns.len()..).zip(&builder.state) {
            if let Some((place, high)) = &coordinate.range {
                let (low, high) = (self.timeline.number(place)?, self.timeline.number(high)?);
                if low > high {
                    return Err(place.error("this range is empty: it starts above its end"));
                }
                hints.claim_range(v, &low, &high);
            }
        }
        let lasting = [Role::Parameter, Role::State, Role::Clock];
        let rule = "invariants are on the state and the parameters";
        for place in &builder.invariants {
            for claim in self.timeline.constant(place)?.constraints(place)? {
                check(place, claim.poly(), &lasting, rule)?;
                hints.claims.extend(claim.inequalities());
            }
        }
        for place in &builder.cuts {
            let cut = self.timeline.constant(place)?.polynomial(place)?;
            check(
                place,
                &cut,
                &[Role::Parameter],
                "a cut may use only parameters",
            )?;
            hints.cuts.push(cut);
        }
        if let Some(table) = &builder.induction {
            let induction = induction::read(table, &self.timeline.constants(), self.names.len())?;
            for fact in &induction.invariants {
                check(table.require("invariants")?, fact, &lasting, rule)?;
            }
            for (divisor, place) in induction.divisors.iter().zip(table.items("divisors")) {
                let rule = "a divisor may use only parameters and `alpha`";
                check(place, divisor, &[Role::Parameter, Role::Clock], rule)?;
            }
            hints.induction = Some(induction);
        }
        Ok(hints)
    }

    /// An expression, in the round that was entered last.
    fn expression(&mut self, place: &Value) -> Result<Reading<Poly>, InputError> {
        let reading = self.timeline.scope().expression(place)?;
        self.note_quantities(place, &reading.quantities);
        Ok(reading)
    }

    /// A reward, or minus a cost, in the round that was entered last.
    fn reward(&mut self, place: &Value) -> Result<Reading<Poly>, InputError> {
        let mut reading = self.expression(place)?;
        if self.sense == Sense::Min {
            reading.meaning = -reading.meaning;
        }
        Ok(reading)
    }

    fn comparison(&mut self, place: &Value) -> Result<Reading<Vec<Constraint>>, InputError> {
        let reading = self.timeline.scope().comparison(place)?;
        self.note_quantities(place, &reading.quantities);
        Ok(reading)
    }

    fn note_quantities(&mut self, place: &Value, quantities: &[Derived]) {
        if let Some(name) = quantities.first().map(|quantity| quantity.operation.name()) {
            self.note(
                place,
                &format!("this {name} is no polynomial, but there are only polynomials"),
            );
        }
    }

    /// Records a use of something that format 1 lacks, unless there was an earlier one.
    fn note(&mut self, place: &Value, remark: &str) {
        self.beyond_format_1
            .get_or_insert_with(|| place.warning(remark));
    }

    /// The quoted name of a variable in these polynomials whose role is not `allowed`.
    fn stray<'p>(
        &self,
        polys: impl IntoIterator<Item = &'p Poly>,
        allowed: &[Role],
    ) -> Option<String> {
        let is_stray = |&v: &usize| {
            self.roles
                .get(v)
                .is_some_and(|role| !allowed.contains(role))
        };
        let stray = polys.into_iter().flat_map(Poly::variables).find(is_stray);
        stray.map(|v| quoted(&self.names[v]))
    }

    /// Refuses a variable whose role is not `allowed`, which `rule` puts in words.
    fn restrict<'p>(
        &self,
        place: &Value,
        polys: impl IntoIterator<Item = &'p Poly>,
        allowed: &[Role],
        rule: &str,
    ) -> Result<(), InputError> {
        match self.stray(polys, allowed) {
            Some(name) => Err(place.error(format!("this uses {name}, but {rule}"))),
            None => Ok(()),
        }
    }
}

/// The arguments of all these quantities.
fn inputs(quantities: &[Derived]) -> impl Iterator<Item = &Poly> {
    quantities.iter().flat_map(|q| q.operation.arguments())
}
