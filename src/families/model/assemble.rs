//! From a builder's expressions to a problem: its statement, its model and its hints.

use super::builder::Builder;
use super::draft::{Draft, Part};
use super::extents::{self, NoRun};
use super::numbering::{Numbering, Renaming};
use crate::poly::{Hermitian, Poly, int};
use crate::problem::input::keys::domain::{FeasibleSet, MAX_COUNT};
use crate::problem::input::keys::rounds::distinct;
use crate::problem::input::{Constraint, InputError, Value};
use crate::problem::{
    Conditions, Derived, Hints, Model, Operation, Phase, Problem, ProblemError, Variable,
};
use num_traits::{One, Signed, Zero};
use seqbound_verifier::format::{Number, v2};

/// The most terms of the constraints on the state, once each kind of round has its copy.
const MAX_COPIED_TERMS: usize = 2_000_000;

impl Builder {
    /// The problem, and the [`Draft::beyond_format_1`].
    pub(crate) fn assemble(
        &self,
        rounds: Option<usize>,
    ) -> Result<(Problem, Option<String>), ProblemError> {
        ProblemError::check_rounds(rounds)?;
        let draft = Draft::read(self, rounds)?;
        let parameters = self.parameters.len();
        let last_round = (rounds.unwrap_or(1) - 1) % draft.rounds.len();
        // Where the last round may be of several kinds, the last reward shares the quantities of none.
        let (is_periodic, none) = (rounds.is_none() && draft.rounds.len() > 1, Part::default());
        let shared = if is_periodic {
            &none
        } else {
            &draft.rounds[last_round]
        };
        let numbering = Numbering::new(&draft, parameters, shared)?;
        let mut assembly = Assembly {
            draft: &draft,
            numbering: &numbering,
            places: Vec::new(),
        };
        let mut region = assembly.region(parameters)?;
        let matrices = Vec::from_iter(
            assembly
                .matrices(true, &numbering.unknowns)
                .map(|(_, matrix)| matrix),
        );
        let Kinds {
            phases,
            conditions,
            schedule,
        } = assembly.kinds()?;
        let ending = assembly.ending(shared, &phases[schedule[last_round]].next)?;
        let mut endings = Vec::new();
        for phase in phases.iter().filter(|_| is_periodic) {
            let ending = assembly.ending(shared, &phase.next)?;
            endings.push((ending.last, ending.conditions));
        }
        let hints = renamed(draft.hints(&numbering.lasting)?, &numbering.variables);

        let start: Vec<_> = (draft.start.polys.iter())
            .map(|start| numbering.variables.poly(start))
            .collect();
        let state = draft.names[draft.unknowns.len()..].to_vec();
        let coordinate = |(name, start): (&String, &Poly)| v2::StateVariable {
            name: name.clone(),
            start: start.to_format(),
        };
        let phase = |(phase, conditions): (&Phase, &Conditions)| v2::Phase {
            derived: derived_to_format(&conditions.derived),
            constraints: constraints_to_format(
                &conditions.inequalities,
                &conditions.equalities,
                &conditions.matrices,
            ),
            next: phase.next.iter().map(Poly::to_format).collect(),
            reward: phase.reward.to_format(),
        };
        let statement = v2::Statement::Model(Box::new(v2::Model {
            rounds: rounds.map(|rounds| rounds as u64),
            sense: draft.sense,
            discount: Number(draft.discount.clone()),
            parameters: draft.unknowns[..parameters].to_vec(),
            derived: derived_to_format(&numbering.derived_parameters),
            controls: draft.unknowns[parameters..].to_vec(),
            state: state.iter().zip(&start).map(coordinate).collect(),
            constraints: constraints_to_format(&region.inequalities, &region.equalities, &matrices),
            phases: phases.iter().zip(&conditions).map(phase).collect(),
            schedule: schedule.iter().map(|&kind| kind as u32).collect(),
            ending: ending.stated,
        }));

        let mut controls = (region.variables).split_off(parameters + numbering.lasting.len());
        let derived = conditions[0]
            .derived
            .iter()
            .chain(&ending.conditions.derived);
        controls.extend(derived.map(|quantity| Variable::within(name(quantity), int(-1), int(1))));
        let is_plain = conditions
            .iter()
            .all(|conditions| *conditions == Conditions::default());
        let model = Model {
            rounds,
            parameters: region.variables,
            controls,
            state,
            start,
            inequalities: [region.ranges, region.inequalities].concat(),
            equalities: region.equalities,
            phases,
            schedule,
            last: ending.last,
            derived_parameters: numbering.derived_parameters.clone(),
            conditions: if is_plain { Vec::new() } else { conditions },
            ending: ending.conditions,
            endings,
            discount: Some(draft.discount.clone()).filter(|discount| !discount.is_one()),
            matrices,
            ..Model::default()
        };
        let mut problem = Problem::new(statement, model, hints);
        problem.warnings.clone_from(&draft.warnings);
        extents::refine_extents(&mut problem.model, &problem.hints.claims)
            .map_err(|cause| assembly.no_run(cause))?;
        extents::follow_rewards(&mut problem.model);
        Ok((problem, draft.beyond_format_1.clone()))
    }
}

