//! Designs whose problems are a user's model, with the policy's coordinates as named constants.

use super::design::Design;
use super::family::Subject;
use super::filled;
use super::set::{Set, Space};
use super::variation::mapped;
use crate::families::model::{builder::Builder, file};
use crate::poly::{Hermitian, Poly, Rational};
use crate::problem::input::{Table, quoted};
use crate::problem::{Conditions, Model, ProblemError};
use crate::{Problem, Sense};
use std::ops::Range;

struct Modelled {
    builder: Builder,
    rounds: usize,
    names: Vec<String>,
    /// The problem in which the policy's coordinates are the last parameters that are not derived.
    symbolic: Problem,
    /// The file that it was read from.
    file: Option<Table>,
}

impl Design {
    /// The model over this many rounds, whose start, dynamics and rewards may use the coordinates of
    /// these policy variables. [`Set`] says how those are named.
    pub fn model(
        builder: Builder,
        rounds: usize,
        policy: Vec<(String, Set)>,
    ) -> Result<Self, ProblemError> {
        Self::modelled(builder, rounds, Space(policy), None)
    }

    pub(super) fn modelled(
        builder: Builder,
        rounds: usize,
        space: Space,
        file: Option<Table>,
    ) -> Result<Self, ProblemError> {
        if space.0.is_empty() {
            return Err(ProblemError::Invalid(
                "there is no policy variable to optimise".into(),
            ));
        }
        ProblemError::check_variables(space.size() as u128)?;
        let names = space.names();
        let mut symbolic = builder.clone().with_unknowns(&names).stated(Some(rounds))?;
        if let Some(table) = &file {
            symbolic.warnings.extend(file::warnings(table)?);
        }
        let family = Modelled {
            symbolic,
            builder,
            rounds,
            names,
            file,
        };
        family.check_use()?;
        Ok(Self {
            space,
            family: std::sync::Arc::new(family),
        })
    }
}

impl Modelled {
    /// The numbers of the policy's coordinates in the symbolic problem.
    fn indices(&self) -> Range<usize> {
        let end =
            self.symbolic.model.parameters.len() - self.symbolic.model.derived_parameters.len();
        end - self.names.len()..end
    }

    /// Refuses a policy that changes a constraint or a derived quantity, of which the gradient would know
    /// nothing.
    fn check_use(&self) -> Result<(), ProblemError> {
        let model = &self.symbolic.model;
        let refuse = |polys: Vec<&Poly>, cause: &dyn Fn(String) -> String| {
            let mut variables = polys.into_iter().flat_map(Poly::variables);
            match variables.find(|v| self.indices().contains(v)) {
                Some(v) => Err(ProblemError::Invalid(cause(quoted(
                    &model.parameters[v].name,
                )))),
                None => Ok(()),
            }
        };
        refuse(
            model
                .all_matrices()
                .flat_map(Hermitian::coordinates)
                .collect(),
            &|name| {
                format!(
                    "the policy's {name} is in a matrix constraint, where the gradient cannot follow it"
                )
            },
        )?;
        let all = || model.conditions.iter().chain([&model.ending]);
        let derived = all()
            .flat_map(|c| &c.derived)
            .chain(&model.derived_parameters);
        refuse(
            derived.flat_map(|d| d.operation.arguments()).collect(),
            &|name| {
                format!(
                    "the policy's {name} is inside a root, a quotient, abs, min or max, where the gradient \
                 cannot follow it: make that argument a coordinate of the state, and use it a round later"
                )
            },
        )?;
        let constraints = model.conditions.iter().flat_map(constraints_of);
        let common = model.inequalities.iter().chain(&model.equalities);
        refuse(common.chain(constraints).collect(), &|name| {
            format!(
                "a constraint uses the policy's {name}: a policy may enter only the start, the dynamics \
                 and the rewards, and is restricted by its own range, simplex or POVM"
            )
        })?;
        refuse(constraints_of(&model.ending).collect(), &|name| {
            format!(
                "a final constraint depends on the policy's {name} through the last move, where the \
                 gradient cannot follow it: put a penalty in `last` instead"
            )
        })?;
        // The first round's conditions have the start in place of the state.
        let ending = Some(&model.ending).filter(|_| self.rounds == 1);
        let first = model
            .conditions
            .get(model.phase_index(1))
            .into_iter()
            .chain(ending);
        let (inequalities, equalities) = model.constraints(&first.collect::<Vec<_>>());
        let used = inequalities
            .iter()
            .chain(&equalities)
            .flat_map(Poly::variables);
        let starts =
            used.filter_map(|v| model.start.get(v.checked_sub(model.state_indices().start)?));
        refuse(starts.collect(), &|name| {
            format!(
                "the policy's {name} sets the start of a coordinate that a constraint or a function uses, \
                 where the gradient cannot follow it: let the first round's move set that coordinate"
            )
        })
    }
}

fn constraints_of(conditions: &Conditions) -> impl Iterator<Item = &Poly> {
    conditions.inequalities.iter().chain(&conditions.equalities)
}

impl Subject for Modelled {
    fn identity(&self) -> String {
        let statement = &self.symbolic.statement;
        match statement.to_version_1() {
            Some(statement) => serde_json::json!(statement).to_string(),
            None => serde_json::json!(statement).to_string(),
        }
    }

    fn sense(&self) -> Sense {
        self.symbolic.sense()
    }

    fn warnings(&self) -> Vec<String> {
        let opposed = "under [cost] the parameters and controls minimise the total, and the policy makes \
                       that minimum as great as it can: for the least worst-case cost, write it under [reward]";
        let opposed = (self.sense() == Sense::Min).then(|| opposed.to_owned());
        self.symbolic
            .warnings
            .iter()
            .cloned()
            .chain(opposed)
            .collect()
    }

    fn problem(&self, policy: &[Rational]) -> Result<Problem, ProblemError> {
        let builder = self.builder.clone().with_constants(&self.names, policy);
        builder.stated(Some(self.rounds))
    }

    fn linearised(&self, policy: &[Rational]) -> Result<(Problem, Vec<Model>), ProblemError> {
        let indices = self.indices();
        let constants: Vec<Poly> = policy.iter().cloned().map(Poly::constant).collect();
        let at_policy = |poly: &Poly| {
            let fixed = poly.substitute(|v| constants.get(v.checked_sub(indices.start)?));
            fixed.renamed(|v| {
                if v < indices.end {
                    v
                } else {
                    v - indices.len()
                }
            })
        };
        // Rounds that differ only at other policies stay apart, so that the phases are those of the variations.
        let mut problem = self.problem(policy)?;
        let whole = mapped(&self.symbolic.model, at_policy);
        if !problem.model.conditions.is_empty() {
            let first_round =
                |phase| whole.schedule.iter().position(|&p| p == phase).unwrap_or(0) + 1;
            let own = |phase| problem.model.phase_index(first_round(phase));
            let conditions =
                (0..whole.phases.len()).map(|p| problem.model.conditions[own(p)].clone());
            problem.model.conditions = conditions.collect();
        }
        (problem.model.phases, problem.model.schedule) = (whole.phases, whole.schedule);
        let variation = |v: usize| mapped(&self.symbolic.model, |p| at_policy(&p.derivative(v)));
        Ok((problem, self.indices().map(variation).collect()))
    }

    fn to_toml(&self, policy: &[Rational]) -> Result<Option<String>, ProblemError> {
        let write = |table| filled::write(table, self.rounds, &self.names, policy);
        Ok(self.file.as_ref().map(write).transpose()?)
    }
}
