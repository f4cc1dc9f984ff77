//! Designs whose problems are a user's model, with the policy's coordinates as named constants.

use super::chain::mapped;
use super::design::Family;
use super::set::Space;
use super::{Design, Set, file};
use crate::model::input::{Table, quoted};
use crate::model::{Builder, Model, Problem, ProblemError};
use crate::poly::{Poly, Rational};
use std::ops::Range;

struct Modelled {
    builder: Builder,
    rounds: usize,
    names: Vec<String>,
    /// The problem in which the policy's coordinates are the last parameters.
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
        let family = Modelled {
            symbolic: builder.clone().with_unknowns(&names).build(Some(rounds))?,
            builder,
            rounds,
            names,
            file,
        };
        family.check_use()?;
        Ok(Self {
            space,
            family: Box::new(family),
        })
    }
}

impl Modelled {
    /// The numbers of the policy's coordinates in the symbolic problem.
    fn indices(&self) -> Range<usize> {
        let end = self.symbolic.model.parameters.len();
        end - self.names.len()..end
    }

    /// Refuses a policy that changes the constraints, of which the gradient would know nothing.
    fn check_use(&self) -> Result<(), ProblemError> {
        let model = &self.symbolic.model;
        let constraints = model.inequalities.iter().chain(&model.equalities);
        match constraints
            .flat_map(Poly::variables)
            .find(|v| self.indices().contains(v))
        {
            Some(v) => Err(ProblemError::Invalid(format!(
                "a constraint uses the policy's {}: a policy may enter only the start, the dynamics \
                 and the rewards, and is restricted by its own range, simplex or POVM",
                quoted(&model.parameters[v].name)
            ))),
            None => Ok(()),
        }
    }
}

impl Family for Modelled {
    fn identity(&self) -> String {
        serde_json::json!(self.symbolic.statement).to_string()
    }

    fn problem(&self, policy: &[Rational]) -> Result<Problem, ProblemError> {
        let builder = self.builder.clone().with_constants(&self.names, policy);
        builder.build(Some(self.rounds))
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
        (problem.model.phases, problem.model.schedule) = (whole.phases, whole.schedule);
        let variation = |v: usize| mapped(&self.symbolic.model, |p| at_policy(&p.derivative(v)));
        Ok((problem, self.indices().map(variation).collect()))
    }

    fn to_toml(&self, policy: &[Rational]) -> Result<Option<String>, ProblemError> {
        let write = |table| file::write(table, self.rounds, &self.names, policy);
        Ok(self.file.as_ref().map(write).transpose()?)
    }
}