/// A draft whose variables are being given the model's numbers.
struct Assembly<'a> {
    draft: &'a Draft<'a>,
    numbering: &'a Numbering,
    /// Where each constraint of the model was written.
    places: Vec<(&'a Value, Constraint)>,
}

/// The kinds of round, what holds in each, and the kind of each round until they repeat.
struct Kinds {
    phases: Vec<Phase>,
    conditions: Vec<Conditions>,
    schedule: Vec<usize>,
}

/// What only the last round has.
struct Ending {
    stated: v2::Ending,
    /// In that round's own state and controls.
    conditions: Conditions,
    last: Poly,
}

impl<'a> Assembly<'a> {
    /// The parameters, derived or not, and the controls, with the constraints on those alone.
    fn region(&mut self, parameters: usize) -> Result<FeasibleSet, InputError> {
        let free = |quantity| v2::Variable {
            name: name(quantity),
            domain: v2::Domain::Free,
        };
        let mut unknowns = self.draft.unknowns.clone();
        unknowns.splice(
            parameters..parameters,
            self.numbering.derived_parameters.iter().map(free),
        );
        let renaming = &self.numbering.unknowns;
        let common =
            (self.draft.steady.constraints.iter()).filter(|(_, c)| renaming.covers(c.poly()));
        self.places = common
            .map(|(place, c)| (*place, c.of(renaming.poly(c.poly()))))
            .collect();
        let mut region = FeasibleSet::new(&unknowns, self.places.clone())?;
        // The smallest minors of the matrices show where their variables lie.
        let mut implied = self.places.clone();
        for (place, matrix) in self.matrices(true, renaming) {
            let entry = |i: usize, j: usize| &matrix.entry(i, j)[0];
            for (i, j) in (0..matrix.side()).flat_map(|i| (0..=i).rev().map(move |j| (i, j))) {
                let (mean, twice) = (entry(i, i) + entry(j, j), entry(i, j).scaled(&int(2)));
                let minors = if i == j {
                    vec![mean]
                } else {
                    vec![&mean - &twice, mean + twice]
                };
                implied.extend(
                    minors
                        .into_iter()
                        .map(|g| (place, Constraint::Inequality(g))),
                );
            }
        }
        if implied.len() > self.places.len() {
            implied.truncate(MAX_COUNT);
            region.variables = FeasibleSet::new(&unknowns, implied)?.variables;
        }
        Ok(region)
    }

