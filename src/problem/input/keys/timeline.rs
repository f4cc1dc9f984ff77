//! Named definitions, and expressions whose meaning changes from round to round.

use crate::poly::{Poly, Rational};
use crate::problem::input::{InputError, Scope, Value, quoted};
use num_integer::Integer;
use std::collections::BTreeMap;

/// The name of the number of the current round, counted from 1.
const ROUND: &str = "round";
/// The name of the number of rounds.
const ROUNDS: &str = "rounds";
/// The longest period of a model of every number of rounds. An induction has inequalities for each of its rounds.
const MAX_PERIOD: usize = 100;

/// Values that take turns: round k has the one at `(k − 1) mod length`.
#[derive(Clone, Debug)]
pub(crate) struct Cycle(Vec<Value>);

impl Cycle {
    /// The items of a list, or else one value for every round.
    pub(crate) fn read(value: &Value) -> Result<Self, InputError> {
        match value.items() {
            [] => Err(value.error("this list is empty: give one item for each round of the cycle")),
            items => Ok(Self(items.to_vec())),
        }
    }

    /// Expressions from no file, which errors call `name`. None at all means 0.
    pub(crate) fn named(name: &str, texts: impl IntoIterator<Item: ToString>) -> Self {
        let mut values: Vec<_> = texts
            .into_iter()
            .map(|text| Value::named(name, &text.to_string()))
            .collect();
        if values.is_empty() {
            values.push(Value::named(name, "0"));
        }
        Self(values)
    }

    /// One value for every round.
    pub(crate) fn of(value: &Value) -> Self {
        Self(vec![value.clone()])
    }

    /// The value under a key that may be absent, and is then 0.
    pub(crate) fn or_zero(value: Option<&Value>) -> Result<Self, InputError> {
        value.map_or_else(|| Ok(Self::default()), Self::read)
    }

    pub(crate) fn at(&self, round: usize) -> &Value {
        &self.0[(round - 1) % self.0.len()]
    }

    /// The values that the first `rounds` rounds do not reach.
    pub(crate) fn after(&self, rounds: usize) -> impl Iterator<Item = &Value> {
        self.0.iter().skip(rounds)
    }
}

impl Default for Cycle {
    fn default() -> Self {
        Self::named("0", ["0"])
    }
}

/// A scope that knows the definitions, and that can be moved to any round.
pub(crate) struct Timeline {
    scope: Scope,
    rounds: Option<usize>,
    /// The definitions that change with the round, in order.
    varying: Vec<(String, Cycle)>,
    /// After how many rounds each changing name repeats: `usize::MAX` for never.
    periods: BTreeMap<String, usize>,
    /// The number from which derived quantities belong to one round, and are dropped on entering another.
    passing: usize,
}

impl Timeline {
    /// A scope at round 1, with no names but those of the round and of the number of rounds.
    pub(crate) fn new(rounds: Option<usize>) -> Self {
        let mut scope = Scope::default();
        scope.bind(ROUND, Poly::integer(1));
        if let Some(rounds) = rounds {
            scope.bind(ROUNDS, Poly::integer(rounds as i64));
        }
        let periods = [(ROUND.to_owned(), usize::MAX)].into();
        Self {
            scope,
            rounds,
            varying: Vec::new(),
            periods,
            passing: usize::MAX,
        }
    }

    /// Allows derived quantities, numbered from `first`.
    pub(crate) fn allow_quantities(&mut self, first: usize) {
        self.scope.allow_quantities(first);
    }

    /// Lets the quantities so far keep their numbers. Any others last only until a round is entered.
    pub(crate) fn keep_quantities(&mut self) {
        self.passing = self.scope.next_quantity();
    }

    /// Names a variable, and returns the name as expressions spell it.
    pub(crate) fn declare(&mut self, name: &Value, index: usize) -> Result<String, InputError> {
        self.scope.declare(name, Poly::variable(index))
    }

