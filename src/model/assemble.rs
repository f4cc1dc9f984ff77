//! From a builder's expressions to a problem: its statement, its model and its hints.

use super::domain::Region;
use super::input::{Constraint, InputError, Value, quoted};
use super::rounds::distinct;
use super::timeline::Timeline;
use super::{Builder, Hints, Model, Phase, Problem, ProblemError, induction};
use crate::poly::Poly;
use seqbound_verifier::format;

impl Builder {
    /// The problem for this number of rounds, or for every number at once if that is `None`.
    pub fn build(&self, rounds: Option<usize>) -> Result<Problem, ProblemError> {
        ProblemError::check_rounds(rounds)?;
        let mut assembly = Assembly::new(self, rounds)?;
        let (mut stated, mut region) = assembly.region()?;
        let start = assembly.start()?;
        let hints = assembly.hints()?;
        let (phases, schedule) = assembly.phases()?;
        let last = assembly.last()?;

        let parameters = self.parameters.len();
        let state = assembly.names.split_off(stated.len());
        let formatted = |polys: &[Poly]| polys.iter().map(Poly::to_format).collect();
        let coordinate = |(name, start): (&String, &Poly)| format::StateVariable {
            name: name.clone(),
            start: start.to_format(),
        };
        let phase = |phase: &Phase| format::Phase {
            next: formatted(&phase.next),
            reward: phase.reward.to_format(),
        };
        let statement = format::Statement::Model(format::Model {
            rounds: rounds.map(|rounds| rounds as u64),
            controls: stated.split_off(parameters),
            parameters: stated,
            state: state.iter().zip(&start).map(coordinate).collect(),
            inequalities: formatted(&region.inequalities),
            equalities: formatted(&region.equalities),
            phases: phases.iter().map(phase).collect(),
            schedule: schedule.iter().map(|&kind| kind as u32).collect(),
            last: last.to_format(),
        });
        let model = Model {
            rounds,
            controls: region.variables.split_off(parameters),
            parameters: region.variables,
            state,
            start,
            inequalities: [region.ranges, region.inequalities].concat(),
            equalities: region.equalities,
            phases,
            schedule,
            last,
            ..Model::default()
        };
        Ok(Problem {
            statement,
            model,
            hints,
        })
    }
}

/// What a variable is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Parameter,
    Control,
    State,
    Clock,
}

/// A builder whose names have all been given their meanings.
struct Assembly<'a> {
    builder: &'a Builder,
    rounds: Option<usize>,
    timeline: Timeline,
    names: Vec<String>,
    roles: Vec<Role>,
}

impl<'a> Assembly<'a> {
    fn new(builder: &'a Builder, rounds: Option<usize>) -> Result<Self, ProblemError> {
        let parameters = builder
            .parameters
            .iter()
            .map(|(name, _)| (name, Role::Parameter));
        let controls = builder
            .controls
            .iter()
            .map(|(name, _)| (name, Role::Control));
        let state = builder
            .state
            .iter()
            .map(|coordinate| (&coordinate.name, Role::State));
        let (written, mut roles): (Vec<_>, Vec<_>) =
            parameters.chain(controls).chain(state).unzip();
        ProblemError::check_variables(written.len() as u128)?;
        roles.push(Role::Clock);
        let mut timeline = Timeline::new(rounds);
        let names = written
            .iter()
            .enumerate()
            .map(|(v, name)| timeline.declare(name, v));
        let names = names.collect::<Result<_, _>>()?;
        for (name, meaning) in &builder.definitions {
            timeline.define(name, meaning)?;
        }
        Ok(Self {
            builder,
            rounds,
            timeline,
            names,
            roles,
        })
    }

    /// Refuses a polynomial with a variable whose role is not `allowed`, which `rule` puts in words.
    fn restrict(
        &self,
        place: &Value,
        poly: &Poly,
        allowed: &[Role],
        rule: &str,
    ) -> Result<(), InputError> {
        match poly
            .variables()
            .into_iter()
            .find(|&v| !allowed.contains(&self.roles[v]))
        {
            Some(v) => {
                Err(place.error(format!("this uses {}, but {rule}", quoted(&self.names[v]))))
            }
            None => Ok(()),
        }
    }