    /// The matrices on the parameters and controls alone, or else the others, with these numbers.
    fn matrices<'b>(
        &'b self,
        are_common: bool,
        renaming: &'b Renaming,
    ) -> impl Iterator<Item = (&'a Value, Hermitian)> + 'b {
        let is_common = |matrix: &Hermitian| self.numbering.unknowns.covers(&matrix.outline());
        let chosen = self
            .draft
            .matrices
            .iter()
            .filter(move |(_, matrix)| is_common(matrix) == are_common);
        chosen.map(|(place, matrix)| (*place, matrix.map(|entry| renaming.poly(entry))))
    }

    fn kinds(&mut self) -> Result<Kinds, ProblemError> {
        let Draft { steady, rounds, .. } = self.draft;
        let is_common = |c: &Constraint| self.numbering.unknowns.covers(c.poly());
        let shared: Vec<_> = steady
            .constraints
            .iter()
            .filter(|(_, c)| !is_common(c))
            .collect();
        let (_, schedule) = distinct(rounds.iter().map(|round| {
            let constraints = Vec::from_iter(round.constraints.iter().map(|(_, c)| c));
            let quantities =
                Vec::from_iter(round.quantities.iter().map(|q| (q.variable, &q.operation)));
            (&round.polys, constraints, quantities)
        }));
        let arguments = steady
            .quantities
            .iter()
            .flat_map(|q| q.operation.arguments());
        let copied = arguments.chain(shared.iter().map(|(_, c)| c.poly()));
        let terms: usize = copied.map(|poly| poly.terms().len()).sum();
        let kinds = schedule.iter().max().map_or(0, |&most| most as u128 + 1);
        let what = "the rounds that differ × the terms of the constraints on the state";
        ProblemError::check_size(what, kinds * terms as u128, MAX_COPIED_TERMS)?;

        let (mut phases, mut all_conditions) = (Vec::new(), Vec::new());
        for ((round, number), &kind) in rounds.iter().zip(1..).zip(&schedule) {
            if kind < phases.len() {
                continue;
            }
            let (renaming, derived) = self.numbering.round(steady, round);
            let mut next: Vec<_> = round.polys.iter().map(|poly| renaming.poly(poly)).collect();
            let reward = next.pop().unwrap_or_default();
            phases.push(Phase { next, reward });
            let mut conditions = Conditions {
                derived,
                matrices: self
                    .matrices(false, &renaming)
                    .map(|(_, matrix)| matrix)
                    .collect(),
                ..Conditions::default()
            };
            for (place, constraint) in shared.iter().copied().chain(&round.constraints) {
                if !is_settled(place, constraint, &format!("in round {number}"))? {
                    let constraint = constraint.of(renaming.poly(constraint.poly()));
                    require(&mut conditions, constraint.clone());
                    self.places.push((place, constraint));
                }
            }
            all_conditions.push(conditions);
        }
        Ok(Kinds {
            phases,
            conditions: all_conditions,
            schedule,
        })
    }

    /// Given the last round of the draft, and the state that it leads to.
    fn ending(&mut self, last_round: &Part, next: &[Poly]) -> Result<Ending, InputError> {
        let Draft {
            steady,
            last,
            finals,
            timeline,
            ..
        } = self.draft;
        let (in_round, _) = self.numbering.round(steady, last_round);
        let (in_last, last_derived) = self.numbering.last(in_round, last);
        let (in_finals, final_derived) = self.numbering.finals(finals);
        let after_move = |poly: &Poly| {
            let composed = timeline
                .scope()
                .compose(poly, self.numbering.first_of_state, next);
            composed.map_err(|cause| {
                first_place(finals).error(format!("with the last move put in, {cause}"))
            })
        };
        let mut conditions = Conditions {
            derived: last_derived.clone(),
            ..Conditions::default()
        };
        for quantity in &final_derived {
            conditions.derived.push(Derived {
                variable: quantity.variable,
                operation: quantity.operation.try_map(after_move)?,
            });
        }
        let mut written = Conditions::default();
        for (place, constraint) in &finals.constraints {
            if !is_settled(place, constraint, "after the last round")? {
                let poly = in_finals.poly(constraint.poly());
                let composed = constraint.of(after_move(&poly)?);
                require(&mut written, constraint.of(poly));
                require(&mut conditions, composed.clone());
                self.places.push((place, composed));
            }
        }
        let last = in_last.poly(&last.polys[0]);
        let stated = v2::Ending {
            last_derived: derived_to_format(&last_derived),
            last: last.to_format(),
            final_derived: derived_to_format(&final_derived),
            constraints: constraints_to_format(&written.inequalities, &written.equalities, &[]),
        };
        Ok(Ending {
            stated,
            conditions,
            last,
        })
    }

    fn no_run(&self, NoRun { when, constraint }: NoRun) -> ProblemError {
        let is_it = |(_, other): &&(&Value, Constraint)| Some(other.poly()) == constraint.as_ref();
        match self.places.iter().find(is_it) {
            Some((place, _)) => cannot_hold(place, &when).into(),
            None => ProblemError::Invalid(format!(
                "the domain is empty: {when}, every choice that meets the constraints divides by 0 \
                 or takes the root of a negative number"
            )),
        }
    }
}