    /// Names an expression in the names so far.
    pub(crate) fn define(&mut self, name: &Value, meaning: &Cycle) -> Result<(), InputError> {
        let first = self.scope.expression(meaning.at(1))?;
        let kept = self.scope.next_quantity();
        for later in meaning.after(1) {
            self.scope.polynomial(later)?;
            self.scope.drop_quantities(kept);
        }
        let name = self.scope.declare(name, first)?;
        let period = self.period([meaning]);
        if period > 1 {
            self.periods.insert(name.clone(), period);
            self.varying.push((name, meaning.clone()));
        }
        Ok(())
    }

    /// After how many rounds all of these repeat.
    fn period<'a>(&self, cycles: impl IntoIterator<Item = &'a Cycle>) -> usize {
        let periods = cycles.into_iter().flat_map(|cycle| {
            let names = cycle.0.iter().flat_map(Scope::names_in);
            names
                .filter_map(|name| self.periods.get(&name).copied())
                .chain([cycle.0.len()])
        });
        periods.fold(1, |a: usize, b| (a / a.gcd(&b)).saturating_mul(b))
    }

    /// How many rounds to read before these repeat or the model ends. In a model of every number of rounds they
    /// must repeat soon.
    pub(crate) fn length<'a>(
        &self,
        cycles: impl IntoIterator<Item = &'a Cycle>,
    ) -> Result<usize, InputError> {
        if let Some(rounds) = self.rounds {
            return Ok(self.period(cycles).min(rounds));
        }
        cycles.into_iter().try_fold(1, |length: usize, cycle| {
            let cause = match self.period([cycle]) {
                usize::MAX => "this changes with the round, and a proof for all rounds needs them to repeat: \
                               use a list, `discount`, or a count in the state"
                    .to_owned(),
                period if period <= MAX_PERIOD && length.lcm(&period) <= MAX_PERIOD => {
                    return Ok(length.lcm(&period));
                }
                _ => format!(
                    "with this the rounds have a period above {MAX_PERIOD}, which is too long for a proof for \
                     all rounds"
                ),
            };
            Err(cycle.at(1).error(cause))
        })
    }

    /// Refuses what only the last round has, if it changes with the round and any round may be the last.
    pub(crate) fn check_ending<'a>(
        &self,
        cycles: impl IntoIterator<Item = &'a Cycle>,
    ) -> Result<(), InputError> {
        let mut cycles = cycles.into_iter().filter(|_| self.rounds.is_none());
        match cycles.find(|cycle| self.period([*cycle]) > 1) {
            Some(cycle) => Err(cycle.at(1).error(
                "this changes with the round, and in a proof for all rounds any of them may be the last: \
                 keep what changes in the state",
            )),
            None => Ok(()),
        }
    }

    /// The scope in a round.
    pub(crate) fn enter(&mut self, round: usize) -> Result<&Scope, InputError> {
        self.scope.drop_quantities(self.passing);
        self.scope.bind(ROUND, Poly::integer(round as i64));
        for (name, meaning) in &self.varying {
            let meaning = self.scope.expression(meaning.at(round))?;
            self.scope.bind(name, meaning);
        }
        Ok(&self.scope)
    }

    /// The scope in the round that was entered last.
    pub(crate) fn scope(&self) -> &Scope {
        &self.scope
    }

    /// A name in a value whose meaning changes with the round.
    pub(crate) fn changing_name(&self, value: &Value) -> Option<String> {
        Scope::names_in(value).find(|name| self.periods.contains_key(name))
    }

    /// The scope, for a value that must be the same in every round.
    pub(crate) fn constant(&self, value: &Value) -> Result<&Scope, InputError> {
        match self.changing_name(value) {
            Some(name) => Err(value.error(format!(
                "{} changes with the round, and this must be the same in all of them",
                quoted(&name)
            ))),
            None => Ok(&self.scope),
        }
    }

    /// A number that is the same in every round.
    pub(crate) fn number(&self, value: &Value) -> Result<Rational, InputError> {
        self.constant(value)?.number(value)
    }

    /// The names that are the same in every round.
    pub(crate) fn constants(&self) -> Scope {
        let mut scope = self.scope.clone();
        self.periods.keys().for_each(|name| scope.forget(name));
        scope
    }
}
