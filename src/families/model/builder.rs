//! A model as a user states it, in named variables and expressions.

use crate::poly::Rational;
use crate::problem::Domain;
use crate::problem::input::keys::timeline::Cycle;
use crate::problem::input::{Table, Value};

/// States a model. Expressions are those of model files, and are read by `seqbound::Problem::model`.
///
/// ```
/// use seqbound::model::{Builder, Domain};
///
/// // A coin's first head comes at the fifth toss.
/// let problem = Builder::new()
///     .parameter("tails", Domain::range(0, 1))
///     .state("waiting", 1, "waiting * tails")
///     .last_reward("waiting * (1 - tails)")
///     .build(Some(5))?;
/// let best = seqbound::strategy::search(&problem.model, None).unwrap();
/// assert_eq!(best.value.to_string(), "256/3125");
/// # Ok::<(), seqbound::model::ProblemError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    pub(super) parameters: Vec<(Value, Domain)>,
    pub(super) controls: Vec<(Value, Domain)>,
    pub(super) state: Vec<Coordinate>,
    pub(super) definitions: Vec<(Value, Cycle)>,
    pub(super) constraints: Vec<Value>,
    pub(super) finals: Vec<Value>,
    /// Each matrix with its place, and its rows.
    pub(super) matrices: Vec<(Value, Vec<Vec<Value>>)>,
    pub(super) discount: Option<Value>,
    pub(super) invariants: Vec<Value>,
    pub(super) cuts: Vec<Value>,
    pub(super) reward: Option<Objective>,
    pub(super) cost: Option<Objective>,
    pub(super) induction: Option<Table>,
}

/// What is summed over the rounds.
#[derive(Clone, Debug, Default)]
pub(super) struct Objective {
    pub(super) each: Cycle,
    pub(super) last: Cycle,
}

/// One coordinate of the state.
#[derive(Clone, Debug)]
pub(super) struct Coordinate {
    pub(super) name: Value,
    pub(super) start: Value,
    pub(super) next: Cycle,
    pub(super) range: Option<(Value, Value)>,
}

impl Builder {
    /// A model with no variables and no reward.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an unknown that is the same in every round.
    pub fn parameter(mut self, name: &str, domain: Domain) -> Self {
        self.parameters
            .push((Value::named("a parameter", name), domain));
        self
    }

    /// Adds an unknown that is chosen afresh in each round.
    pub fn control(mut self, name: &str, domain: Domain) -> Self {
        self.controls
            .push((Value::named("a control", name), domain));
        self
    }

    /// Adds a coordinate of the state, with its value in round 1 and its value after a round.
    pub fn state(mut self, name: &str, start: impl ToString, next: impl ToString) -> Self {
        self.state.push(Coordinate {
            name: Value::named("a coordinate of the state", name),
            start: Value::named(&format!("the start of {name}"), &start.to_string()),
            next: Cycle::named(&format!("the next {name}"), [next]),
            range: None,
        });
        self
    }

    /// Names a constant or an expression, which may use the variables and earlier definitions.
    /// Defining a name again changes its meaning everywhere.
    pub fn define(self, name: &str, meaning: impl ToString) -> Self {
        self.define_by_round(name, [meaning])
    }

    /// Names a constant or an expression that has one meaning for each round in a cycle that repeats.
    pub fn define_by_round(
        mut self,
        name: &str,
        meanings: impl IntoIterator<Item: ToString>,
    ) -> Self {
        let meaning = Cycle::named(&format!("the definition of {name}"), meanings);
        let is_same = |other: &Value| other.text().is_ok_and(|other| other == name);
        match self
            .definitions
            .iter_mut()
            .find(|(other, _)| is_same(other))
        {
            Some((_, earlier)) => *earlier = meaning,
            None => self
                .definitions
                .push((Value::named("a definition", name), meaning)),
        }
        self
    }

    /// Adds a policy's coordinates as the last parameters, with no bounds.
    pub(crate) fn with_unknowns(mut self, names: &[String]) -> Self {
        let unknown = |name: &String| (Value::named("the policy", name), Domain::free());
        self.parameters.extend(names.iter().map(unknown));
        self
    }

    /// Adds a policy's coordinates as the first definitions, so that all the others may use them.
    pub(crate) fn with_constants(mut self, names: &[String], values: &[Rational]) -> Self {
        let constant = |(name, value): (&String, &Rational)| {
            (
                Value::named("the policy", name),
                Cycle::named(name, [value]),
            )
        };
        self.definitions
            .splice(..0, names.iter().zip(values).map(constant));
        self
    }

    /// Allows only runs that meet a comparison in every round, such as `"x^2 + y^2 <= 1"`. It may mention
    /// the parameters, the controls and the state.
    pub fn constraint(mut self, comparison: &str) -> Self {
        let name = format!("constraint {}", self.constraints.len() + 1);
        self.constraints.push(Value::named(&name, comparison));
        self
    }

    /// Allows only runs whose parameters, and whose state after the last round's move, meet a comparison.
    pub fn final_constraint(mut self, comparison: &str) -> Self {
        let name = format!("final constraint {}", self.finals.len() + 1);
        self.finals.push(Value::named(&name, comparison));
        self
    }

    /// Allows only runs in which a symmetric matrix of expressions, given by rows, is positive semidefinite in
    /// every round.
    pub fn semidefinite(
        mut self,
        rows: impl IntoIterator<Item: IntoIterator<Item: ToString>>,
    ) -> Self {
        let name = format!("matrix {}", self.matrices.len() + 1);
        let rows = (rows.into_iter()).map(|row| {
            row.into_iter()
                .map(|x| Value::named(&name, &x.to_string()))
                .collect()
        });
        self.matrices
            .push((Value::named(&name, ""), rows.collect()));
        self
    }

    /// Makes what round k earns or costs count `factor^(k - 1)`.
    pub fn discount(mut self, factor: impl ToString) -> Self {
        self.discount = Some(Value::named("the discount", &factor.to_string()));
        self
    }

    /// Claims that a comparison of the state and the parameters holds in every round, such as
    /// `"0 <= s <= 1"`. The prover uses it only if it can prove it.
    pub fn invariant(mut self, comparison: &str) -> Self {
        let name = format!("invariant {}", self.invariants.len() + 1);
        self.invariants.push(Value::named(&name, comparison));
        self
    }

    /// Sets what every round earns.
    pub fn reward(mut self, each: impl ToString) -> Self {
        self.reward.get_or_insert_default().each = Cycle::named("the reward", [each]);
        self
    }

    /// Sets what the last round earns as well, from that round's state and controls.
    pub fn last_reward(mut self, last: impl ToString) -> Self {
        self.reward.get_or_insert_default().last = Cycle::named("the last reward", [last]);
        self
    }

    /// Sets what every round costs, and asks for the least total. A model has costs or rewards, not both.
    pub fn cost(mut self, each: impl ToString) -> Self {
        self.cost.get_or_insert_default().each = Cycle::named("the cost", [each]);
        self
    }

    /// Sets what the last round costs as well, from that round's state and controls.
    pub fn last_cost(mut self, last: impl ToString) -> Self {
        self.cost.get_or_insert_default().last = Cycle::named("the last cost", [last]);
        self
    }
}