/// Where the first of a part's constraints was written. One that has quantities but no expressions has a constraint.
fn first_place<'a>(part: &Part<'a>) -> &'a Value {
    part.constraints[0].0
}

/// Whether a constraint is true whatever is chosen. One that is as plainly false is refused.
fn is_settled(place: &Value, constraint: &Constraint, when: &str) -> Result<bool, InputError> {
    match (constraint, constraint.poly().as_constant()) {
        (_, None) => Ok(false),
        (Constraint::Inequality(_), Some(g)) if !g.is_negative() => Ok(true),
        (_, Some(h)) if h.is_zero() => Ok(true),
        _ => Err(cannot_hold(place, when)),
    }
}

fn cannot_hold(place: &Value, when: &str) -> InputError {
    place.error(format!("the domain is empty: no run meets this {when}"))
}

fn require(conditions: &mut Conditions, constraint: Constraint) {
    match constraint {
        Constraint::Inequality(g) => conditions.inequalities.push(g),
        Constraint::Equality(h) => conditions.equalities.push(h),
    }
}

/// What the prover's messages call a derived quantity. No user's name has a space.
fn name(quantity: &Derived) -> String {
    format!("{} {}", quantity.operation.name(), quantity.variable)
}

fn renamed(mut hints: Hints, renaming: &Renaming) -> Hints {
    let induction = hints.induction.iter_mut();
    let induction = induction.flat_map(|i| i.invariants.iter_mut().chain(&mut i.divisors));
    for poly in induction.chain(&mut hints.cuts).chain(&mut hints.claims) {
        *poly = renaming.poly(poly);
    }
    hints
}

fn constraints_to_format(
    inequalities: &[Poly],
    equalities: &[Poly],
    matrices: &[Hermitian],
) -> v2::Constraints {
    v2::Constraints {
        inequalities: inequalities.iter().map(Poly::to_format).collect(),
        equalities: equalities.iter().map(Poly::to_format).collect(),
        semidefinite: matrices.iter().map(Hermitian::to_format).collect(),
    }
}

fn derived_to_format(quantities: &[Derived]) -> Vec<v2::Derived> {
    let written = |quantity: &Derived| match &quantity.operation {
        Operation::Root(p) => v2::Derived::Root(p.to_format()),
        Operation::Absolute(p) => v2::Derived::Absolute(p.to_format()),
        Operation::Quotient(p, q) => v2::Derived::Quotient(p.to_format(), q.to_format()),
        Operation::Maximum(a, b) => v2::Derived::Maximum(a.to_format(), b.to_format()),
        Operation::Minimum(a, b) => v2::Derived::Minimum(a.to_format(), b.to_format()),
    };
    quantities.iter().map(written).collect()
}