    /// An expression in the parameters alone.
    fn in_parameters(&self, value: &Value, what: &str) -> Result<Poly, InputError> {
        let poly = self.timeline.constant(value)?.polynomial(value)?;
        let rule = format!("{what} may use only parameters");
        self.restrict(value, &poly, &[Role::Parameter], &rule)
            .map(|()| poly)
    }

    /// Each comparison in `values`, with its place.
    fn comparisons(
        &self,
        values: &'a [Value],
        allowed: &[Role],
        rule: &str,
    ) -> Result<Vec<(&'a Value, Constraint)>, InputError> {
        let mut all = Vec::new();
        for value in values {
            for constraint in self.timeline.constant(value)?.constraints(value)? {
                let (Constraint::Inequality(poly) | Constraint::Equality(poly)) = &constraint;
                self.restrict(value, poly, allowed, rule)?;
                all.push((value, constraint));
            }
        }
        Ok(all)
    }

    fn region(&self) -> Result<(Vec<format::Variable>, Region), InputError> {
        let unknowns = self.builder.parameters.iter().chain(&self.builder.controls);
        let mut stated = Vec::new();
        for ((written, domain), name) in unknowns.zip(self.names.iter().cloned()) {
            let domain = domain.evaluate(written, |value| self.timeline.number(value))?;
            stated.push(format::Variable { name, domain });
        }
        let rule = "constraints are on parameters and controls: claim what the state keeps to under `invariants`";
        let constraints = self.comparisons(
            &self.builder.constraints,
            &[Role::Parameter, Role::Control],
            rule,
        )?;
        Region::new(&stated, constraints).map(|region| (stated, region))
    }

    fn start(&self) -> Result<Vec<Poly>, InputError> {
        let starts = self
            .builder
            .state
            .iter()
            .map(|coordinate| &coordinate.start);
        starts
            .map(|start| self.in_parameters(start, "a start"))
            .collect()
    }

    fn hints(&self) -> Result<Hints, InputError> {
        let builder = self.builder;
        let mut hints = Hints::default();
        let first = self.names.len() - builder.state.len();
        for (v, coordinate) in (first..).zip(&builder.state) {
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
        for (_, claim) in self.comparisons(&builder.invariants, &lasting, rule)? {
            hints.claims.extend(claim.inequalities());
        }
        for cut in &builder.cuts {
            hints.cuts.push(self.in_parameters(cut, "a cut")?);
        }
        if let Some(table) = &builder.induction {
            let induction = induction::read(table, &self.timeline.constants(), self.names.len())?;
            for fact in &induction.invariants {
                self.restrict(table.require("invariants")?, fact, &lasting, rule)?;
            }
            for (divisor, place) in induction.divisors.iter().zip(table.items("divisors")) {
                let rule = "a divisor may use only parameters and `alpha`";
                self.restrict(place, divisor, &[Role::Parameter, Role::Clock], rule)?;
            }
            hints.induction = Some(induction);
        }
        Ok(hints)
    }

    /// The kinds of round, and their schedule.
    fn phases(&mut self) -> Result<(Vec<Phase>, Vec<usize>), InputError> {
        let state = self.builder.state.iter().map(|coordinate| &coordinate.next);
        let cycles: Vec<_> = state.chain([&self.builder.each]).collect();
        let length = self.timeline.length(cycles.iter().copied())?;
        // A slip in an item that this run does not reach is still a slip.
        for unused in cycles.iter().flat_map(|cycle| cycle.after(length)) {
            self.timeline.enter(1)?.polynomial(unused)?;
        }
        let mut rounds = Vec::new();
        for round in 1..=length {
            let scope = self.timeline.enter(round)?;
            let polys = cycles.iter().map(|cycle| scope.polynomial(cycle.at(round)));
            rounds.push(polys.collect::<Result<Vec<_>, _>>()?);
        }
        let (kinds, schedule) = distinct(rounds);
        let phase = |mut next: Vec<Poly>| Phase {
            reward: next.pop().unwrap_or_default(),
            next,
        };
        Ok((kinds.into_iter().map(phase).collect(), schedule))
    }

    fn last(&mut self) -> Result<Poly, InputError> {
        let last = &self.builder.last;
        self.timeline.length([last])?;
        let round = self.rounds.unwrap_or(1);
        self.timeline.enter(round)?.polynomial(last.at(round))
    }
}
